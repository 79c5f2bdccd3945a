// `npm run bench`: the release wasm build against a native baseline, timed in the same run.
// With `--only euler,ellipse` it runs just those rows. Give it an otherwise idle machine.

import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { parseArgs } from "node:util";
import { exe, main, output, root, run, say, selectSteps } from "../scripts/shell.mjs";

/** @type {Record<string, string>} */
const rows = {
  euler: "Rising bubble, Euler step",
  cn: "Rising bubble, Crank-Nicolson step",
  bdf2: "Rising bubble, BDF2 step",
  viscous: "Rising bubble, viscosity ratio 10, Euler step",
  tenth: "Rising bubble, a tenth of the cells, Euler step",
  tenfold: "Rising bubble, ten times the cells, Euler step",
  start: "Rising bubble, construction and first step",
  ellipse: "Default ellipse, step and 576 arrows",
  fitted: "Default ellipse on a fitted mesh, step and 576 arrows",
  steps: "Rising bubble, after 100 and 10,000 steps",
  resets: "Rising bubble, after 5 and 200 resets",
  page: "The page",
};

/** @returns {string} the Python of a virtual environment that has scikit-fem and SciPy */
function ensurePython() {
  const folder = join(root, "build/bench-venv");
  const python = join(folder, exe ? "Scripts" : "bin", `python${exe}`);
  if (!existsSync(python)) {
    const system = ["python3", "python"].find((name) => output(name, ["--version"]));
    if (!system) throw new Error("The baseline needs Python 3. Install it and run this again.");
    run(system, ["-m", "venv", folder]);
  }
  if (output(python, ["-c", "import skfem, scipy"]) === undefined) {
    say("Installing scikit-fem and SciPy for the baseline");
    run(python, ["-m", "pip", "install", "--quiet", "-r", "benches/requirements.txt"]);
  }
  return python;
}

/** @returns {Promise<{ unknowns: number, time: () => Promise<number>, stop: () => void }>} */
async function startBaseline() {
  // Settings that pin OpenBLAS to an old kernel would flatter us.
  const { OPENBLAS_CORETYPE, OPENBLAS_L2_SIZE, ...env } = process.env;
  const child = spawn(ensurePython(), ["benches/baseline.py"], {
    cwd: root,
    env: { ...env, OPENBLAS_NUM_THREADS: "1" },
    stdio: ["pipe", "pipe", "inherit"],
  });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const read = async () => {
    const { done, value } = await lines.next();
    if (done) throw new Error("The baseline stopped.");
    return Number(value);
  };
  const time = () => {
    child.stdin.write("\n");
    return read();
  };
  return { unknowns: await read(), time, stop: () => child.stdin.end() };
}

async function printPage() {
  const { displayRate, frameRate, longestTaskMs, longestStartTaskMs } = await (
    await import("./page.mjs")
  ).measurePage();
  console.log(
    `\nThe page draws ${frameRate.toFixed(1)} of ${displayRate.toFixed(1)} frames a second.`,
    `Its longest task takes ${longestTaskMs.toFixed(0)} ms in play`,
    `and ${longestStartTaskMs.toFixed(0)} ms while loading.`,
  );
}

main(async () => {
  const { only } = parseArgs({ options: { only: { type: "string" } } }).values;
  const selected = selectSteps(rows, only);
  run(process.execPath, ["scripts/build.mjs"]);
  const baseline = await startBaseline();
  try {
    console.log(`${cpus()[0].model}, Node ${process.version}, ${baseline.unknowns} unknowns\n`);
    console.log(
      "| Case | Time, ms | Baseline, ms | Ratio | Wasm memory, MB |\n|---|---|---|---|---|",
    );
    for (const [name, title] of selected) {
      if (name === "page") {
        await printPage();
        continue;
      }
      // The baseline is timed on both sides of each case, because a machine's speed drifts.
      const before = await baseline.time();
      const printed = output(process.execPath, ["benches/cases.mjs", name]);
      if (!printed) throw new Error(`Failed: node benches/cases.mjs ${name}`);
      const unit = (before + (await baseline.time())) / 2;
      const { ms, early, megabytes, fellBack } = JSON.parse(printed);
      const times = ms ? [ms, unit, ms / unit].map((x) => x.toPrecision(3)) : ["", "", ""];
      const memory = [early, megabytes].filter(Boolean).map((size) => size.toFixed(1));
      const label = fellBack ? `${title} (${fellBack} fell back)` : title;
      console.log(`| ${[label, ...times, memory.join(", ")].join(" | ")} |`);
    }
  } finally {
    baseline.stop();
  }
});
