// The formulas' font: STIX Two Math, cut down to what lessons use. Other signs fall back to the system's.

import { createHash } from "node:crypto";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import subsetFont from "subset-font";
import { bundled } from "./bundle.mjs";
import { root } from "./shell.mjs";

const PACKAGE = "node_modules/@fontsource/stix-two-math";

/** Code points, as in CSS's `unicode-range`. */
const RANGES = {
  latin: "20-7e a0-ff 131",
  accents: "2c6-2dd 300-30c 332 20d7",
  greek: "391-3f5",
  punctuation: "2010-203e 2061-2064",
  letterlike: "2102-2135",
  arrows: "2190-2195 21a6 21c0 21d0-21d4 27f5-27fa",
  operators: "2200-22a5 22c5 22ee-22f1 2a7d-2a7e",
  brackets: "2308-230b 239b-23ad 23de-23df 27e6-27e9",
  boldAndItalic: "1d400-1d49b 1d6a8-1d755",
  capitals: "1d49c-1d4b5 1d538-1d550",
};

/** @returns {Promise<Buffer>} WOFF2. Cutting takes seconds, so the result is kept in build/. */
export async function mathFont() {
  bundled.add(PACKAGE);
  const whole = await readFile(join(root, PACKAGE, "files/stix-two-math-latin-400-normal.woff2"));
  const signs = Object.values(RANGES)
    .flatMap((ranges) => ranges.split(" "))
    .flatMap((range) => {
      const [first, last = first] = range.split("-").map((hex) => Number.parseInt(hex, 16));
      return Array.from({ length: last - first + 1 }, (_, k) => String.fromCodePoint(first + k));
    })
    .join("");
  const key = createHash("sha256").update(whole).update(signs).digest("hex").slice(0, 12);
  const kept = join(root, `build/math-${key}.woff2`);
  return readFile(kept).catch(async () => {
    const options = { targetFormat: /** @type {const} */ ("woff2"), noHinting: true };
    const font = await subsetFont(whole, signs, options);
    await writeFile(kept, font);
    return font;
  });
}
