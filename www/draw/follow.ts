// The part of the box that a view shows when it follows the drops.

import { type Domain, isRevolved, isSpatial, type Point } from "../scenario/geometry.ts";
import { extent } from "./colormap.ts";
import { wrap } from "./facets.ts";
import type { Outline } from "./mirror.ts";

/** A rectangle of the domain, by its middle and its half-width and half-height. */
export interface Extent {
  middle: Point;
  half: Point;
}

interface Side {
  domain: Domain;
  drops: Outline[];
  start: Outline[];
}

/** Room round the drops as they started, and the least that is left as they grow. */
const [MARGIN, LEAST_MARGIN] = [1.4, 1.15];

/** Round the drops of all these sides, with their mirror images if revolved. */
export function extentOf(sides: Pick<Side, "domain" | "drops">[]): Extent {
  const [x, y] = [0, 1].map((axis) => {
    const lists = sides.flatMap(({ domain, drops }) =>
      drops.map(({ nodes }) => nodes.filter((_, i) => i % (isSpatial(domain) ? 3 : 2) === axis)),
    );
    return extent(lists);
  });
  if (sides.some(({ domain }) => isRevolved(domain))) x[0] = Math.min(x[0], -x[1]);
  const [middle, half] = [1, -1].map((sign) =>
    [x, y].map(([low, high]) => (high + sign * low) / 2),
  );
  return { middle, half } as Extent;
}

/**
 * A window on each side's drops, or one on them all if they are drawn `together`. All have one size,
 * which never shrinks below that of the start: closing in on a leaking drop would hide the leak.
 */
export function windowsOf(sides: Side[], together: boolean): Extent[] {
  const now = sides.map((side) => extentOf(together ? sides : [side]));
  const first = extentOf(sides.map(({ domain, start }) => ({ domain, drops: start }))).half;
  // A long drop needs room to become round.
  const round = Math.sqrt(first[0] * first[1]);
  const size = (axis: number): number =>
    Math.max(
      MARGIN * round,
      LEAST_MARGIN * Math.max(first[axis], ...now.map(({ half }) => half[axis])),
    );
  const [{ domain }] = sides;
  return now.map(({ middle: [x, y] }) => ({
    middle: [isSpatial(domain) ? wrap(x, domain.x) : x, y],
    half: [size(0), size(1)],
  }));
}
