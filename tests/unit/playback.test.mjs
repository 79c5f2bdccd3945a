// The drawing's place in the run, on a made-up clock and a solver of a known speed.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Playback } from "../../www/run/playback.ts";
import { open, play, scrub } from "./figure.mjs";

/** The step drawn in each of 120 frames at 60 a second, when ten steps a second are due. */
function drawn(framesAStep, batches = false) {
  const epoch = { scenarios: [{ endTime: 8, dt: 0.1 }] };
  let [wait, batch] = [0, 1];
  const run = {
    head: { step: 0, epoch },
    stepsLeft: 80,
    get current() {
      return run.head;
    },
  };
  const runner = {
    batchMs: batches ? 250 : 0,
    get idle() {
      return wait === 0;
    },
    advance(steps) {
      [wait, batch] = [framesAStep, batches ? steps : 1];
    },
  };
  const playback = new Playback(run, runner);
  playback.play();
  return Array.from({ length: 120 }, (_, frame) => {
    if (wait > 0 && --wait === 0) run.head = { step: run.head.step + batch, epoch };
    playback.tick((1000 * frame) / 60, 1);
    return run.head.step - playback.lag;
  });
}

for (const framesAStep of [1, 4, 15]) {
  test(`the outline moves evenly when a step takes the solver ${framesAStep} frames`, () => {
    const places = drawn(framesAStep);
    const moves = places.slice(1).map((place, frame) => place - places[frame]);
    assert.equal(places[0], 0);
    assert.ok(moves.every((move) => move >= 0 && move < 0.4));
    assert.ok(moves.slice(framesAStep).filter((move) => move === 0).length < 5);
  });
}

test("the outline glides through all the steps that come at once", () => {
  const places = drawn(4, true);
  assert.ok(places.at(-1) > 10);
  assert.ok(places.slice(1).every((place, frame) => Math.abs(place - places[frame]) < 0.4));
});

test("a run started while looking back stops at its end time, however fast it plays", async (t) => {
  const figure = await open(t, { mesh: { h: 0.125 }, dt: 0.01, endTime: 0.05 });
  await play(figure);
  await scrub(figure, 0);
  figure.setView({ ...figure.view, speed: 100 });
  figure.reset();
  figure.play();
  for (const now of [0, 100, 200, 300]) {
    figure.tick(now);
    if (now > 0) await figure.solver.settled();
  }
  assert.equal(figure.run.head.step, 5);
});
