// Pictures of a leak: what is missing, at true size, and the term of a step that causes it.

import type { DrawableMoment, Moment } from "../run/history.ts";
import { type Domain, isRevolved, unfoldedBox } from "../scenario/geometry.ts";
import type { Outline } from "./mirror.ts";

export interface Loss {
  /** Each drop as large as it should be. */
  ghosts: Outline[];
  /** What is missing, lying on the floor; empty if the drops have gained. */
  puddle: number[];
}

/** A share of the area too small for any screen. */
const INVISIBLE = 1e-6;
/** A puddle's width over its depth, until it reaches the walls. */
const FLATNESS = 7;
/** At true size a step's moves are a few pixels. */
export const MAGNIFICATION = 5;
const SWEPT_STEPS = 160;

/** A parabolic cap of exactly this area, or once revolved this volume. */
function puddle(domain: Domain, amount: number): number[] {
  const { x, y } = unfoldedBox(domain);
  const [power, fullness] = isRevolved(domain) ? [2, Math.PI / 2] : [1, 4 / 3];
  const natural = ((FLATNESS * amount) / (2 * fullness)) ** (1 / (power + 1));
  const reach = Math.min(natural, (x[1] - x[0]) / 2);
  const depth = amount / (fullness * reach ** power);
  return Array.from({ length: 65 }, (_, k) => {
    const along = 1 - k / 32;
    return [(x[0] + x[1]) / 2 + along * reach, y[0] + depth * (1 - along ** 2)];
  }).flat();
}

/** `drawn` are the outlines on screen, which may be a little behind the moment's. */
export function lossAt(moment: DrawableMoment, side: number, drawn: Outline[]): Loss | undefined {
  const { domain } = moment.epoch.scenarios[side];
  const [{ start, drift }, now] = [moment.tallies[side], moment.states[side]];
  const missing = -drift * start.volume;
  if (Math.abs(missing) < INVISIBLE * start.volume) return undefined;
  // After a split, or beside a source, only the total is known.
  const apart =
    start.drops.length === now.drops.length &&
    Math.abs(now.volume + missing - start.volume) < INVISIBLE * start.volume;
  const ghosts = drawn.map(({ nodes, curvature }, d) => {
    const drop = now.drops[d];
    const ratio = apart ? start.drops[d].volume / drop.volume : 1 + missing / now.volume;
    const scale = ratio ** (drop.onAxis ? 1 / 3 : 1 / 2);
    const centre = drop.centroid;
    const grown = nodes.map((value, i) => centre[i % 2] + scale * (value - centre[i % 2]));
    return { nodes: grown, curvature };
  });
  return { ghosts, puddle: missing > 0 ? puddle(domain, missing) : [] };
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
