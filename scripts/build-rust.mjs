// The build steps that need Rust: the wasm module, its packed form, and the JSON Schema.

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
import { homedir } from "node:os";
import { join } from "node:path";
import { exe, npmBin, root, run, runBeside, say } from "./shell.mjs";
import { ensureToolchain, requireRust, settings, TARGET, targetDir } from "./toolchain.mjs";

/**
 * Runs `build` unless its outputs exist and were made from inputs with these same contents.
 * @param {string} name
 * @param {string[]} inputs
 * @param {string[]} outputs
 * @param {() => Promise<void>} build
 */
async function unlessCurrent(name, inputs, outputs, build) {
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
  await build();
  writeFileSync(join(root, stamp), digest);
}

/**
 * Compiles the programs of scripts/ at once, so that they share their dependencies.
 * @returns {Promise<(name: string) => string>} the path of each
 */
async function buildTools() {
  requireRust();
  const folder = join(targetDir, "scripts");
  const packages = ["bindings", "scenario-schema", "pack-xz"].flatMap((name) => [
    "--package",
    name,
  ]);
  await runBeside("cargo", [
    "build",
    "--quiet",
    "--profile",
    "tools",
    "--target-dir",
    folder,
    ...packages,
  ]);
  return (name) => join(folder, "tools", name + exe);
}

/** The panics of a bad index, a division by zero, a `RefCell` in use and a lack of memory. */
const ROUTINE_PANICS =
  /::(panic_(bounds_check|const_\w+|already\w+)|(slice_index|len_mismatch)_fail|handle_(alloc_)?error|capacity_overflow)$/;

/**
 * Makes those panics plain traps. The checks stay, but their thousands of calls lose the arguments
 * that name a line, which is 10 kB of the packed module. A native build still names it.
 * @param {string} from
 * @param {string} to
 */
async function trapRoutinePanics(from, to) {
  const { default: binaryen } = await import("binaryen");
  const module = binaryen.readBinary(readFileSync(join(root, from)));
  for (let index = 0; index < module.getNumFunctions(); index++) {
    const found = module.getFunctionByIndex(index);
    if (!ROUTINE_PANICS.test(binaryen.getFunctionInfo(found).name)) continue;
    // Its types leave this class out.
    Reflect.get(binaryen, "Function").setBody(found, module.unreachable());
  }
  // wasm-opt orders the functions by their names.
  binaryen.setDebugInfo(true);
  writeFileSync(join(root, to), module.emitBinary());
}

/** Makes build/stokes_lab.wasm, and its JavaScript glue and types. */
export async function buildWasm() {
  const { "out-dir": glue, rustc, "wasm-opt": optimise } = settings.build;
  const sources = readdirSync(join(root, "src"), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".rs"))
    .map((file) => join("src", file))
    .sort();
  const inputs = [
    ...sources,
    "Cargo.toml",
    ".cargo/config.toml",
    "wasm-pack.toml",
    "scripts/bindings/main.rs",
  ];
  const module = "build/stokes_lab.wasm";
  await unlessCurrent("wasm", inputs, [module, `${glue}/stokes_lab.js`], async () => {
    const env = ensureToolchain();
    say("Compiling the solver to WebAssembly (a few minutes the first time)");
    // Panic messages name their source files, which must not give away the builder's folders.
    const registry = join(process.env.CARGO_HOME || join(homedir(), ".cargo"), "registry", "src");
    const remap = `target.${TARGET}.rustflags=${JSON.stringify([`--remap-path-prefix=${registry}=`])}`;
    const library = ["--lib", "--crate-type", "cdylib", "--release", "--target", TARGET];
    const build = ["rustc", "--quiet", ...library, "--config", remap, "--", ...rustc];
    // The solver's last stage keeps only one core busy.
    const [tool] = await Promise.all([buildTools(), runBeside("cargo", build, { env })]);
    run(tool("bindings"), [join(env.CARGO_TARGET_DIR, TARGET, "release/stokes_lab.wasm"), glue]);
    say("Optimising it");
    const strip = ["--strip-debug", "--strip-producers", "--strip-target-features"];
    await trapRoutinePanics(`${glue}/stokes_lab_bg.wasm`, module);
    const args = [...optimise, ...strip, module, "-o", module];
    run(...npmBin("binaryen", args, "wasm-opt"));
  });
}

/** Makes dist/scenario.schema.json from the Rust types. */
export async function buildSchema() {
  const inputs = ["scripts/schema/main.rs", "src/scenario/types.rs", "src/scenario/presets.rs"];
  const schema = "build/scenario.schema.json";
  await unlessCurrent("schema", inputs, [schema], async () => {
    say("Generating the scenario's JSON Schema");
    run((await buildTools())("scenario-schema"), [schema]);
  });
  cpSync(join(root, schema), join(root, "dist/scenario.schema.json"));
}

/** @returns {Promise<Buffer>} build/stokes_lab.wasm as xz */
export async function packWasm() {
  const [module, packed] = ["build/stokes_lab.wasm", "build/stokes_lab.wasm.xz"];
  await unlessCurrent("xz", ["scripts/xz/main.rs", module], [packed], async () => {
    run((await buildTools())("pack-xz"), [module, packed]);
  });
  return readFileSync(join(root, packed));
}
