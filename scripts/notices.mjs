// The licence texts of everything that dist/ bundles, read from the crates and packages themselves.

import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { output, root } from "./shell.mjs";
import { requireRust, TARGET } from "./toolchain.mjs";

/** @typedef {{ name: string, version: string, license: string, folder: string, main?: string }} Component */

export const NOTICES = "THIRD-PARTY-NOTICES.txt";

/** For the head of a bundle that is too small, or too often downloaded, to carry the texts. */
export const POINTER =
  "/*! stokes-lab, MIT OR Apache-2.0. Includes software by others under the MIT, BSD, ISC and " +
  `Apache-2.0 licences: their notices are in ${NOTICES}, which comes with stokes-lab. */`;

/** @type {(args: string[]) => string} */
function cargo(args) {
  requireRust();
  const printed = output("cargo", args);
  if (printed === undefined) throw new Error(`Failed: cargo ${args.join(" ")}`);
  return printed;
}

/** @returns {Component[]} the crates linked into the wasm; macros leave none of their own code there */
function crates() {
  const edges = ["--edges", "normal,no-proc-macro", "--prefix", "none"];
  const linked = cargo(["tree", "--package", "stokes-lab", "--target", TARGET, ...edges]);
  const names = new Set(linked.match(/^\S+ v\S+/gm));
  /** @type {{ packages: (Component & { manifest_path: string, source: string | null })[] }} */
  const { packages } = JSON.parse(
    cargo(["metadata", "--format-version=1", `--filter-platform=${TARGET}`]),
  );
  return packages
    .filter(({ name, version, source }) => source && names.has(`${name} v${version}`))
    .map((crate) => ({ ...crate, folder: dirname(crate.manifest_path) }));
}

/** @type {(folder: string) => Component} */
function npmPackage(folder) {
  const manifest = JSON.parse(readFileSync(join(root, folder, "package.json"), "utf8"));
  return { ...manifest, folder: join(root, folder) };
}

/** @type {(folder: string, file: string) => string} */
const read = (folder, file) => readFileSync(join(folder, file), "utf8").replaceAll("\r", "").trim();

/**
 * @param {Component} component
 * @returns {string} its notices, under MIT alone where it offers a choice
 */
function licenceText({ name, license, folder, main }) {
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  const chosen = /\bAND\b/.test(license) ? [] : files.filter((file) => /mit|^notice/i.test(file));
  const texts = (chosen.some((file) => /mit/i.test(file)) ? chosen : files).map((file) =>
    read(folder, file),
  );
  if (texts.length > 0) return texts.join("\n\n");
  // That licence's text names no holder, so any copy of it is this component's.
  if (license.includes("Apache-2.0")) return read(root, "LICENSE-APACHE");
  const readme = readdirSync(folder).find((file) => /^readme/i.test(file));
  const [quoted] =
    (readme && /Copyright .*Permission is hereby.*/s.exec(read(folder, readme))) || [];
  if (quoted) return quoted;
  const [, holders] = (main && /^\/\*!(.*?)\*\//s.exec(read(folder, main))) || [];
  if (holders && license === "MIT") {
    return `${holders.trim()}\n\n${read(root, "LICENSE-MIT").replace(/^.*?(?=Permission)/s, "")}`;
  }
  throw new Error(`${name} (${license}) comes with no licence file, so it cannot be bundled.`);
}

/**
 * @param {Iterable<string>} packages the folders of the bundled npm packages
 * @returns {string} each text once, under the components that it covers
 */
export function notices(packages) {
  const standard =
    "The Rust standard library, with dlmalloc and compiler-builtins (used under Apache-2.0)";
  const covered = new Map([[read(root, "LICENSE-APACHE"), [standard]]]);
  for (const component of [...[...packages].sort().map(npmPackage), ...crates()]) {
    const { name, version, license } = component;
    const text = licenceText(component);
    covered.set(text, [...(covered.get(text) ?? []), `${name} ${version} (${license})`]);
  }
  const rule = "=".repeat(79);
  const sections = [...covered].map(([text, names]) => [rule, ...names, rule, "", text].join("\n"));
  const own = `stokes-lab is licensed under MIT or Apache-2.0, at your option.\n\n${read(root, "LICENSE-MIT")}`;
  return `${[own, "It includes the following software.", ...sections].join("\n\n")}\n`;
}
