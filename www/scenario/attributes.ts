import {
  mergeScenario,
  readJson,
  readNumber,
  resolveScenario,
  type Scenario,
  type ScenarioInput,
} from "../../api/core.ts";
import { invalid } from "../base/failure.ts";
import { movesOf, withMoves } from "./recording.ts";
import { BGN, isTree, withCellSize } from "./scenarios.ts";
import { parseSwitch } from "./view.ts";

type Apply = (scenario: Scenario, text: string, name: string) => Scenario;

/** The solver reads the text, be it a word or a number, so that its message says what is allowed. */
function setting(key: keyof Scenario): Apply {
  return (scenario, text) => mergeScenario(scenario, { [key]: text });
}

const KEYS: Record<string, Apply> = {
  method: setting("method"),
  scheme: setting("scheme"),
  preserve: setting("preserve"),
  dt: setting("dt"),
  "end-time": setting("endTime"),
  "surface-tension": setting("surfaceTension"),
  // A scenario's spelling of those two, as HTML hands it over.
  endtime: setting("endTime"),
  surfacetension: setting("surfaceTension"),
  h: (scenario, text, name) => withCellSize(scenario, readNumber(text, name)),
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

export function misplaced(name: string): Error {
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

/** An attribute that holds JSON, which is read as a scenario file is. */
export function readObject(text: string, name: string, example: string): Record<string, unknown> {
  try {
    return readJson(text);
  } catch (error) {
    const cause = text.includes("{") ? ` ${(error as Error).message}` : "";
    throw invalid(`${name}: give ${example}.${cause}`);
  }
}

export function readComparison(text: string | null): unknown {
  const name = text?.trim().toLowerCase() ?? "none";
  if (["none", "false", "null"].includes(name)) return null;
  if (["", "bgn", "true", "compare"].includes(name)) return BGN;
  return readObject(text ?? "", "compare", '"bgn", or JSON like {"scheme": "cn"}');
}

/** The scenario that an element's attributes, and its `scenario` property if set, describe. */
export function readScenario(element: Element, property?: ScenarioInput | string | null): Scenario {
  const given = property ?? element.getAttribute("scenario") ?? {};
  const preset = element.getAttribute("preset");
  const input =
    preset === null ? given : { preset, ...(typeof given === "string" ? readJson(given) : given) };
  let scenario = withMoves(resolveScenario(input), movesOf(input));
  for (const [name, apply] of Object.entries(KEYS)) {
    const text = element.getAttribute(name);
    if (text !== null) scenario = apply(scenario, text, name);
  }
  return scenario;
}
