// Single numbers read from the solution, which do not depend on how large it is drawn.

import { type Domain, join, type Point } from "../scenario/geometry.ts";
import { toPoints } from "../scenario/scenarios.ts";
import { contains } from "../scenario/shapes.ts";
import type { PlaneFlow } from "./slice.ts";

/** Along one side of the box. */
const MOST_SAMPLES = 96;

/** Surfaces in three dimensions have none. */
function outlinesOf(flow: PlaneFlow): Float64Array[] {
  return flow.state().drops.flatMap(({ nodes, triangles }) => (triangles ? [] : [nodes]));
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
  let top = 0;
  for (let i = 0; i < velocity.length; i += 2)
    top = Math.max(top, velocity[i] ** 2 + velocity[i + 1] ** 2);
  return Math.sqrt(top);
}

/** The mean over the segments, from two cells to either side, beyond where a smeared jump rings. */
export function pressureJump(simulation: PlaneFlow): number | undefined {
  const { domain, mesh } = simulation.scenario();
  const within = (box: Pick<Domain, "x" | "y">, [x, y]: Point): boolean =>
    x > box.x[0] && x < box.x[1] && y > box.y[0] && y < box.y[1];
  const inBox = (point: Point): boolean =>
    within(domain, point) && !(domain.hole && within(domain.hole, point));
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
