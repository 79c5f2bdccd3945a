// What a setting is, and the ways to make one.

import type { Scenario } from "../../api/core.ts";

export type Value = string | number | boolean;
type Path = (string | number)[];

export interface Slider {
  min: number;
  max: number;
  log?: boolean;
  /** The nearest value worth offering; two significant digits by default. */
  snap?(value: number): number;
}

/** A switch if its value is a boolean, a list if it has `choices`, and otherwise a number. */
export interface Setting {
  id: string;
  label: string;
  symbol?: string;
  help?: string;
  /** False where the scenario has no use for it. */
  offered?: boolean;
  /** Each side of a comparison has its own. */
  perSide?: boolean;
  choices?: Record<string, string>;
  slider?: Slider;
  /** A line on one side's choice. */
  about?(scenario: Scenario): string | undefined;
  get(scenario: Scenario): Value;
  /** `main` is false for the compared side. */
  set(scenario: Scenario, value: Value, main: boolean): Scenario;
}

export interface Group {
  title: string;
  settings: Setting[];
  /** In the Settings panel. The settings of an `absent` group are only there for a host's `controls`. */
  shown: "open" | "folded" | "absent";
  /** The drop that these settings shape. */
  drop?: number;
}

type Node = Record<string | number, unknown>;

export function at(...path: Path): Pick<Setting, "get" | "set"> {
  const parent = (scenario: Scenario): Node =>
    path.slice(0, -1).reduce((node: Node, key) => node[key] as Node, scenario as unknown as Node);
  const key = path[path.length - 1];
  return {
    get: (scenario) => parent(scenario)[key] as Value,
    set(scenario, value) {
      const copy = structuredClone(scenario);
      parent(copy)[key] = value;
      return copy;
    },
  };
}

/** A slider about the scenario's own value, so that it suits any units. */
export function around(value: number, down: number, up = down): Slider {
  return { min: (value || 1) / down, max: (value || 1) * up, log: true };
}

export function pair(label: string, symbols: string[], path: Path, help?: string): Setting[] {
  return symbols.map((symbol, i) => {
    const last = i === symbols.length - 1;
    return { id: [...path, i].join("."), label, symbol, ...(last && { help }), ...at(...path, i) };
  });
}
