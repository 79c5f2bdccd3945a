// What a convergence study runs, and what it makes of the results.

import type { Scenario } from "../../../api/core.ts";
import { fitPowerLaw } from "../../../api/measures.mjs";

export interface Plan {
  scenario: Scenario;
  /** Step counts. Each is run again with twice as many, and the two are compared. */
  steps: number[];
  series: { name: string; scenario: Scenario }[];
}

export interface Outcome {
  perimeter: number;
  /** Steps that enforced less than was asked, which makes them another scheme's. */
  fallBacks: number;
}

export interface Point {
  steps: number;
  dt: number;
  /** How much the final perimeter changes when the time step is halved. */
  error: number;
  fellBack: boolean;
}

export interface Line {
  name: string;
  points: Point[];
  /** log(error) = intercept + slope log(dt), by least squares, once two points allow it. */
  fit?: { slope: number; intercept: number };
}

/** Every step count that must be run, cheapest first. */
export function runsFor(steps: number[]): number[] {
  return [...new Set(steps.flatMap((count) => [count, 2 * count]))].sort((a, b) => a - b);
}

/** An error of exactly zero has no logarithm, and says nothing about the order. */
export function measurable(points: Point[]): Point[] {
  return points.filter(({ error }) => error > 0);
}

function fitLine(points: Point[]): Line["fit"] {
  if (points.length < 2) return undefined;
  return fitPowerLaw(points.map(({ dt, error }) => ({ x: dt, y: error })));
}

/** `outcomes` holds each series' finished runs, by their step count. */
export function analyse(plan: Plan, outcomes: Map<number, Outcome>[]): Line[] {
  return plan.series.map(({ name, scenario }, i) => {
    const points = plan.steps.flatMap((steps) => {
      const [coarse, fine] = [outcomes[i].get(steps), outcomes[i].get(2 * steps)];
      if (!coarse || !fine) return [];
      const error = Math.abs(coarse.perimeter - fine.perimeter);
      const fellBack = coarse.fallBacks + fine.fallBacks > 0;
      return [{ steps, dt: scenario.endTime / steps, error, fellBack }];
    });
    return { name, points, fit: fitLine(measurable(points)) };
  });
}
