// Streamlines as seen from the drops: level lines of the stream function psi of u - U, where U is the
// velocity of the drops' centre. With the weight w = 1 in a plane and w = x revolved,
// w (u - U) = (d psi / dy, -d psi / dx).

import { isolines, type Sampled } from "../base/isolines.ts";
import { type Domain, inHole, isRevolved, type Point } from "../scenario/geometry.ts";
import { toPoints } from "../scenario/scenarios.ts";
import { bounds, contains } from "../scenario/shapes.ts";
import type { Streamlines } from "./protocol.ts";
import type { PlaneFlow } from "./slice.ts";

/** Samples from the drops' middle to their edge. */
const SAMPLES = 20;
/** Lines on each side of the drops' middle, out to twice their reach. */
const LINES = 6;
/** A slow circulation inside gets about this many, at up to `FINEST` times the density. */
const [INNER_LINES, FINEST] = [5, 25];

/** From `middle` to both walls, evenly within `reach` and ever more widely beyond. */
function graded([low, high]: Point, middle: number, reach: number): number[] {
  const outwards = (room: number): number[] => {
    const offsets = [];
    for (let at = 0; at < room; ) {
      at = Math.min(room, at + (reach + 2 * Math.max(0, at - reach)) / SAMPLES);
      offsets.push(at);
    }
    return offsets;
  };
  const below = outwards(middle - low).map((offset) => Math.max(low, middle - offset));
  const above = outwards(high - middle).map((offset) => Math.min(high, middle + offset));
  return [...below.reverse(), middle, ...above];
}

/** The integral of (x - centre) u . n over the outlines is the volume times the centre's velocity. */
function centreVelocity(
  flow: PlaneFlow,
  outlines: Point[][],
  centre: Point,
  revolved: boolean,
): Point {
  const sides = outlines.flatMap((outline) =>
    outline.map(([x, y], k) => {
      const [p, q] = outline[(k + 1) % outline.length];
      const weight = revolved ? x + p : 1;
      return { at: [(x + p) / 2, (y + q) / 2], normal: [weight * (q - y), weight * (x - p)] };
    }),
  );
  const velocity = flow.velocityAt(sides.flatMap(({ at }) => at));
  const along = (axis: number): number => {
    let [moment, volume] = [0, 0];
    for (const [k, { at, normal }] of sides.entries()) {
      const arm = at[axis] - centre[axis];
      moment += arm * (velocity[2 * k] * normal[0] + velocity[2 * k + 1] * normal[1]);
      volume += arm * normal[axis];
    }
    return moment / volume;
  };
  return [revolved ? 0 : along(0), along(1)];
}

/** Sums from each side of `start` outwards by the trapezoidal rule, from `value` there. */
function integrate(at: number[], start: number, value: number, slope: (i: number) => number) {
  const sums = at.map(() => value);
  for (const way of [1, -1]) {
    for (let i = start + way; i >= 0 && i < at.length; i += way) {
      sums[i] = sums[i - way] + ((at[i] - at[i - way]) * (slope(i) + slope(i - way))) / 2;
    }
  }
  return sums;
}

/** Zero at `centre`, but for a source's share: its strength times the angle about the hole. */
function streamFunction(
  domain: Domain,
  [xs, ys]: number[][],
  points: Point[],
  velocity: Float64Array,
  centre: Point,
  frame: Point,
): Sampled & { period: number } {
  const { walls, hole } = domain;
  const source = typeof walls === "object" && "source" in walls ? walls.source : 0;
  const [holeX, holeY] = [hole?.x, hole?.y].map((ends) => (ends ? (ends[0] + ends[1]) / 2 : 0));
  const flux = (k: number, axis: number): number => {
    const [x, y] = points[k];
    if (inHole(domain, x, y)) return -frame[axis];
    const arm = [x - holeX, y - holeY];
    const spread = source && (source * arm[axis]) / (arm[0] ** 2 + arm[1] ** 2);
    return (isRevolved(domain) ? x : 1) * (velocity[2 * k + axis] - frame[axis] - spread);
  };
  const [column, row] = [xs.indexOf(centre[0]), ys.indexOf(centre[1])];
  const rows = integrate(ys, row, 0, (j) => flux(j * xs.length + column, 0)).flatMap((value, j) =>
    integrate(xs, column, value, (i) => -flux(j * xs.length + i, 1)),
  );
  const turns = points.map(([x, y]) => Math.atan2(y - holeY, x - holeX) / (2 * Math.PI));
  const period = 2 * Math.PI * source;
  return {
    xs,
    ys,
    values: Float64Array.from(rows, (value, k) => value + period * turns[k]),
    seam: (from, to) => period * Math.round(turns[from] - turns[to]),
    period: Math.abs(period),
  };
}

