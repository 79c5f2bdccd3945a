// What a convergence study runs, and what it makes of the results.

import type { Scenario } from "../../../api/core.ts";
import { fitPowerLaw } from "../../../api/measures.mjs";
import { type Finished, finished, gauge, type Outcomes } from "./outcome.ts";
import { exactSolution, fineRun, onCells } from "./problems.mjs";

export interface Plan {
  scenario: Scenario;
  /** What `counts` counts: steps to the end time, or cells across the box. */
  refine: "steps" | "cells";
  counts: number[];
  against: "halved" | "fine" | "exact";
  axis: "step" | "cost";
  series: { name: string; scenario: Scenario }[];
}

export interface Point {
  count: number;
  /** The time step, or the side of a cell. */
  step: number;
  /** Milliseconds. */
  cost: number;
  error: number;
  /** Whether the error, which is a size, is that of too little. */
  negative: boolean;
  roundOff: boolean;
  fellBack: boolean;
}

export interface Line {
  name: string;
  /** Coarsest first. */
  points: Point[];
  /** How many of those above round-off converge. The rest lie on the floor of another error. */
  converging: number;
  /** Every error is at round-off, so there is no order to measure. */
  exact: boolean;
  /** log(error) = intercept + slope log(step), by least squares through the converging points. */
  fit?: { slope: number; intercept: number };
}

/** Below this share of the quantity measured, an error is round-off. */
const ROUND_OFF = 1e-11;
/** The same for the square root of a dissipation, which is known only to round-off itself. */
const ROOT_ROUND_OFF = 1e-7;
/** A point is on the floor if the slope that leads to it has lost this much, and this share. */
const FLATTER = { by: 0.3, share: 0.25 };
/** Less than any order that a scheme has. */
const LEAST_ORDER = 0.2;

function refined({ refine }: Plan, scenario: Scenario, count: number): Scenario {
  if (refine === "cells") return onCells(scenario, count);
  return { ...scenario, dt: scenario.endTime / count };
}

export function stepOf(plan: Plan, scenario: Scenario, count: number): number {
  const { dt, mesh } = refined(plan, scenario, count);
  return plan.refine === "cells" ? mesh.h : dt;
}

/** The run that this one is compared with, unless there is an exact solution. */
function reference(plan: Plan, scenario: Scenario, count: number): Scenario | undefined {
  if (plan.against === "exact") return undefined;
  if (plan.against === "halved") return refined(plan, scenario, 2 * count);
  const finest = Math.max(...plan.counts);
  if (plan.refine === "cells") return onCells(scenario, 2 * finest);
  return fineRun(scenario, scenario.endTime / (4 * finest));
}

/** Coarsest first, so that the lines grow together. A run may be listed twice. */
export function runsOf(plan: Plan): Scenario[] {
  return plan.counts.flatMap((count) =>
    plan.series.flatMap(({ scenario }) =>
      [refined(plan, scenario, count), reference(plan, scenario, count) ?? []].flat(),
    ),
  );
}

/** The signed error, and the size up to which that is round-off. */
function exactError(scenario: Scenario, { state, last }: Finished): [number, number] {
  const exact = exactSolution(scenario);
  if (exact?.kind !== "expanding") {
    // The true velocity is zero, so this is its error in the energy norm.
    const { surfaceTension, outside } = scenario;
    const speed = surfaceTension / outside.viscosity;
    return [Math.sqrt(Math.abs(last.dissipation) / outside.viscosity), ROOT_ROUND_OFF * speed];
  }
  const [{ nodes }] = state.drops;
  const [[x, y], radius] = [exact.center, exact.radius(state.time)];
  let worst = 0;
  for (let i = 0; i < nodes.length; i += 2) {
    const miss = Math.hypot(nodes[i] - x, nodes[i + 1] - y) - radius;
    if (Math.abs(miss) > Math.abs(worst)) worst = miss;
  }
  return [worst, ROUND_OFF * radius];
}

/** An error at round-off says nothing about the order, and may have no logarithm. */
export function measurable(points: Point[]): Point[] {
  return points.filter(({ roundOff }) => !roundOff);
}

function fitLine(points: Point[]): { slope: number; intercept: number } {
  return fitPowerLaw(points.map(({ step, error }) => ({ x: step, y: error })));
}

/**
 * Takes points off the fine end while the error hardly falls there, or changes its sign: either
 * shows a second error as large as the one being refined. What is left may be flat too.
 */
export function countConverging(points: Point[]): number {
  let count = points.length;
  for (; count > 2; count--) {
    const last = points.slice(count - 2, count);
    const { slope } = fitLine(points.slice(0, count - 1));
    const steady = fitLine(last).slope >= slope - Math.max(FLATTER.by, FLATTER.share * slope);
    if (steady && last[0].negative === last[1].negative) break;
  }
  return count > 1 && fitLine(points.slice(0, count)).slope < LEAST_ORDER ? 0 : count;
}

export function analyse(plan: Plan, outcomes: Outcomes): Line[] {
  return plan.series.map(({ name, scenario }) => {
    const points = plan.counts.flatMap((count) => {
      const other = reference(plan, scenario, count);
      const run = finished(outcomes(refined(plan, scenario, count)));
      const finer = other && finished(outcomes(other));
      if (!run || (other && !finer)) return [];
      const [signed, noise] = finer
        ? [gauge(scenario, run) - gauge(scenario, finer), ROUND_OFF * gauge(scenario, finer)]
        : exactError(scenario, run);
      const point: Point = {
        count,
        step: stepOf(plan, scenario, count),
        cost: run.milliseconds,
        error: Math.abs(signed),
        negative: signed < 0,
        roundOff: Math.abs(signed) <= noise,
        fellBack: run.fallBacks + (finer?.fallBacks ?? 0) > 0,
      };
      return [point];
    });
    const usable = measurable(points);
    const exact = points.length > 0 && usable.length === 0;
    const converging = countConverging(usable);
    const fit = converging > 1 ? fitLine(usable.slice(0, converging)) : undefined;
    return { name, points, converging, exact, fit };
  });
}

/** The points that show another error than the one being refined. */
export function floorOf({ points, converging }: Line): Point[] {
  return measurable(points).slice(converging);
}

/** Whether the error's size, which is what is drawn, falls between the two finest runs. */
export function stillFalls({ points }: Line): boolean {
  const last = measurable(points).slice(-2);
  return last.length > 1 && fitLine(last).slope >= LEAST_ORDER;
}

/** Whether the error has only just begun to fall, after coarse runs that were right by chance. */
export function isEarly(line: Line): boolean {
  const [first, ...rest] = measurable(line.points).map(({ error }) => error);
  return line.converging === 0 && stillFalls(line) && Math.max(...rest) > 1.5 * first;
}
