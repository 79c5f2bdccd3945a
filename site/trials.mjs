// A lesson's `set:` links. Each becomes a button that plays its figure again with some changes.

import { unescape as unescapeUrl } from "node:querystring";
import { parse } from "yaml";
import { resolveScenario } from "../dist/index.js";
import { isTree, readSetup, viewRules } from "./blocks.mjs";
import { onCells } from "./page/study/problems.mjs";

/** @typedef {import("./blocks.mjs").Setup} Setup */

/**
 * @param {string} address
 * @returns {Map<string, unknown>} by path, with the element's attributes as the keys that they set
 */
function changesOf(address) {
  const pairs = address.slice("set:".length).split("&").filter(Boolean);
  return new Map(
    pairs.map((pair) => {
      const [name, text = ""] = pair.split(/=(.*)/s).map((part) => unescapeUrl(part).trim());
      const path = name
        .replace(/-([a-z])/g, (_, letter) => letter.toUpperCase())
        .replace(/^(compare\.)?xfem$/, "$1mesh.xfem")
        .replace(/^(compare\.)?mesh$/, /^\w/.test(text) ? "$&.kind" : "$&");
      if (viewRules().VIEW_KEYS.some((key) => key === path)) {
        throw new Error(`A button changes only the problem. Set \`${path}\` in the figure block.`);
      }
      return [path, parse(text)];
    }),
  );
}

/** @type {(tree: Record<string, unknown>, path: string, value: unknown) => void} */
function assign(tree, path, value) {
  const keys = path.split(".");
  let owner = tree;
  for (const [i, key] of keys.slice(0, -1).entries()) {
    // A key that is merely misspelt is left to the solver, which suggests the right one.
    if (!Object.hasOwn(owner, key) && !Array.isArray(owner)) owner[key] = {};
    const next = Object.hasOwn(owner, key) && owner[key];
    if (!next || typeof next !== "object") {
      throw new Error(`The scenario has no "${keys.slice(0, i + 1).join(".")}".`);
    }
    owner = /** @type {Record<string, unknown>} */ (next);
  }
  owner[keys[keys.length - 1]] = value;
}

/** @type {(setup: Setup, changes: Map<string, unknown>) => Setup} */
function changed({ scenario, compare }, changes) {
  const [preset, h] = ["preset", "h"].map((key) => changes.get(key));
  let base = preset === undefined ? scenario : resolveScenario({ preset: String(preset) });
  if (h !== undefined) {
    const { domain, mesh } = resolveScenario(
      JSON.stringify({ ...base, mesh: { ...base.mesh, h } }),
    );
    base = onCells(base, (domain.x[1] - domain.x[0]) / mesh.h);
  }
  const copy = JSON.parse(JSON.stringify({ ...base, compare: compare ?? {} }));
  // A rival method implies its own time stepping, and keeps no law by a multiplier.
  for (const [side, key] of [
    [copy, "method"],
    [copy.compare, "compare.method"],
  ]) {
    if ((changes.get(key) ?? "bgn") === "bgn") continue;
    delete side.scheme;
    delete side.preserve;
  }
  for (const [path, value] of changes)
    if (!["preset", "h", "plot"].includes(path)) assign(copy, path, value);
  const { compare: other, ...main } = copy;
  const untouched = !compare && isTree(other) && Object.keys(other).length === 0;
  // The left side keeps its method, since it would otherwise follow the right.
  const { method, scheme, preserve } = base;
  const follows = changes.has("method") && isTree(other) && !("method" in other);
  const own = follows ? { method, scheme, preserve, ...other } : other;
  return readSetup(main, untouched ? null : own);
}

/**
 * @param {import("./blocks.mjs").Live} figure
 * @param {string} address like `set:dt=0.1&mesh.xfem=false&compare.scheme=cn`
 * @returns {Setup & { plot?: string }} with the plot that a phone should turn to
 */
export function applyTrial(figure, address) {
  try {
    const changes = changesOf(address);
    const names = figure.plots.map(([name]) => name);
    const plot = names.find((name) => name === changes.get("plot"));
    if (changes.has("plot") && !plot)
      throw new Error(`The figure's plots are ${names.join(", ")}.`);
    return { ...changed(figure, changes), ...(plot && { plot }) };
  } catch (error) {
    throw new Error(`${unescapeUrl(address)}: ${/** @type {Error} */ (error).message}`);
  }
}
