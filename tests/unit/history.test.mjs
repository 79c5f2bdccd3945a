// The history's memory bound, which a run in the page would take minutes to reach.

import assert from "node:assert/strict";
import { test } from "node:test";
import { History } from "../../www/run/history.ts";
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
  const { moments } = figure.run;
  assert.deepEqual([moments.length, moments[0].step, moments.at(-1).step], [10_001, 500, 10_500]);
});

// Expected value: docs/element.md promises 32 MB of snapshots.
test("snapshots are thinned to 32 MB, and every step can still be reached from one", () => {
  const history = new History();
  const [epoch, bytes] = [{ scenarios: [{}] }, new Uint8Array(2 ** 20)];
  for (let step = 0; step <= 1000; step++) {
    const snapshots = step % history.snapshotStride === 0 ? [bytes] : undefined;
    history.add({
      step,
      time: step,
      epoch,
      reports: step ? [{}] : undefined,
      states: [],
      snapshots,
    });
  }
  assert.ok(history.moments.filter(({ snapshots }) => snapshots).length <= 32);
  assert.ok(history.moments.every((moment) => history.originOf(moment)[0].steps < 64));
});

test("a slider dragged through a heavy run stays within the bound, and the newest moment can go on", () => {
  const history = new History();
  const snapshots = [new Uint8Array(2 ** 20)];
  for (let step = 0; step < 200; step++) {
    const epoch = { scenarios: [{}] };
    history.add({ step, time: step, epoch, states: [], snapshots });
    history.add({ step: step + 1, time: step + 1, epoch, reports: [{}], states: [] });
    assert.equal(history.originOf(history.head)[0].steps, 1);
  }
  assert.ok(history.moments.filter((moment) => moment.snapshots).length <= 32);
  assert.equal(history.snapshotStride, 1);
});

for (const scenario of [{ preset: "ringing-drop" }, { preset: "leak", scheme: "bdf2" }]) {
  test(`in ${scenario.preset}, scrubbing shows the flow that there was, and a lost worker changes nothing`, async (t) => {
    const [figure, unbroken] = [await open(t, scenario), await open(t, scenario)];
    const { run } = figure;
    figure.solver.want({ arrows: 9 });
    const sixth = await play(figure, 6);
    const flow = run.fields[0].arrows.values;
    await play(figure, 3);
    figure.seek(sixth);
    await figure.solver.settled();
    const { fastest, arrows } = run.fields[0];
    assert.ok(fastest > 0.01 && arrows.values !== flow);
    assert.ok(arrows.values.every((u, i) => Math.abs(u - flow[i]) < 1e-9 || Object.is(u, flow[i])));

    figure.seek(run.head);
    figure.suspend();
    const [resumed, expected] = [await play(figure, 3), await play(unbroken, 12)];
    assert.equal(resumed.epoch, sixth.epoch);
    assert.ok(Math.abs(resumed.reports[0].energy / expected.reports[0].energy - 1) < 1e-10);
  });
}
