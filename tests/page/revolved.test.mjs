import assert from "node:assert/strict";
import { test } from "node:test";
import {
  assertNear,
  COLORS,
  drag,
  heard,
  ink,
  openFigure,
  picture,
  press,
  save,
  saveCsv,
  settle,
  state,
  step,
} from "./harness.mjs";

const STILL = { reducedMotion: "reduce" };

function section(page) {
  return page.locator(".stage canvas").last();
}

/** Maps the spheroid's box, which is drawn from -1/2 to 1/2 by 0 to 1 in the left half, to the screen. */
async function tube(page) {
  const { x, y, width, height } = await section(page).boundingBox();
  const side = Math.min(width / 2, height) - 4;
  return (r, z) => [x + width / 4 + r * side, y + height / 2 - (z - 0.5) * side];
}

test("the section is mirrored, and the solid turns by pointer and keyboard, in exports too", async (t) => {
  const page = await openFigure(t, 'preset="spheroid" h="1/16" compare');
  await step(page, 2);
  // The section is centred in the left half, and the solid in the right.
  const { left, right } = await ink(section(page), COLORS.main);
  const { drops } = await state(page);
  const [[edge], box] = [(await tube(page))(-drops[0].right, 0), await section(page).boundingBox()];
  assertNear(left, (edge - box.x) / box.width, 0.01);
  assert.ok(right > 0.7);

  const [other, solid] = await page.locator(".stage canvas").all();
  const turntable = page.locator(".turntable").last();
  const before = [await picture(other), await picture(solid), String(await save(page, "SVG"))];
  const { x, y, width, height } = await turntable.boundingBox();
  await drag(page, [
    [x + width / 2, y + height / 2],
    [x + width / 2 + 60, y + height / 2 + 20],
  ]);
  await settle(page);
  const turned = [await picture(other), await picture(solid), String(await save(page, "SVG"))];
  for (const [i, image] of turned.entries()) assert.notEqual(image, before[i]);
  await turntable.press("ArrowLeft");
  await settle(page);
  assert.notEqual(await picture(solid), turned[1]);
  assert.equal((await state(page)).step, 2);
});

test("a pull on the mirrored side keeps the volume, and a drawn ring survives a link", async (t) => {
  const page = await openFigure(
    t,
    'preset="spheroid" h="1/16" compare=\'{"domain": {"geometry": "planar"}}\'',
    STILL,
  );
  const before = await state(page);
  let at = await tube(page);
  await drag(page, [at(-0.14, 0.5), at(-0.22, 0.5)]);
  await settle(page);
  const pulled = await state(page);
  assertNear(pulled.drops[0].right, 0.22, 0.015);
  assertNear(pulled.volume, before.volume, 1e-14);

  await press(page, "Draw");
  await settle(page);
  at = await tube(page);
  const loop = Array.from({ length: 17 }, (_, k) =>
    at(-0.25 + 0.13 * Math.cos((k * Math.PI) / 8), 0.5 + 0.13 * Math.sin((k * Math.PI) / 8)),
  );
  await drag(page, loop, { steps: 1 });
  await settle(page);
  const ring = await state(page);
  // Pappus.
  assertNear(ring.volume, 2 * Math.PI * 0.25 * Math.PI * 0.13 ** 2, 0.006);
  await page.evaluate(async () => lab.open(await lab.link()));
  await step(page);
  assertNear((await state(page)).volume, ring.volume, 1e-13);
  assert.deepEqual(await heard(page, "error"), []);
});

test("a thread plays through its split, can be scrubbed across it, and is exported", async (t) => {
  const page = await openFigure(
    t,
    'preset="thread" h="1/16" dt="0.1" end-time="4.5" speed="6" layers="arrows lost swept curvature solid"',
  );
  await press(page, "Play");
  await page.waitForFunction(() => heard.end.length > 0);
  const { drops, volume } = await state(page);
  assert.ok(drops.length > 1);
  const rows = await saveCsv(page);
  assert.equal(rows[1][`lambdaVolume${drops.length}`], "");
  assert.notEqual(rows.at(-1)[`lambdaVolume${drops.length}`], "");
  const outline = String(await save(page, "Outline as CSV"));
  assert.match(outline, new RegExp(`\\n${drops.length},0,`));
  await page.getByRole("slider", { name: "Timeline" }).fill("5");
  await settle(page);
  const earlier = await state(page);
  assert.equal(earlier.drops.length, 1);
  assertNear(earlier.volume, volume, 1e-13);
  assert.deepEqual(await heard(page, "error"), []);
});

test("of several splits, the readout gives the time of the first", async (t) => {
  // Two waists, of which the lower is the thinner.
  const polygon = Array.from({ length: 81 }, (_, k) => {
    const z = -1.3 * Math.cos((Math.PI * k) / 80);
    const dent = (z < 0 ? 0.8 : 0.65) * Math.sin((Math.PI * z) / 1.1) ** 2;
    return [k % 80 ? 0.13 * (1 - dent) * Math.sqrt(1 - (z / 1.3) ** 16) : 0, z];
  });
  const scenario = JSON.stringify({ drops: [{ polygon }] });
  const page = await openFigure(t, `preset="thread" h="1/16" dt="0.1" scenario='${scenario}'`);
  const splits = await page.evaluate(async () => {
    const times = [];
    while (times.length < 2 && lab.state.time < 5) {
      const before = lab.state.drops.length;
      await lab.step();
      if (lab.state.drops.length > before) times.push(lab.state.time);
    }
    return times;
  });
  await settle(page);
  assert.equal(splits.length, 2);
  assert.equal(
    await page.getByText(/^split at/).textContent(),
    `split at t = ${splits[0].toFixed(1)}`,
  );
});
