// The names of runs that are compared on one plot.

import { t } from "../base/labels.ts";
import { formatField } from "../base/numbers.ts";
import type { EarlierRun } from "../run/earlier.ts";
import { mainOf, same } from "../scenario/scenarios.ts";
import { STEPPING_KEYS } from "../scenario/schemes.ts";
import type { Setting } from "../settings/setting.ts";
import { settingGroups } from "../settings/settings.ts";

function describe({ id, label, symbol, choices }: Setting, value: unknown): string {
  if (typeof value === "number") return `${symbol} = ${formatField(value, id === "resolution")}`;
  if (choices) return choices[String(value)] ?? t("Another combination");
  return value ? t("{setting} on", { setting: label }) : t("{setting} off", { setting: label });
}

/** The scheme is named first. */
function rank({ id }: Setting): number {
  return STEPPING_KEYS.some((key) => key === id) ? 0 : 1;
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
      .sort((a, b) => rank(a) - rank(b))
      .map((setting) => ({ id: setting.id, text: describe(setting, setting.get(scenario)) })),
  );
  // The list of schemes says again what two other settings do, and only it knows the rivals.
  const spare = mains.some(({ method }) => method !== "bgn") ? ["scheme", "preserve"] : ["method"];
  const differs = ({ id, text }: { id: string; text: string }): boolean =>
    !["end-time", ...spare].includes(id) &&
    settings.some((others) => others.find((other) => other.id === id)?.text !== text);
  return settings.map((own) =>
    own
      .filter(differs)
      .slice(0, 3)
      .map(({ text }) => text)
      .join(", "),
  );
}
