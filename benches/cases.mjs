// The measurements of `npm run bench`. Each runs in a process of its own, with fresh wasm memory:
// `node benches/cases.mjs NAME [DIST]` prints its figures as JSON.

import { join } from "node:path";
import { pathToFileURL } from "node:url";

/**
 * @typedef {typeof import("../dist/index.js")} Api
 * @typedef {import("../dist/index.js").ScenarioInput} ScenarioInput
 * @typedef {{ ms?: number, early?: number, megabytes?: number, fellBack?: number, contact?: number, shares?: number[], factors?: number[], relative?: number }} Figures
 */

/**
 * A copy of the API with a wasm memory of its own. It keeps that to itself, so the memory is noted on
 * its way out of the engine.
 * @param {string} name
 * @returns {Promise<Api & { megabytes: () => number }>}
 */
async function load(name) {
  /** @type {WebAssembly.Memory[]} */
  const memories = [];
  const instantiate = WebAssembly.instantiate;
  WebAssembly.instantiate = async (/** @type {Parameters<typeof instantiate>} */ ...args) => {
    const result = await instantiate(...args);
    memories.push((result.instance ?? result).exports.memory);
    return result;
  };
  /** @type {Api} */
  const api = await import(`${pathToFileURL(join(process.argv[3] ?? "dist", "index.js"))}?${name}`);
  await api.init();
  WebAssembly.instantiate = instantiate;
  // Node may start a small module of its own meanwhile.
  const bytes = () => Math.max(...memories.map(({ buffer }) => buffer.byteLength));
  return { ...api, megabytes: () => bytes() / 1e6 };
}

const solver = await load("first");
const { Simulation, megabytes } = solver;
const bubble = { preset: "paper/rising-bubble" };
const defaultRun = { preset: "ellipse" };
/** @type {(ratio: number) => ScenarioInput} */
const contrast = (ratio) => ({ inside: { viscosity: 2 * ratio } });

/** About as many points as the page draws arrows at. */
const arrows = Float64Array.from({ length: 2 * 24 * 24 }, (_, index) => {
  const point = Math.floor(index / 2);
  return ((index % 2 ? Math.floor(point / 24) : point % 24) + 0.5) / 24;
});

/**
 * A run whose steps are timed, and which may be taken in parts. It ends early at a contact.
 * @param {typeof solver} api
 * @param {ScenarioInput} scenario
 * @param {Float64Array} [points] where to sample the velocity after every step
 * @returns {{ advance: (share: number) => void, free: () => void, figures: () => Figures & { ms: number, megabytes: number } }}
 */
function timedRun(api, scenario, points) {
  const simulation = new api.Simulation(scenario);
  const { endTime, dt, preserve } = simulation.scenario();
  let [steps, fellBack, contact, total] = [0, 0, 0, 0];
  const before = Object.values(simulation.timings());
  return {
    advance(share) {
      const start = performance.now();
      try {
        for (; !contact && steps < Math.round((share * endTime) / dt); steps++) {
          if (simulation.step().enforced !== preserve) fellBack++;
          if (points) simulation.velocityAt(points);
        }
      } catch (error) {
        if (!(error instanceof api.StokesError && error.code === "contact")) throw error;
        contact = steps + 1;
      }
      total += performance.now() - start;
    },
    free: () => simulation.free(),
    figures() {
      const times = Object.values(simulation.timings());
      const shares = times.map((time, phase) => (time - before[phase]) / total);
      return { ms: total / steps, megabytes: api.megabytes(), fellBack, contact, shares };
    },
  };
}

/**
 * The mean time of a step, over a whole run.
 * @param {ScenarioInput} scenario
 * @param {Float64Array} [points]
 * @returns {Figures & { ms: number }}
 */
function wholeRun(scenario, points) {
  const run = timedRun(solver, scenario, points);
  run.advance(1);
  const figures = run.figures();
  run.free();
  return figures;
}

/**
 * The figures of a run with ten times the cells of another, and how many times that one's time and
 * memory they are. The two take turns, because a machine's speed drifts by more than is measured here.
 * A turn is long enough that refilling the cache does not count.
 * @param {(factor: number) => ScenarioInput} scenario
 * @param {number} factor of the finer run
 * @returns {Promise<Figures>}
 */
async function scaling(scenario, factor) {
  const turns = 30;
  const runs = [
    timedRun(solver, scenario(factor / 10)),
    timedRun(await load("second"), scenario(factor)),
  ];
  for (let turn = 1; turn <= turns; turn++) for (const run of runs) run.advance(turn / turns);
  const [coarse, fine] = runs.map((run) => run.figures());
  return { ...fine, factors: [fine.ms / coarse.ms, fine.megabytes / coarse.megabytes] };
}

/**
 * The figures of a run, and its step's time `relative` to another's. Whole runs of the two take turns
 * for some seconds, and the round with the median ratio counts. The first only warms the engine up.
 * @param {ScenarioInput} scenario
 * @param {ScenarioInput} other
 * @returns {Figures}
 */
