// The measurements of `npm run bench`. Each runs in a process of its own, with fresh wasm memory:
// `node benches/cases.mjs NAME` prints its figures as JSON.

import { init, Simulation } from "../dist/index.js";

/** @typedef {import("../dist/index.js").ScenarioInput} ScenarioInput */

// The API keeps its memory to itself, so it is noted on the way out of the engine.
/** @type {WebAssembly.Memory} */
let memory;
const instantiate = WebAssembly.instantiate;
WebAssembly.instantiate = async (/** @type {Parameters<typeof instantiate>} */ ...args) => {
  const result = await instantiate(...args);
  memory = (result.instance ?? result).exports.memory;
  return result;
};
await init();

const megabytes = () => memory.buffer.byteLength / 1e6;
const bubble = { preset: "paper/rising-bubble" };
const thin = { ...bubble, inside: { viscosity: 0.2 } };

/** About as many points as the page draws arrows at. */
const arrows = Float64Array.from({ length: 2 * 24 * 24 }, (_, index) => {
  const point = Math.floor(index / 2);
  return ((index % 2 ? Math.floor(point / 24) : point % 24) + 0.5) / 24;
});

/**
 * The mean time of a step, over a whole run.
 * @param {ScenarioInput} scenario
 * @param {Float64Array} [points] where to sample the velocity after every step
 * @returns {{ ms: number, megabytes: number, fellBack: number }}
 */
function wholeRun(scenario, points) {
  const simulation = new Simulation(scenario);
  const { endTime, dt, preserve } = simulation.scenario();
  const steps = Math.round(endTime / dt);
  let fellBack = 0;
  const start = performance.now();
  for (let step = 0; step < steps; step++) {
    if (simulation.step().enforced !== preserve) fellBack++;
    if (points) simulation.velocityAt(points);
  }
  const ms = (performance.now() - start) / steps;
  simulation.free();
  return { ms, megabytes: megabytes(), fellBack };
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

/** @type {Record<string, () => Record<string, number>>} */
const cases = {
  euler: () => wholeRun(bubble),
  cn: () => wholeRun({ ...bubble, scheme: "cn" }),
  bdf2: () => wholeRun({ ...bubble, scheme: "bdf2" }),
  viscous: () => wholeRun(thin),
  ellipse: () => wholeRun({}, arrows),
  fitted: () => wholeRun({ mesh: { kind: "fitted" } }, arrows),
  tenth: () => wholeRun(refined(0.1)),
  tenfold: () => wholeRun(refined(10)),
  start: () => {
    const start = performance.now();
    new Simulation(bubble).step();
    return { ms: performance.now() - start };
  },
  steps: () => {
    const simulation = new Simulation({ ...bubble, dt: 3e-4 });
    return growth(100, 10_000, () => {
      if (simulation.step().step % 50 === 0) simulation.velocityAt(arrows);
    });
  },
  resets: () => growth(5, 200, () => reset(bubble)),
};

console.log(JSON.stringify(cases[process.argv[2]]()));
