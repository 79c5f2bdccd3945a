// Reads site/lessons/*.md. docs/lessons.md describes the format.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { init, resolveScenario, Simulation } from "../dist/index.js";
import { markdown } from "./markdown.mjs";

/**
 * @typedef {import("marked").Token} Token
 * @typedef {import("../dist/index.js").Scenario} Scenario
 * @typedef {import("./page/study/analysis.ts").Plan} Plan
 * @typedef {{ kind: "figure", scenario: Scenario, compare?: object, view: Record<string, string> }} Live
 * @typedef {{ kind: "study" } & Plan} Study
 */

/**
 * Text, and the figure that stays beside it.
 * @typedef {object} Part
 * @property {Token[]} before the text above the figure, on a narrow screen
 * @property {Token[]} after
 * @property {Live | Study} [figure]
 * @property {Record<string, Scenario>} trials what each `set:` link runs, by its address
 */

/**
 * @typedef {object} Lesson
 * @property {string} slug its route, which reordering the files does not change
 * @property {string} title
 * @property {string} summary as HTML
 * @property {string} source
 * @property {Part[]} parts
 */

const FILE_NAME = /^\d+-([a-z0-9-]+)\.md$/;
const VIEW = ["controls", "plots", "layers", "overlay", "speed", "autoplay", "text"];

await init();

/**
 * Fills in a scenario's defaults, so that the page runs what the tests ran, and checks its drops.
 * @param {object} [input]
 * @returns {Scenario}
 */
function checked(input = {}) {
  const scenario = resolveScenario(input);
  new Simulation(scenario).free();
  return scenario;
}

/**
 * @param {object} others the keys of a block that its kind does not have
 * @param {string[]} known
 */
function refuseOthers(others, known) {
  const unknown = Object.keys(others).find((key) => !known.includes(key));
  if (unknown) throw new Error(`There is no key "${unknown}". The keys are ${known.join(", ")}.`);
}

/**
 * @param {string} text
 * @returns {Live}
 */
function readLive(text) {
  const block = parse(text) ?? {};
  refuseOthers(block, ["scenario", "compare", ...VIEW]);
  const { scenario, compare, ...view } = block;
  // The element makes a planar side's box and drops from the revolved ones.
  const { domain, ...changes } = compare ?? {};
  checked({ ...scenario, ...(domain?.geometry === "planar" ? changes : compare) });
  const words = Object.entries({ autoplay: true, ...view }).map(([key, value]) => [
    key,
    [value].flat().join(" "),
  ]);
  return { kind: "figure", scenario: checked(scenario), compare, view: Object.fromEntries(words) };
}

/**
 * @param {string} text
 * @returns {Study}
 */
function readStudy(text) {
  const block = parse(text) ?? {};
  refuseOthers(block, ["scenario", "schemes", "steps"]);
  const { steps, schemes } = block;
  const rising = (/** @type {number} */ count, /** @type {number} */ i) =>
    Number.isInteger(count) && count > (steps[i - 1] ?? 0);
  if (!Array.isArray(steps) || steps.length < 2 || !steps.every(rising)) {
    throw new Error("`steps` must list two or more step counts in rising order, like [8, 16].");
  }
  const named = Object.entries(schemes ?? {});
  if (named.length < 1 || named.length > 4) throw new Error("`schemes` must name 1 to 4 schemes.");
  const scenario = checked(block.scenario);
  const series = named.map(([name, changes]) => ({
    name,
    scenario: checked({ ...block.scenario, ...changes }),
  }));
  return { kind: "study", scenario, steps, series };
}

/**
 * @param {Scenario} scenario
 * @param {string} address like `set:dt=0.1&mesh.xfem=false`
 * @returns {Scenario}
 */
function applyTrial(scenario, address) {
  const copy = JSON.parse(JSON.stringify(scenario));
  for (const [path, value] of new URLSearchParams(address.slice("set:".length))) {
    const keys = path.split(".");
    const last = keys.pop() ?? "";
    const owner = keys.reduce((tree, key) => tree?.[key], copy);
    if (owner === null || typeof owner !== "object") {
      throw new Error(`${address}: the scenario has no "${keys.join(".")}".`);
    }
    owner[last] = parse(value);
  }
  return checked(copy);
}

/**
 * @param {Token[]} tokens
 * @returns {Part}
 */
function readPart(tokens) {
  /** @type {Part} */
  const part = { before: [], after: [], trials: {} };
  for (const token of tokens) {
    if (token.type === "code" && (token.lang === "figure" || token.lang === "study")) {
      if (part.figure) throw new Error("Put a line of --- between two figures.");
      part.figure = token.lang === "figure" ? readLive(token.text) : readStudy(token.text);
    } else {
      (part.figure ? part.after : part.before).push(token);
    }
  }
  markdown.walkTokens(tokens, (token) => {
    if (token.type !== "link" || !token.href.startsWith("set:")) return;
    if (part.figure?.kind !== "figure") throw new Error(`${token.href} has no figure to drive.`);
    part.trials[token.href] = applyTrial(part.figure.scenario, token.href);
    Object.assign(token, { type: "trial", scenario: part.trials[token.href] });
  });
  return part;
}

/**
 * @param {string} file
 * @param {string} source
 * @returns {Lesson}
 */
function readLesson(file, source) {
  const [, slug] = FILE_NAME.exec(file) ?? [];
  if (!slug) throw new Error("Name it like 8-my-lesson.md: a number, then lower-case words.");
  const tokens = markdown.lexer(source);
  const [title, summary, ...body] = tokens.filter(({ type }) => type !== "space");
  if (title?.type !== "heading" || title.depth !== 1 || summary?.type !== "paragraph") {
    throw new Error("Start with a # title and a paragraph that sums the lesson up.");
  }
  /** @type {Token[][]} */
  const groups = [[]];
  for (const token of body) {
    if (token.type === "hr") groups.push([]);
    else groups[groups.length - 1].push(token);
  }
  return {
    slug,
    title: title.text,
    summary: markdown.parseInline(summary.text, { async: false }),
    source,
    parts: groups.map(readPart),
  };
}

/**
 * @param {Uint8Array} bytes UTF-8, or UTF-16 with its byte-order mark
 * @returns {string}
 */
function decode(bytes) {
  const text = new TextDecoder({ 255: "utf-16le", 254: "utf-16be" }[bytes[0]]).decode(bytes);
  const line = text.split("\n").findIndex((words) => words.includes("\uFFFD")) + 1;
  if (line > 0) throw new Error(`Line ${line} is in another encoding. Save the file as UTF-8.`);
  return text;
}

/**
 * @param {string} folder
 * @returns {Lesson[]} in the order of their files' numbers
 */
export function readLessons(folder) {
  const files = readdirSync(folder).filter((file) => /^[^.].*\.md$/.test(file));
  files.sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  const slugs = new Set();
  return files.map((file) => {
    try {
      const lesson = readLesson(file, decode(readFileSync(join(folder, file))));
      if (slugs.has(lesson.slug)) throw new Error(`Another lesson is called ${lesson.slug}.`);
      slugs.add(lesson.slug);
      return lesson;
    } catch (error) {
      throw new Error(`Lesson ${file}: ${/** @type {Error} */ (error).message}`);
    }
  });
}
