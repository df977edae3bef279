// Opens reports in headless Chromium. CHROMIUM and RSA override the two executables.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const root = fileURLToPath(new URL("../..", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "rsa-report-"));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

async function open(...specs) {
  const file = join(folder, "plan.html");
  const rsa = process.env.RSA ?? join(root, "target/debug/rsa");
  const json = execFileSync(rsa, ["solve", ...specs, "--solver", "builtin", "--json", "-o", file], { cwd: root });
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, offline: true });
  const complaints = [];
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("request", (request) => request.url().startsWith("file:") || complaints.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  return { page, complaints, plan: JSON.parse(json), count: (selector) => page.locator(selector).count() };
}

function openSpec(spec) {
  const file = join(folder, "spec.json");
  writeFileSync(file, JSON.stringify(spec));
  return open(file);
}

/** What the page says of the pick, by heading. */
async function told(page) {
  const entries = (headings) => headings.map((heading) => [heading.textContent, heading.nextSibling.textContent]);
  return Object.fromEntries(await page.$$eval("#picked h3", entries));
}

for (const demands of ["k40-1", "k1000-1"]) {
  test(`picking a demand of ${demands} lights it up in every view`, async () => {
    const { page, complaints, plan, count } = await open("models/dt14/network.yaml", `models/dt14/${demands}.yaml`);
    assert.match(await page.textContent("#headline"), new RegExp(`in ${plan.spectrum} slots: optimal`));
    assert.equal(await count("#network [data-link]"), 23);
    assert.equal(await count("#spectrum [data-demand]"), plan.lightpaths.length);
    assert.match(await page.locator("#bottlenecks tr").first().textContent(), new RegExp(`${plan.spectrum}\\sslots`));

    await page.click('#lightpaths tr[data-demand="6"]');
    const lit = await page.$$eval("#network [data-role]", (links) => links.map((link) => `l${Number(link.dataset.link) + 1}`));
    assert.deepEqual(lit.sort(), plan.lightpaths[6].links.sort());
    assert.match(await page.textContent("#spectrum .picked title"), /^d7 /);
    assert.equal(await page.textContent("#lightpaths .picked td"), "d7");

    await page.keyboard.press("Escape");
    assert.equal(await count(".picked, #network [data-role]"), 0);
    await page.fill("#search", "ULM");
    const throughUlm = plan.lightpaths.filter((path) => path.route.includes("Ulm"));
    assert.equal(await count("#lightpaths tbody tr:visible"), throughUlm.length);
    assert.deepEqual(complaints, []);
  });
}

test("a click in the map picks a working lightpath with its backup", async () => {
  const { page, complaints, count } = await open("models/example.yaml");
  await page.locator("#spectrum path.backup").dispatchEvent("click");
  assert.deepEqual([await count("#spectrum .picked"), await count("#lightpaths .picked")], [2, 2]);
  assert.equal(await count('#network [data-role="backup"]'), 2);
  assert.deepEqual(complaints, []);
});

test("names stay text", async () => {
  const [node, id] = ["<b>x</b>", "</script><script>console.log(1)</script>"];
  const spec = { links: [{ from: node, to: "B" }], demands: [{ id, from: node, to: "B", slots: 1 }] };
  const { page, complaints, count } = await openSpec(spec);
  await page.click("#lightpaths tbody tr");
  assert.equal(await page.textContent("#picked h3"), `${id} working: ${node} > B`);
  assert.equal(await count("b"), 0);
  assert.deepEqual(complaints, []);
});

// The working routes A-B and C-D are disjoint, so the two backups share slots on X-Y.
const sharedBackups = {
  links: ["AB", "CD", "AX", "CX", "XY", "YB", "YD"].map(([from, to]) => ({ from, to })),
  spectrum: { slots: 3 },
  demands: [
    { id: "ab", from: "A", to: "B", slots: 2, protection: "shared", route: ["A", "B"] },
    { id: "cd", from: "C", to: "D", slots: 2, protection: "shared", route: ["C", "D"] },
    { id: "bare", from: "A", to: "B", slots: 1, route: ["A", "B"], first_slot: 2 },
  ],
};

