// The expanding bubble's orders, by the measures of `npm run paper` on a few of its runs.
// Expected values: section 4.1 of the paper.

import assert from "node:assert/strict";
import { test } from "node:test";
import { init } from "../../dist/index.js";
import { slope, symmetricDifference } from "../../experiments/errors.mjs";
import { FIGURES, runsOf } from "../../experiments/figures.mjs";
import { measure } from "../../experiments/measure.mjs";
import { plan } from "../../experiments/plan.mjs";

await init();
const fitted = plan(true).filter((run) => run.experiment === "expanding" && run.mesh === "fitted");

function order(results, varied, name) {
  return slope(results.map((result) => ({ x: 1 / result[varied], y: result.errors[name] })));
}

test("unit squares shifted by a quarter differ by two strips", () => {
  const square = (x) => [
    [x, 0],
    [x + 1, 0],
    [x + 1, 1],
    [x, 1],
  ];
  assert.equal(symmetricDifference(square(0), square(0.25)), 0.5);
});

test("fitted meshes have the paper's orders in space", () => {
  const results = fitted
    .filter(
      ({ method, steps, nodes }) =>
        method === "Euler" && steps === 32 && [32, 64, 120].includes(nodes),
    )
    .map((run) => ({ ...run, ...measure({ ...run, taken: 2 }) }));
  assert.equal(results.length, 3);
  for (const [name, expected] of Object.entries({ interface: 2, velocity: 3, pressure: 2 })) {
    const found = order(results, "nodes", name);
    assert.ok(found > expected - 0.3, `${name}: ${found}`);
  }
});

test("the volume multiplier has each scheme's order in time", () => {
  for (const [method, name, expected] of [
    ["Euler", "lambdaVolume", 1],
    ["CN", "lambdaVolume", 2],
    ["BDF2", "lambdaVolumeAfterFirst", 2],
    // One Euler step of size dt contributes dt^1.5 to the norm.
    ["BDF2", "lambdaVolume", 1.5],
  ]) {
    const results = fitted
      .filter((run) => run.method === method && run.nodes === 16 && [16, 32].includes(run.steps))
      .map((run) => ({ ...run, ...measure(run) }));
    const found = order(results, "steps", name);
    assert.ok(Math.abs(found - expected) < 0.1, `${method}: ${found}`);
  }
});

test("each figure of the paper has its runs, on the paper's own meshes", () => {
  for (const [number, figure] of Object.entries(FIGURES)) {
    for (const runs of [runsOf(figure, false), runsOf(figure, true)]) {
      const pictured = figure.studies.includes("meshes");
      assert.ok(pictured ? runs.length === 1 : runs.length >= 4, `${number}: ${runs.length}`);
      for (const { scenario } of runs.filter(({ mesh }) => mesh !== "fitted")) {
        assert.deepEqual([scenario.mesh.xfem, scenario.mesh.cutCells], [false, "mean"]);
      }
    }
  }
});
