// The site as readers get it: hosted under a sub-path, or as one file from disk.

import assert from "node:assert/strict";
import { cpSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import axe from "axe-core";
import { root } from "../../scripts/shell.mjs";
import { readLessons } from "../../site/lessons.mjs";
import { folder, heard, newPage, press, scenario, server, settle } from "./harness.mjs";

cpSync(join(root, "dist/site"), join(folder, "course/week 3"), { recursive: true });
mkdirSync(join(folder, "downloads"));
const singleFile = join(folder, "downloads/copy.html");
cpSync(join(root, "dist/stokes-lab.html"), singleFile);

const site = `${server.url}course/week%203/`;
const lessons = readLessons(join(root, "site/lessons"));
const lessonRoutes = lessons.map(({ slug }) => `#/lessons/${slug}`);
const STILL = { reducedMotion: "reduce" };
/** In a context of its own, so that a stored theme reaches no other test. */
const APART = { ...STILL, locale: "en" };

async function open(t, fragment, options) {
  const page = await newPage(t, options);
  await page.goto(site + fragment);
  return page;
}

/** Makes each figure of the lessons open at its start. lessons.test.mjs looks at their ends. */
function unposed(page) {
  return page.evaluate(() => {
    for (const { content } of document.querySelectorAll("template")) {
      for (const lab of content.querySelectorAll("[time]")) lab.removeAttribute("time");
    }
  });
}

function follow(page, route) {
  return page.evaluate((route) => {
    location.hash = route;
    return new Promise((resolve) => addEventListener("hashchange", () => resolve()));
  }, route);
}

/** Follows a route, and lets its figures take a step so that they show all their parts. */
async function visit(page, route) {
  await follow(page, route);
  await page.evaluate(async () => {
    for (const lab of document.querySelectorAll("stokes-lab")) await lab.step();
    for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
  });
}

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

test("the convergence study shows progress, cancels, goes on, and plots against cost", async (t) => {
  const page = await newPage(t);
  // Cancels from inside the page, at the first progress after the second run, however fast it is.
  await page.addInitScript(() => {
    const attach = Element.prototype.attachShadow;
    Element.prototype.attachShadow = function (options) {
      const root = attach.call(this, options);
      if (this !== document.querySelector("stokes-study")) return root;
      new MutationObserver((_, observer) => {
        const { value, max } = root.querySelector("progress") ?? {};
        if (!(value > 18.5)) return;
        observer.disconnect();
        window.seen = { share: value / max, text: root.querySelector(".progress").textContent };
        root.querySelector(".primary").click();
      }).observe(root, { subtree: true, attributes: true });
      return root;
    };
  });
  let workers = 0;
  page.on("worker", () => workers++);
  await page.goto(`${site}#/lessons/second-order`);
  const study = page.locator("stokes-study").first();
  await study.getByText("Cancelled.").waitFor();
  const seen = await page.evaluate(() => window.seen);
  assert.ok(seen.share < 0.1);
  assert.match(seen.text, /Running\.\s+3 of 24/);
  assert.equal(await study.locator(".chart .marker").count(), 1);

  await press(page, "Go on");
  await study.getByRole("button", { name: "By cost" }).click();
  await study.getByText("Error against cost").waitFor();
  await study.getByText("Finished.").waitFor();
  const shapes = await study
    .locator(".chart .marker")
    .evaluateAll((markers) => markers.map((marker) => marker.getAttribute("d")));
  assert.deepEqual([shapes.length, new Set(shapes).size], [16, 4]);
  await study.getByText("The numbers").click();
  assert.deepEqual(await violations(page), []);
});

test("the scoreboard takes the figure's problem, says why a scheme fails, and follows a change", async (t) => {
  const page = await open(t, "", STILL);
  await settle(page);
  const problem = { preset: "ellipse", mesh: { h: 0.0625 }, dt: 0.4, endTime: 8 };
  await page.evaluate((problem) => Object.assign(lab, { scenario: problem }).ready, problem);
  await page.getByText("Scoreboard").click();
  await press(page, "Run them all");
  const board = page.locator("stokes-scoreboard");
  await board.getByText("Finished.").waitFor();
  const row = (name) => board.getByRole("row", { name }).locator("td").allTextContents();
  assert.match((await row("Explicit"))[0], /^The drop has blown up\.[^`]*$/);
  const { reports } = await page.evaluate(() =>
    StokesLab.run({ ...lab.scenario, preserve: "none" }),
  );
  assert.equal(
    (await row("Classical"))[0],
    `−${-(100 * reports.at(-1).volumeDrift).toPrecision(2)}`,
  );
  assert.deepEqual(await violations(page), []);

  // A step that is typed and not entered counts, and looking back wipes nothing.
  await press(page, "Settings");
  await page.locator("#sheet-dt").fill("0.8");
  await board.getByRole("button").click();
  await board.getByText("Δt = 0.8 and h = 1/16, to t = 8").waitFor();
  await board.getByText("Finished.").waitFor();
  await page.evaluate(async () => {
    await lab.step();
    await lab.update({ dt: 1 });
  });
  await press(page, "Run them all");
  await board.getByText("Finished.").waitFor();
  await page.getByRole("slider", { name: "Timeline" }).press("Home");
  await settle(page);
  assert.deepEqual([(await scenario(page)).dt, (await row("Classical")).length], [0.8, 5]);

  await page.getByRole("combobox", { name: "Preset" }).selectOption("shear");
  await board.getByText("Ready.").waitFor();
  assert.deepEqual(await row("Classical"), ["–"]);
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

/** In light and in dark. */
async function violations(page) {
  if (await page.evaluate(() => !window.axe)) await page.evaluate(axe.source);
  const found = [];
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    const themed = (theme) =>
      [...document.querySelectorAll("stokes-lab")].every(
        ({ shadowRoot }) => shadowRoot.querySelector(".figure").style.colorScheme === theme,
      );
    await page.waitForFunction(themed, colorScheme);
    const result = await page.evaluate(() => axe.run({ resultTypes: ["violations"] }));
    for (const { id, nodes } of result.violations) {
      found.push(...nodes.map((node) => `${colorScheme} ${id}: ${node.html.slice(0, 200)}`));
    }
  }
  return found;
}

test("with reduced motion no page starts by itself, and axe-core finds no violation", async (t) => {
  const page = await open(t, "#/start", STILL);
  await unposed(page);
  for (const route of ["#/", "#/lessons", "#/nowhere", ...lessonRoutes]) {
    await follow(page, route);
    const moving = await page.evaluate(async () => {
      const labs = [...document.querySelectorAll("stokes-lab")];
      await Promise.all(labs.map((lab) => lab.ready));
      const moving = labs.some((lab) => lab.playing || lab.state.step > 0);
      await Promise.all(labs.map((lab) => lab.step()));
      for (const details of document.querySelectorAll("details")) details.open = true;
      return moving;
    });
    assert.equal(moving, false, route);
    assert.deepEqual(await violations(page), [], route);
    if (route.endsWith("second-order"))
      assert.ok(await page.getByText("Ready.").first().isVisible());
  }
  await visit(page, "#v1.cut");
  assert.deepEqual(await violations(page), [], "a shared link");
  assert.deepEqual(
    (await heard(page, "error")).map(({ code }) => code),
    ["damaged-link"],
  );
});

for (const [width, height] of [
  [390, 664],
  [844, 390],
  [1280, 720],
  [1920, 1080],
]) {
  test(`at ${width} × ${height} nothing overflows, and the figure is in view`, async (t) => {
    const page = await open(t, "#/lessons", { ...STILL, viewport: { width, height } });
    await unposed(page);
    // Backwards, so that the last page is a lesson that is known to have a button.
    for (const route of ["#/", ...lessonRoutes.toReversed()]) {
      await visit(page, route);
      const { spilling, bottoms } = await page.evaluate(() => {
        const figures = [...document.querySelectorAll("stokes-lab, .exhibit > :first-child")];
        const boxes = figures.map((figure) => figure.shadowRoot.querySelector(".figure, .panel"));
        const wide = [document.documentElement, ...boxes, ...document.querySelectorAll(".formula")];
        const spilling = [
          ...wide.filter((box) => box.scrollWidth > box.clientWidth),
          ...boxes.filter((box) => box.scrollHeight > box.clientHeight),
        ].map((box) => box.className || box.tagName);
        const pictures = [...boxes[0].querySelectorAll(".stage, .plot-body, .chart, .actions")];
        return { spilling, bottoms: pictures.map((box) => box.getBoundingClientRect().bottom) };
      });
      assert.deepEqual(spilling, [], route);
      // On an upright phone a lesson starts with its text.
      const expected = width > height || route === "#/" ? bottoms : [0];
      assert.ok(expected.length > 0 && Math.max(...expected) <= height, `${route}: ${bottoms}`);
    }
    await page.locator(".try .trial").last().click();
    await page.waitForFunction(() => {
      const { shadowRoot } = document.querySelector("stokes-lab");
      const { top, bottom } = shadowRoot.querySelector(".stage").getBoundingClientRect();
      return top >= 0 && bottom <= innerHeight;
    });
  });
}
