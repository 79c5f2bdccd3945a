// Finds or installs what compiles Rust to WebAssembly. Where only package registries can be
// reached, Debian's Rust stands in for rustup's target and `cargo install` for prebuilt tools.

import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { parse } from "smol-toml";
import { attempt, npm, output, root, run, say, which } from "./shell.mjs";

/**
 * @typedef {object} Settings
 * @property {{ target: string, "out-dir": string, "wasm-opt": string[] }} build
 * @property {{ browser: string }} test
 * @property {{ "wasm-pack": string }} tools
 */

/**
 * @typedef {object} Toolchain
 * @property {Record<string, string>} env for every cargo or wasm-pack command that targets wasm
 * @property {boolean} registriesOnly whether downloads from elsewhere are known to fail
 */

export const TARGET = "wasm32-unknown-unknown";

/** @type {(file: string) => unknown} */
const readToml = (file) => parse(readFileSync(join(root, file), "utf8"));

export const settings = /** @type {Settings} */ (readToml("wasm-pack.toml"));

const cache = process.env.XDG_CACHE_HOME || join(homedir(), ".cache");
const debian = process.env.WASM_TOOLCHAIN_DIR || join(cache, "debian-wasm-toolchain");
/** Our own prefix, so that we never replace a version that the user installed. */
const tools = join(cache, "stokes-lab");

/** Stops with instructions if there is no Rust. */
export function requireRust() {
  if (output("cargo", ["--version"])) return;
  throw new Error("Building stokes-lab needs Rust. Install it with rustup, then try again.");
}

/** @returns {boolean} whether the system's Rust has the target, or could be given it */
function ensureSystemTarget() {
  const libraries = output("rustc", ["--print", "target-libdir", "--target", TARGET]);
  if (libraries && existsSync(libraries)) return true;
  if (existsSync(join(debian, "complete")) || !which("rustup")) return false;
  say(`Adding the ${TARGET} target to Rust`);
  return attempt("rustup", ["target", "add", TARGET]);
}

/** @returns {Toolchain} */
export function ensureToolchain() {
  requireRust();
  const path = [join(tools, "bin"), process.env.PATH];
  const registriesOnly = !ensureSystemTarget();
  if (registriesOnly) {
    if (!existsSync(join(debian, "complete"))) {
      if (!which("apt-get")) {
        throw new Error(`Rust has no ${TARGET} target. Run: rustup target add ${TARGET}`);
      }
      say("Building a wasm32 toolchain from Debian's Rust instead (once, about 2 minutes)");
      run("bash", ["scripts/debian-wasm-toolchain.sh", debian]);
    }
    path.unshift(join(debian, "bin"));
  }
  /** @type {Record<string, string>} */
  const env = {
    PATH: path.join(delimiter),
    // Two compilers that shared a folder would keep rebuilding each other's macros.
    CARGO_TARGET_DIR: join(process.env.CARGO_TARGET_DIR || join(root, "target"), "wasm"),
  };
  // RUSTFLAGS would silently replace the flags of .cargo/config.toml.
  if (process.env.RUSTFLAGS !== undefined) {
    env.RUSTFLAGS = `${process.env.RUSTFLAGS} -C target-feature=+simd128`;
  }
  return { env, registriesOnly };
}

/**
 * @param {string} crate
 * @param {string} version
 * @param {string[]} flags
 */
function cargoInstall(crate, version, flags) {
  say(`Compiling ${crate} ${version} (once, about 4 minutes)`);
  run("cargo", ["install", "--quiet", "--root", tools, `${crate}@${version}`, ...flags]);
}

/**
 * @param {Toolchain} toolchain
 * @returns {string[]} the program and any leading arguments
 */
function ensureWasmPack({ env, registriesOnly }) {
  if (output("wasm-pack", ["--version"], { env })) return ["wasm-pack"];
  const version = settings.tools["wasm-pack"];
  if (!registriesOnly) {
    const launcher = join(tools, "node_modules/wasm-pack/run.js");
    if (!existsSync(launcher)) {
      say(`Downloading wasm-pack ${version}`);
      attempt(...npm(["install", "--prefix", tools, "--no-save", `wasm-pack@${version}`]));
    }
    if (output(process.execPath, [launcher, "--version"])) return [process.execPath, launcher];
  }
  cargoInstall("wasm-pack", version, ["--locked"]);
  return ["wasm-pack"];
}

/** @param {Toolchain} toolchain */
function ensureWasmBindgen({ env }) {
  const lock = /** @type {{ package: { name: string, version: string }[] }} */ (
    readToml("Cargo.lock")
  );
  const version = lock.package.find(({ name }) => name === "wasm-bindgen")?.version;
  if (!version) throw new Error("Cargo.lock lists no wasm-bindgen. Run: cargo generate-lockfile");
  if (output("wasm-bindgen", ["--version"], { env })?.split(" ")[1] === version) return;
  // Its published lock file does not always resolve, hence no --locked.
  cargoInstall("wasm-bindgen-cli", version, []);
}

/**
 * Runs wasm-pack. It downloads wasm-bindgen by itself where it can.
 * @param {"build" | "test"} command
 * @param {string[]} args
 * @param {Record<string, string>} [env]
 */
export function wasmPack(command, args, env = {}) {
  const toolchain = ensureToolchain();
  const [program, ...leading] = ensureWasmPack(toolchain);
  if (toolchain.registriesOnly) ensureWasmBindgen(toolchain);
  const mode = ["--mode", toolchain.registriesOnly ? "no-install" : "normal"];
  run(program, [...leading, "--log-level", "warn", command, ...mode, ...args], {
    env: { ...toolchain.env, ...env },
  });
}
