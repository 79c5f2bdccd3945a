// `npm test`: builds, then runs every check. `--only a,b` runs just the named ones below.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, openSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { ensureDependencies } from "./dependencies.mjs";
import { ensurePython, unpackWheel } from "./python.mjs";
import { main, npmBin, output, root, run, say, selectSteps } from "./shell.mjs";

/**
 * Minimal rustup profiles come without rustfmt and clippy.
 * @param {string} component
 * @param {string} subcommand
 */
function ensureComponent(component, subcommand) {
  if (output("cargo", [subcommand, "--version"])) return;
  say(`Adding ${component} to Rust`);
  run("rustup", ["component", "add", component]);
}

async function clippy() {
  const { ensureToolchain, TARGET } = await import("./toolchain.mjs");
  ensureComponent("clippy", "clippy");
  const strict = ["--", "-D", "warnings"];
  run("cargo", ["clippy", "--quiet", "--workspace", "--all-targets", ...strict]);
  const env = ensureToolchain();
  // Cargo would look for its subcommand in ~/.cargo/bin before the toolchain's folder on PATH.
  const args = ["clippy", "--quiet", "--target", TARGET, "--lib", "--tests", ...strict];
  run("cargo-clippy", args, { env });
}

async function wasmInBrowser() {
  const { settings, wasmPack } = await import("./toolchain.mjs");
  const chrome = await import("./chromium.mjs");
  const browser = await chrome.launchChromium();
  const version = browser.version();
  await browser.close();
  // Left to itself, wasm-pack would download the latest driver, whatever the browser.
  const driver = ["--chromedriver", chrome.ensureChromeDriver(version)];
  const capabilities = join(root, "build/webdriver.json");
  const options = { binary: chrome.ensureChromium(), args: chrome.chromiumFlags };
  mkdirSync(join(root, "build"), { recursive: true });
  writeFileSync(capabilities, JSON.stringify({ "goog:chromeOptions": options }));
  wasmPack("test", ["--headless", `--${settings.test.browser}`, ...driver, "--test", "web"], {
    WASM_BINDGEN_TEST_WEBDRIVER_JSON: capabilities,
    WASM_BINDGEN_TEST_TIMEOUT: "300",
  });
}

/**
 * Runs a folder's `*.test.mjs` against what is in dist/.
 * @param {string} folder
 * @param {string[]} [flags] for Node
 */
async function nodeTests(folder, flags = []) {
  const files = existsSync(join(root, folder)) ? readdirSync(join(root, folder)) : [];
  const tests = files.filter((file) => file.endsWith(".test.mjs"));
  if (tests.length === 0) throw new Error(`There are no tests in ${folder}.`);
  const paths = tests.map((file) => `${folder}/${file}`);
  run(process.execPath, [...flags, "--test", "--test-reporter=spec", ...paths]);
}

function python() {
  const program = ensurePython();
  run(program, ["-m", "ruff", "check", "--quiet"]);
  run(program, ["-m", "ruff", "format", "--check", "--quiet", "--exclude", "*.md"]);
  run(program, ["-m", "mypy", "--cache-dir", "../build/mypy", "stokes_lab"], {
    cwd: join(root, "python"),
  });
}

function wheel() {
  const args = ["-m", "pytest", "--quiet", "-o", "cache_dir=build/pytest", "tests/python"];
  run(ensurePython(), args, { env: unpackWheel() });
}

/** @type {Record<string, () => void | Promise<void>>} */
const checks = {
  build: () => run(process.execPath, ["scripts/build.mjs"]),
  rustfmt: () => {
    ensureComponent("rustfmt", "fmt");
    run("cargo", ["fmt", "--all", "--check"]);
  },
  biome: () => run(...npmBin("@biomejs/biome", ["check", "--error-on-warnings"], "biome")),
  tsc: () => {
    for (const project of [".", "scripts"]) run(...npmBin("typescript", ["-p", project], "tsc"));
  },
  python,
  clippy,
  cargo: () => run("cargo", ["test", "--quiet", "--no-fail-fast"]),
  web: wasmInBrowser,
  unit: () => nodeTests("tests/unit", ["--import", "./tests/unit/setup.mjs"]),
  api: () => nodeTests("tests/api"),
  wheel,
  package: () => nodeTests("tests/package"),
  // Its tests spend much of their time waiting for frames, so two fit even on a busy machine.
  page: () =>
    nodeTests("tests/page", [`--test-concurrency=${Math.max(2, availableParallelism() >> 1)}`]),
};

/**
 * @param {string} name
 * @returns {Promise<boolean>} whether the check passed
 */
async function perform(name) {
  say(`Check: ${name}`);
  const start = performance.now();
  try {
    await checks[name]();
    say(`${name} passed in ${Math.round((performance.now() - start) / 1000)} s`);
    return true;
  } catch (error) {
    // Later checks would pass or fail on stale files.
    if (name === "build") throw error;
    console.error(error instanceof Error ? error.message : error);
    return false;
  }
}

/**
 * Starts a check in a process of its own.
 * @param {string} name
 * @returns {() => Promise<boolean>} waits for it, prints its output, and tells whether it passed
 */
function performBeside(name) {
  mkdirSync(join(root, "build"), { recursive: true });
  const log = join(root, `build/${name}.log`);
  const file = openSync(log, "w");
  const args = ["scripts/test.mjs", "--only", name];
  const closed = once(
    spawn(process.execPath, args, { cwd: root, stdio: ["ignore", file, file] }),
    "close",
  );
  return async () => {
    say(`Waiting for ${name}, which writes to build/${name}.log`);
    const [status] = await closed;
    console.log(readFileSync(log, "utf8").replace(/^(checks|To repeat): .*\n/gm, ""));
    return status === 0;
  };
}

main(async () => {
  const { only } = parseArgs({ options: { only: { type: "string" } } }).values;
  const names = selectSteps(checks, only).map(([name]) => name);
  ensureDependencies();
  // Installed here, once, rather than by several processes at the same time.
  if (names.some((name) => ["web", "package", "page"].includes(name))) {
    (await import("./chromium.mjs")).ensureChromium();
  }
  if (names.includes("page")) (await import("./firefox.mjs")).ensureFirefox();
  if (names.includes("build")) await perform("build");
  const rest = names.filter((name) => name !== "build");
  // The longest check needs only dist/, so it overlaps all the others.
  const page = rest.length > 1 && rest.includes("page") ? performBeside("page") : undefined;
  /** @type {string[]} */
  const failed = [];
  for (const name of rest) {
    if (!(await (name === "page" && page ? page() : perform(name)))) failed.push(name);
  }
  console.log(`\nchecks: ${names.length - failed.length} passed, ${failed.length} failed`);
  if (failed.length > 0) throw new Error(`To repeat: npm test -- --only ${failed.join(",")}`);
});
