// What a lecturer's own notes can hold besides a plain figure: a named moment, a study and a scoreboard.

import assert from "node:assert/strict";
import { test } from "node:test";
import { heard, newPage, openPage, server, settle, writePage } from "./harness.mjs";

const SMALL = 'preset="ellipse" h="1/8" dt="0.05" end-time="0.4"';
const BELOW = '<div style="height: 400vh"></div>';
const time = (page) => page.evaluate(() => Number(lab.state.time.toFixed(9)));

test("a figure out of sight opens at its time, plays from the start when seen, and prints that time", async (t) => {
  const page = await openPage(
    t,
    `${BELOW}<stokes-lab ${SMALL} time="0,2" autoplay speed="16"></stokes-lab>`,
  );
  assert.equal(await time(page), 0.2);
  await page.evaluate(() => lab.scrollIntoView());
  await page.waitForFunction(() => heard.end.length > 0);
  const steps = (await heard(page, "step")).map(({ step }) => step);
  assert.deepEqual(steps, [1, 2, 3, 4, 1, 2, 3, 4, 5, 6, 7, 8]);
  await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
  assert.equal(await page.locator(".clock b").textContent(), "0.20");

  await page.evaluate(() => lab.setAttribute("time", "end"));
  await settle(page);
  assert.equal(await time(page), 0.4);
});

test("a study and a scoreboard run unseen in any page, name a bad attribute, and print with no controls", async (t) => {
  const page = await newPage(t);
  const body = `${BELOW}<stokes-study preset="ellipse" end-time="0.4" steps="6 8 12"
    scenario='{"drops": [{"ellipse": {"center": [0.5, 0.5], "semiAxes": [0.3, 0.2]}, "nodes": 64}]}'></stokes-study>
    <stokes-scoreboard ${SMALL}></stokes-scoreboard><stokes-study steps="8 4"></stokes-study>`;
  await page.goto(server.url + writePage(body));
  const [study, bad] = await page.locator("stokes-study").all();
  const board = page.locator("stokes-scoreboard");
  for (const panel of [study, board]) await panel.getByText("Finished.").waitFor();
  assert.match(await bad.getByRole("alert").textContent(), /`steps` must list two or more/);
  // Euler is of first order, and the other two rules of second.
  const [euler, ...second] = (await study.locator(".order b").allTextContents()).map(Number);
  assert.ok(
    Math.abs(euler - 1) < 0.3 && second.every((order) => order > 1.5),
    `${[euler, second]}`,
  );
  assert.equal(await board.locator("tbody tr:has(td.kept)").count(), 5);
  await page.emulateMedia({ media: "print" });
  assert.equal(await page.getByRole("button").count(), 0);

  await page.emulateMedia({ media: "screen" });
  await page.goto(`${server.url}embed.html?element=scoreboard&preset=ellipsoid&end-time=0.01`);
  await page.getByRole("button", { name: "Run them all" }).click();
  await page
    .getByRole("row", { name: "Explicit" })
    .getByText("The rival schemes are written for curves.")
    .waitFor();
  assert.doesNotMatch(await page.locator("table").textContent(), /perimeter|`/);
});

test("a finished figure checks its answer, and draws the run that it compared with", async (t) => {
  const page = await openPage(t, `<stokes-lab ${SMALL} time="end"></stokes-lab>`);
  await page.getByRole("button", { name: "Check this answer" }).click();
  await page.getByText(/The outline is off by about [\d.]+\s% of the drop’s radius/).waitFor();
  await page.getByText(/twice as (coarse|fine)/).waitFor();
  await page.evaluate(() => lab.reset());
  await page.getByText(/twice as/).waitFor({ state: "detached" });
});
