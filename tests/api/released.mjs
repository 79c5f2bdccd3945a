// What the releases promised. Their recorded results must hold for ever: never regenerate them.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

const cases = (file) =>
  Object.entries(JSON.parse(readFileSync(new URL(`../data/${file}`, import.meta.url))));

export const RELEASED = cases("released.json");
/** These have snapshots too. */
export const RELEASED_0_2 = cases("released-0.2.0.json");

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

export function assertFiveSteps(report, nodes, recorded) {
  const near = (actual, expected, name, tolerance = TOLERANCE) => {
    const [got, wanted] = [[actual].flat(2), [expected].flat(2)];
    assert.equal(got.length, wanted.length, name);
    for (const [i, value] of wanted.entries()) {
      const bound = tolerance * Math.max(1, Math.abs(value));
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
