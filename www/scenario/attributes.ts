import {
  mergeScenario,
  readJson,
  readNumber,
  resolveScenario,
  type Scenario,
  type ScenarioInput,
} from "../../api/core.ts";
import { invalid } from "../base/failure.ts";
import { named } from "./presets.ts";
import { movesOf, withMoves } from "./recording.ts";
import { BGN, isTree, withCellSize } from "./scenarios.ts";
import { parseSwitch } from "./view.ts";

/** The key that each attribute sets. The solver reads the text, so that its message says what is allowed. */
const KEYS: Record<string, keyof Scenario> = {
  method: "method",
  scheme: "scheme",
  preserve: "preserve",
  dt: "dt",
  "end-time": "endTime",
  "surface-tension": "surfaceTension",
  // A scenario's spelling of those two, as HTML hands it over.
  endtime: "endTime",
  surfacetension: "surfaceTension",
};

const MESH_ATTRIBUTES = ["h", "mesh", "xfem"];

export const SCENARIO_ATTRIBUTES = [
  "preset",
  "scenario",
  "compare",
  ...Object.keys(KEYS),
  ...MESH_ATTRIBUTES,
];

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
  const [preset, h, kind, xfem] = ["preset", ...MESH_ATTRIBUTES].map((name) =>
    element.getAttribute(name),
  );
  named.add(preset);
  const given = property ?? element.getAttribute("scenario") ?? { preset: preset ?? "ellipse" };
  const changes = Object.entries(KEYS)
    .map(([name, key]) => [key, element.getAttribute(name)])
    .filter(([, text]) => text !== null);
  if (changes.length === 0 && [preset, h, kind, xfem].every((text) => text === null))
    return withMoves(resolveScenario(given), movesOf(given));
  const own = typeof given === "string" ? readJson(given) : given;
  const base: ScenarioInput = preset === null ? own : { preset, ...own };
  // The nodes follow a cell size that takes the place of another. If there was none, the solver chooses them.
  const rescaled = h !== null && (base.preset ?? base.version ?? base.mesh?.h) !== undefined;
  const mesh = {
    ...(h !== null && !rescaled && { h }),
    ...(kind !== null && { kind }),
    ...(xfem !== null && { xfem: parseSwitch(xfem, "xfem") }),
  };
  const scenario = mergeScenario(base, { ...Object.fromEntries(changes), mesh });
  return rescaled ? withCellSize(scenario, readNumber(h, "h")) : scenario;
}
