// `serve`, `copy` and `site`: the commands that put the page somewhere.

import { existsSync, mkdirSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { copyAssets } from "./assets.mjs";
import { isWithin, print, requireWritable, writeWhole } from "./files.mjs";
import { serve } from "./server.mjs";
import { Progress, UsageError, wholeNumber } from "./terminal.mjs";

/** @typedef {Record<string, string | undefined>} Options */

const USUAL_PORT = 8000;
/** Ends the index.html that `site` writes. */
const OWN_LESSONS = "<!-- Made by `stokes-lab site`. -->";
const dist = fileURLToPath(new URL("../dist", import.meta.url));
const ours = join(dist, "site");

/** @param {string} path */
function requireFolder(path) {
  if (!statSync(path).isDirectory()) throw new Error(`${path} is a file. Give its folder.`);
}

/**
 * @param {string[]} operands
 * @param {Options} options
 */
export async function serveSite([folder = ours], { port }) {
  const wanted = port === undefined ? USUAL_PORT : wholeNumber("port", port, 0, 65535);
  requireFolder(folder);
  const { url } = await serve(folder, { port: wanted }).catch((error) => {
    if (port === undefined) return serve(folder);
    const reason = error.code === "EADDRINUSE" ? "is in use" : `cannot be opened (${error.code})`;
    throw new Error(`Port ${port} ${reason}. Choose another, or leave --port out.`);
  });
  await print(`stokes-lab is running at ${url} (Ctrl+C stops it)\n`);
}

/**
 * Pages have common names, so one that is there already may be the lecturer's own.
 * @param {string} folder
 * @param {string} file
 * @returns {boolean}
 */
function isForeign(folder, file) {
  const path = join(folder, file);
  if (!existsSync(path) || file.startsWith("stokes-lab")) return false;
  const mark = file.endsWith(".html")
    ? /<title>(.* · )?stokes-lab<\/title>/
    : /^(\/\*! )?stokes-lab/;
  return !mark.test(readFileSync(path, "utf8"));
}

/**
 * Writes nothing unless all of `files` can go in.
 * @param {string[]} files of our site
 * @param {string} folder
 */
function copyFiles(files, folder) {
  const foreign = files.find((file) => isForeign(folder, file));
  if (foreign) {
    throw new Error(
      `${join(folder, foreign)} is not from stokes-lab, and would be replaced. Move it, or choose another folder.`,
    );
  }
  mkdirSync(folder, { recursive: true });
  requireWritable(folder);
  for (const file of files) writeWhole(join(folder, file), readFileSync(join(ours, file)));
}

/** @param {string[]} operands */
export async function copy([folder]) {
  // A figure needs no index.html, so the lecturer's own can stay.
  const index = join(folder, "index.html");
  const hasOwn =
    isForeign(folder, "index.html") ||
    existsSync(join(folder, "index.md")) ||
    (existsSync(index) && readFileSync(index, "utf8").includes(OWN_LESSONS));
  const files = readdirSync(ours).filter((file) => file !== "index.html" || !hasOwn);
  copyFiles(files, folder);
  await print(`Copied ${files.join(", ")} to ${folder}.\n`);
}

/**
 * @param {string[]} operands
 * @param {Options} options
 */
export async function site([lessons, out], { lang = "en" }) {
  const languages = [
    "en",
    ...Object.keys(JSON.parse(readFileSync(join(dist, "labels.json"), "utf8"))),
  ];
  if (!languages.includes(lang)) {
    throw new UsageError(`There are no labels for "${lang}". Choose from ${languages.join(", ")}.`);
  }
  requireFolder(lessons);
  if (isWithin(lessons, out))
    throw new UsageError("OUT must be a folder of its own, with no lessons in it.");
  /** @type {typeof import("../site/index.mjs")} */
  const { buildSite, markdownFiles, readLessons } = await import(
    new URL("../dist/site.mjs", import.meta.url).href
  );
  const files = markdownFiles(lessons);
  const count = files.lessons.length;
  if (count === 0) throw new Error(`${lessons} has no lesson. Add one, named like 1-my-lesson.md.`);
  requireWritable(out);
  for (const file of files.others.filter((name) => !/^(readme|licen[cs]e)\b/i.test(name))) {
    console.error(`warning: ${file} is left out, since its name starts with no number.`);
  }
  const progress = new Progress();
  try {
    const onProgress = progress.report.bind(progress, "lessons");
    const read = readLessons(lessons);
    const page = buildSite({ lessons: read, dist, lang, onProgress });
    progress.clear();
    copyFiles(readdirSync(ours), out);
    for (const lesson of read) {
      for (const warning of lesson.warnings)
        console.error(`warning: in ${lesson.file}, ${warning}`);
    }
    copyAssets(read, lessons, out, readdirSync(ours));
    writeWhole(join(out, "index.html"), `${page}${OWN_LESSONS}\n`);
  } finally {
    progress.clear();
  }
  const built = count === 1 ? "1 lesson" : `${count} lessons`;
  await print(`Built ${built} into ${out}. To look at the site: npx stokes-lab serve ${out}\n`);
}
