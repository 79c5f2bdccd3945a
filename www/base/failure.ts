import { StokesError } from "../../api/core.ts";

export type FailureCode = StokesError["code"] | "damaged-link" | "crashed" | "unavailable";

/** An error as plain data, which survives a message between threads or frames. */
export interface Failure {
  code: FailureCode;
  message: string;
  at?: [number, number];
}

/** An error of the page's own, or one of the solver's that came from another thread. */
export class LabError extends Error {
  readonly code: FailureCode;
  readonly at: [number, number] | undefined;

  constructor({ code, message, at }: Failure) {
    super(message);
    this.code = code;
    this.at = at;
  }
}

export function invalid(message: string): LabError {
  return new LabError({ code: "invalid-scenario", message });
}

/** Anything but a deliberate error is a crash: a panic, or memory running out. */
export function toFailure(error: unknown): Failure {
  if (error instanceof StokesError || error instanceof LabError) {
    const { code, message, at } = error;
    return at ? { code, message, at } : { code, message };
  }
  const cause = error instanceof Error ? error.message : String(error);
  return { code: "crashed", message: `The solver stopped unexpectedly (${cause}).` };
}
