// Installs the npm packages that the other scripts import. Entry points import this first, and the
// rest dynamically, because Node resolves every static import before it runs any.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { npm, root, run, say } from "./shell.mjs";

/** @typedef {{ version?: string, optional?: boolean }} Package */

/** Runs `npm ci` if a package of the lock file is missing or has another version. */
export function ensureDependencies() {
  /** @type {{ packages: Record<string, Package> }} */
  const lock = JSON.parse(readFileSync(join(root, "package-lock.json"), "utf8"));
  const complete = Object.entries(lock.packages).every(([folder, { version, optional }]) => {
    if (folder === "" || optional) return true;
    const manifest = join(root, folder, "package.json");
    return existsSync(manifest) && JSON.parse(readFileSync(manifest, "utf8")).version === version;
  });
  if (complete) return;
  say("Installing npm packages");
  // Without --ignore-scripts, `preprepare` would start a second build inside this one.
  run(...npm(["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"]));
}
