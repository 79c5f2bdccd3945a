// Runs that a lesson's buttons have replaced, which stay on the plots to be compared with.

import { t } from "../base/labels.ts";
import { formatField } from "../base/numbers.ts";
import type { Moment } from "./history.ts";
import { mainOf, type Scenarios, same } from "./scenarios.ts";
import type { Setting } from "./setting.ts";
import { settingGroups } from "./settings.ts";

export interface EarlierRun {
  scenarios: Scenarios;
  moments: Moment[];
  /** The words on the button that started it, and on the one that replaced it. */
  name?: string;
  next?: string;
}

const MAX_RUNS = 6;

/** `runs` and the one in `moments`, less any that `next` is about to repeat. */
export function keepRun(
  runs: EarlierRun[],
  moments: Moment[],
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
        { scenarios, moments: numbers, name: names[0] },
      ]
    : runs;
  return all
    .filter((run) => !same(run.scenarios, next))
    .slice(-MAX_RUNS)
    .map((run) => ({ ...run, next: names[1] }));
}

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
