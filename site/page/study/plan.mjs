// What a study is asked to do, whether by a lesson's block or by the element's attributes.

import { exactSolution } from "./problems.mjs";

/**
 * @typedef {import("../../../api/core.ts").Scenario} Scenario
 * @typedef {import("./analysis.ts").Plan} Plan
 */

/**
 * @param {unknown} value
 * @returns {value is Record<string, unknown>}
 */
const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** @type {(block: Record<string, unknown>, key: string, words: string[]) => string} */
function choice(block, key, words) {
  const word = String(block[key] ?? words[0]);
  if (!words.includes(word)) throw new Error(`\`${key}\` must be one of ${words.join(", ")}.`);
  return word;
}

/**
 * @param {Record<string, unknown>} block with `schemes`, `steps` or `cells`, `against` and `axis`
 * @param {(changes: object) => Scenario} changed the study's scenario with one scheme's changes
 * @returns {Plan}
 */
export function readPlan(block, changed) {
  if (block.steps && block.cells) throw new Error("Give `steps` or `cells`: a study refines one.");
  const refine = block.cells ? "cells" : "steps";
  const counts = block[refine];
  /** @type {(count: number, i: number, all: number[]) => boolean} */
  const rising = (count, i, all) => Number.isInteger(count) && count > (all[i - 1] ?? 0);
  if (!Array.isArray(counts) || counts.length < 2 || !counts.every(rising)) {
    throw new Error(`\`${refine}\` must list two or more counts in rising order, like [8, 16].`);
  }
  const named = Object.entries(isObject(block.schemes) ? block.schemes : {});
  if (named.length < 1 || named.length > 4) throw new Error("`schemes` must name 1 to 4 schemes.");
  const against = choice(block, "against", ["halved", "fine", "exact"]);
  const axis = choice(block, "axis", ["step", "cost"]);
  const series = named.map(([name, given]) => {
    const changes = given ?? {};
    if (!isObject(changes)) throw new Error(`${name} must be changes like { scheme: cn }.`);
    const scenario = changed(changes);
    if (against === "exact" && !exactSolution(scenario)) {
      throw new Error(`${name} has no exact solution. Use a circle, at rest or around a source.`);
    }
    return { name, scenario };
  });
  return /** @type {Plan} */ ({ scenario: changed({}), refine, counts, against, axis, series });
}
