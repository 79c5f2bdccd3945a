import { type Scenario, stepsIn } from "../../api/core.ts";
import { clamp } from "../base/numbers.ts";
import { mainOf } from "../scenario/scenarios.ts";
import type { DrawableMoment } from "./history.ts";
import type { RunRecord } from "./record.ts";
import type { Runner } from "./runner.ts";

/** How long a whole run takes at speed 1. */
const RUN_SECONDS = 8;
const MIN_STEPS_A_SECOND = 2.5;
/** After a stall, playback goes on from where it was rather than racing to catch up. */
const MAX_LAG_SECONDS = 0.1;
const MAX_GLIDE_SECONDS = 1;
/** The next steps may be late, so a glide takes half as long again as its wait, up to this much more. */
const RESERVE_SECONDS = 0.12;

/** At speed 1. */
export function stepsASecond({ endTime, dt }: Scenario): number {
  return Math.max(MIN_STEPS_A_SECOND, endTime / dt / RUN_SECONDS);
}

/** Paces a runner by the clock, so that a run is as watchable on a fast machine as on a slow one. */
export class Playback {
  playing = false;
  /** Steps due and not yet asked for. */
  #due = 0;
  #last: number | undefined;
  /** The newest moment, the seconds since it came, the steps that the drawing lags, and their rate. */
  #glide = { head: undefined as DrawableMoment | undefined, age: 0, lag: 0, rate: 0 };
  /** The time that an author named, until someone touches the figure, and whether it rests there. */
  #pose: { time: number; resting: boolean } | undefined;
  readonly #run: RunRecord;
  readonly #runner: Runner;

  constructor(run: RunRecord, runner: Runner) {
    this.#run = run;
    this.#runner = runner;
  }

  /** Whether there is nothing left to play, nor will be once the edit under way is made. */
  get ended(): boolean {
    const [{ head, current, stepsLeft, halted }, { pending }] = [this.#run, this.#runner];
    if (!head || current !== head || stepsLeft > 0) return false;
    if (!pending) return true;
    const [from, to] = [head.epoch, pending].map(({ scenarios }) => mainOf(scenarios).endTime);
    return pending.kind === "tune" && from === to && !halted;
  }

  /** How many steps the drawing is behind the newest moment. */
  get lag(): number {
    return this.playing ? this.#glide.lag : 0;
  }

  play(): void {
    this.touch();
    if (this.playing) return;
    this.playing = true;
    this.#due = 1;
    this.#hold();
  }

  pause(): void {
    this.touch();
    if (this.playing) this.#runner.dropSteps();
    this.playing = false;
  }

  /** Rests at `time`. If it is playing, it does so only out of sight, and plays from the start in sight. */
  pose(time: number): void {
    this.#pose = { time, resting: true };
    this.rest();
  }

  /** From now on the figure stays where it is put. */
  touch(): void {
    this.#pose = undefined;
  }

  /** Goes to the pose, if there is one: through the record, or else as fast as the solver can. */
  rest(): void {
    const [run, runner] = [this.#run, this.#runner];
    const head = runner.pending?.kind === "restart" ? undefined : run.head;
    const scenarios = runner.pending?.scenarios ?? head?.epoch.scenarios;
    if (!this.#pose || !scenarios) return;
    const { endTime, dt } = mainOf(scenarios);
    const [time, before] = [Math.min(this.#pose.time, endTime), run.shown];
    this.#pose.resting = true;
    run.seek(head && run.drawable().find((moment) => stepsIn(time - moment.time, dt) === 0));
    // A printer does not wait for this moment's flow, and must not be given another's.
    if (run.shown !== before) run.fields = [];
    runner.dropSteps();
    runner.advance(stepsIn(time - (head?.time ?? 0), dt));
  }

  /** Stops the clock until the next tick. */
  #hold(): void {
    this.#last = undefined;
    this.#glide = { head: this.#run.head, age: 0, lag: 0, rate: 0 };
  }

  /** Asks for the steps that are due `now`, or out of sight for none. Returns whether playback has just finished. */
  tick(now: number | undefined, speed: number): boolean {
    const [run, runner] = [this.#run, this.#runner];
    if (now === undefined) {
      if (this.playing && this.#pose?.resting === false) this.rest();
      this.#hold();
      return false;
    }
    if (!this.playing || !run.current) return false;
    if (this.#pose?.resting) {
      this.#pose.resting = false;
      runner.change((runner.pending ?? run.current.epoch).scenarios, "restart");
    }
    const rate = speed * stepsASecond(mainOf(run.current.epoch.scenarios));
    // An edit under way ends the record that was being looked back on.
    const replaying = run.current !== run.head && !runner.pending;
    const least = replaying ? 1 : clamp((rate * runner.batchMs) / 1000, 1, run.stepsLeft || 1);
    const seconds = (now - (this.#last ?? now)) / 1000;
    this.#last = now;
    this.#due = Math.min(this.#due + rate * seconds, least + rate * MAX_LAG_SECONDS);
    this.#follow(seconds, least / rate);
    if (this.#due < least || !(runner.idle || replaying)) return false;
    if (this.ended) {
      this.playing = false;
      return true;
    }
    // Steps are asked for only when the last ones are done, so a pause takes effect at once.
    const steps = Math.floor(this.#due);
    this.#due -= steps;
    runner.advance(replaying ? steps : Math.min(steps, run.stepsLeft));
    return false;
  }

  /** Steps glide for as long as they were waited for, so a slow solver still gives smooth motion. */
  #follow(seconds: number, period: number): void {
    const [{ head }, glide] = [this.#run, this.#glide];
    glide.age += seconds;
    if (head && head !== glide.head) {
      const steps = head.epoch === glide.head?.epoch ? head.step - glide.head.step : 0;
      const wait = Math.max(period, Math.min(glide.age, MAX_GLIDE_SECONDS));
      const lag = steps > 0 ? glide.lag + steps : 0;
      const rate = lag / (wait + Math.min(wait / 2, RESERVE_SECONDS));
      Object.assign(glide, { head, age: seconds, lag, rate });
    }
    glide.lag = Math.max(0, glide.lag - glide.rate * seconds);
  }
}
