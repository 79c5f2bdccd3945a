// `node benches/spatial.mjs DIR`: a step in three dimensions against the build in another `dist` folder.
// The two take each step in turn, so that both meet the same drift. Needs `npm run build`.

import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { main, root } from "../scripts/shell.mjs";

/** @typedef {typeof import("../dist/index.js")} Api */
/** @typedef {import("../dist/index.js").ScenarioInput} ScenarioInput */

const STEPS = 20;
/** The first round only warms the engine up. */
const ROUNDS = 4;

/** @type {(dist: string) => Promise<Api>} */
async function load(dist) {
  /** @type {Api} */
  const api = await import(String(pathToFileURL(resolve(dist, "index.js"))));
  await api.init();
  return api;
}

/** @type {(apis: Api[], scenario: ScenarioInput) => { ms: number, faster: number, apart: number }} */
function round(apis, scenario) {
  const [simulations, times] = [apis.map((api) => new api.Simulation(scenario)), [0, 0]];
  for (let step = 0; step < STEPS; step++) {
    for (const [side, simulation] of simulations.entries()) {
      const start = performance.now();
      simulation.step();
      times[side] += performance.now() - start;
    }
  }
  const [ours, theirs] = simulations.map((simulation) => simulation.state().drops[0].nodes);
  for (const simulation of simulations) simulation.free();
  const apart = Math.max(...ours.map((x, k) => Math.abs(x - theirs[k])));
  return { ms: times[0] / STEPS, faster: times[1] / times[0], apart };
}

main(async () => {
  if (!process.argv[2]) throw new Error("Name the other build's dist folder.");
  const apis = [await load(join(root, "dist")), await load(process.argv[2])];
  console.log("| Preset | Scheme | Viscosity ratio | ms | Times as fast | Nodes apart |");
  console.log("|---|---|---|---|---|---|");
  for (const preset of ["ellipsoid", "sheared-drop"]) {
    for (const scheme of /** @type {const} */ (["euler", "cn"])) {
      for (const viscosity of [1, 5, 0.2]) {
        const scenario = { preset, scheme, inside: { viscosity } };
        const rounds = Array.from({ length: ROUNDS }, () => round(apis, scenario)).slice(1);
        const { ms, faster, apart } = rounds.sort((a, b) => a.faster - b.faster)[
          rounds.length >> 1
        ];
        const figures = [ms.toPrecision(2), faster.toFixed(2), apart.toExponential(1)];
        console.log(`| ${[preset, scheme, viscosity, ...figures].join(" | ")} |`);
      }
    }
  }
});
