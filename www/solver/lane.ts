import { LabError, toFailure } from "../base/failure.ts";
import { Host } from "./host.ts";
import type { Argument, Call, Method, Reply, Result } from "./protocol.ts";
import { compiledWasm, startWasm } from "./wasm.ts";

/** What a call rejects with when its client is closed under it. */
export const CANCELLED = Symbol("cancelled");

let workerUrl: string | undefined;
let early: Lane | undefined;

/** The page's end of the line to one host. Make one call at a time. */
export class Lane {
  #worker: Worker | undefined;
  #host: Host | undefined;
  #waiting: { resolve(reply: Reply): void; reject(reason: unknown): void } | undefined;
  #closed = false;
  readonly #started = this.#start();
  #onCrash: ((error: LabError) => void) | undefined;

  /** Readies the page's first lane while the solver is still being unpacked. */
  static async prepare(): Promise<void> {
    if (!workerUrl) early ??= new Lane();
    if (early) await early.#started;
  }

  /** `onCrash` hears of a worker that dies between calls. */
  static open(onCrash?: (error: LabError) => void): Lane {
    const lane = early ?? new Lane();
    [early, lane.#onCrash] = [undefined, onCrash];
    return lane;
  }

  get onMainThread(): boolean {
    return !!this.#host;
  }

  async call<M extends Method>(method: M, argument: Argument<M>): Promise<Result<M>> {
    await Promise.all([startWasm(), this.#started]);
    return (await this.#send({ method, argument })) as Result<M>;
  }

  /** Ends the worker, even in the middle of a step, and frees the simulation. */
  close(): void {
    this.#closed = true;
    this.#worker?.terminate();
    this.#host?.close();
    this.#waiting?.reject(CANCELLED);
  }

  async #start(): Promise<void> {
    try {
      // A blob has the page's origin, wherever this script came from.
      workerUrl ??= URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
      this.#worker = new Worker(workerUrl, { name: "stokes-lab" });
      this.#worker.onmessage = ({ data }: MessageEvent<Reply>) => this.#settle(data);
      this.#worker.onerror = (event) => {
        event.preventDefault();
        const failure = toFailure(event.message ?? "its worker was lost");
        if (this.#waiting) this.#settle({ failure });
        else this.#onCrash?.(new LabError(failure));
      };
      await this.#send(compiledWasm());
    } catch {
      // A content security policy may forbid the worker, by throwing or by an error event.
      this.#worker?.terminate();
      this.#worker = undefined;
      this.#host = new Host();
    }
  }

  #settle(reply: Reply): void {
    this.#waiting?.resolve(reply);
    this.#waiting = undefined;
  }

  async #send(message: Call | Promise<WebAssembly.Module>): Promise<unknown> {
    if (this.#closed) throw CANCELLED;
    const reply = await new Promise<Reply>((resolve, reject) => {
      this.#waiting = { resolve, reject };
      const host = this.#host;
      if (host) setTimeout(() => this.#closed || this.#settle(host.answer(message as Call)));
      else
        Promise.resolve(message)
          .then((own) => this.#worker?.postMessage(own))
          .catch(reject);
    });
    if (this.#closed) throw CANCELLED;
    if ("failure" in reply) throw new LabError(reply.failure);
    return reply.result;
  }
}
