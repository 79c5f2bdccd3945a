// The rows of `npm run bench -- --only python`: the wheel beside Node, on the same wasm module.

import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { ensurePython, unpackWheel } from "../scripts/python.mjs";
import { output, root } from "../scripts/shell.mjs";

const PRESET = "paper/rising-bubble";
const [TURNS, STEPS_A_TURN] = [30, 100];

/** @type {(env: Record<string, string>, name: string) => number[]} */
function measure(env, name) {
  const printed = output(ensurePython(), ["-B", "benches/python_cases.py", name], { env });
  if (!printed) throw new Error(`Failed: benches/python_cases.py ${name}`);
  return JSON.parse(printed);
}

/**
 * The two take turns, because a machine's speed drifts.
 * @param {Record<string, string>} env
 * @returns {Promise<number[]>} the processor's milliseconds for a step: Node's, then Python's
 */
async function stepTimes(env) {
  const { init, Simulation } = await import("../dist/index.js");
  await init();
  const simulation = new Simulation({ preset: PRESET });
  const child = spawn(ensurePython(), ["-B", "benches/python_cases.py", "steps", PRESET], {
    cwd: root,
    env: { ...process.env, ...env },
    stdio: ["pipe", "pipe", "inherit"],
  });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  let [node, python] = [0, 0];
  for (let turn = 0; turn < TURNS; turn++) {
    child.stdin.write(`${STEPS_A_TURN}\n`);
    const { done, value } = await lines.next();
    if (done) throw new Error("Python stopped.");
    const before = process.cpuUsage();
    for (let step = 0; step < STEPS_A_TURN; step++) simulation.step();
    const { user, system } = process.cpuUsage(before);
    // In the first turn V8 is still compiling, which would flatter Python.
    if (turn > 0) [node, python] = [node + (user + system) / 1e3, python + Number(value)];
  }
  child.stdin.end();
  return [node, python].map((total) => total / ((TURNS - 1) * STEPS_A_TURN));
}

export async function printPython() {
  const home = mkdtempSync(join(tmpdir(), "stokes-lab-bench-"));
  /** @type {(folder: string) => Record<string, string>} */
  const livingIn = (folder) => ({ HOME: folder, XDG_CACHE_HOME: folder });
  /** @type {(label: string, figures: number[]) => void} */
  const print = (label, figures) =>
    console.log(`| ${label} | ${figures.map((x) => Number(x.toPrecision(3))).join(", ")} |`);
  try {
    const env = { ...unpackWheel(), ...livingIn(home) };
    writeFileSync(join(home, "file"), "");
    console.log("\n| Python | Figures |\n|---|---|");
    const start = "seconds by the clock and of the processor";
    print(`First start: ${start}`, measure(env, "start"));
    print(`Second start: ${start}`, measure(env, "start"));
    const homeless = { ...env, ...livingIn(join(home, "file")) };
    print(`With nowhere to cache: ${start}`, measure(homeless, "start"));
    const [node, python] = await stepTimes(env);
    print("Rising bubble: ms a step in Node, in Python, and the ratio", [
      node,
      python,
      python / node,
    ]);
    print("MB after 100 and 10,000 simulations", measure(env, "memory"));
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}
