// Taking a run apart and putting it together again: outlines, snapshots, matrices and timings.

import assert from "node:assert/strict";
import { test } from "node:test";
import { init, readOutline, Simulation } from "../../dist/index.js";

await init();

const COARSE = {
  mesh: { h: 1 / 16 },
  drops: [{ ellipse: { center: [0.5, 0.5], semiAxes: [0.35, 0.2] } }],
};
const KINDS = {
  euler: COARSE,
  cn: { ...COARSE, scheme: "cn", inside: { viscosity: 0.3 } },
  bdf2: { ...COARSE, scheme: "bdf2", adapt: true },
  fitted: { ...COARSE, scheme: "bdf2", mesh: { kind: "fitted", h: 1 / 8 } },
  revolved: { preset: "spheroid", scheme: "cn" },
  inertia: { preset: "ringing-drop" },
};

function stepped(scenario, count) {
  const sim = new Simulation(scenario);
  for (let m = 0; m < count; m++) sim.step();
  return sim;
}

function assertSame(actual, expected, tolerance, name) {
  assert.equal(actual.length, expected.length, name);
  const error = expected.reduce((most, value, i) => Math.max(most, Math.abs(actual[i] - value)), 0);
  assert.ok(error <= tolerance, `${name}: off by ${error}`);
}

function multiply({ rows, indptr, indices, data }, x) {
  return Array.from({ length: rows }, (_, row) => {
    let sum = 0;
    for (let k = indptr[row]; k < indptr[row + 1]; k++) sum += data[k] * x[indices[k]];
    return sum;
  });
}

test("the nodes of state(), in any form, and a table of them serve as a polygon", () => {
  for (const scenario of [COARSE, KINDS.revolved]) {
    const { nodes } = stepped(scenario, 2).state().drops[0];
    const pairs = Array.from({ length: nodes.length / 2 }, (_, k) =>
      nodes.subarray(2 * k, 2 * k + 2),
    );
    for (const polygon of [nodes, [...nodes], pairs, readOutline(pairs.join("\n"))]) {
      const again = new Simulation({ ...scenario, drops: [{ polygon }] }).state().drops[0].nodes;
      assertSame(again, nodes, 1e-15, "nodes");
    }
  }
});

for (const [name, scenario] of Object.entries(KINDS)) {
  test(`a restored run has the same flow and goes on as if unbroken: ${name}`, () => {
    const sim = stepped(scenario, 3);
    const copy = Simulation.restore(Buffer.from(sim.snapshot()));
    assert.ok(copy instanceof Simulation);
    assert.deepEqual([copy.state(), copy.scenario()], [sim.state(), sim.scenario()]);
    const { nodes } = sim.state().drops[0];
    assertSame(copy.velocityAt(nodes), sim.velocityAt(nodes), 1e-10, "velocity");
    for (let m = 0; m < 3; m++) {
      const [a, b] = [copy, sim].map((each) => {
        const { step, time, dissipated, kineticEnergy, adaptEnergy, volumeDrift } = each.step();
        return [step, time, dissipated, kineticEnergy, adaptEnergy, volumeDrift];
      });
      assertSame(a, b, 1e-10, "report");
    }
    assertSame(copy.state().drops[0].nodes, sim.state().drops[0].nodes, 1e-10, "nodes");
  });
}

test("a damaged snapshot is refused", () => {
  const bytes = stepped(COARSE, 1).snapshot();
  const flipped = bytes.with(bytes.length >> 1, ~bytes[bytes.length >> 1]);
  for (const damaged of [
    bytes.subarray(0, -1),
    flipped,
    new Uint8Array(),
    [...bytes],
    "run.bin",
    undefined,
  ]) {
    assert.throws(() => Simulation.restore(damaged), {
      code: "invalid-argument",
      message: /snapshot/,
    });
  }
});

test("the coupling matrix turns the sampled velocity into the step's fluxes", () => {
  const sim = stepped(KINDS.cn, 2);
  const { stokes, coupling, load, flux, unknowns } = sim.matrices();
  const count = unknowns.kind.length;
  assert.deepEqual(
    [stokes.rows, stokes.columns, coupling.columns, load.length],
    Array(4).fill(count),
  );
  assert.ok(stokes.indptr instanceof Uint32Array && stokes.data instanceof Float64Array);
  const velocity = sim.velocityAt(unknowns.at);
  const x = unknowns.kind.map(
    (kind, k) => ({ u: velocity[2 * k], v: velocity[2 * k + 1] })[kind] ?? 0,
  );
  assert.ok(Math.max(...flux) > 1e-3);
  assertSame(multiply(coupling, x), flux, 1e-11, "flux");
  // The pressure's rows say that this velocity is free of divergence.
  const divergence = multiply(stokes, x).filter((_, k) => unknowns.kind[k].startsWith("p-"));
  assertSame(
    divergence,
    divergence.map(() => 0),
    1e-9,
    "divergence",
  );
});

test("every phase's time grows with the steps, and their sum is within the time that passed", () => {
  const began = performance.now();
  const sim = stepped(KINDS.cn, 1);
  const early = sim.timings();
  for (let m = 0; m < 5; m++) sim.step();
  const late = sim.timings();
  assert.deepEqual(Object.keys(late), ["cutting", "factorising", "solving", "newton"]);
  for (const phase of Object.keys(late)) assert.ok(late[phase] > early[phase], phase);
  assert.ok(Object.values(late).reduce((a, b) => a + b) <= performance.now() - began);
});
