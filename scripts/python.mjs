// The wheel, and virtual environments, so that no script installs into the user's own Python.

import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { aptInstall, exe, output, root, run, say } from "./shell.mjs";

/** macOS comes with an older `python3`, beside which a newer one goes by its full name. */
const NAMES = ["python3", "python", ...[15, 14, 13, 12, 11, 10].map((minor) => `python3.${minor}`)];

/** @type {(python: string) => boolean} */
const isRecent = (python) =>
  output(python, ["-c", "import sys; print(sys.version_info >= (3, 10))"]) === "True";

/**
 * @param {string} folder
 * @returns {string} the Python of the environment there, which is made anew unless it is sound
 */
export function virtualEnvironment(folder) {
  const python = join(folder, exe ? "Scripts" : "bin", `python${exe}`);
  if (isRecent(python) && output(python, ["-m", "pip", "--version"])) return python;
  rmSync(folder, { recursive: true, force: true });
  const found = NAMES.find(isRecent);
  if (!found) throw new Error("This needs Python 3.10 or later. Install it and try again.");
  const create = () => output(found, ["-m", "venv", folder]) !== undefined;
  if (create() || (aptInstall(["python3-venv"]) && create())) return python;
  throw new Error(`This needs the venv module of ${found}. Install it and try again.`);
}

/**
 * @param {string} [name] of the environment's folder in build/
 * @param {string} [requirements]
 * @returns {string} a Python that has the packages of that file
 */
export function ensurePython(name = "venv", requirements = "python/requirements.txt") {
  const folder = join(root, "build", name);
  const python = virtualEnvironment(folder);
  const [wanted, stamp] = [
    readFileSync(join(root, requirements), "utf8"),
    join(folder, "installed.txt"),
  ];
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === wanted) return python;
  say(`Installing the Python packages of ${requirements}`);
  run(python, [
    "-m",
    "pip",
    "install",
    "--quiet",
    "--disable-pip-version-check",
    "-r",
    requirements,
  ]);
  writeFileSync(stamp, wanted);
  return python;
}

/**
 * Packs python/ with the built solver and widget.
 * @param {string} folder
 * @returns {string} the wheel's path
 */
export function buildWheel(folder) {
  const args = ["-m", "hatchling", "build", "--target", "wheel", "--directory", folder];
  run(ensurePython(), args, { cwd: join(root, "python") });
  return join(folder, String(readdirSync(folder).find((file) => /^stokes_lab-.*whl$/.test(file))));
}

/** @returns {{ PYTHONPATH: string }} the setting under which Python imports a fresh wheel */
export function unpackWheel() {
  const folder = join(root, "build/wheel");
  rmSync(folder, { recursive: true, force: true });
  run(ensurePython(), ["-m", "zipfile", "--extract", buildWheel(folder), folder]);
  return { PYTHONPATH: folder };
}
