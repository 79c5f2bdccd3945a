import assert from "node:assert/strict";
import { test } from "node:test";
import { estimateError, init, refine, resolveScenario, Simulation } from "../../dist/index.js";

await init();

const quick = { preset: "ellipse", mesh: { h: 1 / 16 }, dt: 0.05, endTime: 0.4 };

test("a box of any size gets its numerics, and a preset keeps its own", () => {
  for (const size of [1e-2, 10]) {
    const ellipse = { center: [size / 2, size / 2], semiAxes: [0.3 * size, 0.2 * size] };
    const box = [0, size];
    const { mesh, scheme, dt, adapt } = resolveScenario({
      domain: { x: box, y: box },
      drops: [{ ellipse }],
      endTime: size / 10,
    });
    assert.deepEqual([mesh.kind, mesh.h, scheme, adapt], ["unfitted", size / 32, "bdf2", true]);
    assert.ok(Math.abs(size / 10 / dt - 20) < 1e-9);
  }
  const { mesh, scheme, dt } = resolveScenario({ preset: "ellipse" });
  assert.deepEqual([mesh.h, scheme, dt], [1 / 32, "euler", 0.01]);
});

test("refine() halves the cells, the segments and the step", () => {
  const { mesh, drops, dt } = refine(quick, 2);
  assert.deepEqual([mesh.h, drops[0].nodes, dt], [1 / 32, 128, 0.025]);
  for (const factor of [0, Number.NaN, "2"]) {
    assert.throws(() => refine(quick, factor), { code: "invalid-argument" });
  }
});

test("the estimate holds the run's own answer, and reports its progress", () => {
  const seen = [];
  const estimate = estimateError(quick, { onProgress: (...counts) => seen.push(counts) });
  const sim = new Simulation(quick);
  for (let step = 0; step < 8; step++) sim.step();
  assert.deepEqual(estimate.state, sim.state());
  assert.ok(estimate.companion.state.drops[0].nodes instanceof Float64Array);
  assert.deepEqual([estimate.companion.factor, seen[0], seen.at(-1)], [0.5, [1, 14], [13, 14]]);
  assert.equal(estimateError(quick, { thorough: true }).companion.factor, 2);
});

test("a signal stops the estimate", () => {
  const controller = new AbortController();
  const onProgress = (done) => done === 3 && controller.abort();
  assert.throws(() => estimateError(quick, { onProgress, signal: controller.signal }), {
    name: "AbortError",
  });
});
