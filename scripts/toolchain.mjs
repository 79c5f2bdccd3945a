// Finds or installs what compiles Rust to WebAssembly. Where only package registries can be
// reached, Debian's Rust stands in for rustup's target and `cargo install` for prebuilt tools.

import { existsSync, readFileSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { parse } from "smol-toml";
import { cache, npm, output, root, run, say, which } from "./shell.mjs";

/**
 * @typedef {object} Settings
 * @property {{ "out-dir": string, rustc: string[], "wasm-opt": string[] }} build
 * @property {{ browser: string }} test
 * @property {{ "wasm-pack": string }} tools
 */

/** @typedef {Record<string, string>} Env */

export const TARGET = "wasm32-unknown-unknown";

/** @type {(file: string) => unknown} */
const readToml = (file) => parse(readFileSync(join(root, file), "utf8"));

export const settings = /** @type {Settings} */ (readToml("wasm-pack.toml"));

const debian = process.env.WASM_TOOLCHAIN_DIR || join(cache, "debian-wasm-toolchain");
/** Our own prefix, so that we never replace a version that the user installed. */
const tools = join(cache, "stokes-lab");

export const targetDir = resolve(root, process.env.CARGO_TARGET_DIR || "target");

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
  return output("rustup", ["target", "add", TARGET]) !== undefined;
}

/** @returns {Env} for every cargo or wasm-pack command that targets wasm */
export function ensureToolchain() {
  requireRust();
  const path = [join(tools, "bin"), process.env.PATH];
  if (!ensureSystemTarget()) {
    if (!existsSync(join(debian, "complete"))) {
      if (!which("apt-get")) {
        throw new Error(`Rust has no ${TARGET} target. Run: rustup target add ${TARGET}`);
      }
      say("Building a wasm32 toolchain from Debian's Rust instead (once, about 2 minutes)");
      run("bash", ["scripts/debian-wasm-toolchain.sh", debian]);
    }
    path.unshift(join(debian, "bin"));
  }
  /** @type {Env} */
  const env = {
    PATH: path.join(delimiter),
    // Two compilers that shared a folder would keep rebuilding each other's macros.
    CARGO_TARGET_DIR: join(targetDir, "wasm"),
  };
  // RUSTFLAGS would silently replace the flags of .cargo/config.toml.
  if (process.env.RUSTFLAGS !== undefined) {
    env.RUSTFLAGS = `${process.env.RUSTFLAGS} -C target-feature=+simd128`;
  }
  return env;
}

/**
 * @param {string} crate
 * @param {string} version
 * @param {string[]} flags
 */
function cargoInstall(crate, version, flags) {
  say(`Compiling ${crate} ${version} for the tests (once, some minutes)`);
  run("cargo", ["install", "--quiet", "--force", "--root", tools, `${crate}@${version}`, ...flags]);
}

/**
 * @param {string | undefined} printed a program's answer to `--version`
 * @param {string} least
 * @returns {boolean}
 */
export function isAtLeast(printed, least) {
  const version = printed?.match(/\d+\.\d+\.\d+/)?.[0];
  return !!version && version.localeCompare(least, "en", { numeric: true }) >= 0;
}

/**
 * @param {Env} env
 * @returns {string[]} the program and any leading arguments
 */
function ensureWasmPack(env) {
  const version = settings.tools["wasm-pack"];
  const prebuilt = [process.execPath, join(tools, "node_modules/wasm-pack/run.js")];
  /** @type {(command: string[]) => boolean} */
  const serves = ([program, ...leading]) =>
    isAtLeast(output(program, [...leading, "--version"], { env }), version);
  const found = [["wasm-pack"], prebuilt].find(serves);
  if (found) return found;
  // The package downloads its program from outside the registry, which may be out of reach.
  output(...npm(["install", "--prefix", tools, "--no-save", `wasm-pack@${version}`]));
  if (serves(prebuilt)) return prebuilt;
  // It only starts other programs, so it needs no optimising.
  cargoInstall("wasm-pack", version, ["--locked", "--debug"]);
  return ["wasm-pack"];
}

/** @param {Env} env */
function ensureWasmBindgen(env) {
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
 * @param {"build" | "test"} command
 * @param {string[]} args
 * @param {Env} [more]
 */
export function wasmPack(command, args, more = {}) {
  const env = ensureToolchain();
  const [program, ...leading] = ensureWasmPack(env);
  // Where wasm-pack could be downloaded, it can download wasm-bindgen too.
  const downloads = leading.length > 0;
  if (!downloads) ensureWasmBindgen(env);
  const mode = ["--mode", downloads ? "normal" : "no-install"];
  run(program, [...leading, "--log-level", "warn", command, ...mode, ...args], {
    env: { ...env, ...more },
  });
}
