import assert from "node:assert/strict";
import { test } from "node:test";
import axe from "axe-core";
import {
  ENDLESS,
  enter,
  heard,
  newPage,
  openFigure,
  press,
  server,
  settle,
  state,
  step,
} from "./harness.mjs";

async function violations(page) {
  await settle(page);
  if (await page.evaluate(() => !window.axe)) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => axe.run({ resultTypes: ["violations"] }));
  return violations.flatMap(({ id, nodes }) =>
    nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`),
  );
}

for (const colorScheme of ["light", "dark"]) {
  test(`axe-core finds no violation in the ${colorScheme} figure, its panels or its dialog`, async (t) => {
    const page = await newPage(t, { colorScheme });
    await page.goto(`${server.url}embed.html?compare&h=1/16&preset=static-drop&preserve=both`);
    await settle(page);
    await step(page, 3);
    await page.evaluate(() => lab.open("#v1.x"));
    for (const name of ["View", "Share", "Settings"]) {
      await press(page, name);
      if (name === "Settings") await enter(page, "Time step", "x");
      assert.deepEqual(await violations(page), [], name);
    }
    await press(page, "Share");
    await press(page, "Embed…");
    assert.deepEqual(await violations(page), [], "Embed");
  });
}

test("Tab reaches every control, and the keyboard plays, scrubs and opens a panel", async (t) => {
  const page = await openFigure(t, `compare ${ENDLESS}`);
  const focused = () =>
    page.evaluate(() => {
      const { ariaLabel, textContent, localName } = lab.shadowRoot.activeElement;
      return localName === "canvas" ? "drawing" : (ariaLabel ?? textContent.trim());
    });
  const order = [];
  while (order.at(-1) !== "Timeline" && order.length < 30) {
    await page.keyboard.press("Tab");
    order.push(await focused());
  }
  assert.equal(
    order.join("; "),
    "Preset; Draw; Add drop; View; Settings; Share; Time stepping, left; Preserve, left; Time stepping, right; Preserve, right; drawing; drawing; Play; Step; Reset; Timeline",
  );

  await page.getByRole("button", { name: "Play" }).press("Space");
  await page.waitForFunction(() => lab.state.step > 3);
  await page.keyboard.press("Space");
  await settle(page);
  const { step: reached } = await state(page);
  await page.getByRole("slider", { name: "Timeline" }).press("ArrowLeft");
  assert.equal((await state(page)).step, reached - 1);

  await page.getByRole("button", { name: "View" }).press("Enter");
  for (const key of ["Tab", "Tab"]) await page.keyboard.press(key);
  await page.keyboard.press("Space");
  assert.equal(await page.getByLabel("Velocity arrows").isChecked(), false);
  await page.keyboard.press("Escape");
  assert.equal(await focused(), "View");
});

test("a screen reader is given the state, and series differ by their dashes", async (t) => {
  const page = await openFigure(t, 'compare h="1/16" plots="budget multipliers energy-residual"');
  await step(page, 5);
  const { compared } = (await heard(page, "step")).at(-1);
  const spoken = await page.locator("p.spoken[role=status]").textContent();
  assert.match(
    spoken,
    /Classical BGN at time 0\.05, step 5\. One drop.*Structure-preserving at time 0\.05/,
  );
  assert.ok(
    spoken.includes(`Energy residual ${Math.abs(compared.energyResidual).toExponential(1)}`),
  );
  for (const plot of await page.locator(".plot").all()) {
    const dashes = await plot
      .locator(".key path")
      .evaluateAll((paths) => paths.map((path) => path.getAttribute("stroke-dasharray")));
    assert.ok(dashes.length > 1);
    assert.equal(new Set(dashes).size, dashes.length);
  }
});

test("reduced motion stops autoplay but not the play button", async (t) => {
  const page = await openFigure(t, `${ENDLESS} autoplay`, { reducedMotion: "reduce" });
  assert.deepEqual(await page.evaluate(() => [lab.playing, lab.state.step]), [false, 0]);
  await press(page, "Play");
  await page.waitForFunction(() => lab.state.step > 1);
});

test("nothing overflows from 360 to 1920 px, and a projector shows drops and plots together", async (t) => {
  const page = await openFigure(t, 'compare h="1/16"');
  await step(page, 3);
  for (const [width, height] of [
    [360, 740],
    [700, 900],
    [1280, 720],
    [1920, 1080],
  ]) {
    await page.setViewportSize({ width, height });
    await settle(page);
    const { overflow, boxes } = await page.evaluate(() => ({
      overflow: [document.documentElement, lab.shadowRoot.querySelector(".figure")].map(
        (box) => box.scrollWidth - box.clientWidth,
      ),
      boxes: [...lab.shadowRoot.querySelectorAll("canvas")].map((canvas) =>
        canvas.getBoundingClientRect().toJSON(),
      ),
    }));
    assert.deepEqual(overflow, [0, 0], `${width} px`);
    assert.equal(boxes.length, 4);
    for (const box of boxes) {
      assert.ok(box.width > 140 && box.height > 80, `${width} px: ${box.width} by ${box.height}`);
      assert.ok(
        width < 1280 || box.bottom <= height,
        `${width} px: a canvas ends at ${box.bottom}`,
      );
    }
  }
});
