import type { Report, Scenario, ScenarioInput, State } from "../../api/core.ts";
import { resolveScenario } from "../../api/core.ts";
import { LabError } from "../base/failure.ts";
import { SolverClient } from "./client.ts";
import { loadWasm } from "./wasm.ts";

export interface RunOptions {
  signal?: AbortSignal;
  onProgress?: (done: number, total: number) => void;
}

export interface RunResult {
  scenario: Scenario;
  reports: Report[];
  /** At the end time. */
  state: State;
  /** Spent on the steps, without starting the worker. */
  milliseconds: number;
}

/** The steps that cover `duration`, without one more for a rounding error. */
export function stepsIn(duration: number, dt: number): number {
  return Math.max(0, Math.ceil(duration / dt - 1e-6));
}

/** Steps a scenario to its end time in a worker of its own. */
export async function run(
  input: ScenarioInput | string,
  { signal, onProgress }: RunOptions = {},
): Promise<RunResult> {
  await loadWasm();
  signal?.throwIfAborted();
  const scenario = resolveScenario(input);
  const total = stepsIn(scenario.endTime, scenario.dt);
  const client = new SolverClient();
  const close = (): void => client.close();
  signal?.addEventListener("abort", close);
  try {
    let [state] = (await client.call("load", { scenarios: [scenario] })).states;
    const reports: Report[] = [];
    const began = performance.now();
    while (reports.length < total) {
      const request = { steps: total - reports.length, milliseconds: client.slice };
      const { steps, failure } = await client.call("advance", request);
      if (failure) throw new LabError(failure);
      reports.push(...steps.map((step) => step.reports[0]));
      [state] = steps[steps.length - 1].states;
      onProgress?.(reports.length, total);
    }
    return { scenario, reports, state, milliseconds: performance.now() - began };
  } catch (error) {
    throw signal?.aborted ? signal.reason : error;
  } finally {
    signal?.removeEventListener("abort", close);
    close();
  }
}
