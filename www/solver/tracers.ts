import type { Scenario, Simulation } from "../../api/core.ts";
import { inHole, isRevolved } from "../scenario/geometry.ts";
import { gridPoints, withImages } from "./fields.ts";
import { sliceOf } from "./slice.ts";

const ACROSS = 26;
/** Positions kept for each tracer's tail. */
const TAIL = 14;

/** Particles that start on a lattice and are carried by the solver's flow. */
export class Tracers {
  readonly domain: Scenario["domain"];
  readonly #homes: Float64Array;
  /** Recent positions, oldest first; NaN where a tracer's tail was cut. */
  #trail: Float64Array[];

  constructor(domain: Scenario["domain"]) {
    const { values } = gridPoints(domain, ACROSS);
    this.domain = domain;
    this.#homes = values.filter((_, i) => !inHole(domain, values[i & ~1], values[i | 1]));
    this.#trail = [this.#homes.slice()];
  }

  /** Over the whole section if the drops are revolved. */
  get trail(): Float64Array[] {
    return isRevolved(this.domain) ? this.#trail.map(withImages) : this.#trail;
  }

  carry(simulation: Simulation, duration: number): void {
    const { x, y, walls } = this.domain;
    const margin = 1e-3 * (x[1] - x[0]);
    const sheared = typeof walls === "object" && "shear" in walls;
    const moved = sliceOf(simulation, this.domain).advect(
      this.#trail[this.#trail.length - 1],
      duration,
    );
    for (let i = 0; i < moved.length; i += 2) {
      const [left, right] = [moved[i] < x[0] + margin, moved[i] > x[1] - margin];
      if (!left && !right && moved[i + 1] > y[0] + margin && moved[i + 1] < y[1] - margin) continue;
      // Fluid leaves through moving walls, so its tracers come back in to keep the picture full.
      if (sheared && (left || right)) moved[i] = left ? x[1] - 2 * margin : x[0] + 2 * margin;
      else moved.set(this.#homes.subarray(i, i + 2), i);
      for (const earlier of this.#trail) earlier[i] = Number.NaN;
    }
    this.#trail = [...this.#trail.slice(1 - TAIL), moved];
  }
}
