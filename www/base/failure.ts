import { StokesError } from "../../api/core.ts";
import type { ErrorDetail } from "../types/element.ts";

/** An error as plain data, which survives a message between threads or frames. */
export type Failure = ErrorDetail;

/** An error of the page's own, or one of the solver's that came from another thread. */
export class LabError extends Error {
  constructor(failure: Failure) {
    super(failure.message);
    Object.assign(this, failure);
  }
}

export function invalid(message: string): LabError {
  return new LabError({ code: "invalid-scenario", message });
}

/** Anything but a deliberate error is a crash: a panic, or memory running out. */
export function toFailure(error: unknown): Failure {
  if (error instanceof StokesError || error instanceof LabError) {
    // A crash has its trap as a cause, which is no data.
    const { name: _, cause, ...data } = error;
    const named = typeof cause === "string" && { cause };
    return { ...data, ...named, message: error.message } as Failure;
  }
  const cause = error instanceof Error ? error.message : String(error);
  return { code: "crashed", message: `The solver stopped unexpectedly (${cause}).` };
}
