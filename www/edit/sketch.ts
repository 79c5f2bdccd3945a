// A tap or a stroke as a new drop. The drop is the region where a distance is positive, cut back to
// the room that there is, so it can cross neither itself nor anything else.

import { isolines } from "../base/isolines.ts";
import { clamp } from "../base/numbers.ts";
import type { Point } from "../scenario/geometry.ts";
import { toPoints } from "../scenario/scenarios.ts";
import {
  bounds,
  closed,
  content,
  depth,
  distance,
  distanceTo,
  length,
  smooth,
} from "../scenario/shapes.ts";
import type { Room } from "./room.ts";

/** Squares of the contour's grid along the shape's longer side. */
const SQUARES = 72;
/** A stroke is a loop if its ends are within this share of its length. */
const NEARLY_CLOSED = 0.2;

/** Half the thickness of a letter. */
export function nib({ cell, size }: Room): number {
  return clamp(1.25 * cell, size / 28, size / 12);
}

/** The stroke up to where it comes closest to its start, if that makes a fat loop. */
function loopOf(stroke: Point[], room: Room): Point[] | undefined {
  const whole = length(stroke);
  const quarter = Math.ceil(stroke.length / 4);
  let best = { from: 0, to: 0, gap: Infinity };
  for (let from = 0; from < quarter; from++) {
    for (let to = stroke.length - quarter; to < stroke.length; to++) {
      const gap = distance(stroke[from], stroke[to]);
      if (gap < best.gap) best = { from, to, gap };
    }
  }
  // A profile drawn from the axis and back to it is closed by its mirror image.
  const ends = [stroke[0], stroke[stroke.length - 1]];
  const profile = room.revolved && ends.every(([x]) => Math.abs(x) < nib(room));
  const loop = profile
    ? [...stroke, ...stroke.map(([x, y]): Point => [-x, y]).reverse()]
    : stroke.slice(best.from, best.to + 1);
  if (!profile && best.gap > NEARLY_CLOSED * whole) return undefined;
  return Math.abs(content(loop, false)) > (nib(room) * whole) / 2 ? loop : undefined;
}

/** Of a contour that runs along the axis, the part from its lowest point there to its highest. */
function poleToPole(outline: Point[]): Point[] {
  const poles = outline.filter(([x]) => x === 0).sort((a, b) => a[1] - b[1]);
  if (poles.length < 2) return outline;
  const first = outline.indexOf(poles[0]);
  const turned = [...outline.slice(first), ...outline.slice(0, first)];
  return turned.slice(0, turned.indexOf(poles[poles.length - 1]) + 1);
}

/** The outline of the largest region between two corners where `field` is positive, with its holes filled. */
function largestContour(field: (point: Point) => number, low: Point, high: Point, spacing: number) {
  const [xs, ys] = [0, 1].map((axis) => {
    const count = Math.ceil((high[axis] - low[axis]) / spacing) + 1;
    const lines = Array.from({ length: count }, (_, k) => low[axis] + k * spacing);
    // A rim of no width, which is outside, closes an outline exactly along the grid's edge.
    return [lines[0], ...lines, lines[count - 1]];
  });
  const rim = (k: number, { length }: number[]): boolean => k % (length - 1) === 0;
  const rows = ys.flatMap((y, j) =>
    xs.map((x, i) => (rim(i, xs) || rim(j, ys) ? -1 : field([x, y]))),
  );
  return isolines({ xs, ys, values: Float64Array.from(rows) }, [0], () => true)
    .map((line) => toPoints(line).slice(1))
    .reduce((a, b) => (content(b, false) > content(a, false) ? b : a), []);
}

function carve(
  room: Room,
  field: (point: Point) => number,
  points: Point[],
  reach: number,
): Point[] | undefined {
  const { revolved } = room;
  const [low, high] = bounds(points.map(([x, y]) => [revolved ? Math.abs(x) : x, y]));
  const spacing = (Math.max(high[0] - low[0], high[1] - low[1]) + 2 * reach) / SQUARES;
  const inside = (point: Point): number => {
    const shape = revolved ? Math.max(field(point), field([-point[0], point[1]])) : field(point);
    return shape < -2 * spacing ? shape : Math.min(shape, room.at(point) - room.gap);
  };
  const margin = reach + spacing;
  const from: Point = [revolved ? Math.max(0, low[0] - margin) : low[0] - margin, low[1] - margin];
  const contour = largestContour(inside, from, [high[0] + margin, high[1] + margin], spacing);
  if (content(contour, false) < nib(room) ** 2) return undefined;
  const outline = revolved ? poleToPole(contour) : contour;
  // Digits far below a cell would only lengthen links.
  const decimals = clamp(3 - Math.floor(Math.log10(room.cell)), 0, 100);
  return room
    .place(smooth(outline, room.onAxis(outline)))
    .map((point) => point.map((value) => Number(value.toFixed(decimals))) as Point);
}

export function fromLoop(room: Room, outline: Point[]): Point[] | undefined {
  const loop = closed(outline);
  return carve(room, (point) => depth(loop, point), loop, 0);
}

/** A loop is filled, and any other stroke becomes a thick letter. */
export function fromStroke(room: Room, stroke: Point[]): Point[] | undefined {
  const loop = loopOf(stroke, room);
  if (loop) return fromLoop(room, loop);
  const half = nib(room);
  return carve(room, (point) => half - distanceTo(stroke, point), stroke, half);
}

/** A round drop at the nearest place that has room for one. */
export function fromTap(room: Room, tap: Point): Point[] | undefined {
  const { x, y } = room.scenario.domain;
  const [largest, smallest] = [0.11 * room.size, Math.min(1.5 * nib(room), 0.09 * room.size)];
  const wanted: Point = [room.revolved ? Math.abs(tap[0]) : tap[0], tap[1]];
  const places = Array.from({ length: 49 ** 2 }, (_, k): Point => {
    return [
      x[0] + ((k % 49) / 48) * (x[1] - x[0]),
      y[0] + (Math.floor(k / 49) / 48) * (y[1] - y[0]),
    ];
  });
  // Off the axis it is a ring, which must clear the axis too.
  const radiusAt = (centre: Point): number =>
    Math.min(room.at(centre), (room.revolved && centre[0]) || Infinity) - room.gap;
  const centre = [wanted, ...places]
    .sort((a, b) => distance(a, wanted) - distance(b, wanted))
    .find((place) => radiusAt(place) >= smallest);
  if (!centre) return undefined;
  const radius = Math.min(largest, radiusAt(centre));
  return carve(room, (point) => radius - distance(point, centre), [centre], radius);
}
