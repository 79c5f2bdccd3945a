// `mobility()` and `advance()`. tests/python/test_own_step.py runs the manual's implicit steps.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { init, Simulation } from "../../dist/index.js";

await init();

const sheared = { mesh: { h: 0.125 }, domain: { walls: { shear: 1 } } };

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
    [[nodes, null], /`force` must be a Float64Array/],
    [[nodes, []], /force must hold 128 numbers/],
    [[nodes.subarray(2)], /nodes must hold 128 numbers/],
  ]) {
    assert.throws(() => sim.advance(...given), { code: "invalid-argument", message });
  }
  const { step, volumeDrift } = sim.advance([...nodes].map((x) => 0.5 + (x - 0.5) * 1.01 ** 0.5));
  assert.equal(step, 1);
  assert.ok(Math.abs(volumeDrift - 0.01) < 1e-13);
});
