// What a change of the scenarios does to the run. Nothing else decides whether it restarts or continues.

import type { Scenario } from "../../api/core.ts";
import { type Scenarios, same } from "../scenario/scenarios.ts";

/**
 * `end` only moves the end time. `tune` goes on with the shapes on show, and `reshape` with the
 * scenarios' own, both from the time on show. `restart` goes back to t = 0.
 */
export type Effect = "none" | "end" | "tune" | "reshape" | "restart";

export interface Request {
  /** A reader at the controls, the host page's `update()`, a remedy, or whatever loads a whole run. */
  by: "reader" | "host" | "remedy" | "load";
  /** It gives the drops anew, even if they are those with which the run began. */
  shapes?: boolean;
}

/** The run at the moment on show. One is `over` at its end time, or where a step failed. */
export type Stage = "unstarted" | "under way" | "over";

/** A scenario less the values that a reader may change in mid-run. */
function setUp(scenario: Scenario): unknown {
  const { inside, outside, surfaceTension, gravity, dt, endTime, adapt, ...rest } = scenario;
  const { walls } = rest.domain;
  const domain = { ...rest.domain, walls: walls === "no-slip" || Object.keys(walls) };
  return { ...rest, domain, surfactant: rest.surfactant?.coverage, membrane: !!rest.membrane };
}

export function effectOf(
  { by, shapes }: Request,
  before: Scenarios | undefined,
  next: Scenarios,
  stage: Stage,
): Effect {
  if (by === "load" || !before) return "restart";
  const agree = (part: (scenario: Scenario) => unknown): boolean =>
    same(before.map(part), next.map(part));
  if (!shapes && same(before, next)) return "none";
  if (!shapes && agree(({ endTime, ...rest }) => rest)) return "end";
  if (by === "host") return shapes ? "reshape" : "tune";
  // A remedy puts the numbers so far in doubt, and a run that is over has nothing to go on with.
  if (by === "remedy" || stage !== "under way") return "restart";
  if (!shapes) return agree(setUp) ? "tune" : "restart";
  // The sides of a comparison have drifted apart, so one shape for both is a new run.
  return next.length === 1 && agree(({ drops, adapt, ...rest }) => rest) ? "reshape" : "restart";
}
