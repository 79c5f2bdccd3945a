import type { DrawableMoment } from "./history.ts";
import type { Runner } from "./runner.ts";
import { mainOf } from "./scenarios.ts";

/** How long a whole run takes at speed 1. */
const RUN_SECONDS = 8;
const MIN_STEPS_A_SECOND = 2.5;
/** After a stall, playback goes on from where it was rather than racing to catch up. */
const MAX_LAG_SECONDS = 0.1;
const MAX_GLIDE_SECONDS = 1;

/** Paces a runner by the clock, so that a run is as watchable on a fast machine as on a slow one. */
export class Playback {
  playing = false;
  /** Steps due and not yet asked for. */
  #due = 0;
  #last: number | undefined;
  /** The newest moment, the seconds since it arrived, and how many its glide takes. */
  #glide: { head?: DrawableMoment; age: number; length: number } = { age: 0, length: 0 };
  readonly #runner: Runner;

  constructor(runner: Runner) {
    this.#runner = runner;
  }

  /** How far the drawing has come through the newest step, from 0 to 1. */
  get phase(): number {
    const { age, length } = this.#glide;
    return this.playing && age < length ? age / length : 1;
  }

  play(): void {
    if (this.playing) return;
    this.playing = true;
    this.#due = 1;
    this.hold();
  }

  pause(): void {
    if (this.playing) this.#runner.forgive();
    this.playing = false;
  }

  /** Stops the clock until the next tick. */
  hold(): void {
    this.#last = undefined;
    this.#glide = { head: this.#runner.history.head, age: 0, length: 0 };
  }

  /** Asks for the steps that are due at `now`. Returns whether playback has just finished. */
  tick(now: number, speed: number): boolean {
    const runner = this.#runner;
    if (!this.playing || !runner.current) return false;
    const { endTime, dt } = mainOf(runner.current.epoch.scenarios);
    const rate = speed * Math.max(MIN_STEPS_A_SECOND, endTime / dt / RUN_SECONDS);
    const seconds = (now - (this.#last ?? now)) / 1000;
    this.#last = now;
    this.#due = Math.min(this.#due + rate * seconds, 1 + rate * MAX_LAG_SECONDS);
    this.#follow(seconds, 1 / rate);
    const replaying = runner.current !== runner.history.head;
    if (this.#due < 1 || !(runner.idle || replaying)) return false;
    if (runner.ended) {
      this.playing = false;
      return true;
    }
    // Steps are asked for only when the last ones are done, so a pause takes effect at once.
    const steps = Math.floor(this.#due);
    this.#due -= steps;
    runner.advance(replaying ? steps : Math.min(steps, runner.stepsLeft));
    return false;
  }

  /** A step glides for as long as it was waited for, so a slow solver still gives smooth motion. */
  #follow(seconds: number, period: number): void {
    const { head } = this.#runner.history;
    const age = this.#glide.age + seconds;
    this.#glide =
      head === this.#glide.head
        ? { ...this.#glide, age }
        : { head, age: seconds, length: Math.max(period, Math.min(age, MAX_GLIDE_SECONDS)) };
  }
}
