// "Check this answer", and leaving the numerics to the solver.

import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as wait } from "node:timers/promises";
import { estimateError } from "../../api/estimate.ts";
import { composeScene } from "../../www/draw/compose.ts";
import { PALETTES } from "../../www/draw/palette.ts";
import { solversChoice } from "../../www/messages/remedies.ts";
import { noticesOf } from "../../www/run/notices.ts";
import { BGN } from "../../www/scenario/scenarios.ts";
import { open, play, scrub, set } from "./figure.mjs";

const drops = [{ ellipse: { center: [0.5, 0.5], semiAxes: [0.3, 0.2] }, nodes: 32 }];
const SMALL = { mesh: { h: 1 / 12 }, drops, dt: 0.05, endTime: 0.4 };

async function check(figure) {
  figure.startCheck();
  while (figure.check && !figure.check.estimates && !figure.check.failure) await wait(2);
  return figure.check;
}

const companions = (figure) =>
  composeScene(figure, figure.run.shown, PALETTES.light).sides.map((side) => side.companion?.drops);

test("a finished run is checked on both sides as the API checks it, and draws the companions at its end", async (t) => {
  const figure = await open(t, SMALL, BGN);
  await play(figure, 3);
  assert.equal(figure.canCheck, false);
  await play(figure);
  assert.equal(figure.canCheck, true);
  const { estimates, findings, share } = await check(figure);
  const expected = figure.scenarios.map((scenario) => estimateError(scenario));
  assert.deepEqual([estimates, share, figure.canCheck], [expected, 1, false]);
  const said = [...findings.matchAll(/about ([\d.]+)\s%/g)].map(([, percent]) => Number(percent));
  assert.deepEqual(
    said,
    expected.map(({ outline }) => Number((100 * outline).toPrecision(2))),
  );
  assert.deepEqual(
    companions(figure),
    expected.map(({ companion }) => companion.state.drops),
  );
  await scrub(figure, 0.1);
  assert.deepEqual(companions(figure), [undefined, undefined]);
  await set(figure, "surface-tension", 2);
  assert.equal(figure.check, undefined);
});

test("a check can be stopped, and that of a run edited on the way is refused with the reason", async (t) => {
  const figure = await open(t, SMALL);
  await play(figure);
  figure.startCheck();
  const stopped = figure.check;
  figure.stopCheck();
  await wait(50);
  assert.deepEqual(
    [figure.check, stopped.estimates, figure.canCheck],
    [undefined, undefined, true],
  );
  await scrub(figure, 0.2);
  await set(figure, "surface-tension", 2);
  await play(figure);
  assert.equal(await check(figure), undefined);
  assert.match(figure.trouble.message, /changed on the way/);
});

test("a warning about the resolution can be left to the solver, which keeps the physics and the schemes", async (t) => {
  const small = [{ ellipse: { center: [0.5, 0.5], semiAxes: [0.11, 0.09] }, nodes: 12 }];
  const figure = await open(t, { mesh: { h: 1 / 4 }, drops: small, endTime: 0.02 }, BGN);
  const before = figure.scenarios;
  assert.equal(noticesOf(figure)[0].coarse, true);
  figure.applyRemedy(solversChoice(before));
  const { warnings } = await play(figure, 3);
  const kept = ({ mesh, dt, adapt, drops, ...rest }) => [rest, drops[0].ellipse];
  assert.deepEqual([warnings, figure.scenarios.map(kept)], [[[], []], before.map(kept)]);
  assert.equal(solversChoice(figure.scenarios), undefined);
});