function relativeTo(scenario, other) {
  /** @type {(Figures & { relative: number })[]} */
  const rounds = [];
  for (const start = performance.now(); rounds.length < 4 || performance.now() < start + 3000; ) {
    const [own, theirs] = [scenario, other].map((each) => wholeRun(each));
    rounds.push({ ...own, relative: own.ms / theirs.ms });
  }
  const sorted = rounds.slice(1).sort((a, b) => a.relative - b.relative);
  return sorted[sorted.length >> 1];
}

/**
 * The default ellipse under a geometric flow, for 200 steps in which it becomes nearly round.
 * @param {"curve-shortening" | "surface-diffusion"} flow
 * @param {"euler" | "bdf2"} scheme
 * @returns {ScenarioInput}
 */
function geometric(flow, scheme, nodes = 256) {
  const drops = [{ ellipse: { center: [0.5, 0.5], semiAxes: [0.4, 0.1] }, nodes }];
  const surfaceTension = flow === "curve-shortening" ? 0.009 : 3e-4;
  return { preset: "ellipse", flow, scheme, drops, surfaceTension };
}

/**
 * Each law against the clean drop: in shear with 64 nodes, and as the paper's bubble with 240.
 * @returns {[string, () => Figures][]}
 */
function lawCases() {
  const sheared = { preset: "vesicle", membrane: null, surfaceTension: 1.5, endTime: 8 };
  const laws = {
    surfactant: { coverage: 0.4, elasticity: 0.3, diffusivity: 0.01 },
    membrane: { bending: 0.004 },
  };
  const sizes = [
    { size: "small", viscosity: 1, drop: sheared },
    { size: "large", viscosity: 2, drop: { ...bubble, endTime: 0.2 } },
  ];
  return Object.entries(laws).flatMap(([law, keys]) =>
    sizes.flatMap(({ size, viscosity, drop }) =>
      [1, 10].map((ratio) => {
        const clean = { ...drop, inside: { viscosity: ratio * viscosity } };
        /** @type {[string, () => Figures]} */
        const entry = [
          `${law}-${size}-${ratio}`,
          () => relativeTo({ ...clean, [law]: keys }, clean),
        ];
        return entry;
      }),
    ),
  );
}

/**
 * The paper's bubble with `factor` times the cells, and nodes in proportion to 1 / h.
 * @param {number} factor
 * @returns {ScenarioInput}
 */
function refined(factor) {
  const ellipse = { center: [0.5, 0.5], semiAxes: [0.3, 0.2] };
  const nodes = Math.round(240 * Math.sqrt(factor));
  const drops = [{ ellipse, nodes, spacing: "angle" }];
  return { ...bubble, mesh: { h: 0.02 / Math.sqrt(factor) }, drops };
}

/** @type {(factor: number) => ScenarioInput} */
const refinedThin = (factor) => ({ ...refined(factor), ...contrast(0.1) });

/**
 * Hysing's first case with `factor` times the cells, and steps in proportion to h.
 * @param {number} factor
 * @returns {ScenarioInput}
 */
function hysing(factor) {
  const [ellipse, scale] = [{ center: [0.5, 0.5], semiAxes: [0.25, 0.25] }, Math.sqrt(factor)];
  const [drops, dt] = [[{ ellipse, nodes: 2 * Math.round(38 * scale) }], 0.02 / scale];
  return { preset: "hysing-1", mesh: { h: 1 / 32 / scale }, drops, dt };
}

/**
 * The `ellipsoid` preset by Euler steps, with 1 / `scale` of its h and of its edges.
 * @param {number} scale
 * @returns {ScenarioInput}
 */
function ellipsoid(scale) {
  const shape = { center: [0, 0, 0], semiAxes: [1.5, 0.7, 1] };
  const drops = [{ ellipsoid: shape, nodes: 640 * scale ** 2 + 2 }];
  return { preset: "ellipsoid", scheme: "euler", mesh: { h: 0.25 / scale }, drops, endTime: 3 };
}

/**
 * The mean time of an edit in mid-run.
 * @returns {Figures}
 */
function edits() {
  const simulation = new Simulation(bubble);
  let ms = 0;
  const count = 200;
  for (let edit = 0; edit < count; edit++) {
    simulation.step();
    const factor = 1 + edit / 1000;
    const changes = [
      { dt: 1e-3 * factor },
      { surfaceTension: 0.1 * factor },
      { gravity: [0, -factor] },
      { scheme: edit % 8 === 3 ? "cn" : "euler" },
    ];
    const start = performance.now();
    simulation.update(changes[edit % 4]);
    ms += performance.now() - start;
  }
  return { ms: ms / count };
}

/**
 * @param {ScenarioInput} scenario
 * @param {number} first
 * @param {number} count
 * @returns {Figures} the memory after the first steps, and after all
 */
function longRun(scenario, first, count) {
  const simulation = new Simulation(scenario);
  return growth(first, count, () => {
    if (simulation.step().step % 50 === 0) simulation.velocityAt(arrows);
  });
}

/**
 * A bubble that rises and sinks by turns on a large mesh, so that the solver's window keeps moving.
 * @returns {Figures}
 */
