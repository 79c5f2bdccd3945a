import assert from "node:assert/strict";
import { test } from "node:test";
import axe from "axe-core";
import { drag, heard, openFigure, picture, press, save, settle, step } from "./harness.mjs";

test("on a phone, drops in three dimensions play, turn, and save as pictures and surfaces", async (t) => {
  const page = await openFigure(
    t,
    'preset="ellipsoid" h="0.4" scheme="euler" compare end-time="0.3" layers="arrows nodes pressure"',
    { viewport: { width: 390, height: 664 } },
  );
  await press(page, "Play");
  await page.waitForFunction(() => heard.end.length > 0);
  await settle(page);
  assert.equal(await page.getByRole("button", { name: "Draw" }).count(), 0);

  const drawings = await page.locator(".stage canvas").all();
  const pictures = () => Promise.all(drawings.map(picture));
  const box = page.getByRole("application", { name: /three dimensions/ }).last();
  const first = await pictures();
  await box.scrollIntoViewIfNeeded();
  const { x, y } = await box.boundingBox();
  await drag(page, [
    [x + 40, y + 40],
    [x + 90, y + 50],
  ]);
  await settle(page);
  const dragged = await pictures();
  for (const side of [0, 1]) assert.notEqual(dragged[side], first[side]);

  const svg = String(await save(page, "SVG"));
  assert.match(svg, /<image[^>]* transform="matrix\(/);
  await box.press("ArrowLeft");
  await settle(page);
  assert.notEqual(String(await save(page, "SVG")), svg);
  assert.equal(String((await save(page, "PNG")).subarray(1, 4)), "PNG");
  const nodes = await page.evaluate(() => lab.state.drops[0].nodes.length / 3);
  // Euler's formula.
  assert.equal(String(await save(page, "Surface as OBJ")).match(/^f /gm).length, 2 * nodes - 4);
  assert.match(String(await save(page, "Surface as VTK")), new RegExp(`POINTS ${nodes} `));
  assert.match(String(await save(page, "Fields as VTK")), /DIMENSIONS 16 16 16/);

  const link = await page.evaluate(() => lab.link());
  await press(page, "Reset the angle");
  await settle(page);
  assert.deepEqual(await pictures(), first);
  await page.evaluate((link) => lab.open(link), link);
  await step(page);
  assert.ok(await page.getByRole("button", { name: "Reset the angle" }).isVisible());
  await press(page, "Settings");
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => axe.run({ resultTypes: ["violations"] }));
  assert.deepEqual(
    violations.map(({ id }) => id),
    [],
  );
  assert.deepEqual(await heard(page, "error"), []);
});
