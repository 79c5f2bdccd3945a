// Runs that a lesson's buttons have replaced, which stay on the plots to be compared with.

import type { Moment } from "./history.ts";
import { t } from "./labels.ts";
import { formatField } from "./numbers.ts";
import { mainOf, type Scenarios, same } from "./scenarios.ts";
import type { Setting } from "./setting.ts";
import { settingGroups } from "./settings.ts";

export interface EarlierRun {
  scenarios: Scenarios;
  moments: Moment[];
}

const MAX_RUNS = 4;

/** `runs` and the one in `moments`, less any that `next` is about to repeat. */
export function keepRun(runs: EarlierRun[], moments: Moment[], next: Scenarios): EarlierRun[] {
  const { scenarios } = moments[0]?.epoch ?? {};
  // A run that was edited on the way has no one set of values to be labelled with.
  const whole = moments.length > 1 && mainOf(moments).epoch === moments[0].epoch;
  const numbers = moments.map((moment) => ({ ...moment, states: undefined, snapshots: undefined }));
  const all = whole
    ? [...runs.filter((run) => !same(run.scenarios, scenarios)), { scenarios, moments: numbers }]
    : runs;
  return all.filter((run) => !same(run.scenarios, next)).slice(-MAX_RUNS);
}

function describe({ id, label, symbol, choices }: Setting, value: unknown): string {
  if (typeof value === "number") return `${symbol} = ${formatField(value, id === "resolution")}`;
  if (choices) return choices[String(value)];
  return value ? t("{setting} on", { setting: label }) : t("{setting} off", { setting: label });
}

/** Names each run by the first few settings in which the runs differ. */
export function runLabels(runs: Scenarios[]): string[] {
  const settings = runs.map(mainOf).map((scenario) =>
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
