// Turns finished runs into one HTML file and its CSV data.

import { convergenceChart, historyChart, legend, shapeChart, table } from "./charts.mjs";
import { cite } from "./claims.mjs";
import { pairs, slope, symmetricDifference } from "./errors.mjs";

/** @typedef {import("./pool.mjs").Finished} Run */
/** @typedef {Record<string, string | number | null>} Row */

/** @type {Record<string, string>} */
const TITLES = {
  interface: "Interface",
  velocity: "Velocity",
  pressure: "Pressure",
  pressureAtEnd: "Pressure, against the step's end",
  lambdaEnergy: "Energy multiplier",
  lambdaVolume: "Volume multiplier",
  lambdaVolumeAfterFirst: "Volume multiplier, after step 1",
  perimeter: "Final perimeter, against half the step",
  energyDefect: "Energy residual per step",
  volumeDefect: "Volume residual per unit time",
};

/**
 * @param {Run[]} runs
 * @param {(run: Run) => string} key
 * @returns {[string, Run[]][]}
 */
function groups(runs, key) {
  return [...new Set(runs.map(key))].map((name) => [name, runs.filter((run) => key(run) === name)]);
}

/**
 * @param {Run} run
 * @returns {number} how many steps enforced less than they were asked to
 */
function fellBack({ history, scenario }) {
  return history.filter(({ enforced }) => enforced !== scenario.preserve).length;
}

/**
 * Adds the errors that compare one run with another.
 * @param {Run[]} runs
 */
export function compare(runs) {
  const reference = runs.find(({ studies }) => studies.includes("reference"));
  if (reference?.failure) throw new Error("The reference run did not finish.");
  /** @type {(run: Run) => number} */
  const perimeter = ({ history, scenario }) =>
    history[history.length - 1].energy / scenario.surfaceTension;
  for (const run of runs.filter(({ failure, taken, steps }) => !failure && taken === steps)) {
    const finer = runs.find(
      (other) =>
        /** @type {const} */ (["experiment", "mesh", "method", "nodes"]).every(
          (key) => other[key] === run[key],
        ) && other.history.length === 2 * run.steps,
    );
    if (finer) run.errors.perimeter = Math.abs(perimeter(run) - perimeter(finer));
    if (run.experiment !== "ellipse" || !reference || run === reference) continue;
    const gaps = Object.entries(run.outlines)
      .slice(1)
      .map(([step, nodes]) => {
        const same = reference.outlines[(Number(step) * reference.steps) / run.steps];
        return symmetricDifference(pairs(nodes), pairs(same));
      });
    run.errors.interface = Math.max(...gaps);
  }
}

/**
 * Log-log figures, and the orders at both ends of the range where the other parameter is finest.
 * @param {Run[]} runs of one experiment
 * @param {"space" | "time"} study
 * @param {string[]} names
 * @returns {{ html: string, orders: Row[] }}
 */
export function convergence(runs, study, names) {
  /** @type {("nodes" | "steps")[]} */
  const [varied, held] = study === "space" ? ["nodes", "steps"] : ["steps", "nodes"];
  const label = study === "space" ? "1 / K" : "Δt / T";
  const chosen = runs.filter(
    (run) => run.studies.includes(study) && !run.failure && !fellBack(run),
  );
  chosen.sort((a, b) => a[varied] - b[varied]);
  const finest = Math.max(...chosen.map((run) => run[held]));
  /** @type {(series: Run[], name: string) => import("./charts.mjs").Datum[]} */
  const data = (series, name) =>
    series
      .filter(({ errors }) => errors[name] > 0)
      .map((run) => ({
        x: 1 / run[varied],
        y: run.errors[name],
        method: run.method,
        line: `${run[held]}`,
      }));

  const byMesh = groups(chosen, ({ mesh }) => mesh);
  const orders = byMesh.flatMap(([mesh, onMesh]) =>
    groups(
      onMesh.filter((run) => run[held] === finest),
      ({ method }) => method,
    ).map(([method, series]) => {
      const cells = names.map((name) => {
        const points = data(series, name);
        const ends = points.length > 3 ? [points.slice(0, 3), points.slice(-3)] : [points];
        return [
          TITLES[name],
          points.length > 1 ? ends.map((end) => slope(end).toFixed(2)).join(" / ") : "",
        ];
      });
      return { Mesh: mesh, Scheme: method, ...Object.fromEntries(cells) };
    }),
  );
  const charts = byMesh.flatMap(([mesh, onMesh]) =>
    names.map((name) =>
      convergenceChart(
        `${TITLES[name]}, ${mesh}. ${cite(onMesh[0], study, name)}`,
        label,
        data(onMesh, name),
      ),
    ),
  );
  const caption = `Orders over the three coarsest / the three finest runs, with ${finest} ${held}`;
  return {
    html: `<h3>Errors in ${study}</h3>${table(caption, orders)}<div>${charts.join("")}</div>`,
    orders,
  };
}

