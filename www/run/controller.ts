import {
  mergeScenario,
  resolveScenario,
  type Scenario,
  type ScenarioInput,
} from "../../api/core.ts";
import { type Failure, toFailure } from "../base/failure.ts";
import type { Remedy } from "../messages/remedies.ts";
import type { Drop } from "../scenario/geometry.ts";
import type { FigureSpec } from "../scenario/link.ts";
import { habitsOf, viewFor } from "../scenario/presets.ts";
import {
  aligned,
  isHeavy,
  mainOf,
  type Scenarios,
  same,
  withScenario,
} from "../scenario/scenarios.ts";
import { DEFAULT_VIEW, type View } from "../scenario/view.ts";
import type { Wanted } from "../solver/protocol.ts";
import { type EarlierRun, keepRun } from "./earlier.ts";
import type { DrawableMoment } from "./history.ts";
import { Playback } from "./playback.ts";
import { type Run, RunRecord } from "./record.ts";
import { type ChangeKind, Runner } from "./runner.ts";

export interface ControllerListener {
  changed(): void;
  announce(type: "stokes-step" | "stokes-end" | "stokes-error", detail?: unknown): void;
  /** Whether the reader has asked that nothing move unbidden. */
  still(): boolean;
}

/** A refusal or a crash: shown beside the control named by `source`, or else as a notice. */
export type Trouble = Failure & { source?: string; remedy?: Remedy };

/** Everything that a reader or a host page can do to a figure. Views read `run`, and act only here. */
export class Controller {
  view: View = DEFAULT_VIEW;
  trouble: Trouble | undefined;
  /** The failed step whose notice the reader has closed. */
  dismissed: Failure | undefined;
  /** The reader stopped a long step. */
  cancelled = false;
  /** A heavy set-up that waits for the reader's yes. */
  offer: FigureSpec | undefined;
  /** The scenarios as last loaded, before any edit. */
  original: Scenarios | undefined;
  earlier: EarlierRun[] = [];
  /** The way back to drops that an edit has removed. */
  removed: Scenarios | undefined;
  /** The run would be playing, but that the reader prefers stillness. */
  held = false;

  readonly #record = new RunRecord();
  readonly #runner: Runner;
  readonly #playback: Playback;
  readonly #listener: ControllerListener;
  /** The name of the variation on show. */
  #trial: string | undefined;

