// From a control's new value to an edit of the run.

import { resolveScenario, type Scenario } from "../../api/core.ts";
import { toFailure } from "../base/failure.ts";
import { type Labels, labels, t } from "../base/labels.ts";
import { clamp } from "../base/numbers.ts";
import { type Remedy, remediesFor } from "../messages/remedies.ts";
import type { Controller } from "../run/controller.ts";
import { isRevolved } from "../scenario/geometry.ts";
import { mainOf, type Scenarios } from "../scenario/scenarios.ts";
import type { Group, Setting, Value } from "./setting.ts";
import { settingGroups } from "./settings.ts";

const known = new WeakMap<Scenarios, { labels: Labels; groups: Group[] }>();

/** The settings of the moment on show, with sliders centred on the scenario as it was loaded. */
export function groupsOf({ scenarios, original }: Controller): Group[] {
  if (!scenarios) return [];
  if (known.get(scenarios)?.labels !== labels()) {
    const groups = settingGroups(mainOf(scenarios), mainOf(original ?? scenarios));
    known.set(scenarios, { labels: labels(), groups });
  }
  return known.get(scenarios)?.groups ?? [];
}

function withValue(scenarios: Scenarios, setting: Setting, value: Value, side?: number): Scenarios {
  // A side may lack the setting, and a planar twin's box and drops follow from the revolved side's.
  const spared = (own: Scenario): boolean =>
    !settingGroups(own, own).some(({ settings }) => settings.some(({ id }) => id === setting.id)) ||
    (isRevolved(own.domain) !== isRevolved(mainOf(scenarios).domain) &&
      /^(domain|drops|slip)/.test(setting.id));
  return scenarios.map((scenario, i) =>
    (side ?? i) === i && !spared(scenario)
      ? resolveScenario(setting.set(scenario, value, i === scenarios.length - 1))
      : scenario,
  );
}

/** A refusal can hide another, as moving walls and a rival method both bar inertia. */
const MOST_CURES = 3;

/** The value, with whatever else has to change so that it is allowed. */
function cure(
  scenarios: Scenarios,
  apply: (scenarios: Scenarios) => Scenarios,
  done: string[] = [],
): Remedy | undefined {
  try {
    const next = apply(scenarios);
    return { label: done.join(", "), scenarios: next };
  } catch (error) {
    if (done.length === MOST_CURES) return undefined;
    return remediesFor(scenarios, toFailure(error))
      .flatMap((step) => cure(step.scenarios, apply, [...done, step.label]) ?? [])
      .sort((a, b) => a.label.length - b.label.length)[0];
  }
}

/** Sets one side's value, or every side's. A refusal is shown beside the control named by `source`. */
export function set(
  controller: Controller,
  setting: Setting,
  value: Value,
  side?: number,
  source?: string,
  amends = false,
): void {
  const { scenarios } = controller;
  if (!scenarios) return;
  const using = (chosen: Value) => (base: Scenarios) => withValue(base, setting, chosen, side);
  try {
    controller.edit(using(value)(scenarios), amends);
  } catch (error) {
    const { min = 0, max = 0 } = setting.slider ?? {};
    const near = Number(clamp(Number(value), min, max).toPrecision(2));
    const remedy =
      cure(scenarios, using(value)) ??
      (setting.slider && cure(scenarios, using(near), [t("Use {value}", { value: near })]));
    controller.report(toFailure(error), { source, remedy });
  }
}
