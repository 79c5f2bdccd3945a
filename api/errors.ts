import type { ErrorCode } from "../build/pkg/stokes_lab.js";

/** A failure whose message names the key or the place, and what to change. */
export class StokesError extends Error {
  override readonly name = "StokesError";
  /** The kind of failure. After `crashed`, a bug or a lack of memory, every simulation is lost. */
  readonly code: ErrorCode | "crashed";
  /** Where in the domain it happened, if it has a place. */
  declare readonly at?: [number, number];

  constructor(code: StokesError["code"], message: string, at?: [number, number]) {
    super(message);
    this.code = code;
    if (at) this.at = at;
  }
}
