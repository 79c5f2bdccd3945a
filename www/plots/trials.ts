// The names of runs that are compared on one plot.

import { t } from "../base/labels.ts";
import { formatField } from "../base/numbers.ts";
import type { EarlierRun } from "../run/earlier.ts";
import { mainOf, same } from "../scenario/scenarios.ts";
import type { Setting } from "../settings/setting.ts";
import { settingGroups } from "../settings/settings.ts";

function describe({ id, label, symbol, choices }: Setting, value: unknown): string {
  if (typeof value === "number") return `${symbol} = ${formatField(value, id === "resolution")}`;
  if (choices) return choices[String(value)];
  return value ? t("{setting} on", { setting: label }) : t("{setting} off", { setting: label });
}

/** Names each run by the first few settings in which the runs differ. No setting describes an outline. */
export function runLabels(runs: Pick<EarlierRun, "scenarios" | "name">[]): string[] {
  const mains = runs.map(({ scenarios }) => mainOf(scenarios));
  const outlines = mains.map(({ drops }) => drops.map((drop) => drop.polygon));
  if (outlines.some((own) => !same(own, outlines[0])))
    return runs.map(({ name }) => name ?? t("At first"));
  const settings = mains.map((scenario) =>
    settingGroups(scenario, scenario)
      .flatMap((group) => group.settings)
      .map((setting) => ({ id: setting.id, text: describe(setting, setting.get(scenario)) })),
  );
  const differs = ({ id, text }: { id: string; text: string }): boolean =>
    id !== "end-time" &&
    settings.some((others) => others.find((other) => other.id === id)?.text !== text);
  return settings.map((own) =>
    own
      .filter(differs)
      .slice(0, 3)
      .map(({ text }) => text)
      .join(", "),
  );
}
