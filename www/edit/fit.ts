// Outlines from a file, which may be in pixels or millimetres, as drops in the present box.

import type { Scenario } from "../../api/core.ts";
import { type Point, unfoldedBox } from "../scenario/geometry.ts";
import { bounds } from "../scenario/shapes.ts";
import { Room } from "./room.ts";
import { fromLoop } from "./sketch.ts";

/** The share of the box that a scaled outline spans. */
const FILL = 0.7;
/** More points than this are thinned to what the mesh can use. */
const MOST_POINTS = 400;

/** `scale` is absent if the outlines were in the box, and large enough for its mesh, as they stood. */
export function fitOutlines(
  scenario: Scenario,
  given: Point[][],
): { polygons: Point[][]; scale?: number } {
  const room = new Room(scenario, []);
  const { x, y } = unfoldedBox(scenario.domain);
  const [low, high] = bounds(given.flat());
  // One side of a section stands for both.
  if (room.revolved && given.some((outline) => room.onAxis(outline) && !outline.at(-1)?.[0])) {
    low[0] = Math.min(low[0], -high[0]);
  }
  const [width, height] = [high[0] - low[0], high[1] - low[1]];
  const inside = low[0] > x[0] && high[0] < x[1] && low[1] > y[0] && high[1] < y[1];
  const span = Math.max(width, height);
  // A single point is left for the solver to explain.
  const suits = (inside && span > room.cell) || span === 0;
  const scale = suits ? undefined : FILL * Math.min((x[1] - x[0]) / width, (y[1] - y[0]) / height);
  const move = (point: Point): Point =>
    [x, y].map(([from, to], i) =>
      scale ? (from + to) / 2 + scale * (point[i] - (low[i] + high[i]) / 2) : point[i],
    ) as Point;
  const polygons = given.flatMap((outline) => {
    const moved = outline.map(move);
    const polygon = moved.length > MOST_POINTS ? room.place(moved) : moved;
    const [[left], [right]] = bounds(polygon);
    if (!room.revolved || left >= 0) return [polygon];
    // Of a whole section, the left of a ring repeats its right, and a drop is made symmetric.
    return right > 0 ? [fromLoop(room, polygon) ?? polygon] : [];
  });
  return { polygons, scale };
}
