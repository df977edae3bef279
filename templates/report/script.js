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

/**
 * @param {HTMLElement} row
 * @param {string} key
 * @returns {string[]} The numbers that the row lists under `data-key`.
 */
function listed(row, key) {
  return row.dataset[key]?.split(" ") ?? [];
}

const MOST_NAMES = 30;
let mostRows = 1000;

const [caption] = all("#picked");
const invitation = Array.from(caption.children);
const [table] = all("#lightpaths .scroll");
const [filterNote] = all("#filter");
const [showAll] = all("#show-all");
const [map] = all("#spectrum svg");
const [search, zoom] = /** @type {HTMLInputElement[]} */ ([...all("#search"), ...all("#zoom")]);
const columns = cells(all("#lightpaths thead tr")[0]);
const links = all("[data-link]");
const bars = all("#spectrum [data-demand]");
const lightpaths = all("#lightpaths tbody tr").map((row, index) => ({
  row,
  bar: bars[index],
  name: row.children[0].textContent ?? "",
  demand: row.dataset.demand ?? "",
  isBackup: row.dataset.role === "backup",
  links: listed(row, "links"),
  searchable: cells(row).join(" ").toLowerCase(),
}));
/** @typedef {(typeof lightpaths)[number]} Lightpath */
/** @typedef {{demand?: string, link?: string, isBottleneck?: boolean}} Choice */

/** @type {Choice} */
let picked = {};

/**
 * Adds a heading and its text under the network.
 * @param {string} heading
 * @param {string} text
 * @returns {void}
 */
function tell(heading, text) {
  const [title, body] = [document.createElement("h3"), document.createElement("p")];
  title.textContent = heading;
  body.textContent = text;
  caption.append(title, body);
}

/**
 * Tells of the lightpaths' demands, if there are any.
 * @param {string} heading
 * @param {Lightpath[]} paths
 * @returns {void}
 */
function tellDemands(heading, paths) {
  const names = [...new Map(paths.map((path) => [path.demand, path.name])).values()];
  const more = names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : "";
  if (names.length > 0) tell(`${heading} (${names.length})`, names.slice(0, MOST_NAMES).join(", ") + more);
}

/**
 * @param {Lightpath[]} paths
 * @param {"picked" | "related"} kind
 * @returns {void}
 */
function mark(paths, kind) {
  for (const { row, bar } of paths) for (const element of [row, bar]) element.classList.add(kind);
}

/**
 * Draws the lightpaths' routes and regenerators on the network.
 * @param {Lightpath[]} paths
 * @returns {void}
 */
function trace(paths) {
  for (const link of new Set(paths.flatMap((path) => (path.isBackup ? path.links : [])))) {
    links[Number(link)].dataset.role = "backup";
  }
  for (const link of paths.flatMap((path) => (path.isBackup ? [] : path.links))) {
    links[Number(link)].dataset.role = "working";
  }
  const sites = new Set(paths.map((path) => path.row.dataset.regenerator));
  for (const site of all("[data-site]")) site.classList.toggle("picked", sites.has(site.dataset.site));
}

/**
 * @param {string} demand
 * @returns {void}
 */
function showDemand(demand) {
  const own = lightpaths.filter((path) => path.demand === demand);
  const partners = new Set(own.flatMap((path) => listed(path.row, "partners")));
  const sharing = lightpaths.filter(
    (path) => partners.has(path.demand) && listed(path.row, "partners").includes(demand),
  );
  mark(own, "picked");
  mark(sharing, "related");
  trace(own);
  const toldElsewhere = ["demand", "role", "route", "shared with"];
  for (const { row, name } of own) {
    const values = cells(row);
    const facts = columns.flatMap((column, index) =>
      values[index] && !toldElsewhere.includes(column) ? [`${column}: ${values[index]}`] : [],
    );
    tell(`${name} ${row.dataset.role}: ${values.at(-1)}`, facts.join(" · "));
  }
  const sites = all("[data-site].picked").map((site) => site.textContent);
  if (sites.length > 0) tell("Regenerated at", sites.join(", "));
  tellDemands("Backups that share its slots", sharing);
}

/**
 * @param {string} link
 * @returns {void}
 */
