// The estimate of a run's error, and a scenario at another resolution.

import type { ErrorEstimate, Progress, Scenario } from "../build/pkg/stokes_lab.js";
import { answers, ask } from "./core.ts";
import { StokesError } from "./errors.ts";
import { type ScenarioInput, scenarioJson } from "./input.ts";

export type { ErrorEstimate };

export interface EstimateOptions {
  /** Compares with a finer run and not with a coarser one: surer, and many times as slow. */
  thorough?: boolean;
  /** Called after each time step, with the steps taken and those of all the runs. */
  onProgress?: (done: number, total: number) => void;
  /** An `AbortSignal`, which is looked at after each step. Its reason is thrown. */
  signal?: { throwIfAborted(): void };
}

/** The resolved scenario with its cells, its nodes and its steps all `factor` times as fine. */
export function refine(scenario: ScenarioInput, factor: number): Scenario {
  if (typeof factor !== "number") {
    throw new StokesError("invalid-argument", "`factor` must be a number.");
  }
  return JSON.parse(ask("refine", scenarioJson(scenario), Float64Array.of(factor)));
}

/** @internal */
export type Estimating = Progress | ErrorEstimate;

/**
 * The progress after each time step, and at last the estimate, after which it must be ended.
 * @internal
 */
export function estimating(
  scenario: ScenarioInput,
  thorough: boolean,
): Generator<Estimating, void> {
  return answers(
    thorough ? "estimateThoroughly" : "estimate",
    scenarioJson(scenario),
    "estimateStep",
  );
}

/** Runs a scenario to its end beside two companions, and tells how far off its outlines are. */
export function estimateError(
  scenario: ScenarioInput,
  { thorough = false, onProgress, signal }: EstimateOptions = {},
): ErrorEstimate {
  const steps = estimating(scenario, thorough);
  try {
    for (;;) {
      signal?.throwIfAborted();
      const answer = steps.next().value as Estimating;
      if ("outline" in answer) return answer;
      onProgress?.(answer.done, answer.total);
    }
  } finally {
    steps.return();
  }
}
