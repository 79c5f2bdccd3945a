// What the command says on standard error, which leaves standard output to the results.

import { getSystemErrorMap } from "node:util";

/** A mistake in the command line itself. */
export class UsageError extends Error {}

/**
 * @param {NodeJS.ErrnoException} error
 * @returns {string} with a file error as "path: reason"
 */
export function explain({ errno = 0, path, message }) {
  const [, reason] = getSystemErrorMap().get(errno) ?? [];
  return path && reason ? `${path}: ${reason}.` : message;
}

/**
 * @param {string} flag
 * @param {string} text
 * @param {number} least
 * @param {number} [most]
 * @returns {number}
 */
export function wholeNumber(flag, text, least, most = Number.MAX_SAFE_INTEGER) {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  const range = most < Number.MAX_SAFE_INTEGER ? `from ${least} to ${most}` : `of ${least} or more`;
  throw new UsageError(`--${flag} must be a whole number ${range}, not "${text}".`);
}

/** Silent for short work. Then one line that is rewritten on a terminal, and an occasional line in a log. */
export class Progress {
  #started = performance.now();
  #due = this.#started + 1000;
  #shown = false;

  /**
   * @param {string} unit
   * @param {number} done
   * @param {number} total
   */
  report(unit, done, total) {
    const now = performance.now();
    if (now < this.#due || done === 0) return;
    const { isTTY } = process.stderr;
    this.#due = now + (isTTY ? 200 : 10_000);
    const seconds = Math.ceil((((now - this.#started) / done) * (total - done)) / 1000);
    const left = seconds > 120 ? `${Math.round(seconds / 60)} min` : `${seconds} s`;
    const text = `${done} of ${total} ${unit}, about ${left} to go`;
    process.stderr.write(isTTY ? `\r\x1b[K${text}` : `${text}\n`);
    this.#shown = isTTY;
  }

  /** Call before printing anything else. */
  clear() {
    if (this.#shown) process.stderr.write("\r\x1b[K");
    this.#shown = false;
  }
}
