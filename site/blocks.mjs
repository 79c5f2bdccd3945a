// A lesson's `figure`, `study` and `scoreboard` blocks, checked as the page will read them.

import { createRequire } from "node:module";
import { parse } from "yaml";
import { init, resolveScenario, Simulation } from "../dist/index.js";
import { readPlan } from "./page/study/plan.mjs";
import { onCells } from "./page/study/problems.mjs";

/**
 * @typedef {import("../dist/index.js").Scenario} Scenario
 * @typedef {import("../dist/index.js").ScenarioInput} Changes
 * @typedef {{ scenario: Scenario, compare?: Changes }} Setup
 * @typedef {{ kind: "figure", view: Record<string, string>, plots: string[][], compact: boolean } & Setup} Live
 * @typedef {{ kind: "study" } & import("./page/study/analysis.ts").Plan} Study
 * @typedef {{ kind: "scoreboard", scenario: Scenario }} Scoreboard
 * @typedef {Live | Study | Scoreboard} Figure
 */

/** What the two sides of a comparison have in common. */
const SHARED = ["preset", "domain", "drops", "dt", "endtime"];
/** Controls with which a figure is too tall to stay in view above a phone's text. */
const BULKY = ["preset", "scheme", "preserve", "method", "view", "settings", "share"];

await init();

/**
 * The element's own reader of its view attributes. It is loaded late, because the build makes it.
 * @returns {typeof import("../www/scenario/view.ts")}
 */
export const viewRules = () => createRequire(import.meta.url)("../dist/view.cjs");

/**
 * @param {unknown} value
 * @returns {value is Record<string, unknown>}
 */
export function isTree(value) {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/**
 * Fills in a scenario's defaults, so that the page runs what the tests ran, and checks its drops.
 * @param {unknown} [input]
 * @param {Changes} [changes] to check over it
 * @returns {Scenario}
 */
function checked(input, changes) {
  const given = input ?? {};
  // A lesson's text quotes its figure, so a bare scenario always means changes to the same preset.
  const bare = isTree(given) && !Object.keys(given).some((key) => /^(preset|version)$/i.test(key));
  const scenario = resolveScenario(bare ? { preset: "ellipse", ...given } : given);
  const simulation = new Simulation(scenario);
  try {
    if (changes) simulation.update(changes);
  } finally {
    simulation.free();
  }
  return scenario;
}

/**
 * @param {string} text
 * @param {string[]} known
 * @returns {Record<string, unknown>}
 */
function readKeys(text, known) {
  const block = parse(text.replace(/^\t+/gm, (tabs) => "  ".repeat(tabs.length))) ?? {};
  if (!isTree(block)) throw new Error("Write a block as lines like `scenario: { preset: shear }`.");
  if ("version" in block && "drops" in block) return { scenario: block };
  const unknown = Object.keys(block).find((key) => !known.includes(key));
  if (unknown) throw new Error(`There is no key "${unknown}". The keys are ${known.join(", ")}.`);
  return block;
}

/**
 * @param {unknown} scenario
 * @param {unknown} given what `compare` says, in any way that the element's attribute allows
 * @returns {Setup}
 */
export function readSetup(scenario, given) {
  const word = typeof given === "object" && given ? "" : String(given ?? false).toLowerCase();
  if (["false", "none"].includes(word)) return { scenario: checked(scenario) };
  const compare = ["true", "bgn"].includes(word)
    ? { method: "bgn", scheme: "euler", preserve: "none" }
    : given;
  if (!isTree(compare)) throw new Error("`compare` must be bgn, or changes like { scheme: cn }.");
  // The element makes a planar side's box and drops from the revolved ones.
  const { domain, ...rest } = compare;
  const changes = JSON.stringify(domain) === '{"geometry":"planar"}' ? rest : compare;
  const shared = Object.keys(changes).find((key) => SHARED.includes(key.toLowerCase()));
  if (shared) throw new Error(`compare: both sides share \`${shared}\`. Set it in the scenario.`);
  return { scenario: checked(scenario, changes), compare };
}

/** @type {(text: string, name: string) => number} one of zero or more, read as a scenario's are */
function readNumber(text, name) {
  try {
    return resolveScenario(JSON.stringify({ version: 1, surfaceTension: text })).surfaceTension;
  } catch {
    throw new Error(`${name}: “${text}” is not a number of zero or more.`);
  }
}

/** @type {(text: string) => Live} */
function readLive(text) {
  const { DEFAULT_VIEW, PLOTS, SOLID_PLOTS, VIEW_KEYS, withOption } = viewRules();
  const block = readKeys(text, ["scenario", "compare", ...VIEW_KEYS]);
  // A file from the Share panel says how its figure looked.
  const saved = isTree(block.scenario) && block.scenario.$figure;
  const { scenario, compare, ...given } = { ...(isTree(saved) ? saved : {}), ...block };
  const view = Object.fromEntries(
    Object.entries({ autoplay: true, ...given }).map(([key, value]) => [
      key,
      [value].flat().join(" "),
    ]),
  );
  const { plots, controls } = VIEW_KEYS.reduce(
    (read, key) => withOption(read, key, view[key] ?? null, readNumber),
    DEFAULT_VIEW,
  );
  const setup = readSetup(scenario, compare);
  const titles = { ...PLOTS, ...(setup.scenario.domain.geometry !== "planar" && SOLID_PLOTS) };
  const titled = plots.map((name) => [name, titles[name]]);
  const compact = plots.length <= 3 && !controls.some((name) => BULKY.includes(name));
  return { kind: "figure", ...setup, view, plots: titled, compact };
}

/** @type {(text: string) => Study} */
function readStudy(text) {
  const block = readKeys(text, ["scenario", "schemes", "steps", "cells", "against", "axis"]);
  const plan = readPlan(block, (changes) => checked(Object.assign({}, block.scenario, changes)));
  for (const { scenario } of plan.series) {
    if (plan.refine === "cells") checked(onCells(scenario, plan.counts[0]));
  }
  return { kind: "study", ...plan };
}

/** @type {Record<string, (text: string) => Figure>} */
export const BLOCKS = {
  figure: readLive,
  study: readStudy,
  scoreboard: (text) => ({
    kind: "scoreboard",
    scenario: checked(readKeys(text, ["scenario"]).scenario),
  }),
};
