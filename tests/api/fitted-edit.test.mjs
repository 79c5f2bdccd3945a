import assert from "node:assert/strict";
import { test } from "node:test";
import { init, Simulation } from "../../dist/index.js";

await init();

// Expected values: a simulation that had the new viscosity from the start.
test("one fluid's viscosity can be edited on a fitted mesh that has not moved", () => {
  const mesh = { kind: "fitted", h: 0.1 };
  for (const fluid of ["inside", "outside"]) {
    const change = { [fluid]: { viscosity: 3 } };
    const edited = new Simulation({ preset: "ellipse", mesh });
    edited.update(change);
    const ratio =
      edited.step().energy / new Simulation({ preset: "ellipse", mesh, ...change }).step().energy;
    assert.ok(Math.abs(ratio - 1) < 1e-10, fluid);
  }
});
