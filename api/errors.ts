import type { Cause, ErrorCode, Warning } from "../build/pkg/stokes_lab.js";

/** A failure whose message names the key or the place, and what to change. */
export class StokesError extends Error {
  override readonly name = "StokesError";
  /** The kind of failure. After `crashed`, a bug or a lack of memory, every simulation is lost. */
  readonly code: ErrorCode | "crashed";
  /** Where in the domain it happened, if it has a place. */
  declare readonly at?: [number, number];
  /** What exactly is wrong. For `crashed` it is the error that the engine threw. */
  override readonly cause: Cause | Error = "input";
  /** The index of the drop that it concerns, if it is one. */
  readonly drop: Warning["drop"] = null;
  /** The figures and names behind the message. */
  readonly values: Warning["values"] = {};
  /** Changes to the scenario that should help, the best first. */
  readonly remedies: Warning["remedies"] = [];
  /** The name of each remedy. */
  readonly remedyNames: Warning["remedyNames"] = [];

  constructor(code: StokesError["code"], message: string, at?: [number, number]) {
    super(message);
    this.code = code;
    if (at) this.at = at;
  }
}