/**
 * @param {Run[]} runs of one experiment
 * @returns {{ html: string, sizes: Row[] }}
 */
export function histories(runs) {
  const names = /** @type {const} */ ([
    "lambdaEnergy",
    "lambdaVolume",
    "energyDefect",
    "volumeDefect",
  ]);
  const chosen = runs.filter(({ studies }) => studies.includes("history"));
  const sizes = chosen.map((run) => {
    const { mesh, method, nodes, history, scenario, remeshes } = run;
    const cells = names.map((name) => {
      const values = history.map((row) => Math.abs(row[name]));
      const median = values.toSorted((a, b) => a - b)[values.length >> 1];
      const shown = [values[0], median, values.at(-1), Math.max(...values)];
      return [
        TITLES[name],
        shown.map((value) => (value ? value.toExponential(1) : "0")).join(" / "),
      ];
    });
    return {
      Mesh: mesh,
      Scheme: method,
      K: nodes,
      Δt: scenario.dt.toPrecision(3),
      Steps: history.length,
      ...Object.fromEntries(cells),
      "Most Newton updates": Math.max(...history.map((row) => row.newtonIterations)),
      "Fell back": fellBack(run),
      Remeshed: remeshes,
    };
  });
  const charts = groups(chosen, ({ mesh }) => mesh).flatMap(([mesh, onMesh]) =>
    names.map((name) => {
      // A multiplier that a scheme does not have is not a zero.
      const having = onMesh.filter(({ history }) => history.some((row) => row[name] !== 0));
      const data = having.flatMap(({ method, history }) =>
        history.map((row) => ({ x: row.time, y: row[name], method, line: "" })),
      );
      return data.length
        ? historyChart(`${TITLES[name]}, ${mesh}. ${cite(onMesh[0], "history", name)}`, data)
        : "";
    }),
  );
  const summary = table("Magnitudes: first / median / last / largest", sizes);
  return { html: `<h3>Over time</h3>${summary}<div>${charts.join("")}</div>`, sizes };
}

/**
 * @param {Row[]} rows whose text has no quotes
 * @returns {string}
 */
function csv(rows) {
  const keys = [...new Set(rows.flatMap(Object.keys))];
  /** @type {(cell: string | number | null | undefined) => string} */
  const text = (cell) => (`${cell}`.includes(",") ? `"${cell}"` : `${cell ?? ""}`);
  const lines = [keys, ...rows.map((row) => keys.map((key) => row[key]))];
  return `${lines.map((cells) => cells.map(text).join(",")).join("\n")}\n`;
}

/** @type {(run: Run) => Row} */
const describe = ({ experiment, mesh, method, nodes, scenario }) => ({
  experiment,
  mesh,
  method,
  nodes,
  h: scenario.mesh.h,
  dt: scenario.dt,
});

/** @type {(runs: Run[]) => string} a table of those that failed or fell back, if any did */
export function excludedRuns(runs) {
  const excluded = runs
    .filter((run) => run.failure || fellBack(run))
    .map((run) => ({
      ...describe(run),
      why:
        run.failure ?? `${fellBack(run)} of ${run.steps} steps fell back to the volume multiplier.`,
    }));
  return excluded.length ? table("Runs left out of the convergence studies", excluded) : "";
}

