// Spreads runs over the processor's cores, and keeps each result so that a rerun resumes.

import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { init } from "../dist/index.js";
import { measure } from "./measure.mjs";

/** @typedef {import("./plan.mjs").Run} Run */
/** @typedef {Run & import("./measure.mjs").Result} Finished */

/** A fitted run at the paper's size takes about half a gigabyte. */
const MOST_WORKERS = 8;

/**
 * @param {Run} run
 * @returns {number} a rough cost, to start long runs first and to weigh progress
 */
function cost({ scenario, taken, mesh, nodes }) {
  const stages = scenario.scheme === "euler" ? 1 : 2;
  return taken * stages * (mesh === "fitted" ? 30 : 1) * nodes ** 1.5;
}

/**
 * @param {Run[]} runs
 * @param {string} folder where results are kept
 * @param {string[]} sources a result is reused only if none of these files changed
 * @returns {Promise<Finished[]>}
 */
export async function finish(runs, folder, sources) {
  mkdirSync(folder, { recursive: true });
  const inputs = createHash("sha256");
  for (const file of sources) inputs.update(readFileSync(file));
  const jobs = runs.map((run) => {
    const name = inputs
      .copy()
      .update(JSON.stringify([run.scenario, run.taken, run.pictured]))
      .digest("hex");
    return { run, file: join(folder, `${name.slice(0, 24)}.json`) };
  });
  const waiting = jobs
    .filter(({ file }) => !existsSync(file))
    .sort((a, b) => cost(a.run) - cost(b.run));
  let done = jobs.length - waiting.length;
  console.log(`${jobs.length} runs, ${done} already done`);

  const work = async () => {
    for (let job = waiting.pop(); job; job = waiting.pop()) {
      const start = performance.now();
      const worker = new Worker(new URL(import.meta.url), { workerData: job });
      await new Promise((resolve, reject) => worker.on("error", reject).on("exit", resolve));
      const { experiment, mesh, method, nodes, taken } = job.run;
      const seconds = ((performance.now() - start) / 1000).toFixed(0);
      console.log(
        `[${++done}/${jobs.length}] ${experiment}, ${mesh}, ${method}, ${nodes} nodes, ${taken} steps: ${seconds} s`,
      );
    }
  };
  await Promise.all(Array.from({ length: Math.min(availableParallelism(), MOST_WORKERS) }, work));
  return jobs.map(({ run, file }) => ({ ...run, ...JSON.parse(readFileSync(file, "utf8")) }));
}

if (!isMainThread) {
  await init();
  const { run, file } = workerData;
  // Renamed into place, so that an interruption leaves no half-written result.
  writeFileSync(`${file}.part`, JSON.stringify(measure(run)));
  renameSync(`${file}.part`, file);
}
