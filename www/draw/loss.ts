// Pictures of a leak: what is missing, at true size, and the term of a step that causes it.

import type { DrawableMoment, Moment } from "../run/history.ts";
import type { Outline } from "./mirror.ts";

export interface Loss {
  /** Each drop as large as it should be. */
  ghosts: Outline[];
  /** Whether they have lost. What is missing then lies between them and their ghosts. */
  shrunk: boolean;
}

/** A share of the area too small for any screen. */
const INVISIBLE = 1e-6;
/** At true size a step's moves are a few pixels. */
export const MAGNIFICATION = 5;
const SWEPT_STEPS = 160;

/** `drawn` are the outlines on screen, which may be a little behind the moment's. */
export function lossAt(moment: DrawableMoment, side: number, drawn: Outline[]): Loss | undefined {
  const [{ start, sums }, now] = [moment.tallies[side], moment.states[side]];
  const missing = -sums.volumeDrift * start.volume;
  if (Math.abs(missing) < INVISIBLE * start.volume) return undefined;
  // After a split, or beside a source, only the total is known.
  const apart =
    start.drops.length === now.drops.length &&
    Math.abs(now.volume + missing - start.volume) < INVISIBLE * start.volume;
  const ghosts = drawn.map(({ nodes, ...rest }, d) => {
    const drop = now.drops[d];
    const ratio = apart ? start.drops[d].volume / drop.volume : 1 + missing / now.volume;
    const scale = ratio ** (drop.onAxis || drop.triangles ? 1 / 3 : 1 / 2);
    const centre = (i: number): number => drop.centroid[i % drop.centroid.length];
    return { ...rest, nodes: nodes.map((value, i) => centre(i) + scale * (value - centre(i))) };
  });
  return { ghosts, shrunk: missing > 0 };
}

/**
 * For the first steps of the epoch, and last for `moment`'s own: the polygons whose corners are the
 * nodes' moves, magnified and placed on the drop's centre. Their signed area is what a step leaks.
 */
export function sweptUpTo(
  moments: readonly Moment[],
  moment: Moment,
  side: number,
): Float64Array[][] {
  const end = moments.lastIndexOf(moment);
  const first = Math.max(0, end - moment.step + moment.epoch.states[side].step);
  const count = Math.min(SWEPT_STEPS, end - first);
  return Array.from({ length: count }, (_, k) => {
    const index = k === count - 1 ? end : first + k + 1;
    const [before, after] = [index - 1, index].map((i) => moments[i].states?.[side].drops ?? []);
    return after.flatMap(({ nodes, centroid }, d) => {
      const old = before[d]?.nodes;
      if (old?.length !== nodes.length) return [];
      return [nodes.map((value, i) => centroid[i % 2] + MAGNIFICATION * (value - old[i]))];
    });
  });
}
