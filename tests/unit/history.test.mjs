// The history's memory bound, which a run in the page would take minutes to reach.

import assert from "node:assert/strict";
import { test } from "node:test";
import { History } from "../../www/model/history.ts";
import { open, play } from "./figure.mjs";

// Expected value: docs/element.md promises 32 MB of outlines, and every step's numbers.
test("outlines of the largest size are thinned to 32 MB, and the ends keep theirs", () => {
  const drop = { nodes: new Float64Array(8192), curvature: new Float64Array(4096) };
  const history = new History();
  for (let step = 0; step <= 3000; step++) {
    history.add({ step, time: step, reports: [], states: [{ drops: [drop] }] });
  }
  const kept = history.moments.filter(({ states }) => states).map(({ step }) => step);
  assert.equal(history.moments.length, 3001);
  assert.ok(kept.length > 100 && kept.length * 12_288 * 8 <= 32 * 2 ** 20, `${kept.length} kept`);
  assert.deepEqual([kept[0], kept.at(-1)], [0, 3000]);
  const gaps = kept.slice(1).map((step, index) => step - kept[index]);
  assert.ok(Math.max(...gaps) <= 32, `scrubbing skips ${Math.max(...gaps)} steps`);
});

test("the history keeps the last 10,000 steps", async (t) => {
  const figure = await open(t, {
    mesh: { h: 0.25 },
    drops: [{ ellipse: { center: [0.5, 0.5], semiAxes: [0.3, 0.2] }, nodes: 8 }],
    preserve: "none",
    dt: 1e-4,
    endTime: 1.05,
  });
  await play(figure);
  const { moments } = figure.runner.history;
  assert.deepEqual([moments.length, moments[0].step, moments.at(-1).step], [10_001, 500, 10_500]);
});
