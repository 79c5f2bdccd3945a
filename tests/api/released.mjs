// What the releases promised. Their recorded results must hold for ever: never regenerate them.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

const cases = (file) =>
  Object.entries(JSON.parse(readFileSync(new URL(`../data/${file}`, import.meta.url))));

/** From 0.2.0 on, each case has a snapshot too. */
export const RELEASED = ["released.json", "released-0.2.0.json", "released-0.3.0.json"].flatMap(
  cases,
);

/** `actual` has every key of `expected` with the same value, and may have more. */
export function assertHolds(actual, expected, path = "") {
  if (typeof expected !== "object" || expected === null) {
    assert.equal(actual, expected, path);
    return;
  }
  if (Array.isArray(expected)) assert.equal(actual.length, expected.length, path);
  for (const [key, value] of Object.entries(expected)) {
    assertHolds(actual[key], value, `${path}.${key}`);
  }
}

/** Far above a change in the order of sums, and far below any change of method. */
const TOLERANCE = 1e-9;

/**
 * With inertia, 0.2.0 kept sqrt(rho) u as the state, which braked any interface that moved through the
 * mesh. That is corrected, so these values of its ringing drop have moved: the nodes by 7.5e-4, the
 * dissipation by -8.5%, the kinetic energy by 0.9% and the multipliers by 6%. The rest still hold.
 */
const MOVED_WITH_INERTIA = {
  nodes: 1e-3,
  energy: 1e-4,
  kineticEnergy: 2e-3,
  dissipation: 4e-3,
  dissipated: 1.5e-3,
  lambdaEnergy: 5e-5,
  lambdaVolume: 5e-5,
};

export function assertFiveSteps(report, nodes, recorded) {
  // Reports have had `fluxDrift` since 0.3.0, whose results with inertia hold as they are.
  const isCorrected = recorded.report.kineticEnergy > 0 && !("fluxDrift" in recorded.report);
  const moved = isCorrected ? MOVED_WITH_INERTIA : {};
  const near = (actual, expected, name, tolerance = TOLERANCE) => {
    const [got, wanted] = [[actual].flat(2), [expected].flat(2)];
    assert.equal(got.length, wanted.length, name);
    for (const [i, value] of wanted.entries()) {
      const bound = (moved[name] ?? tolerance) * Math.max(1, Math.abs(value));
      assert.ok(Math.abs(got[i] - value) <= bound, `${name}: ${got[i]} is not ${value}`);
    }
  };
  // How many iterations find the root is no part of the result.
  const { enforced, fallBack, newtonIterations: _, ...numbers } = recorded.report;
  assert.equal(report.enforced, enforced);
  if (fallBack !== undefined) assert.equal(report.fallBack, fallBack);
  assert.ok(Number.isInteger(report.newtonIterations));
  for (const [key, value] of Object.entries(numbers)) {
    near(report[key], value, key, key.endsWith("Residual") ? 1e-11 : TOLERANCE);
  }
  near(nodes, recorded.nodes, "nodes");
}
