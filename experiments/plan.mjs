// Which runs reproduce section 4 of the paper.

import { resolveScenario } from "../dist/index.js";

/**
 * @typedef {object} Run
 * @property {"expanding" | "ellipse" | "rising"} experiment
 * @property {string[]} studies the figures that use it: "space", "time", "history", "limit" or "reference"
 * @property {"fitted" | "unfitted" | "plain"} mesh "plain" is the paper's own unfitted mesh, with no XFEM
 *   and the mean of the two materials in a cut cell; "unfitted" has our defaults
 * @property {string} method a key of `methods`
 * @property {number} nodes
 * @property {number} steps how many would reach the end time
 * @property {number} taken how many are taken
 * @property {import("../dist/index.js").Scenario} scenario
 * @property {boolean} [pictured] whether its bulk meshes are kept
 */

/** @type {Record<string, import("../dist/index.js").ScenarioInput>} */
export const methods = {
  BGN: { scheme: "euler", preserve: "none" },
  Euler: { scheme: "euler" },
  CN: { scheme: "cn" },
  BDF2: { scheme: "bdf2" },
};
const all = Object.keys(methods);
/** @type {Record<Run["mesh"], import("../dist/index.js").ScenarioInput["mesh"]>} */
const MESHES = {
  fitted: { kind: "fitted" },
  unfitted: { kind: "unfitted" },
  plain: { kind: "unfitted", xfem: false, cutCells: "mean" },
};
const presets = {
  expanding: "paper/expanding-bubble",
  ellipse: "paper/ellipse",
  rising: "paper/rising-bubble",
};

/**
 * The paper says only that h is proportional to 1 / K, except for the rising bubble.
 * @param {Run["experiment"]} experiment
 * @param {Run["mesh"]} mesh
 * @param {number} nodes
 * @returns {number}
 */
function cellSize(experiment, mesh, nodes) {
  if (experiment === "rising") return ((mesh === "fitted" ? 0.035 : 0.02) * 240) / nodes;
  // The hole lies on mesh lines only when the cells are a multiple of ten.
  if (mesh !== "fitted") return 0.2 / Math.round(nodes / 16);
  return 6.4 / nodes;
}

/**
 * @param {number} from
 * @param {number} to
 * @returns {number[]}
 */
function doubling(from, to) {
  return from > to ? [] : [from, ...doubling(2 * from, to)];
}

/**
 * @param {boolean} full whether to use the paper's whole ranges
 * @returns {Run[]}
 */
export function plan(full) {
  /** @type {Map<string, Run>} */
  const runs = new Map();
  /**
   * Adds every combination.
   * @param {Run["experiment"]} experiment
   * @param {string} study
   * @param {Run["mesh"]} mesh
   * @param {string[]} names
   * @param {number[]} nodeCounts
   * @param {number[]} stepCounts
   * @param {number} [limit] stop after this many steps
   */
  function add(experiment, study, mesh, names, nodeCounts, stepCounts, limit = Infinity) {
    const preset = resolveScenario({ preset: presets[experiment] });
    for (const method of names) {
      for (const [nodes, steps] of nodeCounts.flatMap((k) => stepCounts.map((m) => [k, m]))) {
        const scenario = resolveScenario({
          ...preset,
          ...methods[method],
          mesh: { ...preset.mesh, ...MESHES[mesh], h: cellSize(experiment, mesh, nodes) },
          drops: [{ ...preset.drops[0], nodes }],
          dt: preset.endTime / steps,
        });
        const taken = Math.min(steps, limit);
        const key = JSON.stringify([scenario, taken]);
        const run = { experiment, studies: [], mesh, method, nodes, steps, taken, scenario };
        if (!runs.has(key)) runs.set(key, run);
        runs.get(key)?.studies.push(study);
      }
    }
  }

  const paperNodes = [16, 20, 32, 40, 64, 80, 120, 160];
  for (const mesh of /** @type {const} */ (["fitted", "unfitted"])) {
    for (const study of ["space", "time"]) {
      if (full) add("expanding", study, mesh, all, paperNodes, doubling(4, 2048));
    }
    if (full) continue;
    add("expanding", "space", mesh, all, [16, 32, 64, 128], [32]);
    add("expanding", "time", mesh, all, [64], doubling(4, 64));
  }
  // Its multipliers and residuals hardly change with time, so a short stretch shows their size.
  add("expanding", "history", "fitted", all, [160], [2048], full ? 2048 : 16);

  add("ellipse", "reference", "fitted", ["CN"], [160], [2048]);
  add("ellipse", "history", "fitted", all, [160], [2048]);
  const coarser = paperNodes.slice(0, -1);
  add(
    "ellipse",
    "space",
    "fitted",
    all,
    full ? coarser : [20, 40, 80],
    full ? doubling(4, 1024) : [128],
  );
  add("ellipse", "time", "fitted", all, full ? coarser : [160], doubling(4, full ? 1024 : 128));

  // The paper's longest step with its most nodes, where the energy identity is hardest to keep.
  add("ellipse", "limit", "fitted", all.slice(1), [120], [4]);

  add("rising", "history", "plain", ["BGN", "Euler"], [240], [3000]);
  add("rising", "history", "unfitted", all, [240], [3000]);
  add("rising", "history", "fitted", all, [full ? 240 : 120], [full ? 3000 : 600]);
  return [...runs.values()];
}
