// What there is to say about the moment on show, each with the press that puts it right.

import type { Warning } from "../../api/core.ts";
import type { Failure } from "../base/failure.ts";
import { t } from "../base/labels.ts";
import { formatTime } from "../base/numbers.ts";
import { sideNames } from "../messages/names.ts";
import { buoyant, type Remedy, remediesFor, remedyOf } from "../messages/remedies.ts";
import { FALL_BACKS, lastGood, wordsFor } from "../messages/trouble.ts";
import { mainOf, type Scenarios, same } from "../scenario/scenarios.ts";
import type { Controller } from "./controller.ts";
import type { DrawableMoment } from "./history.ts";
import type { FallBack } from "./tally.ts";

export interface Notice {
  kind: "error" | "warning" | "question" | "fall-back";
  cause: string;
  text: string;
  remedy?: Remedy;
  /** Offered beside the remedy, since an extreme setting can be more than any remedy can mend. */
  retreat?: Remedy;
  /** It is about the resolution, so the solver may be left to choose that. */
  coarse?: boolean;
  /** The solver's own account. */
  source?: Failure | Warning;
  /** A running count. It stays out of `text`, which a screen reader reads again at each change. */
  aside?: string;
}

/** The remedies that change the resolution. */
const FINER = ["finer-mesh", "fitted-mesh", "more-nodes", "fewer-nodes", "adapt", "shorter-step"];

/** The first of `troubles`, which has a list for each side. It names the side if the other is not affected. */
function onTrouble(
  kind: "error" | "warning",
  troubles: (Failure | Warning)[][],
  scenarios: Scenarios,
  original: Scenarios,
): Notice | undefined {
  const source = troubles.findLast((own) => own.length > 0)?.[0];
  if (!source) return undefined;
  const sides = [...troubles.keys()].filter((side) =>
    troubles[side].some(({ cause }) => cause === source.cause),
  );
  const name = sides.length < scenarios.length && `${sideNames(scenarios, "plain")[sides[0]]}:`;
  const text = [name, wordsFor(source), kind === "error" && lastGood()].filter(Boolean).join(" ");
  const undo = same(scenarios, original)
    ? undefined
    : { label: t("Undo my changes"), scenarios: original };
  const [remedy = undo] = remediesFor(scenarios, source, sides);
  const retreat = same(remedy?.scenarios, original) ? undefined : undo;
  const coarse = kind === "warning" && source.remedyNames?.some((own) => FINER.includes(own));
  return { kind, cause: source.cause ?? source.code, text, source, remedy, retreat, coarse };
}

/** How many steps fell back, when, and for which reasons. Its `cause` is the commonest. */
function onFallBacks({ tallies, epoch: { scenarios }, step }: DrawableMoment): Notice | undefined {
  const side = tallies.findLastIndex(({ fallBacks }) => Object.keys(fallBacks).length > 0);
  if (side < 0) return undefined;
  const [{ fallBacks, start }, scenario] = [tallies[side], scenarios[side]];
  const counted = Object.entries(fallBacks).sort((a, b) => b[1].count - a[1].count);
  const [[cause], spells] = [counted[0], Object.values(fallBacks)];
  const reasons = counted.map(([reason]) => FALL_BACKS[reason as FallBack]).join("; ");
  const facts = {
    count: spells.reduce((sum, { count }) => sum + count, 0),
    steps: step - start.step,
    from: formatTime(Math.min(...spells.map(({ first }) => first)), scenario.dt),
    to: formatTime(Math.max(...spells.map(({ last }) => last)), scenario.dt),
  };
  const aside =
    facts.count === 1
      ? t("Only the step to t = {to}", facts)
      : t("{count} of {steps} steps, from t = {from} to {to}", facts);
  const sides = [...scenarios.keys()].filter((i) => scenarios[i].preserve === scenario.preserve);
  const [name, changes] =
    cause === "inertia"
      ? (["crank-nicolson", { scheme: "cn" }] as const)
      : (["preserve-volume", { preserve: "volume" }] as const);
  const [remedy] = remediesFor(scenarios, { remedies: [changes], remedyNames: [name] }, sides);
  const text = t("Some steps fell back and gave up the energy law: {reasons}.", { reasons });
  return { kind: "fall-back", cause, text, remedy, aside };
}

/** Most presets have no density, and their gravity slider would seem broken. */
function onWeightless({ epoch: { scenarios }, tallies }: DrawableMoment): Notice | undefined {
  const scenario = mainOf(scenarios);
  const { gravity, inside, outside } = scenario;
  if (!gravity.some(Boolean) || inside.density !== outside.density) return undefined;
  const changes = buoyant(scenario, mainOf(tallies).start);
  return {
    kind: "question",
    cause: "weightless",
    text: t("Gravity moves nothing while the two densities are equal."),
    remedy: remedyOf(scenarios, changes, t("Make the drop buoyant")),
  };
}

/** Those of the moment where the timeline stands. One failure or warning at a time: its remedy often cures the rest. */
export function noticesOf({ run: { current }, original, dismissed }: Controller): Notice[] {
  if (!current) return [];
  const { epoch, failures, warnings } = current;
  const runs = [epoch.scenarios, original ?? epoch.scenarios] as const;
  const failed = dismissed && failures.includes(dismissed) ? [] : failures;
  const lists = failed.map((own) => (own ? [own] : []));
  const failure = onTrouble("error", lists, ...runs);
  return [
    failure ?? onTrouble("warning", warnings, ...runs),
    onWeightless(current),
    failure ? undefined : onFallBacks(current),
  ].filter((notice) => !!notice);
}

/**
 * Presses the button of a notice. Trying a warning's remedies would stall playback, so that waits
 * until now. If the solver then prefers another, the notice offers that, and nothing is applied.
 */
export async function pressRemedy(figure: Controller, notice: Notice): Promise<void> {
  const [{ scenarios }, { kind, cause, remedy }] = [figure, notice];
  if (kind === "warning") {
    figure.pause();
    await figure.solver.rehearse();
    if (!same(figure.scenarios, scenarios)) return;
  }
  const tried = noticesOf(figure).find((own) => own.kind === kind && own.cause === cause);
  const chosen = tried ? tried.remedy : remedy;
  if (chosen && chosen.label === remedy?.label) figure.applyRemedy(chosen);
}
