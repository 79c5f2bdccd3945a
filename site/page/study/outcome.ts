// What a study and a scoreboard keep of a run.

import type { Report, Scenario, State } from "../../../api/core.ts";
import type { Failure } from "../../../www/base/failure.ts";
import type { run } from "../../../www/solver/run.ts";

export interface Finished {
  /** At the end time. */
  state: State;
  last: Report;
  /** The largest energy residual, in size. */
  energyResidual: number;
  /** Steps that enforced less than was asked, which makes them another scheme's. */
  fallBacks: number;
  milliseconds: number;
}

export type Outcome = Finished | { failure: Failure };

/** Nothing, until that scenario has been run. */
export type Outcomes = (scenario: Scenario) => Outcome | undefined;

export function finished(outcome: Outcome | undefined): Finished | undefined {
  return outcome && "state" in outcome ? outcome : undefined;
}

type RunResult = Awaited<ReturnType<typeof run>>;

export function summarise({ scenario, reports, state, milliseconds }: RunResult): Finished {
  return {
    state,
    last: reports[reports.length - 1],
    energyResidual: reports.reduce(
      (most, step) => Math.max(most, Math.abs(step.energyResidual)),
      0,
    ),
    fallBacks: reports.filter(({ enforced }) => enforced !== scenario.preserve).length,
    milliseconds,
  };
}

/** The number by which runs are compared. A surface has no perimeter, and a membrane's cannot change. */
export function gaugeOf({
  membrane,
  domain,
}: Scenario): "deformation" | "surfaceArea" | "perimeter" {
  return membrane ? "deformation" : domain.geometry === "3d" ? "surfaceArea" : "perimeter";
}

/** That number at the end, summed over the drops. */
export function gauge(scenario: Scenario, { state }: Finished): number {
  return state.drops.reduce((sum, drop) => sum + drop[gaugeOf(scenario)], 0);
}
