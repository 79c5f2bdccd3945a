// What a side has done since its shapes were given. Captions and plots say only what is measured here.

import type { Report, Scenario, State } from "../../api/core.ts";
import { sectionOf } from "../../api/section.mjs";
import { hasVolume, isRevolved } from "../scenario/geometry.ts";
import type { Step } from "../solver/protocol.ts";
import { deformation } from "./deformation.ts";

/** Below this a relative residual is rounding error. */
export const ROUND_OFF = 1e-13;

export type FallBack = NonNullable<Report["fallBack"]>;

export interface Tally {
  /** The shapes as they were given. An edit that keeps them keeps the whole tally. */
  start: State;
  /** The area gained since then beyond what a source supplied, over the area then. */
  drift: number;
  /** The part of that which the computed flow carried through the outlines. */
  flux: number;
  /** The tally at the last edit, from which the solver's reports count anew. */
  carried?: Pick<Tally, "drift" | "flux">;
  /** Whether every step's residual was rounding error. */
  keptEnergy: boolean;
  keptVolume: boolean;
  /** For each reason, how many steps enforced less than was asked, and the times of the first and last. */
  fallBacks: Partial<Record<FallBack, { count: number; first: number; last: number }>>;
  /** When a drop last split. */
  splitAt?: number;
  /** Of the largest drop: the round drop's perimeter, or surface area, over its own. */
  circularity: number;
  /** Taylor's, of the largest drop. */
  deformation: number;
  /** The half-width of the narrowest neck. */
  waist: number;
  /** Of the drops' centre. */
  height: number;
  /** Its mean speed over the last step; `null` at a baseline. */
  riseSpeed: number | null;
}

function circularity({ drops }: State, solid: boolean): number {
  const { volume, surfaceArea } = drops.reduce((a, b) => (b.volume > a.volume ? b : a));
  const round = solid ? Math.cbrt(36 * Math.PI * volume ** 2) : Math.sqrt(4 * Math.PI * volume);
  return round / surfaceArea;
}

/** From the axis, or the middle of a plane box. With no neck it is the widest reach, or 0 after a split. */
function waist({ drops }: State, { domain }: Scenario, split: boolean): number {
  const middle = isRevolved(domain) ? 0 : (domain.x[0] + domain.x[1]) / 2;
  let [neck, reach] = [Infinity, 0];
  const outlines = drops.flatMap((drop) =>
    drop.triangles ? sectionOf(drop, drop.centroid[2] ?? 0) : drop,
  );
  for (const { nodes } of outlines) {
    const at = (i: number): number => nodes[(i + nodes.length) % nodes.length];
    for (let i = 0; i < nodes.length; i += 2) {
      const width = at(i) - middle;
      // An anticlockwise outline rises along its right-hand side.
      const hollow = at(i) < at(i - 2) && at(i) <= at(i + 2) && at(i + 3) > at(i - 1);
      if (hollow && width > 0) neck = Math.min(neck, width);
      reach = Math.max(reach, width);
    }
  }
  return neck < Infinity ? neck : split ? 0 : reach;
}

function measure(state: State, scenario: Scenario, splitAt?: number) {
  const moment = state.drops.reduce((sum, drop) => sum + drop.volume * drop.centroid[1], 0);
  return {
    splitAt,
    circularity: circularity(state, hasVolume(scenario.domain)),
    deformation: deformation(state),
    waist: waist(state, scenario, splitAt !== undefined),
    height: moment / state.volume,
  };
}

/** The tally at a baseline: a new one, or the `earlier` one carried over an edit. */
export function startTally(state: State, scenario: Scenario, earlier?: Tally): Tally {
  const fresh = {
    start: state,
    drift: 0,
    flux: 0,
    keptEnergy: true,
    keptVolume: true,
    fallBacks: {},
  };
  const sums = earlier
    ? { ...earlier, carried: { drift: earlier.drift, flux: earlier.flux } }
    : fresh;
  return { ...sums, ...measure(state, scenario, earlier?.splitAt), riseSpeed: null };
}

interface Before {
  epoch: { scenarios: readonly Scenario[]; states: State[] };
  states: State[];
  tallies: Tally[];
}

/** One side's tally after the step from a moment. */
export function addStep({ epoch, states, tallies }: Before, side: number, step: Step): Tally {
  const [{ report, state }, tally, before] = [step, tallies[side], states[side]];
  const { fallBack, time } = report;
  const splitAt = state.drops.length > before.drops.length ? time : tally.splitAt;
  const measures = measure(state, epoch.scenarios[side], splitAt);
  const share = epoch.states[side].volume / tally.start.volume;
  const { count = 0, first = time } = (fallBack && tally.fallBacks[fallBack]) || {};
  return {
    ...tally,
    ...measures,
    drift: (tally.carried?.drift ?? 0) + share * report.volumeDrift,
    flux: (tally.carried?.flux ?? 0) + share * report.fluxDrift,
    // A fall-back close to rest can miss the law by less than round-off, and has then kept it.
    keptEnergy: tally.keptEnergy && Math.abs(report.energyResidual) < 10 * ROUND_OFF,
    keptVolume: tally.keptVolume && Math.abs(report.volumeResidual) < 10 * ROUND_OFF,
    fallBacks: fallBack
      ? { ...tally.fallBacks, [fallBack]: { count: count + 1, first, last: time } }
      : tally.fallBacks,
    riseSpeed: (measures.height - tally.height) / (time - before.time),
  };
}
