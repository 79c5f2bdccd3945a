// What there is to say about the moment on show, each with the press that puts it right.

import type { ScenarioInput, Warning } from "../../api/core.ts";
import type { Failure } from "../base/failure.ts";
import { t } from "../base/labels.ts";
import { formatTime } from "../base/numbers.ts";
import { sideNames } from "../messages/names.ts";
import { buoyant, type Remedy, recount, remedyOf, takeBack } from "../messages/remedies.ts";
import { FALL_BACKS, lastGood, wordsFor } from "../messages/trouble.ts";
import { mainOf, type Scenarios, same } from "../scenario/scenarios.ts";
import type { Controller } from "./controller.ts";
import type { DrawableMoment, Moment } from "./history.ts";
import type { FallBack } from "./tally.ts";

export interface Notice {
  kind: "error" | "warning" | "question" | "fall-back";
  cause: string;
  text: string;
  remedy?: Remedy;
  /** Offered beside the remedy, since an extreme setting can be more than any remedy can mend. */
  retreat?: Remedy;
  /** The solver's own account. */
  source?: Failure | Warning;
  /** A running count. It stays out of `text`, which a screen reader reads again at each change. */
  aside?: string;
}

interface Situation {
  moment: DrawableMoment;
  moments: readonly Moment[];
  scenarios: Scenarios;
  /** As they were loaded, before the reader's changes. */
  original: Scenarios;
}

/** A longer step or a coarser mesh can be behind these. */
const COARSE = ["under-resolved", "thin-film", "contact", "no-convergence"];
/** These are the model's own end, which a finer run would only meet again. */
const FINAL = ["film-closes", "ring-closes", "source-exhausted", "too-many-drops"];

/** Offers the first of `candidates` that works, and names the side if the other is not affected. */
function advise(
  { scenarios, original }: Situation,
  sides: number[],
  words: string,
  candidates: (ScenarioInput | Remedy | undefined)[],
): Pick<Notice, "text" | "remedy" | "retreat"> {
  const undo = same(scenarios, original)
    ? undefined
    : { label: t("Undo my changes"), scenarios: original };
  let remedy: Remedy | undefined;
  for (const next of [...candidates, undo]) {
    remedy ??= next && ("label" in next ? next : remedyOf(scenarios, next, sides));
  }
  const name =
    sides.length < scenarios.length ? `${sideNames(scenarios, "plain")[sides[0]]}: ` : "";
  const retreat = same(remedy?.scenarios, original) ? undefined : undo;
  return { text: name + words, remedy, retreat };
}

function likely(
  { scenarios, original }: Situation,
  { code, cause }: Failure | Warning,
): ScenarioInput[] {
  // The solver knows the explicit method's limit.
  return COARSE.includes(code) && cause !== "blow-up"
    ? takeBack(mainOf(scenarios), mainOf(original))
    : [];
}

function onFailure(now: Situation, failure: Failure, side: number): Notice {
  const { cause = failure.code, remedies = [] } = failure;
  const { time } = now.moment.states[side];
  const stop = time > 0 ? { endTime: time } : undefined;
  const candidates = [
    ...likely(now, failure),
    FINAL.includes(cause) ? stop : undefined,
    ...remedies,
    stop,
  ];
  const { failures } = now.moment;
  const sides = [...failures.keys()].filter((other) => failures[other]?.cause === failure.cause);
  const words = `${wordsFor(failure)} ${lastGood()}`;
  return { kind: "error", cause, source: failure, ...advise(now, sides, words, candidates) };
}

/** A neck is too sharp for the last few steps before it splits. */
function beforeSplit({ scenarios, moment, moments }: Situation): Remedy | undefined {
  const split = moments.find(({ tallies }) => tallies.some(({ splitAt }) => splitAt));
  const { dt } = mainOf(scenarios);
  const endTime = dt * Math.floor((0.95 * Math.min(moment.time, split?.time ?? Infinity)) / dt);
  return remedyOf(scenarios, { endTime }, undefined, t("Stop before the split"));
}

