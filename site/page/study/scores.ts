// What a scoreboard runs, and how it marks the results.

import { type Scenario, stepsIn } from "../../../api/core.ts";
import { finished, gauge, type Outcomes } from "./outcome.ts";
import { fineRun } from "./problems.mjs";

export interface Score {
  /** Gained, in per cent. */
  area: number;
  /** The largest residual. */
  energy: number;
  /** The edge ratio at the end. */
  mesh: number;
  /** In the final gauge, once the fine run is there. */
  error: number | undefined;
  /** Milliseconds. */
  cost: number;
  fellBack: boolean;
}

/** It ends when the others do, even if their step does not divide the end time. */
export function reference(problem: Scenario): Scenario {
  const endTime = problem.dt * stepsIn(problem.endTime, problem.dt);
  return fineRun({ ...problem, endTime }, problem.dt / 4);
}

export function score(scenario: Scenario, outcomes: Outcomes): Score | undefined {
  const [run, fine] = [scenario, reference(scenario)].map((each) => finished(outcomes(each)));
  return (
    run && {
      area: 100 * run.last.volumeDrift,
      energy: run.energyResidual,
      mesh: run.last.edgeRatio,
      error: fine && Math.abs(gauge(scenario, run) - gauge(scenario, fine)),
      cost: run.milliseconds,
      fellBack: run.fallBacks > 0,
    }
  );
}
