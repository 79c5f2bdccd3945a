// What a side has done since its baseline. Captions and plots say only what is measured here.

import type { Report, Scenario, State } from "../../api/core.ts";
import { isRevolved } from "./geometry.ts";

/** Below this a relative residual is rounding error. */
export const ROUND_OFF = 1e-13;

export interface Tally {
  /** Whether every step's residual was rounding error. */
  keptEnergy: boolean;
  keptVolume: boolean;
  /** How many steps enforced less than was asked, and why the last of them did. */
  fallBacks: number;
  fallBack: Report["fallBack"];
  /** When a drop last split. */
  splitAt?: number;
  /** Of the largest drop: the round drop's perimeter, or surface area, over its own. */
  circularity: number;
  /** How far the drops reach from the axis, or from the middle of a plane box, half-way up. */
  waist: number;
  /** The mean speed of the drops' centre over the last step; `null` at a baseline. */
  riseSpeed: number | null;
}

function circularity({ drops }: State, revolved: boolean): number {
  const { volume, surfaceArea } = drops.reduce((a, b) => (b.volume > a.volume ? b : a));
  const round = revolved ? Math.cbrt(36 * Math.PI * volume ** 2) : Math.sqrt(4 * Math.PI * volume);
  return round / surfaceArea;
}

function waist({ drops }: State, scenario: Scenario): number {
  const { x, y } = scenario.domain;
  const [middle, level] = [isRevolved(scenario) ? 0 : (x[0] + x[1]) / 2, (y[0] + y[1]) / 2];
  let reach = 0;
  for (const { nodes } of drops) {
    for (let i = 0, j = nodes.length - 2; i < nodes.length; j = i, i += 2) {
      const [from, to] = [nodes[j + 1] - level, nodes[i + 1] - level];
      if (from > 0 === to > 0) continue;
      reach = Math.max(reach, nodes[j] + ((nodes[i] - nodes[j]) * from) / (from - to) - middle);
    }
  }
  return reach;
}

function height({ drops, volume }: State): number {
  return drops.reduce((sum, drop) => sum + drop.volume * drop.centroid[1], 0) / volume;
}

export function startTally(state: State, scenario: Scenario): Tally {
  return {
    keptEnergy: true,
    keptVolume: true,
    fallBacks: 0,
    fallBack: null,
    circularity: circularity(state, isRevolved(scenario)),
    waist: waist(state, scenario),
    riseSpeed: null,
  };
}

/** `tally` after the step from `before` to `after`. */
export function addStep(
  tally: Tally,
  report: Report,
  [before, after]: State[],
  scenario: Scenario,
): Tally {
  return {
    // A fall-back close to rest can miss the law by less than round-off, and has then kept it.
    keptEnergy: tally.keptEnergy && Math.abs(report.energyResidual) < 10 * ROUND_OFF,
    keptVolume: tally.keptVolume && Math.abs(report.volumeResidual) < 10 * ROUND_OFF,
    fallBacks: tally.fallBacks + (report.fallBack ? 1 : 0),
    fallBack: report.fallBack ?? tally.fallBack,
    splitAt: after.drops.length > before.drops.length ? after.time : tally.splitAt,
    circularity: circularity(after, isRevolved(scenario)),
    waist: waist(after, scenario),
    riseSpeed: (height(after) - height(before)) / (after.time - before.time),
  };
}
