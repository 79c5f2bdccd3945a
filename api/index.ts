// The npm package's entry point: the API with its wasm inside, so that no host has to serve it.

import { initWith } from "./core.ts";

export type {
  AdvanceOptions,
  DropState,
  Matrices,
  MeshState,
  MobilityMatrix,
  MobilityOptions,
  RemedyName,
  Report,
  Scenario,
  ScenarioInput,
  State,
  Timings,
  Warning,
} from "./core.ts";
export { presets, resolveScenario, Simulation, StokesError } from "./core.ts";
export type { ErrorEstimate, EstimateOptions } from "./estimate.ts";
export { estimateError, refine } from "./estimate.ts";
export { readOutline } from "./outline.ts";

/** Filled in by the build. */
declare const WASM_BASE64: string;

let bytes: Uint8Array<ArrayBuffer> | undefined;

/** A plain loop is many times faster here than `Uint8Array.from`. */
function decoded(text: string): Uint8Array<ArrayBuffer> {
  const codes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) codes[i] = text.charCodeAt(i);
  return codes;
}

/** Loads the solver. Await it once before anything else; later calls do nothing. */
export async function init(): Promise<void> {
  bytes ??= decoded(atob(WASM_BASE64));
  await initWith(bytes);
}
