// The geometry of outlines. A drop on the axis runs from pole to pole, and the axis closes it.

import { signedArea } from "../../api/measures.mjs";
import type { Point } from "./geometry.ts";

export function distance(a: Point, b: Point): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

export function length(path: Point[]): number {
  return path.reduce((sum, point, i) => sum + distance(point, path[Math.max(0, i - 1)]), 0);
}

/** The lowest and the highest corner of the box around the points. */
export function bounds(points: Point[]): [Point, Point] {
  const corner = (pick: (a: number, b: number) => number): Point =>
    points.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1])]);
  return [corner(Math.min), corner(Math.max)];
}

/** Twice the signed area of a triangle. */
function turn(a: Point, b: Point, c: Point): number {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/** The area of an anticlockwise outline, or the volume over pi / 3 that it sweeps about x = 0. */
export function content(outline: Point[], revolved: boolean): number {
  if (!revolved) return signedArea(outline);
  return outline.reduce((sum, [r, z], i) => {
    const [s, w] = outline[(i + 1) % outline.length];
    return sum + (w - z) * (r * r + r * s + s * s);
  }, 0);
}

/** Whether the outline winds about the point, once or more. */
export function contains(outline: Point[], point: Point): boolean {
  let winding = 0;
  for (let i = 0; i < outline.length; i++) {
    const [a, b] = [outline[i], outline[(i + 1) % outline.length]];
    const rising = b[1] > a[1];
    if (a[1] > point[1] !== b[1] > point[1] && turn(a, b, point) > 0 === rising) {
      winding += rising ? 1 : -1;
    }
  }
  return winding !== 0;
}

export function distanceTo(path: Point[], [x, y]: Point): number {
  let least = Infinity;
  for (let i = 0; i < path.length; i++) {
    const a = path[i];
    const b = path[i + 1] ?? a;
    const dx = b[0] - a[0];
    const dy = b[1] - a[1];
    const reach = ((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy);
    const share = reach > 0 ? Math.min(1, reach) : 0;
    least = Math.min(least, (a[0] + share * dx - x) ** 2 + (a[1] + share * dy - y) ** 2);
  }
  return Math.sqrt(least);
}

/** How far inside a closed path, whose last point is its first, a point is. */
export function depth(loop: Point[], point: Point): number {
  return distanceTo(loop, point) * (contains(loop, point) ? 1 : -1);
}

export function closed(outline: Point[]): Point[] {
  return [...outline, outline[0]];
}

export function crossesItself(outline: Point[]): boolean {
  const loop = closed(outline);
  for (let j = 2; j < outline.length; j++) {
    const [c, d] = [loop[j], loop[j + 1]];
    for (let i = 0; i < j - 1; i++) {
      const [a, b] = [loop[i], loop[i + 1]];
      if (turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0) return true;
    }
  }
  return false;
}

/** The same ends, with `pieces` equal stretches of the path between them. */
export function resample(path: Point[], pieces: number): Point[] {
  const stretch = length(path) / pieces;
  const points = [path[0]];
  let walked = 0;
  for (let i = 1; i < path.length; i++) {
    const [a, b] = [path[i - 1], path[i]];
    const side = distance(a, b);
    while (points.length < pieces && points.length * stretch < walked + side) {
      const share = (points.length * stretch - walked) / side;
      points.push([a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])]);
    }
    walked += side;
  }
  return [...points, path[path.length - 1]];
}

/** Takes the tremor out of an outline, and rounds its corners. Poles stay. */
export function smooth(outline: Point[], onAxis: boolean): Point[] {
  let points = outline;
  for (let pass = 0; pass < 6; pass++) {
    points = points.map((point, i, list) => {
      if (onAxis && i % (list.length - 1) === 0) return point;
      const [a, b] = [list[(i + list.length - 1) % list.length], list[(i + 1) % list.length]];
      return [(a[0] + 2 * point[0] + b[0]) / 4, (a[1] + 2 * point[1] + b[1]) / 4];
    });
  }
  return points;
}
