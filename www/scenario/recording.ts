// A run whose steps were taken elsewhere, as the notebook widget hands it to a figure.

import type { AdvanceOptions, Scenario } from "../../api/core.ts";

/** What `advance()` was given, or `null` for the scenario's own step. */
export type Move = [nodes: Float64Array, force?: Float64Array, options?: AdvanceOptions] | null;

/**
 * The key of a scenario's moves. JSON leaves a symbol out, so an edited scenario has none, and is
 * solved and named as any other. It is a registered one because the widget is a bundle of its own.
 */
export const MOVES = Symbol.for("stokes-lab moves");

export function movesOf(scenario: unknown): Move[] | undefined {
  return (scenario as { [MOVES]?: Move[] } | null)?.[MOVES];
}

export function withMoves(scenario: Scenario, moves: Move[] | undefined): Scenario {
  return moves ? Object.assign({ [MOVES]: moves }, scenario) : scenario;
}
