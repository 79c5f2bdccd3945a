import type { Scenario, State } from "../../api/core.ts";
import type { Drop, Point } from "../scenario/geometry.ts";
import { toPoints } from "../scenario/scenarios.ts";
import { contains, distance } from "../scenario/shapes.ts";
import { deform, spread } from "./pull.ts";
import { Room } from "./room.ts";
import { fromStroke, fromTap } from "./sketch.ts";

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
const SLIP = 12;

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
  /** The drops that there were, with the gripped one as it would be on release. */
  outlines: Point[][];
  /** The path of a gesture that draws. */
  readonly stroke: Point[];
  readonly room: Room;
  readonly #before: Point[][];
  /** The surfactant on those, if they have one. */
  readonly #coverages: (Float64Array | undefined)[];
  readonly #origin: Point;
  readonly #pixel: number;
  readonly #grip: Grip | undefined;
  /** The thinnest film that a move may leave: a drop that is already closer need only keep off. */
  readonly #film: number;
  #shift: Point = [0, 0];
  #moved = false;

  constructor(scenario: Scenario, kept: State["drops"], origin: Point, pixel: number, grip?: Grip) {
    const before = kept.map(({ nodes }) => toPoints(nodes));
    const room = new Room(
      scenario,
      before.filter((_, drop) => drop !== grip?.drop),
    );
    this.outlines = this.#before = before;
    this.#coverages = kept.map(({ coverage }) => coverage);
    this.room = room;
    this.stroke = grip ? [] : [origin];
    this.#origin = origin;
    this.#pixel = pixel;
    this.#grip = grip;
    this.#film = grip ? Math.min(room.gap, 0.9 * room.around(before[grip.drop])) : 0;
  }

  move(point: Point): void {
    const origin = this.#origin;
    this.#moved ||= distance(point, origin) > 3 * this.#pixel;
    if (!this.#moved) return;
    if (this.#grip) {
      const mirrored = this.room.revolved && origin[0] < 0;
      this.#follow(this.#grip, [
        (point[0] - origin[0]) * (mirrored ? -1 : 1),
        point[1] - origin[1],
      ]);
    } else if (
      distance(point, this.stroke[this.stroke.length - 1]) >
      STROKE_SPACING * this.#pixel
    ) {
      this.stroke.push(point);
    }
  }

  /** The new drops; none if there was no room, and nothing after a mere tap on a drop. */
  finish(): Drop[] | undefined {
    if (this.#grip && !this.#shift.some(Boolean)) return undefined;
    const outlines = this.#grip ? this.outlines : this.#sketched();
    return outlines.map((polygon, index) => {
      const drop = this.#grip ? index : this.#before.indexOf(polygon);
      const own = this.#coverages[drop];
      const coverage = own && spread(this.room, own, this.#before[drop], polygon);
      return { polygon, ...(coverage && { coverage }) } as Drop;
    });
  }

  #sketched(): Point[][] {
    const { room, stroke } = this;
    // A finger slips a little as it taps.
    const tapped = stroke.every((point) => distance(point, this.#origin) < SLIP * this.#pixel);
    const outline = tapped ? fromTap(room, this.#origin) : fromStroke(room, stroke);
    if (!outline) return [];
    const kept = this.#before.filter(([point]) => !contains(outline, point));
    // A loop around other drops takes them in.
    return new Room(room.scenario, kept).around(outline) > 0 ? [...kept, outline] : [];
  }

  /** Goes as far towards the `wanted` shift as there is room, and slides along what is in the way. */
  #follow({ drop, node }: Grip, wanted: Point): void {
    const attempt = (shift: Point): boolean => {
      const outline = deform(this.room, this.#before[drop], node, shift);
      if (outline.length === 0 || !(this.room.around(outline) > this.#film)) return false;
      this.#shift = shift;
      this.outlines = this.#before.with(drop, outline);
      return true;
    };
    if (attempt(wanted)) return;
    for (const axis of [0, 1]) {
      for (let way = wanted[axis] - this.#shift[axis]; Math.abs(way) > this.#pixel; way /= 2) {
        const shift = this.#shift.with(axis, this.#shift[axis] + way) as Point;
        if (attempt(shift) && Math.abs(shift[axis] - wanted[axis]) < this.#pixel) break;
      }
    }
  }
}
