// Takes one run of the plan through the public API and records it.

import { Simulation, StokesError } from "../dist/index.js";
import { expandingErrors } from "./errors.mjs";

/**
 * @typedef {Omit<import("../dist/index.js").Report, "lambdaVolume" | "columns"> &
 *   Record<"lambdaVolume" | "energyDefect" | "volumeDefect", number>} Row
 */

/**
 * @typedef {object} Result
 * @property {Row[]} history one row a step
 * @property {Record<number, number[]>} outlines the nodes, by step
 * @property {Record<string, number>} errors the paper's norms over time
 * @property {Record<number, { vertices: number[], triangles: number[] }>} [meshes] by step
 * @property {number} remeshes
 * @property {string} [failure] why it stopped early
 */

/** Outlines are kept at up to this many equally spaced times. */
const SNAPSHOTS = { expanding: 1, ellipse: 32, rising: 3 };

/**
 * @param {import("./plan.mjs").Run} run
 * @returns {Result}
 */
export function measure({ experiment, scenario, steps, taken, pictured }) {
  const simulation = new Simulation(scenario);
  const first = simulation.state();
  let nodes = first.drops[0].nodes;
  /** @type {Result} */
  const result = { history: [], outlines: { 0: [...nodes] }, errors: {}, remeshes: 0 };
  /** @type {Record<string, number>} */
  const squares = {};
  /** @type {(step: number) => void} */
  const picture = (step) => {
    if (!pictured || (step * (experiment === "rising" ? 3 : 1)) % steps !== 0) return;
    const { vertices, triangles } = simulation.mesh();
    const mesh = { vertices: [...vertices], triangles: [...triangles] };
    result.meshes = { ...result.meshes, [step]: mesh };
  };
  picture(0);
  try {
    for (let step = 1; step <= taken; step++) {
      const report = simulation.step();
      const row = { ...report, lambdaVolume: report.lambdaVolume[0] };
      // The paper does not state how it scales its residuals. These are the scalings that fit.
      const energyDefect = report.energyResidual * first.energy;
      const volumeDefect = (report.volumeResidual * first.volume) / scenario.dt;
      result.history.push({ ...row, energyDefect, volumeDefect });

      /** @type {Record<string, number>} */
      const terms = { lambdaEnergy: row.lambdaEnergy ** 2, lambdaVolume: row.lambdaVolume ** 2 };
      if (experiment === "expanding") {
        const { interface: gap, ...fields } = expandingErrors(simulation, nodes);
        result.errors.interface = Math.max(result.errors.interface ?? 0, gap);
        Object.assign(terms, fields);
      }
      // BDF2's first step is Euler's, whose multipliers alone would make the norm's order 1.5.
      if (step > 1) terms.lambdaVolumeAfterFirst = terms.lambdaVolume;
      for (const [name, term] of Object.entries(terms)) {
        squares[name] = (squares[name] ?? 0) + scenario.dt * term;
      }
      nodes = simulation.state().drops[0].nodes;
      if ((step * SNAPSHOTS[experiment]) % steps === 0) result.outlines[step] = [...nodes];
      picture(step);
    }
  } catch (error) {
    if (!(error instanceof StokesError)) throw error;
    result.failure = error.message;
  }
  for (const [name, sum] of Object.entries(squares)) result.errors[name] = Math.sqrt(sum);
  result.remeshes = simulation.mesh().remeshes;
  simulation.free();
  return result;
}
