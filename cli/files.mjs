// Writing that either succeeds whole, or fails with the name of the file that the user asked for.

import {
  chmodSync,
  existsSync,
  fstatSync,
  ftruncateSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { setTimeout } from "node:timers/promises";

/** @type {(inner: string, outer: string) => boolean} */
export function isWithin(inner, outer) {
  const path = relative(outer, inner);
  return path.split(sep)[0] !== ".." && !isAbsolute(path);
}

/**
 * Writes `data` to a scratch file in `folder`, which is gone again once `use` has had it.
 * @param {string} name what an error blames
 * @param {string} folder
 * @param {string | Uint8Array} data
 * @param {{ flush?: boolean, use?: (scratch: string) => void }} [options]
 */
function withScratch(name, folder, data, { flush = false, use } = {}) {
  const scratch = join(folder, `.stokes-lab-${process.pid}.part`);
  try {
    writeFileSync(scratch, data, { flush });
    use?.(scratch);
  } catch (error) {
    throw Object.assign(/** @type {Error} */ (error), { path: name });
  } finally {
    if (existsSync(scratch)) rmSync(scratch);
  }
}

/** @type {(file: string) => string} so that a link stays a link */
const target = (file) => (existsSync(file) ? realpathSync(file) : file);

/**
 * Replaces `file` in one move, so that a full disk or a kill leaves the old one.
 * @param {string} file
 * @param {string | Uint8Array} data
 * @param {{ flush?: boolean }} [options] `flush` also outlasts a power cut, and is slow
 */
export function writeWhole(file, data, { flush } = {}) {
  const path = target(file);
  /** @type {(scratch: string) => void} */
  const use = (scratch) => {
    if (existsSync(path)) chmodSync(scratch, statSync(path).mode);
    renameSync(scratch, path);
  };
  withScratch(file, dirname(path), data, { flush, use });
}

/**
 * Fails as `writeWhole` would, and changes nothing.
 * @param {string} file
 * @param {string | Uint8Array} data
 */
export function rehearse(file, data) {
  withScratch(file, dirname(target(file)), data);
}

/**
 * Fails if no file could be put into `folder`, which need not exist yet. Changes nothing.
 * @param {string} folder
 */
export function requireWritable(folder) {
  let nearest = resolve(folder);
  while (!existsSync(nearest) && nearest !== dirname(nearest)) nearest = dirname(nearest);
  withScratch(folder, nearest, "\n");
}

/**
 * Writes to standard output at once. `process.stdout` would queue without bound behind a slow
 * reader, and takes a write that a full disk cut short for a whole one.
 * @param {string} line
 * @param {AbortSignal} [signal] after which a reader that has stalled is not waited for
 * @returns {Promise<boolean>} false if the reader has left, as `head` does
 */
export async function print(line, signal) {
  // Node makes a pipe non-blocking when it first opens the stream.
  void process.stdout;
  const bytes = Buffer.from(line);
  let patience = 30;
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(1, bytes, written);
    } catch (thrown) {
      const error = /** @type {NodeJS.ErrnoException} */ (thrown);
      if (error.code === "EPIPE" || error.code === "EOF") return false;
      if (error.code === "EAGAIN") {
        if (signal?.aborted && --patience < 0) throw signal.reason;
        await setTimeout(10);
        continue;
      }
      // Half a number would read as another number.
      if (written > 0 && fstatSync(1).isFile()) ftruncateSync(1, fstatSync(1).size - written);
      throw Object.assign(error, { path: "standard output" });
    }
  }
  return true;
}
