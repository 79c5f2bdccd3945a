// What the page asks of the solver's thread. Every list has one entry for each side of the figure.

import type { MeshState, Report, Scenario, State, Warning } from "../../api/core.ts";
import type { Failure } from "./failure.ts";

/** Values at the centres of a grid over the domain, row by row from the top left. */
export interface Grid {
  columns: number;
  rows: number;
  values: Float64Array;
}

/** The fields that the visible layers need. */
export interface Wanted {
  /** Arrows along the domain's longer side; 0 for none. */
  arrows: number;
  pressure: boolean;
  speed: boolean;
  mesh: boolean;
  tracers: boolean;
}

export interface Fields {
  /** Two values a point. */
  arrows?: Grid;
  pressure?: Grid;
  speed?: Grid;
  mesh?: MeshState;
  /** The tracers' recent positions, oldest first. */
  tracers?: Float64Array[];
  /** The largest speed among the samples. */
  fastest: number;
}

export interface Step {
  reports: Report[];
  states: State[];
}

export interface Clock {
  step: number;
  time: number;
}

export interface Progress {
  steps: Step[];
  /** Of the newest state. Absent after a failure, which can leave the sides a step apart. */
  fields?: Fields[];
  warnings: Warning[][];
  failure?: Failure & { side: number };
}

export interface Baseline {
  states: State[];
  fields: Fields[];
  warnings: Warning[][];
}

/** A whole scenario, less its drops if the current shapes are to stay. */
export type Changes = Omit<Scenario, "drops"> & Partial<Scenario>;

export interface Service {
  /** Replaces the simulations by new ones whose clocks start at `clock`. */
  load(request: { scenarios: Scenario[]; clock: Clock; wanted?: Wanted }): Baseline;
  update(request: { changes: Changes[]; wanted: Wanted }): Baseline;
  /** Takes at least one step and at most `steps`, and stops once `milliseconds` have passed. */
  advance(request: { steps: number; milliseconds: number; wanted?: Wanted }): Progress;
  /** The fields of the newest state, or else of the given scenarios' initial shapes. */
  sample(request: { scenarios?: Scenario[]; wanted: Wanted }): Fields[];
}

export type Method = keyof Service;
export type Argument<M extends Method> = Parameters<Service[M]>[0];
export type Result<M extends Method> = ReturnType<Service[M]>;

export interface Call {
  method: Method;
  argument: unknown;
}

export type Reply = { result: unknown } | { failure: Failure };
