// Someone else's project, in an empty folder outside the checkout.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { serve } from "../../cli/server.mjs";
import { launchChromium } from "../../scripts/chromium.mjs";
import { exe, npm, npmBin, root } from "../../scripts/shell.mjs";

/** Five Euler steps, whose energy comes from an independent scikit-fem implementation. */
const { scenario, expected } = JSON.parse(
  readFileSync(join(root, "tests/data/discrete.json")),
).euler;

export { scenario };

export function assertEnergy(printed) {
  assert.ok(Math.abs(Number(printed) - expected.energy) < 1e-7, `the energy is ${printed}`);
}

/** A module that takes those steps and leaves their `energy`. */
const steps = (from) => `
  import { init, Simulation } from "${from}";
  await init();
  const sim = new Simulation(${JSON.stringify(scenario)});
  for (let m = 0; m < 5; m++) sim.step();
  const { energy } = sim.state();
  sim.free();
`;

const TYPED = `
  import { init, presets, resolveScenario, Simulation, StokesError } from "stokes-lab";
  import type { DropState, MeshState, Report, Scenario, ScenarioInput, State, Warning } from "stokes-lab";
  await init();
  const input: ScenarioInput = {
    preset: presets()[0] ?? "ellipse",
    domain: { walls: { shear: 1 }, hole: null },
    drops: [{ ellipse: { center: [0.5, 0.5], semiAxes: [0.2, 0.1] } }],
  };
  const scenario: Scenario = resolveScenario(input);
  const sim = new Simulation(scenario);
  const report: Report = sim.step();
  const state: State = sim.state();
  const drops: DropState[] = state.drops;
  const mesh: MeshState = sim.mesh();
  const warnings: Warning[] = sim.warnings();
  export const all = [report.lambdaVolume, drops, mesh.triangles.subarray(3), warnings];
  export const contact = (error: unknown) => error instanceof StokesError && error.code === "contact";
  // @ts-expect-error
  sim.update({ scheme: "rk4" });
  // @ts-expect-error
  sim.update({ mesh: { size: 1 } });
  // @ts-expect-error
  export const text: string = report.energy;
`;

export const pathWithoutRust = process.env.PATH.split(delimiter)
  .filter(
    (folder) => folder === dirname(process.execPath) || !existsSync(join(folder, `cargo${exe}`)),
  )
  .join(delimiter);

export class Consumer {
  folder = mkdtempSync(join(tmpdir(), "stokes-lab-consumer-"));

  constructor() {
    this.write("package.json", '{ "private": true, "type": "module" }');
  }

  write(file, text) {
    mkdirSync(dirname(join(this.folder, file)), { recursive: true });
    writeFileSync(join(this.folder, file), text);
  }

  run([program, args], env = {}) {
    const options = { cwd: this.folder, env: { ...process.env, ...env }, encoding: "utf8" };
    const { status, stdout, stderr } = spawnSync(program, args, options);
    assert.equal(status, 0, `${program} ${args.join(" ")}\n${stdout}${stderr}`);
    return stdout;
  }

  /** Packs what is in dist/ and installs it, offline and with no Rust in reach. */
  installTarball() {
    const packed = this.run(npm(["pack", "--ignore-scripts", "--silent", root]));
    const tarball = packed.trim().split("\n").at(-1);
    this.run(npm(["install", "--offline", `./${tarball}`]), { PATH: pathWithoutRust });
  }

  assertStepsInNode() {
    this.write("node.js", `${steps("stokes-lab")} console.log(String(energy));`);
    assertEnergy(this.run([process.execPath, ["node.js"]], { PATH: pathWithoutRust }));
  }

  /** With neither the DOM's nor Node's types, and our declarations checked too. */
  assertTypeChecks() {
    this.write("typed.ts", TYPED);
    for (const module of ["nodenext", "preserve"]) {
      const compilerOptions = { strict: true, noEmit: true, module, lib: ["es2022"], types: [] };
      this.write("tsconfig.json", JSON.stringify({ compilerOptions, files: ["typed.ts"] }));
      this.run(npmBin("typescript", ["-p", "."], "tsc"));
    }
  }

  /** A page that steps on its own thread and in a worker, and registers the element. */
  writeApp(api = "stokes-lab", element = "stokes-lab/element") {
    this.write("worker.js", `${steps(api)} postMessage(energy);`);
    this.write(
      "main.js",
      `import "${element}"; ${steps(api)}
      const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
      worker.onmessage = ({ data }) => { window.energies = [energy, data]; };`,
    );
    this.write("index.html", '<!doctype html><script type="module" src="./main.js"></script>');
  }

  async assertAppRuns(subfolder) {
    const server = await serve(join(this.folder, subfolder));
    try {
      await assertAppRunsAt(server.url);
    } finally {
      await server.close();
    }
  }

  remove() {
    rmSync(this.folder, { recursive: true, force: true });
  }
}

export async function assertAppRunsAt(url) {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    await page.goto(url);
    const energies = await page
      .waitForFunction(() => window.energies, null, { timeout: 120_000 })
      .finally(() => assert.deepEqual(errors, []));
    for (const energy of await energies.jsonValue()) assertEnergy(energy);
    assert.ok(await page.evaluate(() => Boolean(customElements.get("stokes-lab"))));
  } finally {
    await browser.close();
  }
}
