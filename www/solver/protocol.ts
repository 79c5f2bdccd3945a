// What the page asks of the solver's thread. Every list has one entry for each side of the figure.

import type { MeshState, Report, Scenario, State, Warning } from "../../api/core.ts";
import type { Failure } from "../base/failure.ts";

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
  snapshots?: Uint8Array[];
}

/** An earlier moment: so many steps after these snapshots. */
export interface Origin {
  snapshots: Uint8Array[];
  steps: number;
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
  snapshots: Uint8Array[];
  fields: Fields[];
  warnings: Warning[][];
}

/** A whole scenario, less its drops if the current shapes are to stay. */
export type Changes = Omit<Scenario, "drops"> & Partial<Scenario>;

/** At least one step and at most `steps`, for about `milliseconds`. */
export interface Pace {
  steps: number;
  milliseconds: number;
  wanted?: Wanted;
  /** Steps whose number is a multiple of this come with snapshots. */
  snapshotEvery?: number;
}

/** The bulk fields as VTK, or a part of `Simulation.matrices()`. */
export type SolverFile = "fields" | "stokes" | "coupling" | "load" | "flux" | "unknowns";

/** After a refusal or a failed step the sides of a comparison may disagree, until the next `load`. */
export interface Service {
  /** Starts `scenarios`, or goes on `from` an earlier moment: unbroken, unless there are `changes`. */
  load(request: {
    scenarios?: readonly Scenario[];
    from?: Origin;
    changes?: Changes[];
    wanted?: Wanted;
  }): Baseline;
  update(request: { changes: Changes[]; wanted: Wanted }): Baseline;
  advance(request: Pace): Progress;
  /** The fields of the newest state, or else of an earlier one. */
  sample(request: { from?: Origin; wanted: Wanted }): Fields[];
  /** A file of the main side. */
  write(request: { from: Origin; file: SolverFile }): string;
}

export type Method = keyof Service;
export type Argument<M extends Method> = Parameters<Service[M]>[0];
export type Result<M extends Method> = ReturnType<Service[M]>;
