// `mobility()` and `advance()`. tests/python/test_own_step.py runs the manual's implicit steps.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { init, Simulation } from "../../dist/index.js";

await init();

const sheared = { preset: "ellipse", mesh: { h: 0.125 }, domain: { walls: { shear: 1 } } };

test("the manual's explicit step is the built-in one", () => {
  const manual = readFileSync(new URL("../../docs/own-step.md", import.meta.url), "utf8");
  const explicit = new Function(`return ${/```js\r?\n(.*?)```/s.exec(manual)[1]}`)();
  const [own, builtIn] = [sheared, { ...sheared, method: "explicit" }].map(
    (s) => new Simulation(s),
  );
  for (let m = 0; m < 3; m++) {
    const [found, expected] = [explicit(own), builtIn.step()];
    for (const [key, value] of Object.entries(expected)) {
      if (typeof value !== "number") assert.deepEqual(found[key], value);
      else assert.ok(Math.abs(found[key] - value) < 1e-10, `${key}: ${found[key]}, not ${value}`);
    }
  }
});

test("a step that inflates the drop by 1% reports 1%, and a malformed one loses nothing", () => {
  const sim = new Simulation(sheared);
  const { nodes } = sim.state().drops[0];
  for (const [given, message] of [
    [[], /`nodes` must be a Float64Array/],
    [[nodes, "up"], /`force` must be a Float64Array/],
    [[nodes, nodes, { on: nodes }], /no option `on`/],
    [[nodes, nodes, nodes], /must be an object/],
    [[nodes, null, { at: nodes }], /needs a force/],
    [[nodes, null, { energy: [1] }], /energy must be a pair/],
    [[nodes, null, { columns: { a: "1" } }], /`columns` must hold only numbers/],
    [[nodes, null, { columns: { "=A1": 1 } }], /named by a letter/],
    [[nodes, null, { field: [1, 2] }], /each of the 64 nodes/],
    [[nodes, []], /force must hold 128 numbers/],
    [[nodes.subarray(2)], /nodes must hold 128 numbers/],
  ]) {
    assert.throws(() => sim.advance(...given), { code: "invalid-argument", message });
  }
  const { step, volumeDrift } = sim.advance([...nodes].map((x) => 0.5 + (x - 0.5) * 1.01 ** 0.5));
  assert.equal(step, 1);
  assert.ok(Math.abs(volumeDrift - 0.01) < 1e-13);
});

test("the options of a step reach the report and the state", () => {
  const sim = new Simulation(sheared);
  const { nodes } = sim.state().drops[0];
  const at = nodes.map((x) => x + 0.05);
  const force = nodes.map((x) => 0.5 - x);
  const { matrix, drift } = sim.mobility({ at });
  const n = nodes.length;
  const velocity = drift.map((v, i) => force.reduce((sum, f, j) => sum + matrix[i * n + j] * f, v));
  const power = force.reduce((sum, f, i) => sum + f * velocity[i], 0);
  const field = nodes.filter((_, i) => i % 2);
  const columns = { "my sum": 3, λ: -1 };
  const report = sim.advance(nodes, force, { at, energy: [4, 3], columns, field });
  assert.ok(Math.abs(report.energyResidual - (3 - 4 + 0.01 * power) / 4) < 1e-12);
  assert.deepEqual(
    [report.energy, report.columns, sim.state().drops[0].field],
    [3, columns, field],
  );
  assert.deepEqual([sim.step().columns, sim.state().drops[0].field], [undefined, undefined]);
});
