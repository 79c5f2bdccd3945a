// The build steps that need Rust: the wasm module and the JSON Schema.

import { createHash } from "node:crypto";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { npmBin, root, run, say } from "./shell.mjs";
import { requireRust, settings, wasmPack } from "./toolchain.mjs";

/**
 * Runs `build` unless its outputs exist and were made from inputs with these same contents.
 * @param {string} name
 * @param {string[]} inputs
 * @param {string[]} outputs
 * @param {() => void} build
 */
function unlessCurrent(name, inputs, outputs, build) {
  const hash = createHash("sha256");
  for (const file of ["scripts/build-rust.mjs", "Cargo.lock", ...inputs]) {
    hash.update(file).update(readFileSync(join(root, file)));
  }
  const digest = hash.digest("hex");
  const stamp = `build/${name}.sha256`;
  const present = [stamp, ...outputs].every((file) => existsSync(join(root, file)));
  if (present && readFileSync(join(root, stamp), "utf8") === digest) return;
  mkdirSync(join(root, "build"), { recursive: true });
  rmSync(join(root, stamp), { force: true });
  build();
  writeFileSync(join(root, stamp), digest);
}

/** Makes build/stokes_lab.wasm, and its JavaScript glue and types. */
export function buildWasm() {
  const { target, "out-dir": glue, "wasm-opt": optimise } = settings.build;
  const sources = readdirSync(join(root, "src"), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".rs"))
    .map((file) => join("src", file))
    .sort();
  const inputs = [...sources, "Cargo.toml", ".cargo/config.toml", "wasm-pack.toml"];
  const module = "build/stokes_lab.wasm";
  unlessCurrent("wasm", inputs, [module, `${glue}/stokes_lab.js`], () => {
    say("Compiling the solver to WebAssembly");
    // wasm-pack would download a wasm-opt of its own, or silently go without.
    wasmPack("build", ["--release", "--no-opt", "--no-pack", "--target", target, "-d", glue]);
    const args = [...optimise, "--strip-debug", `${glue}/stokes_lab_bg.wasm`, "-o", module];
    run(...npmBin("binaryen", args, "wasm-opt"));
  });
}

/** Makes dist/scenario.schema.json from the Rust types. */
export function buildSchema() {
  const inputs = ["scripts/schema/main.rs", "src/scenario/types.rs", "src/scenario/presets.rs"];
  const schema = "build/scenario.schema.json";
  unlessCurrent("schema", inputs, [schema], () => {
    say("Generating the scenario's JSON Schema");
    requireRust();
    run("cargo", ["run", "--quiet", "--package", "scenario-schema", "--", schema]);
  });
  cpSync(join(root, schema), join(root, "dist/scenario.schema.json"));
}
