import { clamp } from "../base/numbers.ts";
import type { Grid } from "../solver/protocol.ts";
import type { Box, Painter, Trace } from "./painter.ts";
import { along, channels } from "./palette.ts";

export interface ColorScale {
  colors: string[];
  low: number;
  high: number;
}

/** The least and the greatest of all these values. */
export function extent(lists: (Float64Array | undefined)[]): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const values of lists) {
    for (const value of values ?? []) {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return low <= high ? [low, high] : [0, 0];
}

/** NaN is left clear. */
function toImage({ columns, rows, values }: Grid, scale: ColorScale): HTMLCanvasElement {
  const [map, { low, high }] = [scale.colors.map(channels), scale];
  const shades = Array.from({ length: 256 }, (_, i) => [...along(map, i / 255), 255]);
  const table = new Uint32Array(Uint8Array.from(shades.flat()).buffer);
  const image = new ImageData(columns, rows);
  const pixels = new Uint32Array(image.data.buffer);
  for (let k = 0; k < values.length; k++) {
    if (Number.isNaN(values[k])) continue;
    pixels[k] = table[clamp(Math.round((255 * (values[k] - low)) / (high - low)), 0, 255)];
  }
  const canvas = Object.assign(document.createElement("canvas"), { width: columns, height: rows });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

/** 1 for each sample inside an outline, by counting crossings along its row. */
function insideMask({ columns, rows }: Grid, box: Box, outlines: Float64Array[]): Uint8Array {
  const mask = new Uint8Array(columns * rows);
  for (const points of outlines) {
    for (let i = 0, j = points.length - 2; i < points.length; j = i, i += 2) {
      const [xa, xb] = [i, j].map((k) => ((points[k] - box.x) / box.width) * columns - 0.5);
      const [ya, yb] = [i, j].map((k) => ((points[k + 1] - box.y) / box.height) * rows - 0.5);
      for (let row = Math.ceil(Math.min(ya, yb)); row < Math.max(ya, yb); row++) {
        const crossing = xa + ((row - ya) / (yb - ya)) * (xb - xa);
        for (let column = Math.max(0, Math.ceil(crossing)); column < columns; column++) {
          mask[row * columns + column] ^= 1;
        }
      }
    }
  }
  return mask;
}

/** One phase's samples, copied outwards so that neither smoothing nor a glide shows the other's. */
export function phase(grid: Grid, mask: Uint8Array, which: number): Grid {
  const { columns } = grid;
  const values = grid.values.map((value, k) => (mask[k] === which ? value : Number.NaN));
  const queue = [...values.keys()].filter((k) => !Number.isNaN(values[k]));
  // The loop reaches the samples that it appends, too.
  for (const k of queue) {
    const [left, right] = [k % columns > 0 ? k - 1 : k, (k + 1) % columns > 0 ? k + 1 : k];
    for (const next of [left, right, k - columns, k + columns]) {
      if (!Number.isNaN(values[next])) continue;
      values[next] = values[k];
      queue.push(next);
    }
  }
  return { ...grid, values };
}

/** A field's images serve every frame of a glide. */
const kept = new WeakMap<Grid, { key: string; images: HTMLCanvasElement[] }>();

/**
 * Paints a sampled field. One that jumps across the `solved` outlines keeps that jump sharp, along
 * the `drawn` ones.
 */
export function paintMap(
  painter: Painter,
  grid: Grid,
  scale: ColorScale,
  box: Box,
  jump?: { solved: Float64Array[]; drawn: Trace },
): void {
  const key = JSON.stringify([scale, jump?.solved.join()]);
  let map = kept.get(grid);
  if (map?.key !== key) {
    const mask = jump && insideMask(grid, box, jump.solved);
    const parts = mask ? [0, 1].map((which) => phase(grid, mask, which)) : [grid];
    map = { key, images: parts.map((part) => toImage(part, scale)) };
    kept.set(grid, map);
  }
  const [outer, inner] = map.images;
  painter.image(outer, box);
  if (jump) painter.clipped(jump.drawn, () => painter.image(inner, box));
}
