// What a client asks of the host of one side. protocol.ts has the same for a whole figure.

import type { Report, Scenario, State, Warning } from "../../api/core.ts";
import type { Failure } from "../base/failure.ts";
import type { Changes, Fields, Pace, SolverFile, Wanted } from "./protocol.ts";

export interface Origin {
  snapshot: Uint8Array;
  steps: number;
}

export interface Observed {
  fields?: Fields;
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

export interface Progress extends Observed {
  steps: Step[];
  failure?: Failure;
}

export interface Service {
  load(request: { start: Scenario | Origin; changes?: Changes; wanted?: Wanted }): Baseline;
  update(request: { changes: Changes; wanted: Wanted }): Baseline;
  advance(request: Pace): Progress;
  sample(request: { from?: Origin; wanted: Wanted }): Fields;
  write(request: { from: Origin; file: SolverFile }): string;
}

export type Method = keyof Service;
export type Argument<M extends Method> = Parameters<Service[M]>[0];
export type Result<M extends Method> = ReturnType<Service[M]>;

export interface Call {
  method: Method;
  argument: unknown;
}

export type Reply = { result: unknown } | { failure: Failure };
