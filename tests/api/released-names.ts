// Every JavaScript name of the first release, with its type. Never edit a line to make it pass.

import type {
  DropState,
  MeshState,
  Report,
  Scenario,
  ScenarioInput,
  State,
  Warning,
} from "../../dist/index.js";
import { init, presets, resolveScenario, Simulation, StokesError } from "../../dist/index.js";

function check(what: string, holds: boolean): void {
  if (!holds) throw new Error(`No longer true: ${what}`);
}

function finite(what: string, ...values: number[]): void {
  check(`${what} are numbers`, values.length > 0 && values.every(Number.isFinite));
}

function failure(action: () => unknown): StokesError {
  try {
    action();
  } catch (error) {
    if (error instanceof StokesError) return error;
  }
  throw new Error(`No StokesError came from ${action}`);
}

await init();

const names: string[] = presets();
for (const preset of [
  ..."ellipse rising-bubble expanding-bubble static-drop shear two-drops star horseshoe".split(" "),
  ..."paper/ellipse paper/rising-bubble paper/expanding-bubble".split(" "),
]) {
  check(preset, names.includes(preset) && resolveScenario({ preset }).version === 1);
}

const input: ScenarioInput = {
  preset: "ellipse",
  version: 1,
  domain: { x: [0, 2], y: [0, 1], walls: "no-slip", hole: null },
  mesh: { kind: "unfitted", h: 0.125, pressure: "P1+P0", xfem: true, cutCells: "fraction" },
  drops: [
    { ellipse: { center: [0.5, 0.5], semiAxes: [0.3, 0.2] }, nodes: 20, spacing: "angle" },
    {
      polygon: [
        [1.2, 0.3],
        [1.8, 0.3],
        [1.5, 0.8],
      ],
      nodes: 18,
      spacing: "arclength",
    },
  ],
  inside: { viscosity: 1, density: 1 },
  outside: { viscosity: 2, density: 2 },
  surfaceTension: 1,
  gravity: [0, -1],
  scheme: "euler",
  preserve: "both",
  predictor: "bgn",
  dt: 0.01,
  endTime: 1,
};
const choices: ScenarioInput[] = [
  { domain: { walls: { shear: 1 } } },
  { domain: { walls: { source: 0.1 }, hole: { x: [0.4375, 0.5625], y: [0.4375, 0.5625] } } },
  { mesh: { kind: "fitted", pressure: "P0", xfem: false, cutCells: "mean" } },
  { mesh: { pressure: "P1" }, scheme: "cn", preserve: "energy", predictor: "euler" },
  { scheme: "bdf2", preserve: "volume" },
  { preserve: "none" },
];
for (const choice of choices) finite("a choice's steps", resolveScenario(choice).dt);

const scenario: Scenario = resolveScenario(input);
const corners: [number, number][] = scenario.drops[1].polygon ?? [];
finite("a polygon's points", ...corners.flat());
const text = JSON.stringify(scenario);
for (const file of [text, Uint8Array.from(text, (character) => character.charCodeAt(0))]) {
  check("files resolve", JSON.stringify(resolveScenario(file)) === text);
}

new Simulation().free();
const sim = new Simulation(scenario);
const r: Report = sim.step();
finite("a report's values", r.step, r.time, r.energy, r.volume, r.dissipation, r.work);
finite("its sums", r.dissipated, r.workDone, r.energyResidual, r.volumeResidual, r.volumeDrift);
finite("its multipliers", r.lambdaEnergy, r.lambdaVolume[0], r.lambdaVolume[1], r.newtonIterations);
const enforced: "both" | "energy" | "volume" | "none" = r.enforced;
check("enforced", enforced === "both" || enforced === "volume");

const state: State = sim.state();
const drop: DropState = state.drops[0];
const [x, y]: [number, number] = drop.centroid;
finite("a state's values", state.time, state.step, state.energy, state.volume);
finite("a drop's values", drop.perimeter, drop.area, x, y);
const mesh: MeshState = sim.mesh();
const triangles: Uint32Array = mesh.triangles;
check("triangles", triangles instanceof Uint32Array && mesh.remeshes === 0);
const arrays: Float64Array[] = [
  drop.nodes,
  drop.curvature,
  mesh.vertices,
  mesh.inside,
  sim.velocityAt([x, y]),
  sim.pressureAt(Float64Array.of(x, y)),
  sim.advect([x, y], 0.1),
];
for (const array of arrays) check("arrays", array instanceof Float64Array && array.length > 0);

const circle = (centre: number, radius: number, nodes: number): Partial<Scenario["drops"][0]> => ({
  ellipse: { center: [centre, 0.5], semiAxes: [radius, radius] },
  nodes,
});
sim.update({ drops: [circle(0.5, 0.05, 8), circle(1.5, 0.25, 96)] });
check("update", sim.scenario().drops[1].nodes === 96 && sim.state().step === 1);
const warnings: Warning[] = sim.warnings();
const advice: Warning["code"][] = ["small-drop", "crowded-nodes", "under-resolved"];
for (const code of advice.slice(0, 2)) {
  const warning = warnings.find((found) => found.code === code);
  check(code, !!warning?.message && warning.at.length === 2);
}

const overlap = failure(() => sim.update({ domain: { x: [0, 0.5] } }));
check("errors", overlap instanceof Error && overlap.name === "StokesError" && !!overlap.message);
finite("an error's place", ...(overlap.at ?? []));
check("invalid-scenario", overlap.code === "invalid-scenario");
check("too-large", failure(() => resolveScenario({ mesh: { h: 1e-6 } })).code === "too-large");
sim.free();
check("invalid-argument", failure(() => sim.step()).code === "invalid-argument");
for (const code of ["contact", "no-convergence"] as const) {
  check(code, new StokesError(code, "A message.", [0, 0]).code === code);
}
