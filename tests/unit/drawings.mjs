import assert from "node:assert/strict";
import { Simulation } from "../../api/core.ts";
import { RunRecord } from "../../www/run/record.ts";

export function assertClose(actual, expected, share) {
  assert.ok(Math.abs(actual / expected - 1) < share, `${actual} is not ${expected}`);
}

/** The moments of a run, as a figure keeps them. */
export function history(scenario, steps) {
  const [sim, record] = [new Simulation(scenario), new RunRecord()];
  record.begin([sim.scenario()], [{ state: sim.state(), snapshot: sim.snapshot() }]);
  for (let step = 0; step < steps; step++)
    record.extend([{ report: sim.step(), state: sim.state() }]);
  return record.moments;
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
  return { weight: 1, paths, path, text() {} };
}