/** The end time at which the solver was last asked for its warnings, and did not give this one. */
function lastWithout({ moments }: Situation, cause: string): ScenarioInput | undefined {
  const onset = moments.findIndex(({ warnings }) =>
    warnings.flat().some((old) => old.cause === cause),
  );
  // Steps that were not asked share the list of the last one that was.
  const asked = moments.find(({ warnings }) => warnings === moments[onset - 1]?.warnings);
  return asked?.step ? { endTime: Number(asked.time.toPrecision(12)) } : undefined;
}

function onWarning(now: Situation, warning: Warning): Notice {
  const { cause, remedies } = warning;
  const sides = [...now.scenarios.keys()].filter((side) =>
    now.moment.warnings[side].some((other) => other.cause === cause),
  );
  // The solver's step suits this moment, and the flow may still be gathering speed.
  const dt = Math.min(Number(remedies[0]?.dt), mainOf(now.scenarios).dt / 4);
  const own = cause === "long-step" && dt ? [{ dt }] : remedies;
  const stop = lastWithout(now, cause);
  // A corner that the flow itself sharpens comes back on finer nodes, and soon a film closes there.
  const sharpens = cause === "sharp-corner" && now.moment.tallies.every(({ splitAt }) => !splitAt);
  const candidates =
    cause === "pinch-off"
      ? [beforeSplit(now)]
      : [
          ...likely(now, warning),
          recount(now.scenarios, warning),
          sharpens ? stop : undefined,
          ...own,
          stop,
        ];
  return {
    kind: "warning",
    cause,
    source: warning,
    ...advise(now, sides, wordsFor(warning), candidates),
  };
}

/** The commonest reason for which steps fell back, and when they did. */
function onFallBacks(now: Situation): Notice | undefined {
  const { moment, scenarios, original } = now;
  const side = moment.tallies.findLastIndex(({ fallBacks }) => Object.keys(fallBacks).length > 0);
  if (side < 0) return undefined;
  const { fallBacks, start } = moment.tallies[side];
  const [[cause, { count, first, last }]] = Object.entries(fallBacks).sort(
    (a, b) => b[1].count - a[1].count,
  );
  const { inertia, dt } = scenarios[side];
  // A drop that comes to rest, or swings through a circle, gets there whatever the step.
  const shorter = takeBack(scenarios[side], mainOf(original)).filter(
    (changes) => changes.dt && cause !== "near-circle" && !inertia,
  );
  const candidates: ScenarioInput[] =
    cause === "inertia" ? [{ scheme: "cn" }] : [...shorter, { preserve: "volume" }];
  const sides = [...scenarios.keys()].filter(
    (i) => scenarios[i].preserve === scenarios[side].preserve,
  );
  const [from, to] = [first, last].map((time) => formatTime(time, dt));
  const facts = { count, steps: moment.states[side].step - start.step, from, to };
  const aside =
    count === 1
      ? t("Only the step to t = {to}", facts)
      : t("{count} of {steps} steps, from t = {from} to {to}", facts);
  const { remedy } = advise(now, sides, "", candidates);
  return { kind: "fall-back", cause, text: FALL_BACKS[cause as FallBack], remedy, aside };
}

/** Most presets have no density, and their gravity slider would seem broken. */
function onWeightless(now: Situation): Notice | undefined {
  const { scenarios } = now;
  const { gravity, inside, outside } = mainOf(scenarios);
  if (!gravity.some(Boolean) || inside.density !== outside.density) return undefined;
  return {
    kind: "question",
    cause: "weightless",
    text: t("Gravity moves nothing while the two densities are equal."),
    remedy: remedyOf(
      scenarios,
      buoyant(mainOf(scenarios), mainOf(now.moment.tallies).start),
      undefined,
      t("Make the drop buoyant"),
    ),
  };
}

/** One failure or warning at a time: its remedy often cures the rest. */
export function noticesOf({ run, original, dismissed }: Controller): Notice[] {
  const { shown: moment, moments } = run;
  if (!moment) return [];
  const { scenarios } = moment.epoch;
  const now = { moment, moments, scenarios, original: original ?? scenarios };
  const side =
    dismissed && moment.failures.includes(dismissed) ? -1 : moment.failures.findLastIndex(Boolean);
  const [failure, [warning]] = [moment.failures[side], moment.warnings.flat()];
  return [
    failure ? onFailure(now, failure, side) : warning && onWarning(now, warning),
    onWeightless(now),
    failure ? undefined : onFallBacks(now),
  ].filter((notice) => !!notice);
}