test("picking a link shows what it carries and what its failure lights", async () => {
  const { page, complaints, count } = await openSpec(sharedBackups);
  await page.locator('#network [data-picks-link="0"]').dispatchEvent("click");
  assert.deepEqual(await told(page), {
    "l1 (A → B): 100% used": "Free slots: none",
    "l1 (B → A): 0% used": "Free slots: 0–2",
    "Carries (2)": "ab, bare",
    "Its failure lights backups (1)": "ab",
    "Its failure cuts, with no backup (1)": "bare",
  });
  const lit = await page.$$eval('#network [data-role="backup"]', (links) => links.map((link) => link.dataset.link));
  assert.deepEqual(lit, ["2", "4", "5"]);
  assert.equal(await count("#lightpaths tbody tr:visible"), 3);

  await page.press('#fibres [data-picks-link="4"] >> nth=0', "Enter");
  assert.equal((await told(page))["Holds slots for backups (2)"], "ab, cd");
  await page.keyboard.press("Escape");
  assert.deepEqual([await count("#lightpaths tbody tr:visible"), await count(".picked, .related")], [5, 0]);
  assert.deepEqual(complaints, []);
});

test("picking a demand shows the backups that share its slots", async () => {
  const { page, count } = await openSpec(sharedBackups);
  assert.match(await page.textContent("#spectrum .legend"), /shared by backups/);
  await page.click("#lightpaths tbody tr");
  assert.equal((await told(page))["Backups that share its slots (1)"], "cd");
  assert.equal(await count("#spectrum .backup.related"), 1);
});

test("picking a regenerated demand shows its site, rate, mode and margin", async () => {
  const { page, count } = await open("tests/fixtures/format-1/services.yaml");
  await page.click("#lightpaths tbody tr");
  const facts = await told(page);
  assert.equal(facts["Regenerated at"], "B");
  assert.match(facts["x working: ◆ B > C"], /rate: 400 Gb\/s.*modulation: 400G.*margin dB: 2\.49/);
  assert.equal(await count("#network [data-site].picked"), 1);
});

test("a long route stays on one line", async () => {
  const links = Array.from({ length: 30 }, (_, n) => ({ from: `Town ${n}`, to: `Town ${n + 1}` }));
  const demands = ["Town 1", "Town 30"].map((to) => ({ from: "Town 0", to, slots: 1 }));
  const { page } = await openSpec({ links, demands });
  const [short, long] = await page.$$eval("#lightpaths tbody tr", (rows) => rows.map((row) => row.offsetHeight));
  assert.ok(long < 1.5 * short, `${long} against ${short}`);
});

test("a name that reverses direction leaves its neighbours as they are", async () => {
  const from = "A\u2069\u202Ebc";
  const { page } = await openSpec({ links: [{ from, to: "XY" }], demands: [{ from, to: "XY", slots: 1 }] });
  await page.click("#lightpaths tbody tr");
  for (const selector of ["#lightpaths td:last-child", "#picked h3", "#bottlenecks td", "#spectrum [data-picks-link] text"]) {
    const lefts = await page.$eval(selector, ({ firstChild: text }) =>
      Array.from("cbXY", (letter) => {
        const range = document.createRange();
        range.setStart(text, text.data.lastIndexOf(letter));
        range.setEnd(text, text.data.lastIndexOf(letter) + 1);
        return range.getBoundingClientRect().left;
      }),
    );
    assert.deepEqual(lefts, lefts.toSorted((a, b) => a - b), selector);
  }
});

test("a long table shows its first rows, a picked one, and all on request", async () => {
  const demands = [{ from: "A", to: "B", slots: 1, count: 1005 }];
  const { page } = await openSpec({ links: [{ from: "A", to: "B" }], demands });
  const shown = () => page.$$eval("#lightpaths tbody tr", (rows) => rows.filter((row) => row.offsetHeight > 0).length);
  assert.equal(await shown(), 1000);
  await page.locator('#spectrum [data-demand="1004"]').dispatchEvent("click");
  assert.equal(await shown(), 1001);
  await page.click("text=Show all 1005 rows");
  assert.equal(await shown(), 1005);
});

test("the demands that must cross the limiting link can be picked together", async () => {
  const links = [{ from: "A", to: "B" }, { from: "B", to: "C" }];
  const demands = [{ from: "A", to: "C", slots: 2, count: 2 }, { from: "A", to: "B", slots: 3 }, { from: "B", to: "C", slots: 1 }];
  const { page, count, complaints } = await openSpec({ links, demands });
  await page.click("#show-crossing");
  assert.deepEqual(await told(page), { "Served, and must cross the limiting links (3)": "d1#1, d1#2, d2" });
  assert.equal(await count("#lightpaths tbody tr:visible"), 3);
  assert.equal(await page.getAttribute("#network [data-role]", "data-link"), "0");
  await page.click("#limits [data-picks-link]");
  assert.equal((await told(page))["Carries (3)"], "d1#1, d1#2, d2");
  await page.keyboard.press("Escape");
  assert.equal(await count("#lightpaths tbody tr:visible"), 4);
  assert.deepEqual(complaints, []);
});
