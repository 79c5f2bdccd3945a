// Nothing overlaps, at any size; a figure in someone's notes is small; and it prints without its controls.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../scripts/shell.mjs";
import { openPage, press, settle, step } from "./harness.mjs";
import { layoutFaults } from "./layout-faults.mjs";

const SCREENS = [
  [320, 568],
  [390, 664],
  [750, 342],
  [1000, 720],
  [1366, 641],
  [1920, 1080],
];

const FIGURES = {
  "four plots with the energy budget":
    'preset="ringing-drop" h="0.5" compare plots="budget kinetic energy-residual volume-residual"',
  "sliders and lists of schemes":
    'preset="shear" h="1/8" compare plots="deformation" controls="play timeline method edit dt gravity settings"',
  "a failure's notice": 'h="1/16" method="explicit" dt="2" end-time="40" layers="pressure arrows"',
};

for (const [name, attributes] of Object.entries(FIGURES)) {
  test(`with ${name}, nothing overlaps from 320 px to a projector, in large text too`, async (t) => {
    const page = await openPage(
      t,
      `<style>body{margin:0}</style><stokes-lab ${attributes}></stokes-lab>`,
    );
    await step(page, 12);
    const faults = [];
    for (const [text, panel] of [
      ["normal", false],
      ["large", false],
      ["large", true],
    ]) {
      if (panel) await press(page, "Settings");
      await page.evaluate((text) => lab.setAttribute("text", text), text);
      for (const [width, height] of SCREENS) {
        await page.setViewportSize({ width, height });
        await page.evaluate(() => new Promise(requestAnimationFrame));
        for (const fixed of ["", "100vh"]) {
          await page.evaluate((fixed) => lab.style.setProperty("height", fixed), fixed);
          const found = await page.locator("stokes-lab").evaluate(layoutFaults);
          faults.push(
            ...found.map((fault) => `${width} × ${fixed ? height : "any"}, ${text}: ${fault}`),
          );
        }
      }
    }
    assert.deepEqual(faults, []);
  });
}

test("on a phone a failure's sentence has the figure's width", async (t) => {
  const figure = `<stokes-lab ${FIGURES["a failure's notice"]} style="height: 420px"></stokes-lab>`;
  const page = await openPage(t, figure, { viewport: { width: 390, height: 664 } });
  await step(page, 12);
  assert.ok((await page.locator(".notice.error p").boundingBox()).width > 280);
});

// A laptop of 768 lines leaves a page 641 of them.
test("the README's snippet fits a laptop's column, with arrows, both plots and few controls", async (t) => {
  const [snippet] = /<stokes-lab .*<\/stokes-lab>/.exec(
    readFileSync(join(root, "README.md"), "utf8"),
  );
  const page = await openPage(t, `<div style="width: 736px">${snippet}</div>`, {
    viewport: { width: 1366, height: 641 },
    reducedMotion: "reduce",
  });
  await step(page, 2);
  assert.ok((await page.locator("stokes-lab").boundingBox()).height < 480);
  assert.match(await page.locator(".legend").innerText(), /velocity/);
  assert.deepEqual(
    [await page.locator(".plot").count(), await page.locator(".tools").count()],
    [2, 0],
  );
});

test("on paper a figure is whole, and has no controls", async (t) => {
  const page = await openPage(
    t,
    `<stokes-lab ${FIGURES["sliders and lists of schemes"]}></stokes-lab>`,
    {
      viewport: { width: 718, height: 1047 },
    },
  );
  await press(page, "Settings");
  await page.emulateMedia({ media: "print" });
  await settle(page);
  assert.equal(
    await page.locator("button:visible, [type=range]:visible, .sheet:visible").count(),
    0,
  );
  assert.deepEqual(await page.locator("stokes-lab").evaluate(layoutFaults), []);
  assert.ok((await page.locator("stokes-lab").boundingBox()).height < 520);
});
