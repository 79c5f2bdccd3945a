// `npm run bench`: the release wasm build against a native baseline, timed in the same run.
// With `--only euler,ellipse` it runs just those rows, and with `--repeat 5` it gives each one's median
// of five rounds. `--against DIR` compares with the build in that dist folder, in place of the baseline.
// Give it an otherwise idle machine.

import { spawn } from "node:child_process";
import { cpus } from "node:os";
import { resolve } from "node:path";
import { createInterface } from "node:readline";
import { parseArgs } from "node:util";
import { ensurePython } from "../scripts/python.mjs";
import { main, output, root, run, selectSteps } from "../scripts/shell.mjs";

/** @type {Record<string, string>} */
const rows = {
  euler: "Rising bubble, Euler step",
  cn: "Rising bubble, Crank-Nicolson step",
  bdf2: "Rising bubble, BDF2 step",
  thin: "Rising bubble, viscosity ratio 0.1",
  thick: "Rising bubble, viscosity ratio 10",
  thinnest: "Rising bubble, viscosity ratio 0.001",
  "thinnest-fraction": "Rising bubble, viscosity ratio 0.001, cut cells by area",
  thickest: "Rising bubble, viscosity ratio 1000",
  edit: "Rising bubble, an edit in mid-run",
  spheroid: "Spheroid",
  tube: "Bubble in a tube",
  "tube-equal": "Bubble in a tube, equal viscosities",
  thread: "Thread",
  ringing: "Ringing drop",
  hysing: "Hysing's case 1, one of 150 steps",
  tenth: "Rising bubble, against a tenth of the cells",
  tenfold: "Rising bubble, ten times the cells",
  "thin-tenth": "Ratio 0.1, against a tenth of the cells",
  "hysing-tenth": "Hysing's case 1, against a tenth of the cells, steps in proportion to h",
  "3d": "Ellipsoid in three dimensions, Euler step",
  "3d-cn": "Ellipsoid, Crank-Nicolson step",
  "3d-thick": "Ellipsoid, viscosity ratio 5",
  "3d-eightfold": "Ellipsoid, eight times the cells and four times the nodes",
  start: "Rising bubble, construction and first step",
  ellipse: "Default ellipse, step and 576 arrows",
  fitted: "Default ellipse on a fitted mesh, step and 576 arrows",
  "fitted-step": "Default ellipse on a fitted mesh, step alone",
  shortening: "Curve shortening with 256 nodes, against the default ellipse",
  "shortening-bdf2": "Curve shortening under BDF2",
  diffusion: "Surface diffusion with 256 nodes, against the default ellipse",
  "diffusion-bdf2": "Surface diffusion under BDF2",
  "diffusion-round": "Surface diffusion of a curve that is round",
  "shortening-fourfold": "Curve shortening with 1,024 nodes, against 256",
  "diffusion-fourfold": "Surface diffusion with 1,024 nodes, against 256",
  ...Object.fromEntries(
    ["surfactant", "membrane"].flatMap((law) =>
      ["small", "large"].flatMap((size) =>
        [1, 10].map((ratio) => [
          `${law}-${size}-${ratio}`,
          `A ${size} run with a ${law} at viscosity ratio ${ratio}, against the clean drop`,
        ]),
      ),
    ),
  ),
  steps: "Rising bubble, after 100 and 10,000 steps",
  "thin-steps": "Shear at ratio 0.1, after 500 and 3,000 steps",
  "ringing-steps": "Ringing drop, after 500 and 3,000 steps",
  "large-steps": "A bubble going up and down on 25,600 triangles, after 2,000 and 8,000 steps",
  resets: "Rising bubble, after 5 and 200 resets",
  peer: "NGSolve",
  page: "The page",
  phone: "The page on a slow phone",
  rivals: "Rival schemes",
  python: "Python",
  features: "Each feature through each interface",
};

/** These take minutes each, so they run only when named. */
const longRows = {
  "thin-tenfold": "Ratio 0.1, ten times the cells",
  "hysing-tenfold": "Hysing's case 1, ten times the cells, steps in proportion to h",
};

const python = () => ensurePython("bench-venv", "benches/requirements.txt");
// Settings that pin OpenBLAS to an old kernel would flatter us.
delete process.env.OPENBLAS_CORETYPE;
delete process.env.OPENBLAS_L2_SIZE;
process.env.OPENBLAS_NUM_THREADS = "1";

