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
  const spec = join(folder, "spec.json");
  writeFileSync(spec, JSON.stringify({ links: [{ from: node, to: "B" }], demands: [{ id, from: node, to: "B", slots: 1 }] }));
  const { page, complaints, count } = await open(spec);
  await page.click("#lightpaths tbody tr");
  assert.equal(await page.textContent("#picked"), `${id} working: ${node} > B`);
  assert.equal(await count("b"), 0);
  assert.deepEqual(complaints, []);
});
