// The arguments of `mobility()` and `advance()`, as the dispatch takes them.

import { StokesError } from "./errors.ts";
import { type Argument, flatPoints, typeName } from "./input.ts";

export type Numbers = Float64Array | readonly number[];

export interface MobilityOptions {
  /** Other nodes than the present ones, such as a predicted curve: x0, y0, x1, ... */
  at?: Numbers;
}

export interface AdvanceOptions {
  /** The nodes on which the flow of `force` is taken. By default they are the present ones. */
  at?: Numbers;
  /** Your own energy before and after the step, in place of the tension times the length. */
  energy?: Numbers;
  /** Your own numbers, which the report hands back as `columns`. */
  columns?: Record<string, number>;
  /** A value for each node or each segment, with which a figure colours the outline. */
  field?: Numbers;
}

function refuse(message: string): never {
  throw new StokesError("invalid-argument", message);
}

/** A misspelt option would be ignored, and the step then audited as another. */
function checkKeys(call: string, options: object, known: string[]): void {
  const list = known.join(", ");
  if (typeName(options) !== "Object")
    refuse(`The options of ${call} must be an object: { ${list} }.`);
  const stray = Object.keys(options).find((key) => !known.includes(key));
  if (stray !== undefined) refuse(`${call} has no option \`${stray}\`. It takes: ${list}.`);
}

function pairs(values: unknown, name: string): Float64Array | undefined {
  return values === undefined || values === null ? undefined : flatPoints(values, name);
}

function list(values: unknown, name: string): Float64Array | undefined {
  try {
    return pairs(values, name);
  } catch {
    return refuse(`\`${name}\` must hold only numbers.`);
  }
}

/** @internal */
export function mobilityNodes(options: MobilityOptions): Float64Array | undefined {
  checkKeys("mobility()", options, ["at"]);
  return pairs(options.at, "at");
}

/**
 * As `advance` in src/wasm/dispatch.rs reads them.
 * @internal
 */
export function advanceArguments(
  nodes: unknown,
  force: unknown,
  options: AdvanceOptions,
): Argument[] {
  checkKeys("advance()", options, ["at", "energy", "columns", "field"]);
  const columns = options.columns ?? {};
  if (typeName(columns) !== "Object") refuse("`columns` must be an object of numbers, by name.");
  const lists = [
    flatPoints(nodes, "nodes"),
    pairs(force, "force"),
    pairs(options.at, "at"),
    list(options.energy, "energy"),
    list(options.field, "field"),
    list(Object.values(columns), "columns"),
  ];
  const numbers = lists.flatMap((values) => (values ? [values.length, ...values] : [-1]));
  return [
    Float64Array.from(numbers),
    Object.keys(columns)
      .map((name) => `${name}\0`)
      .join(""),
  ];
}
