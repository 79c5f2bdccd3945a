import type { Simulation } from "../../api/core.ts";
import { type Domain, isSpatial } from "../scenario/geometry.ts";

/** A flow, asked about at points x0, y0, x1, y1, ... */
export type PlaneFlow = Pick<
  Simulation,
  "velocityAt" | "pressureAt" | "advect" | "mesh" | "state" | "scenario"
>;

/** In three dimensions, the flow along the plane of constant z through the first drop's centre. */
export function sliceOf(simulation: Simulation, domain: Domain): PlaneFlow {
  if (!isSpatial(domain)) return simulation;
  const state = simulation.state();
  const z = state.drops[0].centroid[2] ?? 0;
  const lift = (pairs: Float64Array): Float64Array =>
    new Float64Array(1.5 * pairs.length).map((_, i) =>
      i % 3 < 2 ? pairs[i - Math.floor(i / 3)] : z,
    );
  const along = (triples: Float64Array): Float64Array => triples.filter((_, i) => i % 3 < 2);
  return {
    velocityAt: (points: Float64Array) => along(simulation.velocityAt(lift(points))),
    pressureAt: (points: Float64Array) => simulation.pressureAt(lift(points)),
    advect: (points: Float64Array, duration) => along(simulation.advect(lift(points), duration)),
    mesh: () => simulation.mesh(),
    state: () => state,
    scenario: () => simulation.scenario(),
  };
}
