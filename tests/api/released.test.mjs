import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { init, resolveScenario, Simulation } from "../../dist/index.js";
import { npmBin, root } from "../../scripts/shell.mjs";
import { assertFiveSteps, assertHolds, RELEASED } from "./released.mjs";

await init();

function assertSteps(sim, steps, recorded) {
  const reports = Array.from({ length: steps }, () => sim.step());
  const nodes = sim.state().drops.map((drop) => [...drop.nodes]);
  assertFiveSteps(reports.at(-1), nodes, recorded);
}

for (const [name, { file, afterFiveSteps }] of RELEASED) {
  test(`the released file "${name}" gives its recorded five steps`, () => {
    const scenario = resolveScenario(Buffer.from(JSON.stringify(file)));
    assertHolds(scenario, file);
    assertSteps(new Simulation(scenario), 5, afterFiveSteps);
  });
}

for (const [name, { snapshotAfterTwoSteps, afterFiveSteps }] of RELEASED) {
  if (!snapshotAfterTwoSteps) continue;
  test(`the released snapshot "${name}" goes on as recorded, also when saved again`, () => {
    const sim = Simulation.restore(Buffer.from(snapshotAfterTwoSteps, "base64"));
    assertSteps(Simulation.restore(sim.snapshot()), 3, afterFiveSteps);
    assertSteps(sim, 3, afterFiveSteps);
  });
}

test("a program that uses every name of the first release compiles and runs", (t) => {
  const folder = mkdtempSync(join(tmpdir(), "stokes-lab-released-"));
  t.after(() => rmSync(folder, { recursive: true }));
  for (const file of ["index.js", "index.d.ts"]) {
    copyFileSync(join(root, "dist", file), join(folder, file));
  }
  const program = readFileSync(new URL("released-names.ts", import.meta.url), "utf8");
  const compilerOptions = { strict: true, module: "nodenext", lib: ["es2022"], types: [] };
  writeFileSync(join(folder, "program.ts"), program.replaceAll("../../dist/", "./"));
  writeFileSync(join(folder, "package.json"), '{"type": "module"}');
  writeFileSync(
    join(folder, "tsconfig.json"),
    JSON.stringify({ compilerOptions, files: ["program.ts"] }),
  );
  for (const command of [
    npmBin("typescript", ["-p", "."], "tsc"),
    [process.execPath, ["program.js"]],
  ]) {
    const { status, stdout, stderr } = spawnSync(...command, { cwd: folder, encoding: "utf8" });
    assert.equal(status, 0, stdout + stderr);
  }
});
