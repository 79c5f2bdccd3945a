import assert from "node:assert/strict";
import { Simulation } from "../../api/core.ts";

export function assertClose(actual, expected, share) {
  assert.ok(Math.abs(actual / expected - 1) < share, `${actual} is not ${expected}`);
}

/** The moments of a run, as a figure keeps them. */
export function history(scenario, steps) {
  const sim = new Simulation(scenario);
  const epoch = { scenarios: [sim.scenario()], states: [sim.state()] };
  return Array.from({ length: steps + 1 }, (_, step) => {
    const reports = step > 0 ? [sim.step()] : undefined;
    return { step, epoch, reports, states: [sim.state()] };
  });
}

/** A painter that only keeps what it is given. */
export function recorder() {
  const paths = [];
  const path = (trace, style) => {
    const drawn = { ...style, points: [], radii: [] };
    const visit = (x, y) => drawn.points.push([x, y]);
    trace({
      moveTo: visit,
      lineTo: visit,
      closePath() {},
      circle: (_x, _y, r) => drawn.radii.push(r),
    });
    paths.push(drawn);
  };
  return { weight: 1, paths, path };
}
