// `npm run bench -- --only features`: each feature through each interface that has it, on a small problem
// and on one with ten times the cells. No preset is among them, so nothing was tuned to them.

import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as api from "../dist/index.js";
import { ensurePython, unpackWheel } from "../scripts/python.mjs";
import { root } from "../scripts/shell.mjs";
import { inElement } from "./element.mjs";

/** @typedef {import("../dist/index.js").ScenarioInput} ScenarioInput */
/** @typedef {import("../dist/index.js").Simulation} Simulation */

const STEPS = 30;
/** How many times finer the large problem is in each direction. */
const SCALES = [1, Math.sqrt(10)];

/** @type {(scale: number, changes?: ScenarioInput) => ScenarioInput} a drop off the middle, in shear */
function planar(scale, changes = {}) {
  const cells = 2 * Math.round(9 * scale);
  return {
    preset: "ellipse",
    domain: { x: [0, 1.5], walls: { shear: 0.7 } },
    drops: [{ ellipse: { center: [0.7, 0.52], semiAxes: [0.31, 0.19] }, nodes: 2 * cells }],
    dt: 0.01,
    endTime: 0.01 * STEPS,
    ...changes,
    mesh: { h: 1 / cells, ...changes.mesh },
  };
}

/** @type {Record<string, (scale: number) => ScenarioInput>} */
const RUNS = {
  "Equal viscosities": planar,
  "Viscosity ratio 7, BDF2": (scale) =>
    planar(scale, { inside: { viscosity: 14 }, scheme: "bdf2" }),
  "Fitted mesh": (scale) => planar(scale, { mesh: { kind: "fitted" } }),
  Inertia: (scale) =>
    planar(scale, {
      domain: { x: [0, 1.5] },
      inertia: true,
      scheme: "cn",
      inside: { density: 30 },
      outside: { density: 10 },
    }),
  Surfactant: (scale) =>
    planar(scale, { surfactant: { coverage: 0.3, elasticity: 0.25, diffusivity: 0.02 } }),
  Membrane: (scale) => planar(scale, { membrane: { bending: 0.003 }, scheme: "cn" }),
  // It has no cells, so its large problem has ten times the nodes.
  "Surface diffusion": (scale) => {
    const [{ ellipse }] = planar(scale).drops ?? [];
    return planar(scale, {
      flow: "surface-diffusion",
      domain: { x: [0, 1.5] },
      drops: [{ ellipse, nodes: Math.round(400 * scale ** 2) }],
      dt: 1e-6,
      endTime: 1e-6 * STEPS,
    });
  },
  Revolved: (scale) => {
    const drops = [
      { ellipse: { center: [0, 0.5], semiAxes: [0.21, 0.33] }, nodes: Math.round(20 * scale) },
    ];
    return planar(scale, { domain: { geometry: "axisymmetric" }, drops });
  },
  "Three dimensions, 10 steps": (scale) => {
    const finer = Math.cbrt(scale ** 2);
    const ellipsoid = { center: [0.1, 0, 0], semiAxes: [1.2, 0.85, 1] };
    const drops = [{ ellipsoid, nodes: 10 * Math.round(4 * finer) ** 2 + 2 }];
    return {
      preset: "ellipsoid",
      mesh: { h: 3 / Math.round(7 * finer) },
      drops,
      dt: 0.1,
      endTime: 1,
    };
  },
};

/** @type {(scale: number) => number[]} ten times as many for the large problem */
const pointsFor = (scale) =>
  Array.from(
    { length: 2 * Math.round(500 * scale ** 2) },
    (_, k) => ((k * (k % 2 ? 0.569 : 0.755)) % 0.98) + 0.01,
  );

/**
 * Each follows a step, so that nothing is left over from the last call. features.py has the same.
 * @type {Record<string, (simulation: Simulation, points: Float64Array) => unknown>}
 */
