// What the page asks of the thread that solves one side of a figure.

import type { MeshState, Report, Scenario, State, Warning } from "../../api/core.ts";
import type { Estimating } from "../../api/estimate.ts";
import type { Failure } from "../base/failure.ts";
import type { Move } from "../scenario/recording.ts";

/** Values at the centres of a grid over the domain, row by row from the top left. */
export interface Grid {
  columns: number;
  rows: number;
  values: Float64Array;
}

/** The fields that the visible layers need. */
export interface Wanted {
  /** Arrows along the domain's longer side; 0 for none. */
  arrows?: number;
  pressure?: boolean;
  speed?: boolean;
  mesh?: boolean;
  tracers?: boolean;
  streamlines?: boolean;
}

/** Each line is x0, y0, x1, y1, ... along the flow. Revolved, they are those right of the axis. */
export interface Streamlines {
  lines: Float64Array[];
  /** The drops' centre, and its velocity, which has been taken from the fluid's. */
  centre: [number, number];
  frame: [number, number];
}

export interface Fields {
  /** Two values a point. */
  arrows?: Grid;
  pressure?: Grid;
  speed?: Grid;
  mesh?: MeshState;
  streamlines?: Streamlines;
  /** The tracers' recent positions, oldest first. */
  tracers?: Float64Array[];
  /** The pressure inside the drops less that outside, if the pressure was wanted. */
  jump?: number;
  /** The solution's largest speed, if arrows, speeds or streamlines were wanted, and otherwise 0. */
  fastest: number;
}

/** An earlier moment: so many steps after this snapshot. */
export interface Origin {
  snapshot: Uint8Array;
  steps: number;
  moves?: Move[];
}

export interface Observed {
  fields: Fields;
  warnings: Warning[];
}

export interface Baseline extends Observed {
  state: State;
  snapshot: Uint8Array;
}

export interface Step {
  report: Report;
  state: State;
  snapshot?: Uint8Array;
}

export interface Progress {
  steps: Step[];
  /** Of the newest state, unless the step after it failed. */
  observed?: Observed;
  failure?: Failure;
}

/** A whole scenario, less its drops if the current shapes are to stay. */
export type Changes = Omit<Scenario, "drops"> & Partial<Scenario>;

/** At least one step and at most `steps`, for about `milliseconds`. */
export interface Pace {
  steps: number;
  /** The length of a single step, if it is not the scenario's. */
  dt?: number;
  milliseconds: number;
  wanted?: Wanted;
  /** Steps whose number is a multiple of this come with snapshots. */
  snapshotEvery?: number;
}

/** The bulk fields as VTK, or a part of `Simulation.matrices()`. */
export type SolverFile = "fields" | "stokes" | "coupling" | "load" | "flux" | "unknowns";

export interface Service {
  /** Starts a scenario, or goes on from an earlier moment or else the newest: unbroken, unless there are `changes`. */
  load(request: {
    start?: Scenario | Origin;
    moves?: Move[];
    changes?: Changes;
    wanted?: Wanted;
  }): Baseline;
  advance(request: Pace): Progress;
  /** Looks at the newest state, or else at an earlier one. It tries the warnings' remedies only if told to. */
  observe(request: { from?: Origin; wanted: Wanted; rehearse?: boolean }): Observed;
  /** Begins the estimate of a scenario's error, or goes on with it, for about `milliseconds`. */
  estimate(request: { scenario: Scenario; milliseconds: number }): Estimating;
  write(request: { from: Origin; file: SolverFile }): string;
}

export type Method = keyof Service;
export type Argument<M extends Method> = Parameters<Service[M]>[0];
export type Result<M extends Method> = ReturnType<Service[M]>;
export type Call = { method: Method; argument: unknown };
export type Reply = { result: unknown } | { failure: Failure };
