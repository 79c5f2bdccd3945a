// One figure of the paper by its number: the runs that it needs, and its page. `stokes-lab paper` calls this.

import { join } from "node:path";
import { init } from "../dist/index.js";
import { legend, meshChart } from "./charts.mjs";
import { plan } from "./plan.mjs";
import { finish } from "./pool.mjs";
import { compare, convergence, dataOf, excludedRuns, histories, page } from "./report.mjs";

/**
 * @typedef {object} Figure
 * @property {import("./plan.mjs").Run["experiment"]} experiment
 * @property {string} about
 * @property {("space" | "time" | "history" | "meshes")[]} studies
 * @property {string[]} [errors] as report.mjs names them
 * @property {string[]} [methods] if not all
 * @property {string[]} [meshes] if not only fitted ones
 */

const MULTIPLIED = ["Euler", "BDF2", "CN"];
const BOTH = ["fitted", "plain"];
const OVER_TIME = "the multipliers and residuals over time";
const NAMES = {
  expanding: "Expanding bubble",
  ellipse: "Retracting ellipse",
  rising: "Rising bubble",
};

/** @type {(experiment: Figure["experiment"], about: string, meshes?: string[]) => Figure} */
const picture = (experiment, about, meshes) => ({
  experiment,
  about,
  studies: ["meshes"],
  methods: ["Euler"],
  meshes,
});

/** @type {(experiment: Figure["experiment"], study: "space" | "time", error: string, of: string) => Figure} */
function errorOf(experiment, study, error, of) {
  const methods = error === "interface" ? undefined : MULTIPLIED;
  return {
    experiment,
    about: `the error of ${of}, refined in ${study}`,
    studies: [study],
    errors: [error],
    methods,
  };
}

/**
 * Numbered as in arXiv 2508.12326. Its figures 1 and 2 are sketches, which no run gives.
 * @type {Record<string, Figure>}
 */
export const FIGURES = {
  3: picture("expanding", "the meshes at the start and the end"),
  4: { experiment: "expanding", about: OVER_TIME, studies: ["history"] },
  5: errorOf("expanding", "space", "interface", "the interface"),
  6: errorOf("expanding", "time", "interface", "the interface"),
  7: errorOf("expanding", "time", "lambdaVolume", "the volume multiplier"),
  8: {
    experiment: "expanding",
    about: "the errors of the velocity and the pressure",
    studies: ["space", "time"],
    errors: ["velocity", "pressure"],
    methods: ["Euler"],
  },
  9: picture("ellipse", "the meshes at the start and the end"),
  10: { experiment: "ellipse", about: OVER_TIME, studies: ["history"] },
  11: errorOf("ellipse", "time", "interface", "the interface"),
  12: errorOf("ellipse", "space", "lambdaVolume", "the volume multiplier"),
  13: errorOf("ellipse", "time", "lambdaVolume", "the volume multiplier"),
  14: errorOf("ellipse", "space", "lambdaEnergy", "the energy multiplier"),
  15: errorOf("ellipse", "time", "lambdaEnergy", "the energy multiplier"),
  16: picture("rising", "the fitted mesh at four times"),
  17: picture("rising", "the unfitted mesh at four times", ["plain"]),
  18: { experiment: "rising", about: OVER_TIME, studies: ["history"], meshes: BOTH },
};

/** @type {(figure: Figure) => string} */
export const titleOf = ({ experiment, about }) => `${NAMES[experiment]}: ${about}`;

/**
 * @param {Figure} figure
 * @param {boolean} full whether to use the paper's whole ranges
 * @returns {import("./plan.mjs").Run[]}
 */
export function runsOf({ experiment, studies, errors, methods, meshes = ["fitted"] }, full) {
  const pictured = studies.includes("meshes");
  const wanted = pictured ? ["history"] : studies;
  /** @type {Map<string, import("./plan.mjs").Run>} */
  const runs = new Map();
  for (const run of plan(full).filter((planned) => planned.experiment === experiment)) {
    const shown = meshes.includes(run.mesh) && (methods?.includes(run.method) ?? true);
    const isReference = run.studies.includes("reference") && errors?.includes("interface");
    if (!isReference && !(shown && wanted.some((study) => run.studies.includes(study)))) continue;
    // A picture does not show the length of the steps.
    const steps =
      pictured && !full ? Math.min(run.steps, experiment === "rising" ? 600 : 96) : run.steps;
    const scenario = { ...run.scenario, dt: run.scenario.endTime / steps };
    const taken = pictured ? steps : run.taken;
    runs.set(JSON.stringify(scenario), { ...run, scenario, steps, taken, pictured });
  }
  return [...runs.values()];
}

/** @type {(figure: Figure, runs: import("./pool.mjs").Finished[]) => string[]} */
function panelsOf({ studies, errors = [] }, runs) {
  return studies.map((study) => {
    if (study === "history") return histories(runs).html;
    if (study !== "meshes") return convergence(runs, study, errors).html;
    const [{ scenario, meshes = {}, outlines, nodes, steps }] = runs;
    const charts = Object.entries(meshes).map(([step, mesh]) => {
      const title = `t = ${Number((Number(step) * scenario.dt).toPrecision(6))}, K = ${nodes}, Δt = T/${steps}`;
      return meshChart(title, scenario.domain, mesh, outlines[Number(step)]);
    });
    return `<div>${charts.join("")}</div>`;
  });
}

/**
 * @param {string} number a key of `FIGURES`
 * @param {boolean} full
 * @param {string} folder in which finished runs are kept
 * @param {string[]} sources the files on which a run's result depends
 * @returns {Promise<Record<string, string>>} the contents of each file
 */
export async function repeat(number, full, folder, sources) {
  await init();
  const figure = FIGURES[number];
  const runs = await finish(runsOf(figure, full), join(folder, "runs"), sources);
  compare(runs);
  const key = figure.studies.includes("meshes") ? "" : `<nav>${legend}</nav>`;
  const body = `<h2>Figure ${number}. ${titleOf(figure)}</h2>${key}${excludedRuns(runs)}`;
  const data = dataOf(runs);
  const name = { history: "history", meshes: "shapes", space: "errors", time: "errors" }[
    figure.studies[0]
  ];
  return {
    [`figure-${number}.html`]: page(body + panelsOf(figure, runs).join(""), full),
    [`figure-${number}.csv`]: data[`${name}.csv`],
  };
}
