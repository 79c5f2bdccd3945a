import { type Report, type State, stepsIn } from "../../api/core.ts";
import type { Failure } from "../base/failure.ts";
import { mainOf, type Scenarios } from "../scenario/scenarios.ts";
import type { Baseline, Fields, Observed, Step } from "../solver/protocol.ts";
import { type DrawableMoment, type Epoch, History } from "./history.ts";
import { addStep, rebased, startTally, type Tally } from "./tally.ts";

type Writing = "add" | "rewind" | "begin" | "extend" | "stop" | "note" | "cut" | "endAt";

/** What a view may do with the record: read it. */
export type Run = Readonly<Omit<RunRecord, Writing | "seek" | "skip" | "peek">>;

/**
 * The one record of a run: its start, its edits with their times, and the moment on show. Every
 * readout, plot, notice, link and export is derived from it.
 */
export class RunRecord extends History {
  /** Each side's fields at the moment on show, or while those are on their way, at the last one. */
  fields: Fields[] = [];
  /** The largest speed seen on each side since the last edit. */
  fastest: number[] = [];
  #cursor: DrawableMoment | undefined;
  #peek: DrawableMoment | undefined;
  /** The last step, which is dear to ask the solver for at every frame. */
  #end: { epoch: Epoch; endTime: number; step: number } | undefined;

  /** Where the timeline stands, unless that moment has since lost its shapes. */
  get current(): DrawableMoment | undefined {
    return this.#cursor?.states ? this.#cursor : this.head;
  }

  /** What is drawn: a pointer over a plot looks at another moment without moving the timeline. */
  get shown(): DrawableMoment | undefined {
    return this.#peek?.states ? this.#peek : this.current;
  }

  /** The times of the edits made on the way. */
  get edits(): number[] {
    return this.moments.filter(({ reports, step }) => !reports && step > 0).map(({ time }) => time);
  }

  /** A step failed, so the run can go on only after an edit. */
  get halted(): boolean {
    return !!this.head?.failures.some(Boolean);
  }

  get stepsLeft(): number {
    if (!this.head || this.halted) return 0;
    const { epoch, step, time } = this.head;
    const { endTime, dt } = mainOf(epoch.scenarios);
    if (this.#end?.epoch !== epoch || this.#end.endTime !== endTime)
      this.#end = { epoch, endTime, step: step + stepsIn(endTime - time, dt) };
    return Math.max(0, this.#end.step - step);
  }

  /** An edit leaves the time anywhere, so after one the last step may have to be this short. */
  get lastStep(): number | undefined {
    if (!this.head?.epoch.states[0].step || this.stepsLeft === 0) return undefined;
    const { endTime, dt } = mainOf(this.head.epoch.scenarios);
    const rest = endTime - this.head.time - (this.stepsLeft - 1) * dt;
    return stepsIn(dt - rest, dt) > 0 ? rest : undefined;
  }

  seek(moment: DrawableMoment | undefined): void {
    this.#cursor = moment === this.head ? undefined : moment;
  }

  skip(steps: number): void {
    if (this.#cursor) this.seek(this.drawableAt(this.moments.indexOf(this.#cursor) + steps, 1));
  }

  peek(moment: DrawableMoment | undefined): void {
    this.#peek = moment;
  }

  /** Starts a run, or edits this one at `from`. The tallies go on if the edit `keeps` the shapes. */
  begin(scenarios: Scenarios, sides: Baseline[], from?: DrawableMoment, keeps = false): void {
    const states = sides.map(({ state }) => state);
    const [{ step, time }] = states;
    const tallies = states.map((state, side) => {
      // A change of geometry keeps the outline, but not what it encloses.
      const whole = keeps && Math.abs(state.volume / (from?.states[side].volume ?? 0) - 1) < 1e-9;
      return startTally(state, scenarios[side], side, whole ? from : undefined);
    });
    if (from) from.failures = [];
    this.rewind(from);
    this.endAt(mainOf(scenarios).endTime);
    const snapshots = sides.map(({ snapshot }) => snapshot);
    const epoch = { scenarios, states };
    const moment = { step, time, epoch, states, tallies, snapshots, failures: [], warnings: [] };
    this.add(moment);
    this.#cursor = this.#peek = undefined;
    this.fastest = [];
    this.note(moment, sides);
  }

  /** Adds one step of each side, and returns the reports, whose sums go on through edits. */
  extend(sides: Step[], short = false): Report[] {
    const last = this.head as DrawableMoment;
    // The solver takes a new baseline before a `short` step, and another after it.
    const anew = (tally: Tally, state: State): Tally => (short ? rebased(tally, state) : tally);
    const from = { ...last, tallies: last.tallies.map((own, i) => anew(own, last.states[i])) };
    const tallies = sides.map((side, i) => anew(addStep(from, i, side), side.state));
    const reports = sides.map(({ report }, i) => ({ ...report, ...tallies[i].sums }));
    this.add({
      // Its warnings stand for this step's until those are asked for.
      ...last,
      step: reports[0].step,
      time: reports[0].time,
      reports,
      short,
      states: sides.map(({ state }) => state),
      tallies,
      snapshots: sides[0].snapshot && sides.flatMap(({ snapshot }) => snapshot ?? []),
    });
    return reports;
  }

  /** Notes why the step after the newest failed, on each side where it did. */
  stop(failures: (Failure | undefined)[]): void {
    if (this.head) this.head.failures = failures;
    this.revision++;
  }

  /** Notes what the solver saw at `moment`. */
  note(moment: DrawableMoment, sides: Observed[]): void {
    // At a baseline the solver has forgotten the warnings about its steps.
    if (sides.length > 0 && !moment.short) moment.warnings = sides.map((side) => side.warnings);
    if (moment !== this.shown) return;
    this.fields = sides.map((side) => side.fields);
    // A pointer that looks back at a faster moment must not shrink the arrows for good.
    if (moment !== this.current) return;
    this.fastest = moment.states.map((_, side) =>
      Math.max(this.fastest[side] ?? 0, this.fields[side]?.fastest ?? 0),
    );
  }

  /** A run has one end time, whichever of its edits is on show. */
  endAt(endTime: number): void {
    for (const epoch of new Set(this.moments.map((moment) => moment.epoch))) {
      epoch.scenarios = epoch.scenarios.map((scenario) => ({ ...scenario, endTime }));
    }
    this.revision++;
  }

  /** Forgets what happened after `time`, a failure too. Returns whether there was any such thing. */
  cut(time: number): boolean {
    const stepsTo = ({ time: from, epoch }: DrawableMoment): number =>
      stepsIn(time - from, mainOf(epoch.scenarios).dt);
    const last = this.drawable().find((moment) => stepsTo(moment) === 0 && this.originOf(moment));
    if (!last || (last === this.head && !this.halted)) return false;
    last.failures = [];
    this.rewind(last, true);
    if (this.#cursor && this.#cursor.time >= last.time) this.#cursor = undefined;
    this.#peek = undefined;
    return true;
  }
}
