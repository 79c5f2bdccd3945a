// A surfactant and a membrane through the built API. The crate's tests have their accuracy.

import assert from "node:assert/strict";
import { before, test } from "node:test";
import { init, Simulation } from "../../dist/index.js";

before(() => init());

test("a drop that is given back with its coverage keeps it, segment by segment", () => {
  for (const preset of ["soapy-shear", "soapy-bubble"]) {
    const simulation = new Simulation({ preset });
    for (let step = 0; step < 5; step++) simulation.step();
    const [{ nodes, coverage, onAxis }] = simulation.state().drops;
    assert.ok(coverage instanceof Float64Array);
    assert.equal(coverage.length, nodes.length / 2 - Number(onAxis));

    simulation.update({ drops: [{ polygon: nodes, coverage }] });
    const [after] = simulation.state().drops;
    assert.ok(after.coverage.every((value, j) => Math.abs(value - coverage[j]) < 1e-15));
    const { surfactantDrift, lengthDrift } = simulation.step();
    assert.ok(Math.abs(surfactantDrift) < 1e-14 && lengthDrift === 0);
  }
});

test("a remedy that removes a law can be applied as it is given", () => {
  const simulation = new Simulation({ preset: "vesicle" });
  assert.throws(
    () => simulation.update({ adapt: true }),
    ({ cause, remedies, remedyNames }) => {
      assert.deepEqual([cause, remedyNames], ["refused-pair", ["no-adapt", "no-membrane"]]);
      simulation.update({ adapt: true, ...remedies[1] });
      return true;
    },
  );
  assert.equal(simulation.state().drops[0].tension, undefined);
});
