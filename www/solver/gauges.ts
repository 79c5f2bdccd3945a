// Single numbers read from the solution, which do not depend on how large it is drawn.

import { inHole, join, type Point } from "../scenario/geometry.ts";
import { toPoints } from "../scenario/scenarios.ts";
import { contains } from "../scenario/shapes.ts";
import type { PlaneFlow } from "./slice.ts";

/** Along one side of the box. */
const MOST_SAMPLES = 96;

/** Surfaces in three dimensions have none. */
function outlinesOf(flow: PlaneFlow): Float64Array[] {
  return flow.state().drops.flatMap(({ nodes, triangles }) => (triangles ? [] : [nodes]));
}

export function speeds(velocity: Float64Array): Float64Array {
  const square = (k: number): number => velocity[2 * k] ** 2 + velocity[2 * k + 1] ** 2;
  return new Float64Array(velocity.length / 2).map((_, k) => Math.sqrt(square(k)));
}

/** The largest speed at the outlines' nodes and the grid's velocity nodes, however the flow is drawn. */
export function topSpeed(simulation: PlaneFlow): number {
  const { domain, mesh } = simulation.scenario();
  const [xs, ys] = [domain.x, domain.y].map(([low, high]) => {
    const count = Math.min(MOST_SAMPLES, 2 * Math.round((high - low) / mesh.h));
    return Array.from({ length: count + 1 }, (_, k) => low + ((high - low) * k) / count);
  });
  const lattice = new Float64Array(2 * xs.length * ys.length).map((_, i) =>
    i % 2 ? ys[Math.floor(i / 2 / xs.length)] : xs[(i / 2) % xs.length],
  );
  const velocity = simulation.velocityAt(outlinesOf(simulation).reduce(join, lattice));
  return speeds(velocity).reduce((top, speed) => Math.max(top, speed));
}

/** The mean over the segments, from two cells to either side, beyond where a smeared jump rings. */
export function pressureJump(simulation: PlaneFlow): number | undefined {
  const { domain, mesh } = simulation.scenario();
  const inBox = (point: Point): boolean =>
    [domain.x, domain.y].every(([low, high], i) => point[i] > low && point[i] < high) &&
    !inHole(domain, ...point);
  const pairs = outlinesOf(simulation).flatMap((nodes) => {
    const outline = toPoints(nodes);
    return outline.slice(1).flatMap(([x, y], k) => {
      const [u, v] = outline[k];
      const across = (cells: number): Point => {
        const share = (cells * mesh.h) / Math.hypot(x - u, y - v);
        return [(x + u) / 2 + share * (y - v), (y + v) / 2 - share * (x - u)];
      };
      // A thin drop has no room for two cells.
      const inner = [-2, -1, -0.25].map(across).find((point) => contains(outline, point));
      return inner && inBox(inner) && inBox(across(2)) ? [...inner, ...across(2)] : [];
    });
  });
  if (pairs.length === 0) return undefined;
  const values = simulation.pressureAt(pairs);
  return (2 * values.reduce((sum, value, i) => sum + (i % 2 ? -value : value), 0)) / values.length;
}
