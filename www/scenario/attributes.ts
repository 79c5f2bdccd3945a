import {
  mergeScenario,
  resolveScenario,
  type Scenario,
  type ScenarioInput,
} from "../../api/core.ts";
import { invalid, type LabError } from "../base/failure.ts";
import { parseNumber } from "../base/numbers.ts";
import { movesOf, withMoves } from "./recording.ts";
import { BGN, isTree, makeScenarios, type Scenarios, withCellSize } from "./scenarios.ts";
import { parseSwitch } from "./view.ts";

type Apply = (scenario: Scenario, text: string, name: string) => Scenario;

/** The solver checks the words, so that its message lists the valid ones. */
const word: Apply = (scenario, text, name) => mergeScenario(scenario, { [name]: text });

function number(key: keyof Scenario): Apply {
  return (scenario, text, name) => mergeScenario(scenario, { [key]: parseNumber(text, name) });
}

const KEYS: Record<string, Apply> = {
  method: word,
  scheme: word,
  preserve: word,
  dt: number("dt"),
  "end-time": number("endTime"),
  "surface-tension": number("surfaceTension"),
  // A scenario's spelling of those two, as HTML hands it over.
  endtime: number("endTime"),
  surfacetension: number("surfaceTension"),
  h: (scenario, text, name) => withCellSize(scenario, parseNumber(text, name)),
  mesh: (scenario, kind) => mergeScenario(scenario, { mesh: { kind } } as ScenarioInput),
  xfem: (scenario, text, name) =>
    mergeScenario(scenario, { mesh: { xfem: parseSwitch(text, name) } }),
};

export const SCENARIO_ATTRIBUTES = ["preset", "scenario", "compare", ...Object.keys(KEYS)];

/** Scenario keys that are no attributes. Used as one, they are reported and not just ignored. */
export const MISPLACED = [
  "domain",
  "drops",
  "inside",
  "outside",
  "gravity",
  "predictor",
  "adapt",
  "inertia",
];

export function misplaced(name: string): LabError {
  return invalid(`${name}: this is not an attribute. Write scenario='{"${name}": …}'.`);
}

/** Identical for equal values, whatever the order of their keys. */
export function fingerprint(value: unknown): unknown {
  const sorted = (_: string, part: unknown): unknown =>
    isTree(part)
      ? Object.keys(part)
          .sort()
          .map((key) => [key, part[key]])
      : part;
  try {
    return JSON.stringify(value, sorted);
  } catch {
    // It is refused when it is read.
    return Symbol();
  }
}

function parseJson(text: string, advice: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw invalid(`${advice} (${(error as Error).message}).`);
  }
}

function base(given: ScenarioInput | string | null, preset: string | null): Scenario {
  if (preset === null) return withMoves(resolveScenario(given ?? {}), movesOf(given));
  const advice = "scenario: beside a `preset` attribute it must be strict JSON";
  const changes = typeof given === "string" ? parseJson(given, advice) : (given ?? {});
  return resolveScenario(isTree(changes) ? { preset, ...changes } : JSON.stringify(changes));
}

export function readComparison(text: string | null): unknown {
  const name = text?.trim().toLowerCase() ?? "none";
  if (["none", "false"].includes(name)) return null;
  if (["", "bgn", "true", "compare"].includes(name)) return BGN;
  return parseJson(text ?? "", 'compare: give "bgn", or JSON like {"scheme": "cn"}');
}

/** The scenarios that an element's attributes, and its `scenario` property if set, describe. */
export function readScenarios(
  element: Element,
  property: ScenarioInput | string | null,
): Scenarios {
  let scenario = base(property ?? element.getAttribute("scenario"), element.getAttribute("preset"));
  for (const [name, apply] of Object.entries(KEYS)) {
    const text = element.getAttribute(name);
    if (text !== null) scenario = apply(scenario, text, name);
  }
  return makeScenarios(scenario, readComparison(element.getAttribute("compare")));
}
