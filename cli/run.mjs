// `run`: one scenario, from its file or from a snapshot, to its end time.

import { existsSync, readFileSync, statSync } from "node:fs";
import { csvLine, historyRecord } from "../api/history.ts";
import { surfacesObj } from "../api/writers.ts";
import { print, rehearse, writeWhole } from "./files.mjs";
import { Frames } from "./frames.mjs";
import { explain, Progress, UsageError, wholeNumber } from "./terminal.mjs";
import { interruption, Thread } from "./thread.mjs";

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
 * @param {Thread} thread
 */
function load(file, thread) {
  if (statSync(file).isDirectory()) throw new Error(`${file} is a folder. Give a scenario file.`);
  const bytes = readFileSync(file);
  return thread.call("open", [bytes, isSnapshot(bytes)]).catch((error) => {
    throw new Error(`${file}: ${error.message}`);
  });
}

/**
 * Fails now, rather than after a long run, if the snapshot could not be saved.
 * @param {string} file
 * @param {Uint8Array} snapshot
 */
function checkSnapshotFile(file, snapshot) {
  if (existsSync(file) && !(statSync(file).isFile() && isSnapshot(readFileSync(file)))) {
    throw new Error(`${file} is no snapshot, and would be replaced. Choose another name.`);
  }
  rehearse(file, snapshot);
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
 * @typedef {object} Outputs
 * @property {Frames} [frames]
 * @property {string} [obj]
 * @property {string} [snapshot]
 */

/**
 * Saves what was asked for. One file that fails does not cost the others.
 * @param {Outputs} outputs
 * @param {Thread} running
 * @param {{ step: number, snapshot: Uint8Array }} reached
 * @returns {Promise<string[]>} what went wrong
 */
async function save({ frames, obj, snapshot }, running, reached) {
  const frameIsDue = frames && frames.newest !== reached.step;
  const thread = running.abandoned && (obj || frameIsDue) ? new Thread() : running;
  const problems = [];
  for (const task of [
    () => snapshot && writeWhole(snapshot, reached.snapshot, { flush: true }),
    () => frames?.list(),
    () => thread !== running && thread.call("open", [reached.snapshot, true]),
    async () => obj && writeWhole(obj, await thread.call("obj", [])),
    async () => {
      if (!frameIsDue) return;
      frames.add(await thread.call("frame", []));
      frames.list();
    },
  ]) {
    try {
      await task();
    } catch (error) {
      problems.push(explain(/** @type {Error} */ (error)));
    }
  }
  thread.close();
  return problems;
}

/**
 * @param {Thread} thread
 * @param {string} file
 * @param {Record<string, string | undefined>} options
 * @param {number} [stride] the steps between two frames
 */
async function runIn(thread, file, { "end-time": end, vtk, obj, snapshot }, stride) {
  const [scenario, start] = await load(file, thread);
  const endTime = end ? Number(end) : scenario.endTime;
  if (endTime <= start.time + SLACK * scenario.dt && start.step > 0) {
    throw new Error(`${file} is at t = ${rounded(start.time)} already. Give a later --end-time.`);
  }
  const saves = Boolean(vtk ?? snapshot ?? obj);
  // A signal gives up the steps under way, so what is saved comes from this.
  let reached = { ...start, snapshot: saves ? await thread.call("snapshot", []) : Buffer.of() };
  const signal = interruption();
  const frames = vtk ? new Frames(vtk, start) : undefined;
  if (snapshot) checkSnapshotFile(snapshot, reached.snapshot);
  if (obj) checkObjFile(obj, start);
  const total = countSteps(start.time, endTime, scenario.dt);
  if (stride) frames?.add(await thread.call("frame", []));

  // The header comes first, so it has room for every drop that a split could add.
  const maySplit = scenario.adapt && start.drops.some((drop) => drop.onAxis);
  const drops = maySplit ? MOST_DROPS : start.drops.length;
  const baseline = historyRecord("main", scenario, start, drops);
  const head = csvLine(Object.keys(baseline)) + csvLine(Object.values(baseline));
  let [heard, printed] = [await print(head, signal), start.time];
  const progress = new Progress();
  /** @type {string[]} */
  const problems = [];
  try {
    for (let done = 0; done < total && (heard || saves); ) {
      const toFrame = stride ? stride - (reached.step % stride) : Infinity;
      const batch = await thread.call("advance", [Math.min(total - done, toFrame), saves], signal);
      const { step, time } = batch.steps.at(-1)?.report ?? reached;
      if (batch.snapshot) reached = { ...reached, step, time, snapshot: batch.snapshot };
      for (const { report, warnings } of batch.steps) {
        const row = csvLine(Object.values(historyRecord("main", scenario, report, drops)));
        heard &&= await print(row, signal);
        printed = report.time;
        for (const { code, message } of warnings) {
          progress.clear();
          console.error(`warning (${code}) at t = ${rounded(report.time)}: ${message}`);
        }
      }
      if (batch.failure) throw new Error(batch.failure);
      if (stride && step % stride === 0) frames?.add(await thread.call("frame", [], signal));
      done += batch.steps.length;
      progress.report("steps", done, total);
    }
  } catch (error) {
    const further = reached.time > printed ? `, and the files to t = ${rounded(reached.time)}` : "";
    const extent = `The results go up to t = ${rounded(printed)}${further}.`;
    problems.push(`${explain(/** @type {Error} */ (error))} ${extent}`);
  }
  progress.clear();
  for (const problem of await save({ frames, obj, snapshot }, thread, reached)) {
    if (!problems.some((earlier) => earlier.startsWith(problem))) problems.push(problem);
  }
  // The last words must not wait for a standard error that has stalled too.
  if (signal.aborted) setTimeout(() => process.exit(), 200).unref();
  if (problems.length > 0) throw new Error(problems.join("\n"));
}

/**
 * @param {string[]} operands
 * @param {Record<string, string | undefined>} options
 */
export async function run([file], options) {
  const { "end-time": end, vtk, every } = options;
  if (every && !vtk) throw new UsageError("--every needs --vtk DIR.");
  const stride = every ? wholeNumber("every", every, 1) : undefined;
  if (end && !(Number.isFinite(Number(end)) && Number(end) > 0)) {
    throw new UsageError(`--end-time must be a number above zero, like 0.5, not "${end}".`);
  }
  const thread = new Thread();
  await runIn(thread, file, options, stride).finally(() => thread.close());
}