const CALLS = {
  state: (simulation) => simulation.state(),
  warnings: (simulation) => simulation.warnings(),
  velocityAt: (simulation, points) => simulation.velocityAt(points),
  pressureAt: (simulation, points) => simulation.pressureAt(points),
  advect: (simulation, points) => simulation.advect(points, 0.1),
  mesh: (simulation) => simulation.mesh(),
  matrices: (simulation) => simulation.matrices(),
  mobility: (simulation) => simulation.mobility(),
  update: (simulation) => simulation.update({ surfaceTension: 4 + Math.random() }),
  snapshot: (simulation) => simulation.snapshot(),
  estimateError: (simulation) => api.estimateError(simulation.scenario()),
  restore: (simulation) => api.Simulation.restore(simulation.snapshot()),
};
/** These calls work on the nodes alone, so their large problem has ten times the nodes too. */
const ON_NODES = ["state", "warnings", "update", "snapshot"];

/** @type {(call: string, scale: number) => ScenarioInput} */
function problemFor(call, scale) {
  // It only copies, which on the usual sizes takes too little time to measure.
  if (call === "mesh") return planar(scale * SCALES[1]);
  if (!ON_NODES.includes(call)) return planar(scale);
  const [{ ellipse }] = planar(scale).drops ?? [];
  return planar(scale, { drops: [{ ellipse, nodes: Math.round(400 * scale ** 2) }], dt: 1e-4 });
}

const REPEATS = 9;

/** @type {(times: number[]) => number} */
const median = (times) => times.sort((a, b) => a - b)[times.length >> 1];

/** @type {(work: () => unknown) => number} milliseconds of the processor, on all threads */
function timed(work) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e3;
}

/** @type {(scenario: ScenarioInput) => number} with the warnings, as the other interfaces ask for them */
function runInNode(scenario) {
  return timed(() => {
    const simulation = new api.Simulation(scenario);
    const { endTime, dt } = simulation.scenario();
    for (let step = Math.round(endTime / dt); step > 0; step--) {
      simulation.step();
      simulation.warnings({ rehearse: false });
    }
    simulation.free();
  });
}

/** @type {(name: string, scale: number) => number} the median */
function callInNode(name, scale) {
  const [simulation, points] = [
    new api.Simulation(problemFor(name, scale)),
    Float64Array.from(pointsFor(scale)),
  ];
  const runs = [simulation];
  const times = Array.from({ length: REPEATS }, () => {
    simulation.step();
    return timed(() => {
      const result = CALLS[name](simulation, points);
      // None is freed until the end, so that a restored run needs new memory, as it does in Python.
      if (result instanceof api.Simulation) runs.push(result);
    });
  });
  for (const run of runs) run.free();
  return median(times);
}

