// Moving and pulling a drop. Neither changes its area, or once revolved its volume, nor the amount
// of a surfactant on it.

import type { Point } from "../scenario/geometry.ts";
import { bounds, content, distance, smooth } from "../scenario/shapes.ts";
import type { Room } from "./room.ts";

/** The share of a whole outline that follows a pull closely. */
const SPREAD = 0.13;

/** Moves node `grip` by `shift`, and its neighbours less the further along the outline they are. */
function stretch(outline: Point[], grip: number, [dx, dy]: Point, onAxis: boolean): Point[] {
  const count = onAxis ? 2 * outline.length : outline.length;
  const radius = Math.max(outline[grip][0], bounds(outline)[1][0] / 2);
  return outline.map(([x, y], i) => {
    const apart = Math.abs(i - grip);
    const weight = Math.exp(-((Math.min(apart, count - apart) / (SPREAD * count)) ** 2));
    // In proportion to the radius, so that the poles stay on the axis and no neck reaches it.
    const sideways = onAxis ? x * Math.max(-0.8, dx / radius) : dx;
    return [x + weight * sideways, y + weight * dy];
  });
}

/** Scales the content by `factor`, across `shift` and about the point `fixed`. */
function squeeze(
  outline: Point[],
  factor: number,
  fixed: Point,
  shift: Point,
  onAxis: boolean,
): Point[] {
  const size = Math.hypot(...shift);
  const [nx, ny] = [shift[1] / size, -shift[0] / size];
  return outline.map(([x, y]) => {
    const [u, v] = [x - fixed[0], y - fixed[1]];
    if (onAxis) return [x * factor ** (nx ** 2 / 2), fixed[1] + v * factor ** (ny ** 2)];
    const across = (factor - 1) * (u * nx + v * ny);
    return [x + across * nx, y + across * ny];
  });
}

/** The outline pulled at node `grip`, or with no `grip` moved whole. */
export function deform(
  room: Room,
  outline: Point[],
  grip: number | undefined,
  shift: Point,
): Point[] {
  if (!shift.some(Boolean)) return outline;
  const onAxis = room.onAxis(outline);
  const pulled: Point[] =
    grip === undefined
      ? outline.map(([x, y]) => [onAxis ? x : x + shift[0], y + shift[1]])
      : stretch(outline, grip, shift, onAxis);
  // A ring that moves outwards must grow thinner.
  if (grip === undefined && (onAxis || !room.revolved)) return pulled;
  const wanted = content(outline, room.revolved);
  // Nodes taken straight from the polygon's sides would have a jagged curvature.
  let result =
    grip === undefined
      ? pulled
      : smooth(room.place(pulled, 2), onAxis).filter((_, k) => k % 2 === 0);
  // One pass is exact, except for a ring.
  for (let pass = 0; pass < 60; pass++) {
    const factor = wanted / content(result, room.revolved);
    if (Math.abs(factor - 1) < 1e-14) return result;
    if (!(factor > 0.1 && factor < 10)) break;
    result = squeeze(result, factor, pulled[grip ?? 0], shift, onAxis);
  }
  return [];
}

/** The `coverage` of an outline's segments, carried to those of the outline that a pull has made of it. */
export function spread(
  room: Room,
  coverage: Float64Array,
  before: Point[],
  after: Point[],
): number[] {
  const amount = (values: ArrayLike<number>, outline: Point[]): number =>
    Array.from(values).reduce((sum, value, j) => {
      const [a, b] = [outline[j], outline[(j + 1) % outline.length]];
      return sum + value * distance(a, b) * (room.revolved ? a[0] + b[0] : 1);
    }, 0);
  const length = coverage.length + after.length - before.length;
  const moved = Array.from(
    { length },
    (_, j) => coverage[Math.floor(((j + 0.5) * coverage.length) / length)],
  );
  const factor = amount(coverage, before) / amount(moved, after) || 0;
  return moved.map((value) => factor * value);
}
