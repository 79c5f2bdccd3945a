// Goes through a recorded run again, for the flow at each step.

import type { SolverClient } from "../solver/client.ts";
import type { Fields, Observed, Wanted } from "../solver/protocol.ts";
import type { DrawableMoment } from "./history.ts";
import type { Run } from "./record.ts";

/** One moment for each step that the timeline can show: after an edit, the edited one. */
export function stepsOf(run: Run): DrawableMoment[] {
  return run.drawable().filter(({ step }, i, moments) => step !== moments[i + 1]?.step);
}

/**
 * Each of `moments` with its fields. The steps are taken again, which costs no more than to look at
 * each from a snapshot, and carries tracers along. A moment that cannot be reached has no fields.
 */
export async function* retrace(
  run: Pick<Run, "originOf">,
  moments: DrawableMoment[],
  wanted: Wanted,
  client: SolverClient,
): AsyncGenerator<[DrawableMoment, Fields[]]> {
  const needed = Object.values(wanted).some(Boolean);
  let reached: DrawableMoment | undefined;
  for (const moment of moments) {
    let sides: (Observed | undefined)[] = [];
    if (reached?.epoch === moment.epoch && !moment.short) {
      const pace = { steps: moment.step - reached.step, milliseconds: Infinity, wanted };
      const paces = moment.states.map(() => pace);
      sides = (await client.call("advance", paces)).map(({ observed }) => observed);
    } else if (needed) {
      const requests = run.originOf(moment)?.map((start) => ({ start, wanted }));
      if (requests) sides = await client.call("load", requests);
    }
    const fields = sides.flatMap((side) => side?.fields ?? []);
    reached = fields.length === moment.states.length ? moment : undefined;
    yield [moment, reached ? fields : []];
  }
}
