// `course` and `paper`: what a lecturer takes out of the package.

import { existsSync, mkdirSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { print, requireWritable, writeWhole } from "./files.mjs";
import { UsageError } from "./terminal.mjs";

/** @type {(file: string) => URL} */
const inDist = (file) => new URL(`../dist/${file}`, import.meta.url);

/**
 * A file that is there already may hold someone's work, so it stays.
 * @param {string[]} operands
 */
export async function course([folder]) {
  const ours = fileURLToPath(inDist("course"));
  requireWritable(folder);
  for (const file of readdirSync(ours, { recursive: true, encoding: "utf8" })) {
    if (!statSync(join(ours, file)).isFile()) continue;
    const [bytes, path] = [readFileSync(join(ours, file)), join(folder, file)];
    mkdirSync(dirname(path), { recursive: true });
    if (!existsSync(path)) writeWhole(path, bytes);
    else if (!readFileSync(path).equals(bytes))
      console.error(`warning: ${path} differs from ours, and stays.`);
  }
  await print(
    `Copied the course to ${folder}. Start with ${join(folder, "stokes-lab-manual.html")}.\n`,
  );
}

/**
 * @param {string[]} operands
 * @param {Record<string, string | undefined>} options
 */
export async function paper([number], { out = "paper", ranges = "short" }) {
  // A bundle of its own, since no other command needs its charts.
  /** @type {typeof import("../experiments/figures.mjs")} */
  const { FIGURES, repeat, titleOf } = await import(inDist("paper.mjs").href);
  const list = Object.entries(FIGURES).map(([n, figure]) => `${n.padStart(2)}  ${titleOf(figure)}`);
  if (number === undefined) return void (await print(`${list.join("\n")}\n`));
  if (!Object.hasOwn(FIGURES, number)) {
    const problem = /^[12]$/.test(number)
      ? "is a sketch, which no run gives"
      : "is not in the paper";
    throw new UsageError(`Figure ${number} ${problem}. These can be repeated:\n${list.join("\n")}`);
  }
  if (!["short", "full"].includes(ranges)) throw new UsageError("--ranges must be short or full.");
  requireWritable(out);
  const sources = ["index.js", "paper.mjs"].map((file) => fileURLToPath(inDist(file)));
  const files = await repeat(number, ranges === "full", out, sources);
  for (const [name, text] of Object.entries(files)) writeWhole(join(out, name), text);
  await print(
    `Wrote ${Object.keys(files)
      .map((name) => join(out, name))
      .join(" and ")}.\n`,
  );
}
