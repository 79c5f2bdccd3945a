// `run`: one scenario, from its file or from a snapshot, to its end time.

import { existsSync, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { init, resolveScenario, Simulation } from "../api/index.ts";
import { fieldsVtk, outlinesVtk } from "../api/writers.ts";
import { historyCsv } from "../www/export/text.ts";
import { Progress, UsageError, wholeNumber } from "./terminal.mjs";

/** @type {(bytes: Buffer) => boolean} */
const isSnapshot = (bytes) => bytes.toString("latin1", 0, 10) === "stokes-lab";

/**
 * In one move, since the file may be the only copy of the run that is being resumed.
 * @param {string} file
 * @param {Simulation} simulation
 */
function writeSnapshot(file, simulation) {
  writeFileSync(`${file}.part`, simulation.snapshot());
  renameSync(`${file}.part`, file);
}

/**
 * @param {string} file
 * @returns {Simulation}
 */
function load(file) {
  if (statSync(file).isDirectory()) throw new Error(`${file} is a folder. Give a scenario file.`);
  const bytes = readFileSync(file);
  try {
    if (isSnapshot(bytes)) return Simulation.restore(bytes);
    return new Simulation(resolveScenario(bytes));
  } catch (error) {
    throw new Error(`${file}: ${/** @type {Error} */ (error).message}`);
  }
}

/** Numbered VTK files, and for each kind the list from which ParaView takes their times. */
class Frames {
  #folder;
  /** @type {Map<number, number>} */
  #times = new Map();

  /** @param {string} folder */
  constructor(folder) {
    this.#folder = folder;
    mkdirSync(folder, { recursive: true });
  }

  /** @param {Simulation} simulation */
  add(simulation) {
    const state = simulation.state();
    if (this.#times.has(state.step)) return;
    this.#times.set(state.step, state.time);
    this.#write(`outlines-${state.step}.vtk`, outlinesVtk(state));
    this.#write(`fields-${state.step}.vtk`, fieldsVtk(simulation));
  }

  finish() {
    for (const kind of ["outlines", "fields"]) {
      const files = [...this.#times].map(([step, time]) => ({ name: `${kind}-${step}.vtk`, time }));
      this.#write(`${kind}.vtk.series`, JSON.stringify({ "file-series-version": "1.0", files }));
    }
  }

  /** @type {(name: string, text: string) => void} */
  #write = (name, text) => writeFileSync(join(this.#folder, name), text);
}

/**
 * Steps until the end, a failure or Ctrl+C. Each warning is printed once.
 * @param {Simulation} simulation
 * @param {number} endTime
 * @param {(report: import("../api/index.ts").Report) => void} stepped
 */
async function advance(simulation, endTime, stepped) {
  const { dt } = simulation.scenario();
  // Without one more step for a rounding error.
  const total = Math.ceil((endTime - simulation.state().time) / dt - 1e-6);
  const progress = new Progress();
  const warned = new Set();
  let interrupted = false;
  process.once("SIGINT", () => {
    interrupted = true;
  });
  try {
    for (let done = 1; done <= total; done++) {
      stepped(simulation.step());
      for (const { code, message } of simulation.warnings()) {
        if (warned.has(code)) continue;
        warned.add(code);
        progress.clear();
        console.error(`warning (${code}) at t = ${timeOf(simulation)}: ${message}`);
      }
      progress.report("steps", done, total);
      await setImmediate();
      if (interrupted) throw new Error("Interrupted.");
    }
  } catch (error) {
    const { message } = /** @type {Error} */ (error);
    throw new Error(`${message} The results go up to t = ${timeOf(simulation)}.`);
  } finally {
    progress.clear();
  }
}

/** @type {(simulation: Simulation) => number} */
const timeOf = (simulation) => Number(simulation.state().time.toPrecision(6));

/**
 * @param {string[]} operands
 * @param {Record<string, string | undefined>} options
 */
export async function run([file], { "end-time": end, vtk, every, snapshot }) {
  if (every && !vtk) throw new UsageError("--every needs --vtk DIR.");
  const stride = every ? wholeNumber("every", every, 1) : undefined;
  if (end && !(Number.isFinite(Number(end)) && Number(end) > 0)) {
    throw new UsageError(`--end-time must be a number above zero, like 0.5, not "${end}".`);
  }
  await init();
  const simulation = load(file);
  const [scenario, start] = [simulation.scenario(), simulation.state()];
  const endTime = end ? Number(end) : scenario.endTime;
  if (endTime <= start.time + 1e-6 * scenario.dt && start.step > 0) {
    throw new Error(`${file} is at t = ${timeOf(simulation)} already. Give a later --end-time.`);
  }
  if (snapshot && existsSync(snapshot) && !isSnapshot(readFileSync(snapshot))) {
    throw new Error(`${snapshot} is no snapshot, and would be replaced. Choose another name.`);
  }
  const frames = vtk ? new Frames(vtk) : undefined;
  // Rather now than after a long run.
  if (snapshot) writeSnapshot(snapshot, simulation);
  const epoch = { scenarios: [scenario], states: [start] };
  /** @type {Parameters<typeof historyCsv>[0]} */
  const moments = [{ step: start.step, time: start.time, epoch }];
  if (stride) frames?.add(simulation);
  try {
    await advance(simulation, endTime, (report) => {
      moments.push({ step: report.step, time: report.time, epoch, reports: [report] });
      if (stride && report.step % stride === 0) frames?.add(simulation);
    });
  } finally {
    // Only now is the number of columns known, since a drop may split.
    process.stdout.write(historyCsv(moments));
    if (snapshot) writeSnapshot(snapshot, simulation);
    frames?.add(simulation);
    frames?.finish();
  }
}
