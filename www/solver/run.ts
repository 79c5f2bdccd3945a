import { type Report, resolveScenario, stepsIn } from "../../api/core.ts";
import { LabError } from "../base/failure.ts";
import type { StokesLabClass } from "../types/element.ts";
import { SolverClient } from "./client.ts";
import { loadWasm } from "./wasm.ts";

/** Steps a scenario to its end time in a worker of its own. */
export const run: StokesLabClass["run"] = async (input, { signal, onProgress } = {}) => {
  await loadWasm();
  signal?.throwIfAborted();
  const scenario = resolveScenario(input);
  const total = stepsIn(scenario.endTime, scenario.dt);
  const client = new SolverClient();
  const close = (): void => client.close();
  signal?.addEventListener("abort", close);
  try {
    let [{ state }] = await client.call("load", [{ start: scenario }]);
    const reports: Report[] = [];
    const began = performance.now();
    while (reports.length < total) {
      const request = { steps: total - reports.length, milliseconds: client.slice() };
      const [{ steps, failure }] = await client.call("advance", [request]);
      if (failure) throw new LabError(failure);
      reports.push(...steps.map((step) => step.report));
      ({ state } = steps[steps.length - 1]);
      onProgress?.(reports.length, total);
    }
    return { scenario, reports, state, milliseconds: performance.now() - began };
  } catch (error) {
    throw signal?.aborted ? signal.reason : error;
  } finally {
    signal?.removeEventListener("abort", close);
    close();
  }
};
