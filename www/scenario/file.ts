// A saved figure: a scenario file, with its comparison and plots under a key that the solver skips.

import { resolveScenario, type Scenario } from "../../api/core.ts";
import { decodeText } from "../../api/outline.ts";
import { invalid } from "../base/failure.ts";
import { t } from "../base/labels.ts";
import type { FigureSpec } from "./link.ts";
import {
  comparison,
  isTree,
  mainOf,
  makeScenarios,
  type Scenarios,
  withScenario,
} from "./scenarios.ts";
import { type View, withOption } from "./view.ts";

/** Indented JSON, with each point on one line. */
export function scenarioFile(scenario: Scenario & { $figure?: object }): string {
  return `${JSON.stringify(scenario, null, 2).replace(/\[\s+((?:[^\s[{]+,\s+){1,2}\S+)\s+\]/g, (_, items: string) => `[${items.replace(/\s+/g, " ")}]`)}\n`;
}

export function figureFile({ scenarios, view }: FigureSpec): string {
  const $figure = { compare: comparison(scenarios), plots: view.plots.join(" ") };
  return scenarioFile({ ...mainOf(scenarios), $figure });
}

/** The solver has read the text already, so it is JSON but for comments, trailing commas and a fence. */
function figureIn(text: string): unknown {
  const without = (pattern: RegExp, source: string): string =>
    source.replace(new RegExp(`("(?:[^"\\\\]|\\\\.)*")|${pattern.source}`, "g"), "$1");
  if (!text.includes("$figure")) return undefined;
  try {
    const json = without(/,(?=\s*[\]}])/, without(/\/\/.*|\/\*[\s\S]*?\*\//, text));
    return JSON.parse(json.slice(json.indexOf("{"), json.lastIndexOf("}") + 1)).$figure;
  } catch {
    throw invalid(t("A file with `$figure` must be plain JSON. Mend it, or remove that key."));
  }
}

/** A file that says nothing of a figure takes the `present` comparison and view. */
export function readFigureFile(
  bytes: Uint8Array,
  present: Scenarios | undefined,
  view: View,
): FigureSpec {
  const scenario = resolveScenario(bytes);
  const saved = figureIn(decodeText(bytes));
  if (!isTree(saved)) return { scenarios: withScenario(present, scenario, true), view };
  return {
    scenarios: makeScenarios(scenario, saved.compare ?? null),
    view: typeof saved.plots === "string" ? withOption(view, "plots", saved.plots) : view,
  };
}
