// The wheel, and virtual environments, so that no script installs into the user's own Python.

import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { aptInstall, exe, output, root, run, say } from "./shell.mjs";

/**
 * @param {string} folder
 * @returns {string} the Python of the environment there, which is made if it is missing
 */
export function virtualEnvironment(folder) {
  const python = join(folder, exe ? "Scripts" : "bin", `python${exe}`);
  if (existsSync(python) && output(python, ["-m", "pip", "--version"])) return python;
  rmSync(folder, { recursive: true, force: true });
  const create = () =>
    ["python3", "python"].some((name) => output(name, ["-m", "venv", folder]) !== undefined);
  if (create() || (aptInstall(["python3-venv"]) && create())) return python;
  throw new Error(
    "This needs Python 3.10 or later, with its venv module. Install it and try again.",
  );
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
