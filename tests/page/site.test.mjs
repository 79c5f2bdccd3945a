// The site as readers get it: hosted under a sub-path, or as one file from disk.

import assert from "node:assert/strict";
import { cpSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { root } from "../../scripts/shell.mjs";
import { folder, heard, newPage, press, scenario, settle } from "./harness.mjs";
import { APART, follow, lessonRoutes, open, STILL, site, unposed } from "./site.mjs";

mkdirSync(join(folder, "downloads"));
const singleFile = join(folder, "downloads/copy.html");
cpSync(join(root, "dist/stokes-lab.html"), singleFile);

function heading(page, name) {
  return page.getByRole("heading", { level: 1, name }).waitFor();
}

for (const [where, address, files] of [
  ["under a sub-path", site, [site, `${site}stokes-lab.js`, `${site}stokes-lab-math.woff2`]],
  ["from disk", pathToFileURL(singleFile).href, [pathToFileURL(singleFile).href]],
]) {
  test(`${where}, the comparison runs with no click and asks for nothing else`, async (t) => {
    const page = await newPage(t);
    const requests = [];
    page.context().on("request", (request) => requests.push(request.url()));
    await page.goto(address);
    await page.waitForFunction(() => heard.step.length >= 5);
    for (const { energyResidual, volumeResidual, compared } of await heard(page, "step")) {
      assert.ok(Math.max(Math.abs(energyResidual), Math.abs(volumeResidual)) < 1e-13);
      assert.ok(Math.abs(compared.energyResidual) > 1e-10);
    }
    assert.ok(await page.getByText("One drop, two schemes").isVisible());

    await page.getByRole("link", { name: /^Lesson 2 /i }).click();
    await page.waitForFunction(() => heard.step.at(-1).enforced === "none");
    const fonts = async () => [...(await document.fonts.ready)].map(({ status }) => status);
    assert.deepEqual(await page.evaluate(fonts), ["loaded"]);
    assert.deepEqual(
      requests.filter((url) => !/^(blob|data):/.test(url)),
      files,
    );
    assert.deepEqual(await page.context().cookies(), []);
  });
}

test("the single file holds the solver once", () => {
  const [page, element] = ["site/index.html", "stokes-lab.js"].map((file) =>
    readFileSync(join(root, "dist", file), "utf8"),
  );
  const [wasm] = /[\w+/]{10000}/.exec(element);
  assert.equal(readFileSync(singleFile, "utf8").split(wasm).length, 2);
  assert.doesNotMatch(page, /[\w+/]{10000}/);
});

test("a lesson can be read, and its buttons pressed, before the solver has arrived", async (t) => {
  const page = await newPage(t, STILL);
  const request = new Promise((resolve) => page.route("**/stokes-lab.js", resolve));
  await page.goto(`${site}#/lessons/leak`, { waitUntil: "commit" });
  await press(page, "Halve the time step");
  await (await request).continue();
  await page.waitForFunction(() => heard.step.some(({ time }) => time === 0.0125));
  assert.equal(
    await page
      .locator("stokes-lab")
      .first()
      .evaluate((lab) => lab.scenario.dt),
    0.0125,
  );
});

test("released routes stay, an unknown one says so, and going back keeps changes", async (t) => {
  const released =
    "two-laws leak multipliers second-order spurious-currents breakdown rising-bubble threads inertia";
  for (const slug of released.split(" ")) assert.ok(lessonRoutes.includes(`#/lessons/${slug}`));

  const page = await open(t, "#/lessons/lea", STILL);
  await heading(page, "There is no such page");
  await page.getByRole("main").getByRole("link", { name: "How a good scheme leaks" }).click();
  await heading(page, "How a good scheme leaks");
  assert.equal(await page.title(), "How a good scheme leaks · stokes-lab");
  await settle(page);
  await page.evaluate(() => lab.update({ surfaceTension: 3 }));
  await page.getByRole("link", { name: /^Next/ }).click();
  await heading(page, "Why not simply");
  await page.goBack();
  await heading(page, "How a good scheme leaks");
  await settle(page);
  assert.equal((await scenario(page)).surfaceTension, 3);
});

test("Back returns to the reader's place, and a reload keeps their theme", async (t) => {
  const page = await open(t, "", APART);
  const card = page.getByRole("link", { name: "Why threads break" });
  await card.scrollIntoViewIfNeeded();
  const top = await page.evaluate(() => scrollY);
  assert.ok(top > 300);
  await card.click();
  await heading(page, "Why threads break");
  assert.equal(await page.evaluate(() => scrollY), 0);
  await page.goBack();
  await heading(page, "A drop never leaks");
  assert.equal(await page.evaluate(() => scrollY), top);

  await press(page, "Dark theme");
  await page.reload();
  const theme = () => getComputedStyle(document.documentElement).colorScheme;
  assert.equal(await page.evaluate(theme), "dark");
});

test("Back returns the focus to the link that was followed, and a reload keeps an answer open", async (t) => {
  const page = await open(t, "#/lessons/leak", STILL);
  await page.getByText("Answer", { exact: true }).click();
  await page.getByRole("link", { name: /^Next/ }).press("Enter");
  await page.waitForFunction(() => !document.title.startsWith("How a good"));
  await page.goBack();
  await heading(page, "How a good scheme leaks");
  assert.match(await page.evaluate(() => document.activeElement.textContent), /^Next/);
  await page.reload();
  assert.equal(await page.locator(".question details[open]").count(), 1);
});

test("an address may name a heading in a lesson", async (t) => {
  const page = await open(t, "#/lessons/threads/which-ripples-grow", STILL);
  const { y } = await page.getByRole("heading", { name: "Which ripples grow?" }).boundingBox();
  assert.ok(Math.abs(y) < 20, `${y}`);
});

test("if the solver's script is missing or cut short, each figure says so", async (t) => {
  for (const answer of [{ status: 404 }, { contentType: "text/javascript", body: "/* cut */" }]) {
    const page = await newPage(t, STILL);
    await page.route("**/stokes-lab.js", (route) => route.fulfill(answer));
    await page.goto(site);
    await page.getByRole("alert").getByText("script did not load").waitFor();
    await follow(page, "#/lessons/second-order");
    assert.equal(await page.getByRole("alert").count(), await page.locator(".exhibit").count());
    await page.unroute("**/stokes-lab.js");
    await page.getByRole("button", { name: "Try again" }).first().click();
    await page.getByText("Ready.").first().waitFor();
  }
});

test("a link shared from a lesson opens that set-up, and a cut one says so", async (t) => {
  const page = await open(t, "#/lessons/spurious-currents", STILL);
  await settle(page);
  await page.evaluate(() => lab.update({ surfaceTension: 3 }));
  const [link, shared] = [await page.evaluate(() => lab.link()), await scenario(page)];
  assert.ok(link.startsWith(`${site}#v1.`));

  const other = await open(t, link.slice(site.length), STILL);
  await other.getByText("XFEM off").first().waitFor();
  await settle(other);
  assert.deepEqual(await scenario(other), shared);
  await other.goto(link.slice(0, -9));
  await other.getByRole("alert").getByText("This link is damaged").waitFor();
  await other.getByRole("link", { name: "See the standard comparison" }).click();
  await other.getByText("One drop, two schemes").waitFor();
});

test("a lesson works by keyboard alone", async (t) => {
  const page = await open(t, "", APART);
  await unposed(page);
  const focused = () => page.evaluate(() => document.activeElement.textContent.trim());
  const choose = async (text) => {
    for (let presses = 0; (await focused()) !== text; presses++) {
      assert.ok(presses < 60, `Tab never reaches "${text}"`);
      await page.keyboard.press("Tab");
    }
    await page.keyboard.press("Enter");
  };
  await choose("Skip to content");
  assert.match(await focused(), /^A drop never leaks/);
  await page.getByRole("button", { name: "Dark theme" }).press("Space");
  const style = () => getComputedStyle(document.documentElement).colorScheme;
  assert.equal(await page.evaluate(style), "dark");
  await page.getByRole("link", { name: /^Lesson 2 /i }).press("Enter");
  await heading(page, "How a good scheme leaks");
  assert.equal(await focused(), "How a good scheme leaks");

  await choose("Take huge steps");
  await page.waitForFunction(() => heard.end.length > 0);
  assert.equal((await heard(page, "step")).length, 10);
  const answer = page.getByText("At that rate");
  assert.equal(await answer.isVisible(), false);
  await choose("Answer");
  assert.equal(await answer.isVisible(), true);
});

test("a lesson's button undoes the reader's own changes, and another leads back to its run", async (t) => {
  const page = await open(t, "#/lessons/spurious-currents", STILL);
  await settle(page);
  const own = await scenario(page);
  await page.evaluate(async () => {
    lab.compare = { preserve: "volume" };
    await lab.ready;
  });
  await press(page, "Refine the mesh");
  await page.waitForFunction(() => heard.step.length > 0);
  const [{ compared }] = await heard(page, "step");
  assert.ok(compared.enforced === "none" && compared.fluxDrift < -1e-6);
  await press(page, "Start over");
  await settle(page);
  assert.deepEqual(await scenario(page), own);
});
