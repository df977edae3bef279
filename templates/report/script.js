/**
 * @param {string} selector
 * @returns {HTMLElement[]}
 */
function all(selector) {
  return Array.from(document.querySelectorAll(selector));
}

/**
 * @param {HTMLElement} row
 * @returns {string[]}
 */
function cells(row) {
  return Array.from(row.children, (cell) => cell.textContent ?? "");
}

const [caption] = all("#picked");
const invitation = caption.textContent;
const rows = all("#lightpaths tbody tr");
const links = all("[data-link]");
/** @type {string | undefined} */
let picked;

/**
 * Lights a demand up in every view. Picking it again, or nothing, clears them.
 * @param {string | undefined} demand
 * @returns {void}
 */
function pick(demand) {
  picked = demand === picked ? undefined : demand;
  document.body.classList.toggle("picking", picked !== undefined);
  for (const element of all(".picked")) element.classList.remove("picked");
  for (const element of all(`[data-demand="${picked}"]`)) element.classList.add("picked");
  for (const link of links) delete link.dataset.role;

  const own = rows.filter((row) => row.dataset.demand === picked);
  for (const { dataset } of own) {
    for (const link of dataset.links?.split(" ") ?? []) links[Number(link)].dataset.role = dataset.role;
  }
  const routes = own.map((row) => `${cells(row)[0]} ${row.dataset.role}: ${cells(row).at(-1)}`);
  caption.textContent = routes.join("\n") || invitation;
}

/**
 * @param {Event} event
 * @returns {string | undefined}
 */
function demandAt(event) {
  const holder = event.target instanceof Element ? event.target.closest("[data-demand]") : null;
  return holder?.getAttribute("data-demand") ?? undefined;
}

const [table] = all("#lightpaths .scroll");
const [map] = all("#spectrum svg");
table.addEventListener("click", (event) => pick(demandAt(event)));
map.addEventListener("click", (event) => {
  pick(demandAt(event));
  // Scrolls the table alone, so that the map stays under the pointer.
  const [row] = all("tr.picked");
  if (row) table.scrollTop = row.offsetTop - table.clientHeight / 2;
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") pick(undefined);
  if (event.key === "Enter" && demandAt(event)) pick(demandAt(event));
});

const [search, zoom] = /** @type {HTMLInputElement[]} */ ([...all("#search"), ...all("#zoom")]);
const searchable = rows.map((row) => cells(row).join(" ").toLowerCase());
search.addEventListener("input", () => {
  const words = search.value.toLowerCase().split(/\s+/);
  rows.forEach((row, index) => (row.hidden = !words.every((word) => searchable[index].includes(word))));
});
zoom.addEventListener("input", () => (map.style.width = `${100 * Number(zoom.value)}%`));
