// Checks what JavaScript callers pass in, before JSON or the bindings would silently convert it.

import type { DropSpec, Scenario } from "../build/pkg/stokes_lab.js";
import { StokesError } from "./errors.ts";
import { decodeText } from "./text.ts";

type Merged = "domain" | "mesh" | "inside" | "outside" | "surfactant";

/** Changes to a preset. Every key is optional; objects merge, arrays and `walls` replace. */
export interface ScenarioInput extends Partial<Omit<Scenario, Merged | "drops" | "gravity">> {
  /** One of `presets()`; `"ellipse"` by default. */
  preset?: string;
  domain?: Partial<Scenario["domain"]>;
  mesh?: Partial<Scenario["mesh"]>;
  /** A `polygon` may also be flat, x0, y0, x1, ..., as `state()` gives its nodes. */
  drops?: (Partial<Omit<DropSpec, "polygon" | "coverage">> & {
    /** One number, or one for each segment, as `state()` gives them. */
    coverage?: number | ArrayLike<number>;
    polygon?: DropSpec["polygon"] | ArrayLike<number> | ArrayLike<number>[];
  })[];
  gravity?: [number, number] | [number, number, number];
  inside?: Partial<Scenario["inside"]>;
  outside?: Partial<Scenario["outside"]>;
  surfactant?: Partial<NonNullable<Scenario["surfactant"]>> | null;
}

/** No scenario nests this deep, so the walk below cannot exhaust the stack. */
const MAX_DEPTH = 16;
/** Each value takes two bytes of JSON or more, so this many already exceed the 1 MB limit. */
const MAX_VALUES = 2 ** 19;

/**
 * The built-in type's name, which unlike `instanceof` also holds for values of other frames.
 * @internal
 */
export function typeName(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

function isTypedArray(value: unknown): value is Float64Array {
  return /^(Float|Int|Uint)\d+Array$/.test(typeName(value));
}

function describe(value: unknown): string {
  if (value === null || value === undefined || typeof value === "number") return String(value);
  const name = typeof value === "object" ? typeName(value) : typeof value;
  return `${/^[aeio]/i.test(name) ? "an" : "a"} ${name}`;
}

/**
 * The scenario as JSON. Refuses what `JSON.stringify` would drop, or turn into something else.
 * @internal
 */
export function scenarioJson(scenario: unknown): string {
  if (typeName(scenario) !== "Object") {
    const hint = typeof scenario === "string" ? " Read JSON text with resolveScenario()." : "";
    const message = `A scenario must be an object such as { preset: "ellipse" }, not ${describe(scenario)}.`;
    throw new StokesError("invalid-scenario", message + hint);
  }
  let values = 0;
  const check = (value: unknown, key: string, parents: unknown[]): void => {
    const refuse = (problem: string): StokesError =>
      new StokesError("invalid-scenario", `\`${key}\` ${problem}.`);
    if (++values > MAX_VALUES) {
      throw new StokesError("too-large", "The scenario is larger than 1 MB. Use fewer points.");
    }
    if (value === null || typeof value === "string" || typeof value === "boolean") return;
    if (Number.isFinite(value)) return;
    if (typeof value === "number") throw refuse(`is ${value}. Give a finite number`);
    if (value === undefined) throw refuse("is undefined. Give it a value, or leave it out");
    if (parents.includes(value)) throw refuse("contains itself. Remove the cycle");
    if (parents.length > MAX_DEPTH) throw refuse("is nested deeper than any scenario key");
    const inner = [...parents, value];
    if (Array.isArray(value) || isTypedArray(value)) {
      for (const [index, item] of value.entries()) check(item, `${key}[${index}]`, inner);
    } else if (typeName(value) === "Object") {
      for (const [name, item] of Object.entries(value)) {
        check(item, key ? `${key}.${name}` : name, inner);
      }
    } else {
      throw refuse(`is ${describe(value)}. Use only plain objects, arrays, numbers and strings`);
    }
  };
  check(scenario, "", []);
  return JSON.stringify(scenario, (_, value) => (isTypedArray(value) ? [...value] : value));
}

/**
 * A scenario file as the solver takes it. One that is too large goes as it is, to be refused.
 * @internal
 */
export function scenarioText(file: string | Uint8Array): Argument {
  return file.length > 2 * MAX_VALUES ? file : decodeText(file);
}

/**
 * Flat x, y pairs, or x, y, z triples, as the solver takes them.
 * @internal
 */
export function flatPoints(points: unknown, label = "points"): Float64Array {
  const name = typeName(points);
  if (name === "Float64Array") return points as Float64Array;
  if (name === "Float32Array") return Float64Array.from(points as Float32Array);
  if (Array.isArray(points) && points.every((value) => typeof value === "number")) {
    return Float64Array.from(points);
  }
  const message = `\`${label}\` must be a Float64Array or a flat array of numbers: x0, y0, x1, y1, ...`;
  throw new StokesError("invalid-argument", message);
}

/** @internal */
export type Argument = string | Uint8Array | Float64Array;

/**
 * An argument as the dispatch takes it.
 * @internal
 */
export function bytesOf(argument: Argument): Uint8Array {
  if (typeof argument === "string") return new TextEncoder().encode(argument);
  // A view of a buffer that was transferred away is empty, and cannot be viewed again.
  if (argument.length === 0) return new Uint8Array();
  return new Uint8Array(argument.buffer, argument.byteOffset, argument.byteLength);
}
