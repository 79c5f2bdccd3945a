// The command's end of stepper.mjs, and the signals that stop it.

import { once } from "node:events";
import { Worker } from "node:worker_threads";

/** @typedef {typeof import("./stepper.mjs").calls} Calls */

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"];
/** Milliseconds within which a signal only repeats the first: under `npx`, one Ctrl+C is two. */
const ECHO = 500;

/**
 * The first signal asks the run to stop and save. A second ends the process at once.
 * @returns {AbortSignal}
 */
export function interruption() {
  const stop = new AbortController();
  const hear = () => {
    if (stop.signal.aborted) return;
    stop.abort(new Error("Interrupted."));
    const deafen = () => {
      for (const name of SIGNALS) process.off(name, hear);
    };
    setTimeout(deafen, ECHO).unref();
  };
  for (const name of SIGNALS) process.on(name, hear);
  return stop.signal;
}

export class Thread {
  #worker = new Worker(new URL("./stepper.mjs", import.meta.url));
  /** Whether a call was given up, so that the simulation's state is unknown. */
  abandoned = false;

  /**
   * @template {keyof Calls} Name
   * @param {Name} name
   * @param {Parameters<Calls[Name]>} args
   * @param {AbortSignal} [signal] gives the call up, and ends the thread
   * @returns {Promise<ReturnType<Calls[Name]>>}
   */
  async call(name, args, signal) {
    signal?.throwIfAborted();
    this.#worker.postMessage([name, args]);
    const [{ answer, problem }] = await once(this.#worker, "message", { signal }).catch((error) => {
      this.abandoned = true;
      this.close();
      throw signal?.reason ?? error;
    });
    if (problem !== undefined) throw new Error(problem);
    return answer;
  }

  close() {
    void this.#worker.terminate();
  }
}
