import { signedArea } from "../../api/measures.mjs";
import type { Point } from "../scenario/geometry.ts";

/**
 * The anticlockwise outline of the largest region where `field` is positive, with its holes filled,
 * by marching squares of side `spacing` from the corner `low`. Beyond the grid nothing is inside.
 */
export function largestContour(
  field: (point: Point) => number,
  low: Point,
  high: Point,
  spacing: number,
): Point[] {
  const [columns, rows] = [0, 1].map((axis) => Math.ceil((high[axis] - low[axis]) / spacing) + 3);
  const at = (k: number): Point => [
    low[0] + ((k % columns) - 1) * spacing,
    low[1] + (Math.floor(k / columns) - 1) * spacing,
  ];
  // The rim is so far outside that an outline which meets it runs exactly along the grid's edge.
  const values = Array.from({ length: columns * rows }, (_, k) => {
    const rim = (k + 1) % columns < 2 || k < columns || k >= columns * (rows - 1);
    return rim ? -Infinity : field(at(k));
  });
  /** Each crossed edge, as its inner and its outer end, leads to the next. */
  const next = new Map<string, [number, number]>();
  for (let k = 0; k + columns + 1 < values.length; k++) {
    const corner = (i: number): number => k + [0, 1, columns + 1, columns][i % 4];
    const inside = (i: number): boolean => values[corner(i)] > 0;
    for (let i = 0; i < 4; i++) {
      if (!inside(i) || inside(i + 1)) continue;
      let j = i + 2;
      while (!inside(j)) j++;
      next.set(`${corner(i)},${corner(i + 1)}`, [corner(j), corner(j - 1)]);
    }
  }
  let largest: Point[] = [];
  for (let key of next.keys()) {
    const loop: Point[] = [];
    for (let edge = next.get(key); edge; edge = next.get(key)) {
      next.delete(key);
      key = edge.join();
      const [[a, b], [inner, outer]] = [edge.map(at), edge.map((k) => values[k])];
      const share = inner / (inner - outer);
      loop.push([a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])]);
    }
    if (signedArea(loop) > signedArea(largest)) largest = loop;
  }
  return largest;
}
