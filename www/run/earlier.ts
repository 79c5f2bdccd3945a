// Runs that a lesson's buttons have replaced, which stay on the plots to be compared with.

import { mainOf, type Scenarios, same } from "../scenario/scenarios.ts";
import type { Moment } from "./history.ts";
import type { Run } from "./record.ts";

export interface EarlierRun {
  scenarios: Scenarios;
  moments: Moment[];
  /** The words on the button that started it, and on the one that replaced it. */
  name?: string;
  next?: string;
  unfinished: boolean;
}

const MAX_RUNS = 6;

/** `runs` and the one in `moments`, less any that `next` is about to repeat. */
export function keepRun(
  runs: EarlierRun[],
  { moments, stepsLeft, halted }: Run,
  next: Scenarios,
  names: (string | undefined)[],
): EarlierRun[] {
  const { scenarios } = moments[0]?.epoch ?? {};
  // A run that was edited on the way has no one set of values to be labelled with.
  const whole = moments.length > 1 && mainOf(moments).epoch === moments[0].epoch;
  const numbers = moments.map((moment) => ({ ...moment, states: undefined, snapshots: undefined }));
  const all = whole
    ? [
        ...runs.filter((run) => !same(run.scenarios, scenarios)),
        { scenarios, moments: numbers, name: names[0], unfinished: stepsLeft > 0 || halted },
      ]
    : runs;
  return all
    .filter((run) => !same(run.scenarios, next))
    .slice(-MAX_RUNS)
    .map((run) => ({ ...run, next: names[1] }));
}