/** @returns {Promise<{ unknowns: number, time: () => Promise<number>, stop: () => void }>} */
async function startBaseline() {
  const child = spawn(python(), ["benches/baseline.py"], {
    cwd: root,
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

/** @typedef {import("./cases.mjs").Figures} Figures */

/** @type {(name: string, dist?: string) => Figures} */
function measure(name, dist = "dist") {
  const printed = output(process.execPath, ["benches/cases.mjs", name, dist]);
  if (!printed) throw new Error(`Failed: node benches/cases.mjs ${name}`);
  return JSON.parse(printed);
}

/** @returns {[string, Figures][]} */
function measurePeer() {
  const printed = output(python(), ["-B", "benches/peer.py"]);
  if (!printed) throw new Error("Failed: benches/peer.py");
  const [solve, refactorise] = printed.split(" ").map(Number);
  return [
    ["NGSolve, one solve: a lower bound on its step", { ms: solve }],
    ["NGSolve, one refactorisation", { ms: refactorise }],
  ];
}

/** @typedef {Figures & { unit: number, ratio: number }} Round */

/** @type {(title: string, rounds: Round[]) => void} */
function printRow(title, rounds) {
  const sorted = rounds.toSorted((a, b) => a.ratio - b.ratio);
  const median = sorted[Math.floor(sorted.length / 2)];
  const { ms, unit, ratio, early, megabytes, fellBack, contact, shares = [] } = median;
  const rounded = (/** @type {number} */ x) => String(Number(x.toPrecision(3)));
  const times = ms ? [ms, unit, ratio].map(rounded) : ["", "", ""];
  if (ms && sorted.length > 1) {
    times[2] += ` (${rounded(sorted[0].ratio)} to ${rounded(sorted[sorted.length - 1].ratio)})`;
  }
  const memory = [early, megabytes].flatMap((size) => (size ? [size.toFixed(1)] : []));
  const notes = [fellBack && `${fellBack} fell back`, contact && `contact in step ${contact}`];
  const scalings = sorted.flatMap(({ factors }) => (factors ? [factors] : []));
  if (scalings.length > 0) {
    const slower = scalings.map(([time]) => time).sort((a, b) => a - b);
    notes.push(
      `${slower.map(rounded).join(", ")} times the time, ${rounded(scalings[0][1])} the memory`,
    );
  }
  const relative = sorted.flatMap((round) => round.relative ?? []).sort((a, b) => a - b);
  if (relative.length > 0) notes.push(`${relative.map(rounded).join(", ")} times the time`);
  const label = [title, ...notes.filter(Boolean)].join("; ");
  const phases = shares.map((share) => Math.round(100 * share));
  console.log(`| ${[label, ...times, memory.join(", "), phases.join(", ")].join(" | ")} |`);
}

/**
 * The two builds take turns, because a machine's speed drifts.
 * @param {[name: string, title: string][]} selected
 * @param {string} other its dist folder
 * @param {number} rounds
 */
function printComparison(selected, other, rounds) {
  console.log(
    "| Case | This build, ms | The other, ms | Ratio | Its range |\n|---|---|---|---|---|",
  );
  for (const [name, title] of selected.filter(([name]) => !(name in apart) && name !== "peer")) {
    const turns = Array.from({ length: rounds }, () =>
      ["dist", other].map((dist) => measure(name, dist).ms ?? Number.NaN),
    );
    const sorted = turns
      .map(([ours, theirs]) => [ours, theirs, ours / theirs])
      .sort((a, b) => a[2] - b[2]);
    const [median, least, most] = [rounds >> 1, 0, rounds - 1].map((k) =>
      sorted[k].map((x) => Number(x.toPrecision(3))),
    );
    if (median[0] > 0)
      console.log(`| ${[title, ...median, `${least[2]} to ${most[2]}`].join(" | ")} |`);
  }
}

async function printPhone() {
  console.table(await (await import("./page.mjs")).measurePhone());
}

async function printPage() {
  const page = await (await import("./page.mjs")).measurePage();
  /** @type {(wall: number, processor: number) => string} */
  const times = (wall, processor) => `${wall.toFixed(0)} ms (${processor.toFixed(0)} of CPU)`;
  console.log(
    `\nThe page draws ${page.frameRate.toFixed(1)} of ${page.displayRate.toFixed(1)} frames a second.`,
    `Its longest task takes ${times(page.longestTaskMs, page.longestTaskCpuMs)} in play`,
    `and ${times(page.longestStartTaskMs, page.longestStartTaskCpuMs)} while loading.`,
  );
}

/**
 * These print tables of their own, and are not measured against the baseline.
 * @type {Record<string, (() => Promise<void>) | undefined>}
 */
const apart = {
  page: printPage,
  phone: printPhone,
  rivals: async () => (await import("./rivals.mjs")).printRivals(),
  python: async () => (await import("./python.mjs")).printPython(),
  features: async () => (await import("./features.mjs")).printFeatures(),
};

main(async () => {
  const text = /** @type {const} */ ({ type: "string" });
  const options = { only: text, repeat: text, against: text };
  const { only, repeat = "1", against } = parseArgs({ options }).values;
  if (!/^[1-9]\d*$/.test(repeat)) throw new Error("--repeat takes a whole number from 1 up.");
  const selected = selectSteps(only ? { ...rows, ...longRows } : rows, only);
  run(process.execPath, ["scripts/build.mjs"]);
  if (against)
    return printComparison(selected, resolve(process.env.INIT_CWD ?? "", against), Number(repeat));
  if (selected.every(([name]) => name in apart)) {
    for (const [name] of selected) await apart[name]?.();
    return;
  }
  const baseline = await startBaseline();
  try {
    console.log(`${cpus()[0].model}, Node ${process.version}, ${baseline.unknowns} unknowns\n`);
    console.log(
      "| Case | Time, ms | Baseline, ms | Ratio | Wasm memory, MB | Cutting, factorising, solving, Newton, % |\n|---|---|---|---|---|---|",
    );
    /** @type {Record<string, Round[]>} */
    const rounds = {};
    for (let round = 1; round <= Number(repeat); round++) {
      for (const [name, title] of selected.filter(([name]) => !(name in apart))) {
        // The baseline is timed on both sides of each case, because a machine's speed drifts.
        const before = await baseline.time();
        /** @type {[string, Figures][]} */
        const results = name === "peer" ? measurePeer() : [[title, measure(name)]];
        const unit = (before + (await baseline.time())) / 2;
        for (const [label, figures] of results) {
          rounds[label] ??= [];
          rounds[label].push({ ...figures, unit, ratio: (figures.ms ?? 0) / unit });
          if (round === Number(repeat)) printRow(label, rounds[label]);
        }
      }
    }
    for (const [name] of selected) await apart[name]?.();
  } finally {
    baseline.stop();
  }
});
