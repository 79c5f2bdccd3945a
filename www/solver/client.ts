import type { LabError } from "../base/failure.ts";
import { CANCELLED, Lane } from "./lane.ts";
import type { Argument, Baseline, Method, Origin, Progress, Result, Service } from "./protocol.ts";
import type * as Side from "./side.ts";

export { CANCELLED };

type Promised = { [M in Method]: (request: Argument<M>) => Promise<Result<M>> };

function sideOf({ snapshots, steps }: Origin, side: number): Side.Origin {
  return { snapshot: snapshots[side], steps };
}

function observed(sides: Side.Observed[]): Pick<Baseline, "fields" | "warnings"> {
  return {
    fields: sides.flatMap(({ fields }) => fields ?? []),
    warnings: sides.map(({ warnings }) => warnings),
  };
}

/** The solver of one figure. Each side has a worker, so two cores run a comparison's sides at once. */
export class SolverClient {
  readonly #lanes: Lane[] = [];
  readonly #onCrash: ((error: LabError) => void) | undefined;
  #closed = false;
  /** How many sides were loaded. */
  #sides = 0;
  /** The milliseconds that a step took in the last batch. */
  #pace = Infinity;

  readonly #service: Promised = {
    load: async (request) => {
      const { from, changes, wanted } = request;
      const starts =
        request.scenarios ?? from?.snapshots.map((_, side) => sideOf(from, side)) ?? [];
      const sides = await this.#each(
        "load",
        starts.map((start, side) => ({ start, changes: changes?.[side], wanted })),
      );
      this.#sides = starts.length;
      for (const lane of this.#lanes.splice(this.#sides)) lane.close();
      return this.#baseline(sides);
    },
    update: async ({ changes, wanted }) =>
      this.#baseline(
        await this.#each(
          "update",
          changes.map((own) => ({ changes: own, wanted })),
        ),
      ),
    advance: (request) => this.#advance(request),
    sample: ({ from, wanted }) => {
      const requests = Array.from({ length: from?.snapshots.length ?? this.#sides }, (_, side) => ({
        from: from && sideOf(from, side),
        wanted,
      }));
      return this.#each("sample", requests);
    },
    write: async ({ from, file }) => {
      const main = sideOf(from, from.snapshots.length - 1);
      return (await this.#each("write", [{ from: main, file }]))[0];
    },
  };

  /** `onCrash` hears of a worker that dies between calls. */
  constructor(onCrash?: (error: LabError) => void) {
    this.#onCrash = onCrash;
  }

  /** How long one batch of steps may take: the main thread must also draw and answer the reader. */
  get slice(): number {
    return this.#lanes.some((lane) => lane.onMainThread) ? 8 : 24;
  }

  /** Make one call at a time. */
  call<M extends keyof Service>(method: M, argument: Argument<M>): Promise<Result<M>> {
    return this.#service[method](argument);
  }

  /** Ends the workers, even in the middle of a step, and frees the simulations. */
  close(): void {
    this.#closed = true;
    for (const lane of this.#lanes) lane.close();
  }

  /** Waits for every side, even if one refuses, so that no answer is left for the next call. */
  async #each<M extends Side.Method>(
    method: M,
    requests: Side.Argument<M>[],
  ): Promise<Side.Result<M>[]> {
    if (this.#closed) throw CANCELLED;
    const answers = requests.map((request, side) => {
      this.#lanes[side] ??= new Lane(this.#onCrash);
      return this.#lanes[side].call(method, request);
    });
    await Promise.allSettled(answers);
    if (this.#closed) throw CANCELLED;
    return Promise.all(answers);
  }

  #baseline(sides: Side.Baseline[]): Baseline {
    this.#pace = Infinity;
    return {
      states: sides.map(({ state }) => state),
      snapshots: sides.map(({ snapshot }) => snapshot),
      ...observed(sides),
    };
  }

  async #advance(request: Argument<"advance">): Promise<Progress> {
    // Two sides must take the same steps, so the number is settled beforehand, from the last batch.
    const agreed = Math.min(request.steps, Math.floor(request.milliseconds / this.#pace)) || 1;
    const own = this.#sides > 1 ? { ...request, steps: agreed, milliseconds: Infinity } : request;
    const began = performance.now();
    const sides = await this.#each("advance", Array(this.#sides).fill(own));
    const taken = Math.min(...sides.map(({ steps }) => steps.length));
    this.#pace = (performance.now() - began) / taken;
    const steps = Array.from({ length: taken }, (_, k) => {
      const step = sides.map(({ steps }) => steps[k]);
      return {
        reports: step.map(({ report }) => report),
        states: step.map(({ state }) => state),
        snapshots: step[0].snapshot && step.map(({ snapshot }) => snapshot as Uint8Array),
      };
    });
    const side = sides.findIndex(({ steps, failure }) => failure && steps.length === taken);
    const failure = sides[side]?.failure;
    return failure
      ? { steps, warnings: [], failure: { ...failure, side } }
      : { steps, ...observed(sides) };
  }
}
