// Someone else's project, in an empty folder outside the checkout.

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { marked } from "marked";
import { serve } from "../../cli/server.mjs";
import { launchChromium } from "../../scripts/chromium.mjs";
import { exe, npm, npmBin, root } from "../../scripts/shell.mjs";

/** Five Euler steps, whose energy comes from an independent scikit-fem implementation. */
const { scenario: given, expected } = JSON.parse(
  readFileSync(join(root, "tests/data/discrete.json")),
).euler;

export const scenario = { preset: "ellipse", ...given };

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

const TYPED_ELEMENT = `
  import "stokes-lab/element";
  const lab = document.createElement("stokes-lab");
  lab.scenario = { preset: "shear" };
  export const dt: number | undefined = lab.scenario?.dt;
  addEventListener("stokes-step", ({ detail }) => detail.energy - (detail.compared?.energy ?? 0));
  lab.addEventListener("stokes-error", ({ detail }) => detail.code === "damaged-link");
  export const { reports } = await StokesLab.run({ endTime: 1 });
  // @ts-expect-error
  lab.update({ scheme: "rk4" });
  // @ts-expect-error
  lab.addEventListener("stokes-step", ({ detail }) => detail.energie);
`;

export const pathWithoutRust = process.env.PATH.split(delimiter)
  .filter(
    (folder) => folder === dirname(process.execPath) || !existsSync(join(folder, `cargo${exe}`)),
  )
  .join(delimiter);

/** The code blocks of one section of a page of the manual. */
export function recipe(page, heading) {
  const manual = readFileSync(join(root, "docs", page), "utf8");
  const section = manual.slice(manual.indexOf(`${heading}\n`));
  const tokens = marked.lexer(section).slice(1);
  const end = tokens.findIndex(({ type }) => type === "heading");
  return tokens
    .slice(0, end < 0 ? undefined : end)
    .filter(({ type }) => type === "code")
    .map(({ text }) => text);
}

/** Runs `action` with a page that must raise no error. */
export async function withPage(action) {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 1400 } });
    page.setDefaultTimeout(120_000);
    // Themes and notebooks ask for fonts and updates; nothing of ours may need the network.
    await page.route(
      ({ hostname }) => hostname !== "127.0.0.1",
      (route) => route.abort(),
    );
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    await action(page).finally(() => assert.deepEqual(errors, []));
  } finally {
    await browser.close();
  }
}

/** Waits until the page's first figure has taken a step. */
export async function assertPlays(page) {
  const lab = page.locator("stokes-lab").first();
  await lab.locator("canvas").first().scrollIntoViewIfNeeded();
  await page.waitForFunction((element) => element.state?.step > 0, await lab.elementHandle());
  return lab;
}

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

  /** Starts a server or other lasting program, which ends with the test. */
  start(t, [program, args], env = {}) {
    const child = spawn(program, args, { cwd: this.folder, env: { ...process.env, ...env } });
    const closed = once(child, "close");
    let printed = "";
    for (const stream of [child.stdout, child.stderr])
      stream.on("data", (text) => (printed += text));
    t.after(() => child.kill() && once(child, "exit"));
    const says = async (pattern) => {
      while (!pattern.test(printed)) {
        assert.equal(child.exitCode ?? child.signalCode, null, printed);
        await setTimeout(50);
      }
      return pattern.exec(printed)[0];
    };
    return { child, says, finished: closed.then(([status]) => ({ status, printed })) };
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

  /** Checks our declarations too. */
  typeCheck(file, text, options) {
    this.write(file, text);
    const compilerOptions = {
      strict: true,
      noEmit: true,
      module: "nodenext",
      types: [],
      ...options,
    };
    this.write("tsconfig.json", JSON.stringify({ compilerOptions, files: [file] }));
    this.run(npmBin("typescript", ["-p", "."], "tsc"));
  }

  /** The API needs neither the DOM's nor Node's types. */
  assertTypeChecks() {
    for (const module of ["nodenext", "preserve"]) {
      this.typeCheck("typed.ts", TYPED, { module, lib: ["es2022"] });
    }
    this.typeCheck("element.ts", TYPED_ELEMENT, { lib: ["es2022", "dom"] });
  }

  /** The program and first arguments of `npx stokes-lab`. */
  command(...args) {
    const bin = exe ? "stokes-lab/dist/cli.js" : ".bin/stokes-lab";
    const path = join(this.folder, "node_modules", bin);
    return exe ? [process.execPath, [path, ...args]] : [path, args];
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
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 10 });
  }
}

export function assertAppRunsAt(url) {
  return withPage(async (page) => {
    await page.goto(url);
    const energies = await page.waitForFunction(() => window.energies);
    for (const energy of await energies.jsonValue()) assertEnergy(energy);
    assert.ok(await page.evaluate(() => Boolean(customElements.get("stokes-lab"))));
  });
}

export function newConsumer(t) {
  const consumer = new Consumer();
  t.after(() => consumer.remove());
  return consumer;
}
