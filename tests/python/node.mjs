// The JavaScript side of test_agreement.py. It reads a list of jobs as JSON, and prints their results.

import { readFileSync } from "node:fs";
import { init, Simulation } from "../../dist/index.js";

await init();

function perform({ scenario, snapshot, steps }) {
  const sim = snapshot
    ? Simulation.restore(Buffer.from(snapshot, "base64"))
    : new Simulation(scenario);
  const reports = Array.from({ length: steps }, () => sim.step());
  const bytes = Buffer.from(sim.snapshot()).toString("base64");
  const result = { reports, state: sim.state(), warnings: sim.warnings(), snapshot: bytes };
  sim.free();
  return result;
}

const results = JSON.parse(readFileSync(0)).map(perform);
console.log(
  JSON.stringify(results, (_, value) => (ArrayBuffer.isView(value) ? [...value] : value)),
);
