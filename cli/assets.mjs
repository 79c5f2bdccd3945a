// The pictures and other files that lessons refer to. The rest of their folder may be private.

import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmdirSync,
  rmSync,
  statSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { isWithin, writeWhole } from "./files.mjs";

/** What the last build copied, with each file's digest. */
const LIST = "stokes-lab-files.json";

/** @type {(bytes: Uint8Array) => string} */
const digest = (bytes) => createHash("sha256").update(bytes).digest("hex");

/** @type {(path: string, folder: string) => boolean} */
const isFileIn = (path, folder) =>
  isWithin(path, folder) && existsSync(path) && statSync(path).isFile();

/** @type {(out: string) => Record<string, string>} */
function listed(out) {
  const file = join(out, LIST);
  try {
    return existsSync(file) ? { ...JSON.parse(readFileSync(file, "utf8")) } : {};
  } catch {
    throw new Error(`${file} is damaged. Remove it, and any files there that you have withdrawn.`);
  }
}

/** @type {(out: string, file: string, copied: string) => void} with the folders that it leaves empty */
function withdraw(out, file, copied) {
  const path = join(out, file);
  if (!isFileIn(path, out)) return;
  if (digest(readFileSync(path)) !== copied) {
    console.error(`warning: ${path} is no longer used, but was changed there, so it stays.`);
    return;
  }
  rmSync(path);
  for (
    let at = dirname(file);
    at !== "." && readdirSync(join(out, at)).length === 0;
    at = dirname(at)
  ) {
    rmdirSync(join(out, at));
  }
}

/**
 * Copies those files, and removes the ones of the last build that no lesson uses any more.
 * @param {import("../site/lessons.mjs").Lesson[]} lessons
 * @param {string} folder of the lessons
 * @param {string} out
 * @param {string[]} ours the site's own files, to which a lesson may link too
 */
export function copyAssets(lessons, folder, out, ours) {
  /** @type {Record<string, string>} */
  const copied = {};
  const before = listed(out);
  for (const lesson of lessons) {
    for (const file of lesson.files.filter((name) => !ours.includes(name))) {
      if (!isFileIn(join(folder, file), folder)) {
        console.error(`warning: ${lesson.file} refers to ${file}, which is no file in ${folder}.`);
        continue;
      }
      const bytes = readFileSync(join(folder, file));
      mkdirSync(dirname(join(out, file)), { recursive: true });
      writeWhole(join(out, file), bytes);
      copied[file] = digest(bytes);
    }
  }
  // Where letter case does not count, an old name may be a file that was copied just now.
  const needed = new Set(Object.keys(copied).map((file) => statSync(join(out, file)).ino));
  for (const [file, sum] of Object.entries(before)) {
    const found = statSync(join(out, file), { throwIfNoEntry: false });
    if (found && !needed.has(found.ino)) withdraw(out, file, sum);
  }
  writeWhole(join(out, LIST), `${JSON.stringify(copied, null, 1)}\n`);
}