/** @type {(body: string, full: boolean) => string} */
export function page(body, full) {
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>stokes-lab: the paper's experiments</title>
<style>
body { font: 15px/1.5 system-ui, sans-serif; max-width: 1380px; margin: 2rem auto; padding: 0 1rem; color: #222; background: #fff }
p { max-width: 46rem } nav { position: sticky; top: 0; background: #fff; padding: .5rem 0; border-bottom: 1px solid #ccc }
nav span { margin-right: 1.5rem } div { display: flex; flex-wrap: wrap; gap: .5rem } figure { margin: 0 }
figcaption, caption { font-size: 13px; font-weight: 600; text-align: left; max-width: 330px }
table { border-collapse: collapse; font-size: 13px; margin-bottom: 1rem } caption { max-width: none }
td, th { border-bottom: 1px solid #ddd; padding: .2rem .6rem; text-align: left; font-variant-numeric: tabular-nums }
</style>
<h1>The experiments of Garcke, Trautwein and Zhang</h1>
<p>Section 4 of arXiv 2508.12326, computed by stokes-lab ${full ? "over the paper's whole ranges" : "over part of the paper's ranges"}.
K is the number of nodes. Interface errors are areas of symmetric differences, at their largest over time; the others are
L² norms over time. Residuals are not normalised: that of the energy is per step, and that of the volume per unit time,
which is the scaling that fits most of the paper's figures. A mesh called plain is the paper's own unfitted one, with no XFEM and
the mean of the two materials in a cut cell. One called unfitted has the defaults of stokes-lab, which the paper does not run.</p>
${body}
</html>`;
}

/** @type {(runs: Run[]) => Record<string, string>} the runs' own numbers, by the name of a file */
export function dataOf(runs) {
  const recorded = runs.filter((run) => run.studies.includes("history"));
  return {
    "errors.csv": csv(
      runs.map((run) => ({
        ...describe(run),
        steps: run.history.length,
        fellBack: fellBack(run),
        ...run.errors,
      })),
    ),
    "history.csv": csv(
      recorded.flatMap((run) => run.history.map((row) => ({ ...describe(run), ...row }))),
    ),
    "shapes.csv": csv(
      recorded.flatMap((run) =>
        Object.entries(run.outlines).flatMap(([step, nodes]) =>
          pairs(nodes).map(([x, y]) => ({ ...describe(run), step, x, y })),
        ),
      ),
    ),
  };
}

/**
 * @param {Run[]} runs
 * @param {boolean} full
 * @returns {Record<string, string>} the contents of each file
 */
export function report(runs, full) {
  compare(runs);
  const { expanding, ellipse, rising } = Object.fromEntries(groups(runs, (run) => run.experiment));
  const multipliers = ["lambdaEnergy", "lambdaVolume"];
  const studies = {
    "expanding, space": convergence(expanding, "space", [
      "interface",
      "velocity",
      "pressure",
      "pressureAtEnd",
      "lambdaVolume",
    ]),
    "expanding, time": convergence(expanding, "time", [
      "interface",
      "perimeter",
      "velocity",
      "pressure",
      "lambdaVolume",
      "lambdaVolumeAfterFirst",
    ]),
    "ellipse, space": convergence(ellipse, "space", ["interface", ...multipliers]),
    "ellipse, time": convergence(ellipse, "time", ["interface", "perimeter", ...multipliers]),
  };
  const overTime = {
    expanding: histories(expanding),
    ellipse: histories(ellipse),
    rising: histories(rising),
  };
  const shapes = groups(rising, ({ mesh }) => mesh).map(([mesh, onMesh]) =>
    shapeChart(`t = 0, 1, 2, 3, ${mesh}. ${cite(onMesh[0], "history", "shape")}`, onMesh),
  );

  const html = `<nav>${legend}</nav>
${excludedRuns(runs)}
<h2>Expanding bubble</h2><p>Against the exact solution, with the volume multiplier alone.</p>
${studies["expanding, space"].html}${studies["expanding, time"].html}${overTime.expanding.html}
<h2>Retracting ellipse</h2><p>Against the Crank-Nicolson run of the table below, at up to 32 equally spaced times.</p>
${overTime.ellipse.html}${studies["ellipse, space"].html}${studies["ellipse, time"].html}
<h2>Rising bubble</h2><div>${shapes.join("")}</div>${overTime.rising.html}`;

  return {
    "report.html": page(html, full),
    "orders.csv": csv(
      Object.entries(studies).flatMap(([study, { orders }]) =>
        orders.map((row) => ({ Study: study, ...row })),
      ),
    ),
    "magnitudes.csv": csv(
      Object.entries(overTime).flatMap(([name, { sizes }]) =>
        sizes.map((row) => ({ Experiment: name, ...row })),
      ),
    ),
    ...dataOf(runs),
  };
}
