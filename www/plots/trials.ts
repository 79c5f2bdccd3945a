// The names of runs that are compared on one plot.

import type { Scenario } from "../../api/core.ts";
import { t } from "../base/labels.ts";
import { formatField } from "../base/numbers.ts";
import type { EarlierRun } from "../run/earlier.ts";
import { mainOf, same } from "../scenario/scenarios.ts";
import type { Setting } from "../settings/setting.ts";
import { settingGroups } from "../settings/settings.ts";

type Named = Pick<EarlierRun, "scenarios" | "name">;
/** What each run has for one setting. */
type Column = (string | undefined)[];

/** More are given only to tell two runs apart. */
const USUAL_COLUMNS = 3;

function describe({ id, label, symbol, choices, get }: Setting, scenario: Scenario): string {
  const value = get(scenario);
  if (typeof value === "number") return `${symbol} = ${formatField(value, id === "resolution")}`;
  if (choices) return choices[String(value)];
  return value ? t("{setting} on", { setting: label }) : t("{setting} off", { setting: label });
}

/** By the setting's id, for one side of each run. */
function columnsOf(scenarios: Scenario[]): Map<string, Column> {
  // The list of schemes says again what two other settings do, and only it knows the rivals.
  const spare = scenarios.some(({ method }) => method !== "bgn")
    ? ["scheme", "preserve"]
    : ["method"];
  const columns = new Map<string, Column>();
  for (const [run, scenario] of scenarios.entries()) {
    for (const setting of settingGroups(scenario, scenario).flatMap((group) => group.settings)) {
      if ([...spare, "end-time"].includes(setting.id)) continue;
      const column = columns.get(setting.id) ?? scenarios.map(() => undefined);
      columns.set(setting.id, column.with(run, describe(setting, scenario)));
    }
  }
  return columns;
}

/** Names each run by what differs between the runs, on either side, so that no two have one name. */
export function runLabels(runs: Named[]): string[] {
  const names = runs.map(({ name }) => name ?? t("At first"));
  const outlines = runs.map(({ scenarios }) => mainOf(scenarios).drops.map((drop) => drop.polygon));
  const [left, right] = [0, -1].map((side) =>
    columnsOf(runs.flatMap(({ scenarios }) => scenarios.at(side) ?? [])),
  );
  const own = [...left].flatMap(([id, column]) =>
    same(column, right.get(id)) ? [] : [column.map((name) => name && t("{name}, left", { name }))],
  );
  // No setting describes an outline, so it takes the name of the run that brought it.
  const shapes = outlines.map(
    (outline) => names[outlines.findIndex((first) => same(first, outline))],
  );
  const count = (column: Column): number => new Set(column).size;
  const enough = count(shapes) > 1 ? 1 : USUAL_COLUMNS;
  let [labels, taken] = [runs.map(() => ""), 0];
  for (const column of [shapes, ...right.values(), ...own]) {
    const longer = labels.map((label, run) => [label, column[run]].filter(Boolean).join(", "));
    if (count(longer) > count(labels) || (taken < enough && count(column) > 1))
      [labels, taken] = [longer, taken + 1];
  }
  return count(labels) === runs.length && labels.every(Boolean) ? labels : names;
}
