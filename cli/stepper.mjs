// The thread in which `run` keeps its simulation, so that the command can hear signals during a step.

import { parentPort } from "node:worker_threads";
import { init, resolveScenario, Simulation } from "../api/index.ts";
import { fieldsVtk, outlinesVtk, surfacesObj } from "../api/writers.ts";

/**
 * @typedef {object} Batch
 * @property {{ report: import("../api/index.ts").Report, warnings: import("../api/index.ts").Warning[] }[]} steps
 *   each with the kinds of warning that are new
 * @property {string} [failure] why the next step could not be taken
 * @property {Uint8Array} [snapshot] after the last of them
 */

/** Quick steps are answered together, up to this many milliseconds and this many of them. */
const [BATCH_TIME, BATCH_STEPS] = [100, 256];

/** @type {Simulation} */
let simulation;
const warned = new Set();

export const calls = {
  /** @type {(bytes: Uint8Array, isSnapshot: boolean) => [import("../api/index.ts").Scenario, import("../api/index.ts").State]} */
  open(bytes, isSnapshot) {
    simulation = isSnapshot ? Simulation.restore(bytes) : new Simulation(resolveScenario(bytes));
    return [simulation.scenario(), simulation.state()];
  },

  /** @type {(most: number, withSnapshot: boolean) => Batch} */
  advance(most, withSnapshot) {
    /** @type {Batch} */
    const batch = { steps: [] };
    const due = performance.now() + BATCH_TIME;
    try {
      do {
        const report = simulation.step();
        const warnings = simulation.warnings({ rehearse: false }).filter(({ code }) => {
          return !warned.has(code) && warned.add(code);
        });
        batch.steps.push({ report, warnings });
      } while (batch.steps.length < Math.min(most, BATCH_STEPS) && performance.now() < due);
    } catch (error) {
      const { code, message } = /** @type {import("../api/index.ts").StokesError} */ (error);
      batch.failure = message;
      if (code === "crashed") return batch;
    }
    return withSnapshot ? { ...batch, snapshot: simulation.snapshot() } : batch;
  },

  snapshot: () => simulation.snapshot(),
  obj: () => surfacesObj(simulation.state()),

  /** @returns {import("./frames.mjs").Frame} */
  frame() {
    const state = simulation.state();
    const { step, time } = state;
    const frame = { step, time, outlines: outlinesVtk(state) };
    return simulation.scenario().flow === "stokes"
      ? { ...frame, fields: fieldsVtk(simulation) }
      : frame;
  },
};

await init();
parentPort?.on("message", (/** @type {[keyof typeof calls, unknown[]]} */ [name, args]) => {
  try {
    parentPort?.postMessage({ answer: Reflect.apply(calls[name], undefined, args) });
  } catch (error) {
    parentPort?.postMessage({ problem: /** @type {Error} */ (error).message });
  }
});
