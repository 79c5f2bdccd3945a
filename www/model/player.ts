import { mainOf } from "./problem.ts";
import type { Session } from "./session.ts";

/** How long a whole run takes at speed 1. */
const RUN_SECONDS = 8;
const MIN_STEPS_A_SECOND = 2.5;
/** After a stall, playback goes on from where it was rather than racing to catch up. */
const MAX_LAG_SECONDS = 0.1;

/** Paces a session by the clock, so that a run is as watchable on a fast machine as on a slow one. */
export class Player {
  playing = false;
  /** Steps due and not yet asked for. */
  #due = 0;
  #last: number | undefined;
  readonly #session: Session;

  constructor(session: Session) {
    this.#session = session;
  }

  /** How far the clock has come through the newest step, from 0 to 1. */
  get phase(): number {
    return this.playing && this.#session.idle ? Math.min(1, this.#due) : 1;
  }

  play(): void {
    if (this.playing) return;
    this.playing = true;
    this.#due = 1;
    this.hold();
  }

  pause(): void {
    if (this.playing) this.#session.forgive();
    this.playing = false;
  }

  /** Stops the clock until the next tick. */
  hold(): void {
    this.#last = undefined;
  }

  /** Asks for the steps that are due at `now`. Returns whether playback has just finished. */
  tick(now: number, speed: number): boolean {
    const session = this.#session;
    if (!this.playing || !session.current) return false;
    const { endTime, dt } = mainOf(session.current.epoch.problem);
    const rate = speed * Math.max(MIN_STEPS_A_SECOND, endTime / dt / RUN_SECONDS);
    const seconds = (now - (this.#last ?? now)) / 1000;
    this.#last = now;
    this.#due = Math.min(this.#due + rate * seconds, 1 + rate * MAX_LAG_SECONDS);
    const replaying = session.current !== session.history.head;
    if (this.#due < 1 || !(session.idle || replaying)) return false;
    if (session.ended) {
      this.playing = false;
      return true;
    }
    // Steps are asked for only when the last ones are done, so a pause takes effect at once.
    const steps = Math.floor(this.#due);
    this.#due -= steps;
    session.advance(replaying ? steps : Math.min(steps, session.stepsLeft));
    return false;
  }
}
