// `run --vtk`: numbered VTK files, and for each kind the list from which ParaView takes their times.

import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { requireWritable, writeWhole } from "./files.mjs";

/** @typedef {{ step: number, time: number, outlines: string, fields?: string }} Frame */

/** Milliseconds between two writings of the lists, which grow with the run. */
const LISTING_INTERVAL = 1000;

/**
 * @param {string} folder
 * @returns {[step: number, time: number][]} the frames that its list names, and that are still there
 */
function listed(folder) {
  const file = join(folder, "outlines.vtk.series");
  if (!existsSync(file)) return [];
  try {
    /** @type {{ files: { name: string, time: number }[] }} */
    const { files } = JSON.parse(readFileSync(file, "utf8").trimStart());
    return files.flatMap(({ name, time }) => {
      const step = Number(/^outlines-(\d+)\.vtk$/.exec(name)?.[1]);
      return step >= 0 && existsSync(join(folder, name)) ? [[step, time]] : [];
    });
  } catch {
    throw new Error(
      `${file} is damaged, and would be replaced. Move it, or choose another folder.`,
    );
  }
}

export class Frames {
  #folder;
  /** @type {Map<number, number>} */
  #times;
  /** The step of the last frame written. */
  newest = -1;
  #listedAt = -Infinity;
  /** A geometric flow has no fields. */
  #kinds = ["outlines"];

  /**
   * @param {string} folder
   * @param {import("../api/index.ts").State} start a resumed run keeps the frames up to it
   */
  constructor(folder, start) {
    this.#folder = folder;
    mkdirSync(folder, { recursive: true });
    requireWritable(folder);
    const earlier = start.step > 0 ? listed(folder) : [];
    this.#times = new Map(
      earlier.filter(([step, time]) => step <= start.step && time <= start.time),
    );
  }

  /** @param {Frame} frame */
  add({ step, time, ...texts }) {
    for (const [kind, text] of Object.entries(texts)) {
      writeWhole(join(this.#folder, `${kind}-${step}.vtk`), text);
    }
    this.#kinds = Object.keys(texts);
    this.#times.set(step, time);
    this.newest = step;
    if (performance.now() > this.#listedAt + LISTING_INTERVAL) this.list();
  }

  list() {
    for (const kind of this.#kinds) {
      const files = [...this.#times].map(([step, time]) => ({ name: `${kind}-${step}.vtk`, time }));
      const series = JSON.stringify({ "file-series-version": "1.0", files });
      writeWhole(join(this.#folder, `${kind}.vtk.series`), series);
    }
    this.#listedAt = performance.now();
  }
}