function shuttle() {
  const drops = [{ ellipse: { center: [0.5, 0.5], semiAxes: [0.2, 0.2] }, nodes: 100 }];
  const changes = { mesh: { h: 0.0125 }, dt: 0.005, surfaceTension: 5, preserve: "volume", drops };
  const simulation = new Simulation({ ...bubble, ...changes });
  return growth(2000, 8000, () => {
    const { step } = simulation.step();
    if (step % 500 === 0) simulation.update({ gravity: [0, step % 1000 ? 1 : -1] });
  });
}

/**
 * The memory after a first stretch of work, and after all of it.
 * @param {number} first
 * @param {number} count
 * @param {() => void} work
 * @returns {{ early: number, megabytes: number }}
 */
function growth(first, count, work) {
  for (let done = 0; done < first; done++) work();
  const early = megabytes();
  for (let done = first; done < count; done++) work();
  return { early, megabytes: megabytes() };
}

/**
 * Builds a simulation, takes a step, samples it and frees it.
 * @param {ScenarioInput} scenario
 */
function reset(scenario) {
  const simulation = new Simulation(scenario);
  simulation.step();
  simulation.velocityAt(arrows);
  simulation.free();
}

/** @type {Record<string, () => Figures | Promise<Figures>>} */
const cases = {
  euler: () => wholeRun(bubble),
  cn: () => wholeRun({ ...bubble, scheme: "cn" }),
  bdf2: () => wholeRun({ ...bubble, scheme: "bdf2" }),
  thin: () => wholeRun({ ...bubble, ...contrast(0.1) }),
  thick: () => wholeRun({ ...bubble, ...contrast(10) }),
  thinnest: () => wholeRun({ ...bubble, ...contrast(1e-3) }),
  "thinnest-fraction": () =>
    wholeRun({ ...bubble, ...contrast(1e-3), mesh: { cutCells: "fraction" } }),
  thickest: () => wholeRun({ ...bubble, ...contrast(1e3) }),
  edit: edits,
  spheroid: () => wholeRun({ preset: "spheroid" }),
  tube: () => wholeRun({ preset: "tube-bubble" }),
  "tube-equal": () => wholeRun({ preset: "tube-bubble", ...contrast(1) }),
  thread: () => wholeRun({ preset: "thread" }),
  ringing: () => wholeRun({ preset: "ringing-drop" }),
  hysing: () => wholeRun({ preset: "hysing-1" }),
  "thin-tenth": () => scaling(refinedThin, 1),
  "thin-tenfold": () => scaling(refinedThin, 10),
  "hysing-tenth": () => scaling(hysing, 1),
  "hysing-tenfold": () => scaling(hysing, 10),
  "3d": () => wholeRun(ellipsoid(1)),
  "3d-cn": () => wholeRun({ ...ellipsoid(1), scheme: "cn" }),
  "3d-thick": () => wholeRun({ ...ellipsoid(1), inside: { viscosity: 5 } }),
  "3d-eightfold": () => scaling((factor) => ellipsoid(factor === 10 ? 2 : 1), 10),
  ellipse: () => wholeRun({ preset: "ellipse" }, arrows),
  fitted: () => wholeRun({ preset: "ellipse", mesh: { kind: "fitted" } }, arrows),
  "fitted-step": () => wholeRun({ preset: "ellipse", mesh: { kind: "fitted" } }),
  shortening: () => relativeTo(geometric("curve-shortening", "euler"), defaultRun),
  "shortening-bdf2": () => relativeTo(geometric("curve-shortening", "bdf2"), defaultRun),
  diffusion: () => relativeTo(geometric("surface-diffusion", "euler"), defaultRun),
  "diffusion-bdf2": () => relativeTo(geometric("surface-diffusion", "bdf2"), defaultRun),
  "diffusion-round": () =>
    relativeTo({ ...geometric("surface-diffusion", "euler"), surfaceTension: 5 }, defaultRun),
  "shortening-fourfold": () =>
    relativeTo(
      geometric("curve-shortening", "euler", 1024),
      geometric("curve-shortening", "euler"),
    ),
  "diffusion-fourfold": () =>
    relativeTo(
      geometric("surface-diffusion", "euler", 1024),
      geometric("surface-diffusion", "euler"),
    ),
  ...Object.fromEntries(lawCases()),
  tenth: () => scaling(refined, 1),
  tenfold: () => scaling(refined, 10),
  start: () => {
    const start = performance.now();
    new Simulation(bubble).step();
    return { ms: performance.now() - start };
  },
  steps: () => longRun({ ...bubble, dt: 3e-4 }, 100, 10_000),
  "thin-steps": () => longRun({ preset: "shear", inside: { viscosity: 0.1 } }, 500, 3000),
  "ringing-steps": () => longRun({ preset: "ringing-drop" }, 500, 3000),
  "large-steps": shuttle,
  resets: () => growth(5, 200, () => reset(bubble)),
};

console.log(JSON.stringify(await cases[process.argv[2]]()));
