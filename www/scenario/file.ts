// A saved figure: a scenario file, with its comparison and view under a key that the solver skips.

import { readJson, resolveScenario, type Scenario } from "../../api/core.ts";
import type { FigureSpec } from "./link.ts";
import {
  comparison,
  isTree,
  mainOf,
  makeScenarios,
  type Scenarios,
  withScenario,
} from "./scenarios.ts";
import { type View, withSaved } from "./view.ts";

/** Indented JSON, with each point on one line. */
export function scenarioFile(scenario: Scenario & { $figure?: object }): string {
  return `${JSON.stringify(scenario, null, 2).replace(/\[\s+((?:[^\s[{]+,\s+){1,2}\S+)\s+\]/g, (_, items: string) => `[${items.replace(/\s+/g, " ")}]`)}\n`;
}

/** Each key of `$figure` is one of the element's attributes, and of a lesson's figure block. */
export function figureFile({ scenarios, view }: FigureSpec): string {
  const options = Object.entries(view).map(([key, value]) => [
    key,
    Array.isArray(value) ? value.join(" ") || "none" : value,
  ]);
  const $figure = { compare: comparison(scenarios), ...Object.fromEntries(options) };
  return scenarioFile({ ...mainOf(scenarios), $figure });
}

/** What a file does not say of the figure stays as it is at `present`. So do the controls. */
export function readFigureFile(
  bytes: Uint8Array,
  present: Scenarios | undefined,
  view: View,
): FigureSpec {
  const [scenario, { $figure: saved }] = [resolveScenario(bytes), readJson(bytes)];
  if (!isTree(saved)) return { scenarios: withScenario(present, scenario, true), view };
  const scenarios = makeScenarios(scenario, saved.compare ?? null);
  return { scenarios, view: withSaved(view, { ...saved, controls: undefined }) };
}
