// `run`: one scenario, from its file or from a snapshot, to its end time.

import { existsSync, readFileSync, statSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { csvLine, historyRecord } from "../api/history.ts";
import { init, resolveScenario, Simulation } from "../api/index.ts";
import { surfacesObj } from "../api/writers.ts";
import { print, rehearse, writeWhole } from "./files.mjs";
import { Frames } from "./frames.mjs";
import { explain, Progress, UsageError, wholeNumber } from "./terminal.mjs";

/** The solver's limit, beyond which no drop splits. */
const MOST_DROPS = 16;
/** The share of a step that counts as a rounding error in a time. */
const SLACK = 1e-6;

/** @type {(bytes: Buffer) => boolean} */
const isSnapshot = (bytes) => bytes.toString("latin1", 0, 10) === "stokes-lab";

/** @type {(time: number) => number} */
const rounded = (time) => Number(time.toPrecision(7));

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

/**
 * Fails now, rather than after a long run, if the snapshot could not be saved.
 * @param {string} file
 * @param {Simulation} simulation
 */
function checkSnapshotFile(file, simulation) {
  if (existsSync(file) && !(statSync(file).isFile() && isSnapshot(readFileSync(file)))) {
    throw new Error(`${file} is no snapshot, and would be replaced. Choose another name.`);
  }
  rehearse(file, simulation.snapshot());
}

/**
 * @param {string} file
 * @param {import("../api/index.ts").State} start
 */
function checkObjFile(file, start) {
  if (!start.drops[0].triangles) {
    throw new Error('--obj needs a scenario in "3d", and this one has outlines. Use --vtk.');
  }
  const isOurs = () => readFileSync(file, "latin1").startsWith("# stokes-lab");
  if (existsSync(file) && !(statSync(file).isFile() && isOurs())) {
    throw new Error(
      `${file} is no surface of stokes-lab, and would be replaced. Choose another name.`,
    );
  }
  rehearse(file, surfacesObj(start));
}

/**
 * Steps are equal, because a shorter last one would start a new baseline.
 * @param {number} from
 * @param {number} to
 * @param {number} dt
 * @returns {number} how many reach `to`
 */
function countSteps(from, to, dt) {
  const total = Math.max(1, Math.ceil((to - from) / dt - SLACK));
  if (Math.abs(from + total * dt - to) > SLACK * dt + 1e-12 * to) {
    const cure =
      from > 0 ? "" : ` A dt of ${Number((to / total).toPrecision(15))} would end there.`;
    console.error(
      `warning: steps of ${dt} end at t = ${rounded(from + total * dt)}, past the end time ${to}.${cure}`,
    );
  }
  return total;
}

/**
 * Signals only ask the run to stop after its step, however many come: under `npx` one Ctrl+C is two.
 * @returns {AbortSignal}
 */
function interruption() {
  const stop = new AbortController();
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(name, () => stop.abort(new Error("Interrupted.")));
  }
  return stop.signal;
}

/**
 * Steps until the end, a failure or a signal. Each warning is printed once.
 * @param {Simulation} simulation
 * @param {number} total
 * @param {AbortSignal} signal
 * @param {(report: import("../api/index.ts").Report) => Promise<boolean>} stepped says whether to go on
 */
async function advance(simulation, total, signal, stepped) {
  const progress = new Progress();
  const warned = new Set();
  try {
    for (let done = 1; done <= total; done++) {
      signal.throwIfAborted();
      const report = simulation.step();
      if (!(await stepped(report))) return;
      for (const { code, message } of simulation.warnings()) {
        if (warned.has(code)) continue;
        warned.add(code);
        progress.clear();
        console.error(`warning (${code}) at t = ${rounded(report.time)}: ${message}`);
      }
      progress.report("steps", done, total);
      await setImmediate();
    }
  } finally {
    progress.clear();
  }
}

/**
 * @param {string[]} operands
 * @param {Record<string, string | undefined>} options
 */
export async function run([file], { "end-time": end, vtk, every, obj, snapshot }) {
  if (every && !vtk) throw new UsageError("--every needs --vtk DIR.");
  const stride = every ? wholeNumber("every", every, 1) : undefined;
  if (end && !(Number.isFinite(Number(end)) && Number(end) > 0)) {
    throw new UsageError(`--end-time must be a number above zero, like 0.5, not "${end}".`);
  }
  await init();
  const simulation = load(file);
  const [scenario, start] = [simulation.scenario(), simulation.state()];
  const endTime = end ? Number(end) : scenario.endTime;
  if (endTime <= start.time + SLACK * scenario.dt && start.step > 0) {
    throw new Error(`${file} is at t = ${rounded(start.time)} already. Give a later --end-time.`);
  }
  const signal = interruption();
  const frames = vtk ? new Frames(vtk, start) : undefined;
  if (snapshot) checkSnapshotFile(snapshot, simulation);
  if (obj) checkObjFile(obj, start);
  const total = countSteps(start.time, endTime, scenario.dt);
  if (stride) frames?.add(simulation);

  // The header comes first, so it has room for every drop that a split could add.
  const maySplit = scenario.adapt && start.drops.some((drop) => drop.onAxis);
  const drops = maySplit ? MOST_DROPS : start.drops.length;
  const baseline = historyRecord("main", scenario, start, drops);
  let heard = await print(csvLine(Object.keys(baseline)) + csvLine(Object.values(baseline)));
  let printed = start.time;
  /** @type {string[]} */
  const problems = [];
  await advance(simulation, total, signal, async (report) => {
    heard &&= await print(csvLine(Object.values(historyRecord("main", scenario, report, drops))));
    printed = report.time;
    if (stride && report.step % stride === 0) frames?.add(simulation);
    return heard || Boolean(frames ?? snapshot ?? obj);
  }).catch((error) => {
    problems.push(`${explain(error)} The results go up to t = ${rounded(printed)}.`);
  });

  // One that fails must not cost the others.
  for (const save of [
    () => snapshot && writeWhole(snapshot, simulation.snapshot(), { flush: true }),
    () => obj && writeWhole(obj, surfacesObj(simulation.state())),
    () => frames?.add(simulation),
    () => frames?.list(),
  ]) {
    try {
      save();
    } catch (error) {
      const problem = explain(/** @type {Error} */ (error));
      if (!problems.some((earlier) => earlier.startsWith(problem))) problems.push(problem);
    }
  }
  if (problems.length > 0) throw new Error(problems.join("\n"));
}