  constructor(listener: ControllerListener) {
    this.#listener = listener;
    this.#runner = new Runner(this.#record, {
      changed: () => listener.changed(),
      stepped: (reports) => {
        const [report, compared] = reports.toReversed();
        listener.announce("stokes-step", compared ? { ...report, compared } : report);
      },
      stopped: (failure) => {
        this.pause();
        listener.announce("stokes-error", failure);
      },
      failed: (failure, refused) => {
        if (refused === this.original && this.run.head) this.original = this.scenarios;
        this.pause();
        this.report(failure);
      },
    });
    this.#playback = new Playback(this.#record, this.#runner);
  }

  get run(): Run {
    return this.#record;
  }

  /** What the solver is doing. */
  get solver(): Readonly<Pick<Runner, "idle" | "pending" | "busySince" | "settled">> {
    return this.#runner;
  }

  get playback(): Readonly<Pick<Playback, "playing" | "phase" | "ended">> {
    return this.#playback;
  }

  /** The settings of the moment on show, or of an edit that is under way. */
  get scenarios(): Scenarios | undefined {
    return this.#runner.pending?.scenarios ?? this.run.shown?.epoch.scenarios ?? this.original;
  }

  get spec(): FigureSpec | undefined {
    const { scenarios, view } = this;
    return scenarios && { scenarios, view };
  }

  report(failure: Failure, where: Pick<Trouble, "source" | "remedy"> = {}): void {
    this.trouble = { ...failure, ...where };
    this.#listener.changed();
    this.#listener.announce("stokes-error", failure);
  }

  /** Runs something that bad input may stop. The figure then stays as it was, and says why. */
  attempt(action: () => void, source?: string): void {
    try {
      action();
    } catch (error) {
      this.report(toFailure(error), { source });
    }
  }

  dismiss(failure?: Failure): void {
    this.trouble = this.offer = undefined;
    this.dismissed = failure ?? this.dismissed;
    this.cancelled = false;
    this.#listener.changed();
  }

  setView(view: View): void {
    this.view = view;
    this.#listener.changed();
  }

  /** Leaves no figure at all. */
  clear(): void {
    this.original = undefined;
    this.#record.rewind();
    this.#record.seek(undefined);
    this.pause();
    this.suspend();
  }

  load(scenarios: Scenarios): void {
    this.original = scenarios;
    this.removed = undefined;
    this.#forgetTrials();
    this.#change(scenarios, "restart");
  }

  /** Loads a set-up that someone else wrote, asking first if it is heavy. */
  open(spec: FigureSpec, agreed = false): void {
    this.pause();
    this.dismiss();
    if (!agreed && spec.scenarios.some(isHeavy)) {
      this.offer = spec;
      return;
    }
    this.view = spec.view;
    this.load(spec.scenarios);
    if (agreed) this.play();
    else if (spec.view.autoplay) this.resume();
  }

  choosePreset(preset: string): void {
    this.attempt(() => {
      this.load(withScenario(this.scenarios, resolveScenario({ preset }), true));
      this.view = viewFor(preset, this.view);
      this.resume();
    });
  }

  /** Plays a variation from its start. The curves so far stay on the plots, and the sliders keep their range. */
  tryOut(next: Scenarios, name?: string): void {
    this.earlier = keepRun(this.earlier, this.run, next, [this.#trial, name]);
    [this.#trial, this.removed] = [name, undefined];
    this.#change(next, "restart");
    this.play();
  }

  /** A reader's edit. One that is `live` changes a run in progress, and any other starts it again. */
  edit(next: Scenarios, live = false): void {
    const [{ ended }, before] = [this.#playback, this.scenarios];
    if (before && mainOf(next).drops.length < mainOf(before).drops.length) this.removed = before;
    if (same(next, this.scenarios)) this.dismiss();
    else if (this.#movesEnd(next)) this.#runner.cut(mainOf(next).endTime);
    else if (live && this.run.current?.step && (!ended || this.run.halted))
      this.#change(next, "tune");
    else {
      this.#change(next, "restart");
      // A reader who changes a finished run wants to see the new one.
      if (ended) this.resume();
    }
  }

  /** The numbers so far are in doubt, so a remedy starts the run again, unless it only ends it sooner. */
  applyRemedy({ scenarios }: Remedy): void {
    const keeps = this.#movesEnd(scenarios);
    if (keeps) this.#runner.cut(mainOf(scenarios).endTime);
    else this.#change(scenarios, "restart");
    if (!keeps) this.resume();
  }

  /** A host page's edit. What the two sides of a comparison differ in stays different. */
  update(changes: ScenarioInput): void {
    const scenarios = this.#editable();
    if (!scenarios) return;
    const names = Object.keys(changes ?? {}).map((name) => name.toLowerCase().replace(/[-_]/g, ""));
    const next = withScenario(scenarios, mergeScenario(mainOf(scenarios), changes));
    if (names.includes("preset") || names.includes("drops")) {
      this.#reshape(next, names.includes("preset"), names.includes("endtime"));
    } else if (same(next, scenarios) || !this.#movesEnd(next)) this.#change(next, "tune");
  }

  /**
   * Gives every side a hand's drops, whose nodes need adapting, and lets them go. The sides of a
   * comparison have drifted apart, so one shape for both is a new run, as it is after the end.
   */
  reshape(drops: Drop[], replaces = false): void {
    const scenarios = this.#editable();
    if (!scenarios) return;
    this.removed =
      replaces || drops.length < mainOf(scenarios).drops.length ? scenarios : undefined;
    this.#forgetTrials();
    this.attempt(() => {
      const habit = habitsOf(scenarios, this.original).byHand?.(mainOf(scenarios), drops);
      const changes = { ...habit, drops, adapt: true };
      const next = scenarios.map((scenario) => mergeScenario(scenario, changes));
      if (habit || next.length > 1 || this.#playback.ended) this.#change(next, "restart");
      else this.#reshape(next);
      this.resume();
    });
  }

  /** Brings back the drops that were `removed`, or with `undo` false lets them go. */
  settleRemoval(undo: boolean): void {
    const { removed } = this;
    this.removed = undefined;
    if (removed && undo) this.edit(removed);
    this.#listener.changed();
  }

  restore(): void {
    this.#forgetTrials();
    if (this.original) this.edit(this.original);
    this.removed = undefined;
  }

  play(): void {
    const { scenarios } = this;
    if (!scenarios) return;
    this.#record.peek(undefined);
    if (this.#playback.ended || (!this.run.head && this.#runner.idle))
      this.#change(scenarios, "restart");
    else if (this.cancelled || this.trouble?.code === "crashed") this.dismiss();
    this.held = false;
    this.#playback.play();
    this.#listener.changed();
  }

  /** Plays, unless the reader prefers stillness. */
  resume(): void {
    this.held = this.#listener.still() && !this.#playback.playing;
    if (!this.#listener.still()) this.play();
  }

  /** Shows the run again as it was, with any edits at their times. */
  replay(): void {
    if (this.run.edits.length > 0) this.seek(this.run.drawableAt(0, 1));
    this.play();
  }

  pause(): void {
    this.#playback.pause();
    this.#listener.changed();
  }

  /** Keeps time while the figure is in view; `undefined` stops the clock until the next tick. */
  tick(now: number | undefined): void {
    if (now === undefined) this.#playback.hold();
    else if (this.#playback.tick(now, this.view.speed)) this.#listener.announce("stokes-end");
  }

  step(count = 1): void {
    this.held = false;
    this.pause();
    if (this.cancelled) this.dismiss();
    if (!this.run.head && this.#runner.idle) this.revive();
    this.#runner.advance(count);
  }

  reset(): void {
    this.pause();
    if (this.scenarios) this.#change(this.scenarios, "restart");
  }

  seek(moment: DrawableMoment | undefined): void {
    this.pause();
    this.#record.seek(moment);
    this.#runner.wake();
  }

  /** Looks at another moment. A picture that is playing goes on. */
  peek(moment: DrawableMoment | undefined): void {
    const before = this.run.shown;
    this.#record.peek(this.#playback.playing ? undefined : moment);
    if (this.run.shown !== before) this.#runner.work();
  }

  want(wanted: Wanted): void {
    this.#runner.want(wanted);
  }

  /** Only a figure that is `near` the view keeps its workers. */
  setNear(near: boolean): void {
    this.#runner.setNear(near);
  }

  /** Resolves when steps asked for earlier are done. Playback's own are forgiven. */
  async turn(): Promise<void> {
    if (this.#playback.playing) this.#runner.forgive();
    else await this.#runner.settled();
  }

  suspend(): void {
    this.#runner.suspend();
  }

  cancel(): void {
    this.pause();
    this.suspend();
    this.cancelled = true;
  }

  /** Starts the solver again, at the last good state if there is one. */
  revive(): void {
    this.dismiss();
    if (this.run.head) this.#runner.wake();
    else if (this.original) this.#change(this.original, "restart");
  }

  /** An edit goes on from where the timeline stands, wherever a pointer is looking. */
  #editable(): Scenarios | undefined {
    this.#record.peek(undefined);
    return this.scenarios;
  }

  #forgetTrials(): void {
    this.earlier = [];
    this.#trial = undefined;
  }

  /** Takes a change of the end time alone, which is no concern of the solver's. */
  #movesEnd(next: Scenarios): boolean {
    const { endTime } = mainOf(next);
    const moved = this.scenarios?.map((scenario) => ({ ...scenario, endTime }));
    if (!this.run.head || this.#runner.pending || !same(next, moved)) return false;
    this.#record.endAt(endTime);
    this.dismiss();
    return true;
  }

  /** New shapes deserve a whole run, however late they come, so the end time moves with them. */
  #reshape(next: Scenarios, fresh = false, timed = false): void {
    const { time = 0, tallies } = this.run.current ?? {};
    const restarts = this.#runner.pending?.kind === "restart";
    const since = fresh ? 0 : (tallies?.[0].start.time ?? 0);
    const later =
      timed || restarts || (this.#runner.pending?.kind === "reshape" && !fresh) ? 0 : time - since;
    const extend = (scenario: Scenario): Scenario => ({
      ...scenario,
      endTime: later ? Number((scenario.endTime + later).toPrecision(12)) : scenario.endTime,
    });
    this.#change(next.map(extend), "reshape");
  }

  #change(scenarios: Scenarios, kind: ChangeKind): void {
    this.dismiss();
    this.#runner.change(aligned(scenarios), kind);
  }
}
