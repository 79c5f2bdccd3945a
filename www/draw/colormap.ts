import { clamp } from "../model/numbers.ts";
import type { Grid } from "../solver/protocol.ts";
import { all, type Box, type Painter, polyline } from "./painter.ts";
import { along, channels } from "./palette.ts";

export interface ColorScale {
  colors: string[];
  low: number;
  high: number;
}

let scratch: HTMLCanvasElement | undefined;

const tables = new Map<string[], Uint32Array>();

/** A colour map as 256 pixels. */
function colorTable(colors: string[]): Uint32Array {
  let table = tables.get(colors);
  if (!table) {
    const map = colors.map(channels);
    const pixels = Array.from({ length: 256 }, (_, i) => [...along(map, i / 255), 255]);
    table = new Uint32Array(Uint8Array.from(pixels.flat()).buffer);
    tables.set(colors, table);
  }
  return table;
}

/** NaN is left clear. */
function toImage(
  { columns, rows, values }: Grid,
  { colors, low, high }: ColorScale,
): HTMLCanvasElement {
  const table = colorTable(colors);
  const image = new ImageData(columns, rows);
  const pixels = new Uint32Array(image.data.buffer);
  for (let k = 0; k < values.length; k++) {
    if (Number.isNaN(values[k])) continue;
    pixels[k] = table[clamp(Math.round((255 * (values[k] - low)) / (high - low)), 0, 255)];
  }
  scratch ??= document.createElement("canvas");
  [scratch.width, scratch.height] = [columns, rows];
  scratch.getContext("2d")?.putImageData(image, 0, 0);
  return scratch;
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

/** One phase's samples, copied outwards a little so that smoothing never mixes in the other's. */
function phase(grid: Grid, mask: Uint8Array, which: number): Grid {
  const { columns } = grid;
  const values = grid.values.slice();
  for (let k = 0; k < values.length; k++) if (mask[k] !== which) values[k] = Number.NaN;
  let rim: number[] = [];
  for (let k = 0; k < values.length; k++) {
    if (Number.isNaN(values[k])) continue;
    // A sum with an unknown neighbour is unknown.
    const around = values[k - 1] + values[k + 1] + values[k - columns] + values[k + columns];
    if (Number.isNaN(around)) rim.push(k);
  }
  for (let pass = 0; pass < 3; pass++) {
    const next: number[] = [];
    for (const k of rim) {
      const [left, right] = [k % columns > 0 ? k - 1 : k, (k + 1) % columns > 0 ? k + 1 : k];
      for (const other of [left, right, k - columns, k + columns]) {
        if (!Number.isNaN(values[other])) continue;
        values[other] = values[k];
        next.push(other);
      }
    }
    rim = next;
  }
  return { ...grid, values };
}

/** Paints a sampled field. Given the drops' outlines, it keeps a jump across them sharp. */
export function paintMap(
  painter: Painter,
  grid: Grid,
  scale: ColorScale,
  box: Box,
  outlines?: Float64Array[],
): void {
  if (!outlines) {
    painter.image(toImage(grid, scale), box);
    return;
  }
  const mask = insideMask(grid, box, outlines);
  painter.image(toImage(phase(grid, mask, 0), scale), box);
  painter.clipped(all(outlines.map((points) => polyline(points, true))), () =>
    painter.image(toImage(phase(grid, mask, 1), scale), box),
  );
}
