// Runs programs the same way on Linux, macOS and Windows. Imports nothing from node_modules.

import { spawn as spawnAsync, spawnSync } from "node:child_process";
import { once } from "node:events";
import { accessSync, constants, readFileSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** @typedef {{ cwd?: string, env?: Record<string, string> }} Options `env` adds to our own. */
/** @typedef {[program: string, args: string[]]} Command */

/** The checkout. */
export const root = dirname(dirname(fileURLToPath(import.meta.url)));
export const cache = process.env.XDG_CACHE_HOME || join(homedir(), ".cache");
export const isRoot = process.getuid?.() === 0;
export const exe = process.platform === "win32" ? ".exe" : "";

/**
 * Progress goes to stderr, because `npm pack --json` and others read our stdout.
 * @param {string} message
 */
export function say(message) {
  console.error(`==> ${message}`);
}

/** @type {(path: string) => boolean} */
function isProgram(path) {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    // As for a shell, a folder that is missing or unreadable holds no program.
    return false;
  }
}

/**
 * @param {string} program
 * @returns {string | undefined} its path, if it is on PATH
 */
export function which(program) {
  return (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, program + exe))
    .find(isProgram);
}

/**
 * @param {string} program
 * @param {string[]} args
 * @param {Options} options
 * @param {import("node:child_process").StdioOptions} stdio
 * @returns {import("node:child_process").SpawnSyncReturns<string>}
 */
function spawn(program, args, { cwd = root, env }, stdio) {
  return spawnSync(program, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
}

/**
 * Runs a program with its output on ours, and throws if it fails.
 * @param {string} program
 * @param {string[]} args
 * @param {Options} [options]
 */
export function run(program, args, options = {}) {
  const { status, error } = spawn(program, args, options, "inherit");
  if (error) throw new Error(`Could not start ${program}: ${error.message}`);
  if (status !== 0) throw new Error(`Failed: ${[program, ...args].join(" ")}`);
}

/**
 * `run`, while this process goes on with other work.
 * @param {string} program
 * @param {string[]} args
 * @param {Options} [options]
 */
export async function runBeside(program, args, { cwd = root, env } = {}) {
  const child = spawnAsync(program, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: "inherit",
  });
  const [status] = await once(child, "close");
  if (status !== 0) throw new Error(`Failed: ${[program, ...args].join(" ")}`);
}

/**
 * Runs a program silently, so also one whose failure has a way round.
 * @param {string} program
 * @param {string[]} args
 * @param {Options} [options]
 * @returns {string | undefined} what it printed, unless it is missing or failed
 */
export function output(program, args, options = {}) {
  const { status, stdout } = spawn(program, args, options, "pipe");
  return status === 0 ? stdout.trim() : undefined;
}

/**
 * Installs Debian packages where this process may.
 * @param {string[]} packages
 * @returns {boolean} whether they are now installed
 */
export function aptInstall(packages) {
  if (!isRoot || !which("apt-get")) return false;
  say(`Installing ${packages.join(" and ")} with apt-get`);
  const env = { DEBIAN_FRONTEND: "noninteractive" };
  // One stale source fails the update, and the others still serve.
  output("apt-get", ["update", "-qq"]);
  const args = ["install", "-qq", "--yes", "--option", "DPkg::Lock::Timeout=300", ...packages];
  const { status, stderr } = spawn("apt-get", args, { env }, "pipe");
  if (status !== 0) console.error(stderr);
  return status === 0;
}

/**
 * An npm command. On Windows `npm` is a batch file, which only a shell can start.
 * @param {string[]} args
 * @returns {Command}
 */
export function npm(args) {
  const { npm_execpath: script } = process.env;
  if (script?.endsWith("npm-cli.js")) return [process.execPath, [script, ...args]];
  if (!exe) return ["npm", args];
  const bundled = join(dirname(process.execPath), "node_modules/npm/bin/npm-cli.js");
  return [process.execPath, [bundled, ...args]];
}

/**
 * A command that an installed npm package provides.
 * @param {string} name the package
 * @param {string[]} args
 * @param {string} [command] which of its commands, if not the one named like the package
 * @returns {Command}
 */
export function npmBin(name, args, command = name) {
  const folder = join(root, "node_modules", name);
  /** @type {{ bin: Record<string, string> }} */
  const { bin } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  return [process.execPath, [join(folder, bin[command]), ...args]];
}

/**
 * The steps that an `--only` option names, in their own order.
 * @template Step
 * @param {Record<string, Step>} steps
 * @param {string | undefined} only names with commas between; all steps if undefined
 * @returns {[name: string, step: Step][]}
 */
export function selectSteps(steps, only) {
  const known = Object.keys(steps);
  const names = only?.split(",") ?? known;
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new Error(`There is no step "${unknown}". The steps are ${known.join(", ")}.`);
  }
  return Object.entries(steps).filter(([name]) => names.includes(name));
}

/**
 * Runs a script's body, and ends a failure with its message rather than a stack trace.
 * @param {() => Promise<void>} body
 */
export function main(body) {
  body().catch((/** @type {Error} */ error) => {
    console.error(error.constructor === Error || "code" in error ? `\n${error.message}` : error);
    process.exitCode = 1;
  });
}
