// What a side has done since its shapes were given. Captions and plots say only what is measured here.

import type { DropState, Report, Scenario, State } from "../../api/core.ts";
import { sectionOf } from "../../api/section.mjs";
import { hasVolume, isRevolved } from "../scenario/geometry.ts";
import type { Step } from "../solver/protocol.ts";

/** Below this a relative residual is rounding error. */
export const ROUND_OFF = 1e-13;

export type FallBack = NonNullable<Report["fallBack"]>;

/** The numbers in a report that add up from its baseline. */
type Sums = typeof NONE;
const DRIFTS = { volumeDrift: 0, fluxDrift: 0, surfactantDrift: 0, lengthDrift: 0 };
const NONE = { ...DRIFTS, dissipated: 0, workDone: 0, adaptEnergy: 0 };

export interface Tally {
  /** The shapes as they were given. An edit that keeps them keeps the whole tally. */
  start: State;
  /** Counted from then. Plots, readouts, events and the CSV all have these, and not the solver's. */
  sums: Sums;
  /** The sums at the solver's last baseline, from which it counts anew, and the share of the volume left then. */
  carried: Sums & { share: number };
  /** Whether every step's residual was rounding error. */
  keptEnergy: boolean;
  keptVolume: boolean;
  /** For each reason, how many steps enforced less than was asked, and the times of the first and last. */
  fallBacks: Partial<Record<FallBack, { count: number; first: number; last: number }>>;
  /** The times at which a drop split. */
  splits: number[];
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

function circularity({ volume, surfaceArea }: DropState, solid: boolean): number {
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

function measure(state: State, scenario: Scenario, splits: number[]) {
  const moment = state.drops.reduce((sum, drop) => sum + drop.volume * drop.centroid[1], 0);
  const largest = state.drops.reduce((a, b) => (b.volume > a.volume ? b : a));
  return {
    splits,
    circularity: circularity(largest, hasVolume(scenario.domain)),
    deformation: largest.deformation,
    waist: waist(state, scenario, splits.length > 0),
    height: moment / state.volume,
  };
}

interface Before {
  epoch: { scenarios: readonly Scenario[] };
  states: State[];
  tallies: Tally[];
}

/** The tally once the solver has taken this state as its baseline. */
export function rebased(tally: Omit<Tally, "carried">, { volume }: State): Tally {
  return { ...tally, carried: { ...tally.sums, share: volume / tally.start.volume } };
}

/** One side's tally at a baseline: a new one, or that `before` an edit, carried over. */
export function startTally(state: State, scenario: Scenario, side: number, before?: Before): Tally {
  const fresh = { start: state, sums: NONE, keptEnergy: true, keptVolume: true, fallBacks: {} };
  const { splits = [], ...kept }: Partial<Tally> = before?.tallies[side] ?? {};
  const tally = { ...fresh, ...kept, ...measure(state, scenario, splits), riseSpeed: null };
  // Whoever changes the tension of an interface, or the density of a moving fluid, does work on it.
  const old = before?.states[side] ?? state;
  const work = state.energy - old.energy + (state.kineticEnergy - old.kineticEnergy);
  const sums = { ...tally.sums, workDone: tally.sums.workDone + work };
  return rebased({ ...tally, sums }, state);
}

/** The relative change that two such changes make in turn. */
const compound = (first: number, second: number): number => first + second + first * second;

/** One side's tally after the step from a moment. */
export function addStep({ epoch, states, tallies }: Before, side: number, step: Step): Tally {
  const [{ report, state }, tally, before] = [step, tallies[side], states[side]];
  const [{ fallBack, time }, { carried, splits }] = [report, tally];
  const split = state.drops.length > before.drops.length;
  const measures = measure(state, epoch.scenarios[side], split ? [...splits, time] : splits);
  const { count = 0, first = time } = (fallBack && tally.fallBacks[fallBack]) || {};
  return {
    ...tally,
    ...measures,
    sums: {
      volumeDrift: carried.volumeDrift + carried.share * report.volumeDrift,
      fluxDrift: carried.fluxDrift + carried.share * report.fluxDrift,
      surfactantDrift: compound(carried.surfactantDrift, report.surfactantDrift),
      lengthDrift: compound(carried.lengthDrift, report.lengthDrift),
      dissipated: carried.dissipated + report.dissipated,
      workDone: carried.workDone + report.workDone,
      adaptEnergy: carried.adaptEnergy + report.adaptEnergy,
    },
    // A fall-back close to rest can miss the law by less than round-off, and has then kept it.
    keptEnergy: tally.keptEnergy && Math.abs(report.energyResidual) < 10 * ROUND_OFF,
    keptVolume: tally.keptVolume && Math.abs(report.volumeResidual) < 10 * ROUND_OFF,
    fallBacks: fallBack
      ? { ...tally.fallBacks, [fallBack]: { count: count + 1, first, last: time } }
      : tally.fallBacks,
    riseSpeed: (measures.height - tally.height) / (time - before.time),
  };
}
