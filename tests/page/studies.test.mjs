// The convergence study and the scoreboard, as the site shows them.

import assert from "node:assert/strict";
import { test } from "node:test";
import { newPage, press, scenario, settle } from "./harness.mjs";
import { open, STILL, site, violations } from "./site.mjs";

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

test("a study that was left while it ran goes on after Back", async (t) => {
  const page = await open(t, "#/lessons/spurious-currents", STILL);
  const study = page.locator("stokes-study");
  await study.getByText("Ready.").waitFor();
  await study.evaluate((element) => {
    element.shadowRoot.querySelector(".primary").click();
    location.hash = "#/lessons";
  });
  await study.waitFor({ state: "detached" });
  await page.goBack();
  await study.scrollIntoViewIfNeeded();
  await study.getByText("Finished.").waitFor();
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
