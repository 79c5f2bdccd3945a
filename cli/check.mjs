// `check`: how far a scenario's answer is from the true one.

import { readFileSync, statSync } from "node:fs";
import { print } from "./files.mjs";
import { Progress } from "./terminal.mjs";

/** @type {(share: number) => string} */
const percent = (share) => `${Number((100 * share).toPrecision(2))}%`;

/** @type {(value: number) => number} */
const short = (value) => Number(value.toPrecision(3));

/**
 * It has nothing to save, so a signal ends it at once.
 * @param {string[]} operands
 * @param {Record<string, string | undefined>} options
 */
export async function check([file], { thorough, json }) {
  if (statSync(file).isDirectory()) throw new Error(`${file} is a folder. Give a scenario file.`);
  // Not at the top, where every other command would wait for it too.
  const { estimateError, init, resolveScenario } = await import("../api/index.ts");
  await init();
  const progress = new Progress();
  try {
    const scenario = resolveScenario(readFileSync(file));
    const { state, companion, ...estimate } = estimateError(scenario, {
      thorough: Boolean(thorough),
      onProgress: (done, total) => progress.report("steps", done, total),
    });
    progress.clear();
    for (const { code, message } of estimate.warnings)
      console.error(`warning (${code}): ${message}`);
    if (json) return void (await print(`${JSON.stringify({ ...estimate, scenario })}\n`));
    const { flow, mesh, scheme, dt } = scenario;
    const medium = flow === "stokes" ? `${mesh.kind} mesh, h = ${short(mesh.h)}` : flow;
    const nodes = state.drops.map((drop) => drop.curvature.length).join(" + ");
    const lines = [
      `run        ${medium}, ${nodes} nodes, ${state.step} ${scheme} steps of ${short(dt)}`,
      `companion  twice as ${companion.factor > 1 ? "fine" : "coarse"}`,
      `outline    ${percent(estimate.outline)} of the drop's radius`,
      `centroid   ${percent(estimate.centroid)} of the drop's radius`,
      `perimeter  ${percent(estimate.perimeter)}`,
      `worst      ${estimate.worst}`,
      estimate.message,
    ];
    await print(`${lines.join("\n")}\n`);
  } catch (error) {
    progress.clear();
    throw new Error(`${file}: ${/** @type {Error} */ (error).message}`);
  }
}
