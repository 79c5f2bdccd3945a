// What must hold on every page of the site: it is accessible, and fits each screen.

import assert from "node:assert/strict";
import { test } from "node:test";
import { heard } from "./harness.mjs";
import { follow, lessonRoutes, open, STILL, unposed, violations } from "./site.mjs";

/** Follows a route, and lets its figures take a step so that they show all their parts. */
async function visit(page, route) {
  await follow(page, route);
  await page.evaluate(async () => {
    for (const lab of document.querySelectorAll("stokes-lab")) await lab.step();
    for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
  });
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

const SCREENS = [
  { width: 390, height: 664 },
  { width: 844, height: 390 },
  { width: 1280, height: 720 },
  { width: 1920, height: 1080 },
];

/** Runs in the page: the boxes that overflow, and how far down the first figure's pictures reach. */
async function measure() {
  for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
  const figures = [...document.querySelectorAll("stokes-lab, .exhibit > :first-child")];
  const boxes = figures.map((figure) => figure.shadowRoot.querySelector(".figure, .panel"));
  const wide = [document.documentElement, ...boxes, ...document.querySelectorAll(".formula")];
  const spilling = [
    ...wide.filter((box) => box.scrollWidth > box.clientWidth),
    ...boxes.filter((box) => box.scrollHeight > box.clientHeight),
  ].map((box) => box.className || box.tagName);
  const pictures = [...boxes[0].querySelectorAll(".stage, .plot-body, .chart, .actions")];
  return { spilling, bottoms: pictures.map((box) => box.getBoundingClientRect().bottom) };
}

test("from a phone to a projector nothing overflows, and the figure is in view", async (t) => {
  const page = await open(t, "#/lessons", STILL);
  await unposed(page);
  // Backwards, so that the last page is a lesson that is known to have a button.
  for (const route of ["#/", ...lessonRoutes.toReversed()]) {
    await visit(page, route);
    for (const { width, height } of SCREENS) {
      await page.setViewportSize({ width, height });
      const { spilling, bottoms } = await page.evaluate(measure);
      assert.deepEqual(spilling, [], `${route} at ${width}`);
      // On an upright phone a lesson starts with its text.
      const expected = width > height || route === "#/" ? bottoms : [0];
      assert.ok(
        expected.length > 0 && Math.max(...expected) <= height,
        `${route} at ${width}: ${bottoms}`,
      );
    }
  }
  await page.setViewportSize(SCREENS[0]);
  const title = page.getByRole("heading", { level: 1 });
  const fits = await title.evaluate((h1) => {
    const own = h1.textContent;
    h1.textContent = "Oberflächenspannungskoeffizientenbestimmungsverfahren";
    const fits = h1.scrollWidth <= h1.clientWidth && h1.clientWidth <= innerWidth;
    h1.textContent = own;
    return fits;
  });
  assert.ok(fits, "a long title wraps");
  for (const screen of SCREENS) {
    await page.setViewportSize(screen);
    await page.locator(".try .trial").last().click();
    await page.waitForFunction(() => {
      const { shadowRoot } = document.querySelector("stokes-lab");
      const { top, bottom } = shadowRoot.querySelector(".stage").getBoundingClientRect();
      return top >= 0 && bottom <= innerHeight;
    });
  }
});