/** @type {(jobs: object[]) => number[]} */
function inPython(jobs) {
  const { stdout, stderr, status } = spawnSync(ensurePython(), ["-B", "benches/features.py"], {
    cwd: root,
    env: { ...process.env, ...unpackWheel() },
    input: JSON.stringify(jobs),
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

const AT_EXIT = `import { isMainThread } from "node:worker_threads";
if (isMainThread) process.on("exit", () => console.error(process.cpuUsage().user + process.cpuUsage().system));`;

/** What a user's script does that the command also does. It prints the wasm's memory in MB. */
const SCRIPT = `import { readFileSync } from "node:fs";
const { instantiate } = WebAssembly;
const { init, resolveScenario, Simulation } = await import("${new URL("../dist/index.js", import.meta.url)}");
const made = [];
WebAssembly.instantiate = (...args) => made[made.push(instantiate(...args)) - 1];
await init();
const memories = (await Promise.all(made)).map((own) => (own.instance ?? own).exports.memory);
const scenario = resolveScenario(readFileSync("scenario.json"));
const simulation = new Simulation(scenario);
while (simulation.step().time < scenario.endTime - scenario.dt / 2) simulation.warnings({ rehearse: false });
console.log(Math.max(...memories.map(({ buffer }) => buffer.byteLength)) / 1e6);`;

/** @type {(folder: string, args: string[], scenario?: ScenarioInput) => [ms: number, printed: string]} */
function inProcess(folder, args, scenario) {
  writeFileSync(join(folder, "scenario.json"), JSON.stringify(scenario ?? {}));
  const hook = ["--import", `data:text/javascript,${encodeURIComponent(AT_EXIT)}`];
  const options = /** @type {const} */ ({ cwd: folder, encoding: "utf8" });
  const { stdout, stderr, status } = spawnSync(process.execPath, [...hook, ...args], options);
  if (status !== 0) throw new Error(stderr);
  return [Number(stderr.trim().split("\n").at(-1)) / 1e3, stdout];
}

/** @type {(...given: Parameters<typeof inProcess>) => number} */
const inCommand = (folder, args, scenario) =>
  inProcess(folder, [join(root, "dist/cli.js"), ...args], scenario)[0];

export async function printFeatures() {
  await api.init();
  /** @type {Map<string, Record<string, number[]>>} */
  const table = new Map();
  /** @type {(row: string, column: string, times: number[]) => void} */
  const note = (row, column, times) => void table.set(row, { ...table.get(row), [column]: times });
  const folder = mkdtempSync(join(tmpdir(), "stokes-lab-bench-"));
  try {
    const run = ["run", "scenario.json"];
    const tiny = { ...planar(0.5), endTime: 0.01 };
    /** @type {(scenario: ScenarioInput) => ReturnType<typeof inProcess>} */
    const inScript = (scenario) =>
      inProcess(folder, ["--input-type=module", "--eval", SCRIPT], scenario);
    note("Start, and one tiny step", "Command", [inCommand(folder, run, tiny)]);
    note("Start, and one tiny step", "Node, whole", [inScript(tiny)[0]]);
    // Before the large runs leave memory for it to use.
    callInNode("restore", 1);
    const restoring = SCALES.map((scale) => callInNode("restore", scale));
    for (const [row, scenario] of Object.entries(RUNS)) {
      // V8 optimises a function only once it has run for a while.
      for (let warming = 0; warming < 6; warming++) runInNode(scenario(1));
      note(
        row,
        "Node",
        SCALES.map((scale) => median([0, 1, 2].map(() => runInNode(scenario(scale))))),
      );
      note(
        row,
        "Command",
        SCALES.map((scale) => inCommand(folder, run, scenario(scale))),
      );
      const scripts = SCALES.map((scale) => inScript(scenario(scale)));
      note(
        row,
        "Node, whole",
        scripts.map(([ms]) => ms),
      );
      note(
        row,
        "Wasm memory, MB",
        scripts.map(([, printed]) => Number(printed)),
      );
    }
    for (const name of Object.keys(CALLS)) {
      callInNode(name, 1);
      note(
        `\`${name}()\``,
        "Node",
        name === "restore" ? restoring : SCALES.map((scale) => callInNode(name, scale)),
      );
    }
    /** @type {[string, (scale: number) => object][]} */
    const jobs = [];
    for (const [row, scenario] of Object.entries(RUNS))
      jobs.push([row, (scale) => ({ scenario: scenario(scale) })]);
    for (const call of Object.keys(CALLS)) {
      jobs.push([
        `\`${call}()\``,
        (scale) => ({ scenario: problemFor(call, scale), call, points: pointsFor(scale) }),
      ]);
    }
    const times = inPython(jobs.flatMap(([, job]) => SCALES.map(job)));
    for (const [k, [row]] of jobs.entries()) note(row, "Python", times.slice(2 * k, 2 * k + 2));

    const checks = SCALES.map((scale) =>
      inCommand(folder, ["check", "scenario.json"], planar(scale)),
    );
    note("`estimateError()`", "Command", checks);
    const saving = [...run, "--vtk", "frames", "--every", "3", "--snapshot", "state"];
    note(
      "A run with 11 VTK frames and a snapshot",
      "Command",
      SCALES.map((scale) => inCommand(folder, saving, planar(scale))),
    );
    note("Building our lessons' site", "Command", [
      inCommand(folder, ["site", join(root, "site/lessons"), "site"]),
    ]);
    const scenarios = Object.entries(RUNS).map(([row, scenario]) => ({
      row,
      sizes: SCALES.map(scenario),
    }));
    for (const [row, found] of await inElement(scenarios)) note(row, "Element", found);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  const columns = ["Node", "Python", "Node, whole", "Command", "Element", "Wasm memory, MB"];
  console.log(
    `\n| Milliseconds: small, large | ${columns.join(" | ")} |\n|---|${"---|".repeat(columns.length)}`,
  );
  for (const [row, cells] of table) {
    const texts = columns.map((column) =>
      cells[column]?.map((ms) => Number(ms.toPrecision(2))).join(", "),
    );
    console.log(`| ${[row, ...texts].join(" | ")} |`);
  }
}