/** The midpoints of steps of 1 / `density`, out to `end` and to minus that. */
function ladder(end: number, density: number): number[] {
  const count = Math.ceil(end * density);
  return Array.from({ length: 2 * count }, (_, k) => (k + 0.5 - count) / density);
}

/** Of the solved half only, if revolved. */
export function streamlines(flow: PlaneFlow, domain: Domain): Streamlines {
  const revolved = isRevolved(domain);
  const { drops, volume } = flow.state();
  const outlines = drops.map(({ nodes }) => toPoints(nodes));
  const [low, high] = bounds(outlines.flat());
  const mean = (axis: number): number =>
    drops.reduce((sum, drop) => sum + (drop.volume / volume) * drop.centroid[axis], 0);
  const centre: Point = [revolved ? 0 : mean(0), mean(1)];
  const reach = centre.map((middle, axis) => Math.max(high[axis] - middle, middle - low[axis]));
  const axes = [domain.x, domain.y].map((walls, axis) => graded(walls, centre[axis], reach[axis]));
  const points = axes[1].flatMap((y) => axes[0].map((x): Point => [x, y]));
  const velocity = flow.velocityAt(points.flat());
  const frame = centreVelocity(flow, outlines, centre, revolved);
  const psi = streamFunction(domain, axes, points, velocity, centre, frame);

  const within = (point: Point, reaches: number): boolean =>
    point.every((value, axis) => Math.abs(value - centre[axis]) <= reaches * reach[axis]);
  const wet = points.map((point) => !inHole(domain, ...point));
  const inside = (k: number): boolean =>
    wet[k] && within(points[k], 1) && outlines.some((line) => contains(line, points[k]));
  const largest = (among: (k: number) => boolean): number =>
    psi.values.reduce((most, value, k) => (among(k) ? Math.max(most, Math.abs(value)) : most), 0);
  const [near, most] = [largest((k) => within(points[k], 2)), largest(() => true)];
  const seen = (lines: Float64Array[]): Streamlines => ({ lines, frame, centre });
  if (!(near > 0)) return seen([]);
  // Equal steps that divide a source's period join up at the seam.
  const rays = Math.round((2 * LINES * psi.period) / most);
  if (rays > 0) return seen(isolines(psi, ladder(1.5 * most, rays / psi.period), (k) => wet[k]));
  // A source too weak for a ray of its own only puts a slight kink in the lines.
  psi.seam = undefined;
  // In a uniform stream these levels are evenly spaced near the drops, and thin out far away.
  const power = revolved ? 2 : 1;
  const level = (s: number): number => near * Math.sign(s) * Math.sinh(Math.abs(s)) ** power;
  const rung = (value: number): number => Math.asinh((value / near) ** (1 / power));
  // A wall that is a streamline at `near` lies half-way between two levels, where it draws no noise.
  const density = LINES / rung(near);
  const lines = isolines(psi, ladder(rung(most), density).map(level), (k) => wet[k]);
  // An odd multiple keeps those lines among the finer ones.
  const top = rung(largest(inside));
  const finer = Math.min(FINEST, 2 * Math.round(INNER_LINES / (top * density) / 2 - 0.5) + 1);
  const added = ladder(top, finer * density).filter(
    (s) => Math.abs(Math.cos(Math.PI * s * density)) > 1e-6,
  );
  // Only eddies are added, so that no line ends in the middle of the fluid.
  const eddies = isolines(psi, added.map(level), (k) => wet[k] && within(points[k], 1.2)).filter(
    (line) =>
      Math.hypot(line[0] - line[line.length - 2], line[1] - line[line.length - 1]) <
      1e-9 * reach[0],
  );
  return seen([...lines, ...eddies]);
}
