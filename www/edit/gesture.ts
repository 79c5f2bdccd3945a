import type { Scenario, State } from "../../api/core.ts";
import { clamp } from "../model/numbers.ts";
import { type Drop, type Point, toPoints } from "../model/scenarios.ts";
import {
  area,
  circle,
  confine,
  contains,
  distance,
  pull,
  smooth,
  toDrop,
  untangle,
} from "./shapes.ts";

/** `draw` replaces the drops and `add` keeps them. */
export type Tool = "pull" | "draw" | "add";

/** A node within reach, or with no `node` the body of a drop. */
export interface Grip {
  drop: number;
  node?: number;
}

/** How near the interface a press takes hold of it, in pixels. */
const REACH = 20;
const STROKE_SPACING = 4;

/** What a press at `point` would take hold of. `pixel` is a pixel's length in the domain. */
export function findGrip(state: State, point: Point, pixel: number): Grip | undefined {
  const outlines = state.drops.map(({ nodes }) => toPoints(nodes));
  let nearest = { drop: 0, node: 0, gap: Infinity };
  for (const [drop, outline] of outlines.entries()) {
    for (const [node, position] of outline.entries()) {
      const gap = distance(position, point);
      if (gap < nearest.gap) nearest = { drop, node, gap };
    }
  }
  const drop = outlines.findIndex((outline) => contains(outline, point));
  if (drop < 0) return nearest.gap < REACH * pixel ? nearest : undefined;
  // Even a small drop keeps a middle to be moved by.
  const { area: size, perimeter } = state.drops[drop];
  return nearest.gap < Math.min(REACH * pixel, size / perimeter) ? nearest : { drop };
}

/** One press, drag and release. Without a grip it draws a new drop. */
export class Gesture {
  /** The drops as they would be on release. */
  outlines: Point[][];
  readonly #scenario: Scenario;
  readonly #before: Point[][];
  readonly #origin: Point;
  readonly #pixel: number;
  readonly #grip: Grip | undefined;
  readonly #stroke: Point[];
  #moved = false;

  constructor(scenario: Scenario, kept: State["drops"], origin: Point, pixel: number, grip?: Grip) {
    this.#scenario = scenario;
    this.#before = kept.map(({ nodes }) => toPoints(nodes));
    this.#origin = origin;
    this.#pixel = pixel;
    this.#grip = grip;
    this.#stroke = [confine(origin, scenario)];
    this.outlines = this.#before;
  }

  move(point: Point): void {
    this.#moved ||= distance(point, this.#origin) > 3 * this.#pixel;
    if (!this.#moved) return;
    const grip = this.#grip;
    if (grip) {
      const shift: Point = [point[0] - this.#origin[0], point[1] - this.#origin[1]];
      this.outlines = this.#before.with(grip.drop, this.#deform(grip, shift));
      return;
    }
    const next = confine(point, this.#scenario);
    const last = this.#stroke[this.#stroke.length - 1];
    if (distance(next, last) > STROKE_SPACING * this.#pixel) this.#stroke.push(next);
    this.outlines = [...this.#before, this.#stroke];
  }

  /** The new drops, or nothing after a mere tap on a drop or a stroke that encloses nothing. */
  finish(): Drop[] | undefined {
    const grip = this.#grip;
    const { h } = this.#scenario.mesh;
    const untouched = this.#before.map((polygon) => ({ polygon }) as Drop);
    if (grip) {
      if (!this.#moved) return undefined;
      const outline = this.outlines[grip.drop];
      const drop =
        grip.node === undefined ? ({ polygon: outline } as Drop) : toDrop(untangle(outline), h);
      return untouched.with(grip.drop, drop);
    }
    if (!this.#moved) return [...untouched, toDrop(this.#tapped(), h)];
    const loop = untangle(this.#stroke);
    if (area(loop) < (12 * this.#pixel) ** 2) return undefined;
    return [...untouched, toDrop(untangle(smooth(loop, 1.5 * STROKE_SPACING * this.#pixel)), h)];
  }

  /** A circle at the tap, small enough to clear the other drops and the walls. */
  #tapped(): Point[] {
    const { x, y } = this.#scenario.domain;
    const centre = this.#stroke[0];
    const walls = [centre[0] - x[0], x[1] - centre[0], centre[1] - y[0], y[1] - centre[1]];
    const room = this.#before
      .flat()
      .reduce((least, node) => Math.min(least, distance(node, centre)), Math.min(...walls));
    return circle(centre, Math.min(0.7 * room, 0.11 * Math.min(x[1] - x[0], y[1] - y[0])));
  }

  #deform({ drop, node }: Grip, shift: Point): Point[] {
    const outline = this.#before[drop];
    if (node !== undefined)
      return pull(outline, node, shift).map((p) => confine(p, this.#scenario));
    const low = confine([-Infinity, -Infinity], this.#scenario);
    const high = confine([Infinity, Infinity], this.#scenario);
    const [dx, dy] = shift.map((wanted, axis) => {
      const values = outline.map((point) => point[axis]);
      return clamp(wanted, low[axis] - Math.min(...values), high[axis] - Math.max(...values));
    });
    return outline.map(([x, y]) => [x + dx, y + dy]);
  }
}