function showLink(link) {
  const carried = lightpaths.filter((path) => path.links.includes(link));
  const working = carried.filter((path) => !path.isBackup);
  const cut = new Set(working.map((path) => path.demand));
  const lit = lightpaths.filter((path) => path.isBackup && cut.has(path.demand));
  const saved = new Set(lit.map((path) => path.demand));
  mark(carried, "picked");
  mark(lit, "related");
  trace(lit);
  links[Number(link)].dataset.role = "picked";
  for (const element of all(`[data-picks-link="${link}"]`)) element.classList.add("picked");

  for (const row of all("#fibres .picked")) {
    const [name, percent, , , free] = cells(row);
    tell(`${name}: ${percent} used`, `Free slots: ${free}`);
  }
  tellDemands("Carries", working);
  tellDemands("Holds slots for backups", carried.filter((path) => path.isBackup));
  tellDemands("Its failure lights backups", lit);
  tellDemands("Its failure cuts, with no backup", working.filter((path) => !saved.has(path.demand)));
}

/**
 * Shows the links that limit the plan, and the lightpaths of the demands that must cross them.
 * @returns {void}
 */
function showBottleneck() {
  const demands = new Set(listed(all("[data-crossing]")[0], "crossing"));
  const crossing = lightpaths.filter((path) => demands.has(path.demand));
  mark(crossing, "picked");
  for (const row of all("#limits [data-picks-link]")) links[Number(row.dataset.picksLink)].dataset.role = "picked";
  tellDemands("Served, and must cross the limiting links", crossing);
}

/**
 * Leaves the rows that match the search and, if links are picked, have to do with them.
 * @returns {void}
 */
function filter() {
  const words = search.value.toLowerCase().split(/\s+/);
  const isByLink = picked.link !== undefined || picked.isBottleneck === true;
  let matches = 0;
  for (const { row, searchable } of lightpaths) {
    const isElsewhere = isByLink && !row.matches(".picked, .related");
    const isHidden = isElsewhere || !words.every((word) => searchable.includes(word));
    if (row.hidden !== isHidden) row.hidden = isHidden;
    if (!isHidden) matches += 1;
    row.classList.toggle("surplus", matches > mostRows && (isByLink || !row.matches(".picked")));
  }
  showAll.hidden = matches <= mostRows;
  showAll.textContent = `Show all ${matches} rows`;
  const scope = picked.isBottleneck ? "that must cross the limiting links" : "on the picked link, or lit by its failure";
  filterNote.textContent = isByLink ? `${scope}; Escape shows all` : "";
}

/**
 * Lights a demand, a link or the bottleneck up in every view. Picking it again, or nothing, clears them.
 * @param {Choice} choice
 * @returns {void}
 */
function pick(choice) {
  const isAgain =
    choice.demand === picked.demand && choice.link === picked.link && choice.isBottleneck === picked.isBottleneck;
  picked = isAgain ? {} : choice;
  document.body.classList.toggle("picking", (picked.demand ?? picked.link ?? picked.isBottleneck) !== undefined);
  for (const element of all(".picked, .related")) element.classList.remove("picked", "related");
  for (const link of links) delete link.dataset.role;
  caption.replaceChildren();
  if (picked.demand !== undefined) showDemand(picked.demand);
  else if (picked.link !== undefined) showLink(picked.link);
  else if (picked.isBottleneck) showBottleneck();
  else caption.append(...invitation);
  filter();
}

/**
 * @param {Event} event
 * @returns {Choice | undefined}
 */
function choiceAt({ target }) {
  const holder = target instanceof Element ? target.closest("[data-demand], [data-picks-link]") : null;
  if (!holder) return undefined;
  const { demand, picksLink } = /** @type {HTMLElement} */ (holder).dataset;
  return { demand, link: picksLink };
}

// A thin link is hard to hit, so each gets a wide, unseen twin.
for (const link of links) {
  const twin = /** @type {HTMLElement} */ (link.cloneNode(true));
  twin.dataset.picksLink = link.dataset.link;
  delete twin.dataset.link;
  link.parentElement?.append(twin);
}

for (const area of all("svg, table")) {
  area.addEventListener("click", (event) => {
    const choice = choiceAt(event);
    if (choice || area.matches("svg")) pick(choice ?? {});
  });
}
map.addEventListener("click", () => {
  // Scrolls the table alone, so that the map stays under the pointer.
  const [row] = all("#lightpaths .picked");
  if (row) table.scrollTop = row.offsetTop - table.clientHeight / 2;
});
document.addEventListener("keydown", (event) => {
  const choice = choiceAt(event);
  if (event.key === "Escape") pick({});
  if (event.key === "Enter" && choice) pick(choice);
});
for (const button of all("#show-crossing")) button.addEventListener("click", () => pick({ isBottleneck: true }));
search.addEventListener("input", filter);
showAll.addEventListener("click", () => {
  mostRows = Infinity;
  filter();
});
zoom.addEventListener("input", () => (map.style.width = `${100 * Number(zoom.value)}%`));

filter();
all("#lightpaths")[0].classList.remove("unfiltered");
