import type { LabError } from "../base/failure.ts";
import { CANCELLED, Lane } from "./lane.ts";
import type { Argument, Method, Pace, Progress, Result } from "./protocol.ts";

/** The solver of one figure. Each side has a worker, so two cores run a comparison's sides at once. */
export class SolverClient {
  readonly #lanes: Lane[] = [];
  readonly #onCrash: ((error: LabError) => void) | undefined;
  #closed = false;
  /** The milliseconds that a step took in the last batch. */
  #pace = Infinity;

  /** `onCrash` hears of a worker that dies between calls. */
  constructor(onCrash?: (error: LabError) => void) {
    this.#onCrash = onCrash;
  }

  /** How long one batch of steps may take: the main thread must also draw and answer the reader. */
  slice(wished = 0): number {
    return this.#lanes.some((lane) => lane.onMainThread) ? 8 : Math.max(24, wished);
  }

  /** Asks each side, and waits for all, so that no answer is left over. Make one call at a time. */
  async call<M extends Method>(method: M, requests: Argument<M>[]): Promise<Result<M>[]> {
    if (this.#closed) throw CANCELLED;
    const answers = requests.map((request, side) => {
      this.#lanes[side] ??= Lane.open(this.#onCrash);
      return this.#lanes[side].call(method, request);
    });
    await Promise.allSettled(answers);
    if (this.#closed) throw CANCELLED;
    const results = await Promise.all(answers);
    for (const lane of method === "load" ? this.#lanes.splice(requests.length) : []) lane.close();
    if (method === "load") this.#pace = Infinity;
    return results;
  }

  /** Takes the same steps on each side. If one fails, the other has gone further than is reported. */
  async advance(pace: Pace): Promise<Progress[]> {
    // Two sides must take the same steps, so the number is settled beforehand, from the last batch.
    const agreed = Math.min(pace.steps, Math.floor(pace.milliseconds / this.#pace)) || 1;
    const own = this.#lanes.length > 1 ? { ...pace, steps: agreed, milliseconds: Infinity } : pace;
    const began = performance.now();
    const requests = this.#lanes.map(() => own);
    const sides = await this.call("advance", requests);
    const taken = Math.min(...sides.map((side) => side.steps.length));
    this.#pace = (performance.now() - began) / taken;
    return sides.map((side) =>
      side.steps.length > taken ? { steps: side.steps.slice(0, taken) } : side,
    );
  }

  /** Ends the workers, even in the middle of a step, and frees the simulations. */
  close(): void {
    this.#closed = true;
    for (const lane of this.#lanes) lane.close();
  }
}
