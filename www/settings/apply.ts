// From a control's new value to an edit of the run.

import { resolveScenario, type Scenario } from "../../api/core.ts";
import { type Labels, labels } from "../base/labels.ts";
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
  // A planar twin's box and drops follow from the revolved side's.
  const follows = ({ domain }: Scenario): boolean =>
    isRevolved(domain) !== isRevolved(mainOf(scenarios).domain) &&
    /^(domain|drops|slip)/.test(setting.id);
  return scenarios.map((scenario, i) =>
    (side ?? i) === i && !follows(scenario)
      ? resolveScenario(setting.set(scenario, value, i === scenarios.length - 1))
      : scenario,
  );
}

/** Sets one side's value, or every side's. A refusal is shown beside the control named by `source`. */
export function set(
  controller: Controller,
  setting: Setting,
  value: Value,
  side?: number,
  source?: string,
): void {
  const { scenarios } = controller;
  if (!scenarios) return;
  const edit = (): void =>
    controller.edit(withValue(scenarios, setting, value, side), setting.live);
  controller.attempt(edit, source);
}
