import { mergeScenario, resolveScenario, type ScenarioInput } from "../../api/core.ts";
import { type Failure, toFailure } from "../base/failure.ts";
import { t } from "../base/labels.ts";
import type { Remedy } from "../messages/remedies.ts";
import type { Drop } from "../scenario/geometry.ts";
import type { FigureSpec } from "../scenario/link.ts";
import { habitsOf, viewFor } from "../scenario/presets.ts";
import { movesOf } from "../scenario/recording.ts";
import {
  aligned,
  isHeavy,
  mainOf,
  type Scenarios,
  same,
  withScenario,
} from "../scenario/scenarios.ts";
import { DEFAULT_VIEW, type View } from "../scenario/view.ts";
import { Check } from "./check.ts";
import { type EarlierRun, keepRun } from "./earlier.ts";
import { type Effect, effectOf, type Request } from "./effect.ts";
import type { DrawableMoment } from "./history.ts";
import { Playback } from "./playback.ts";
import { type Run, RunRecord } from "./record.ts";
import { Runner } from "./runner.ts";
import { lastChange, losesDrops, remember, type SetUp } from "./undo.ts";

export interface ControllerListener {
  changed(): void;
  announce(type: "stokes-step" | "stokes-end" | "stokes-error", detail?: unknown): void;
  /** Whether the reader has asked that nothing move unbidden. */
  still(): boolean;
}

/** A refusal or a crash: shown beside the control named by `source`, or else as a notice. */
export type Trouble = Failure & { source?: string; remedy?: Remedy };

type Solver = "idle" | "pending" | "busySince" | "settled" | "rehearse" | "want" | "setNear";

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
  /** The last change took drops away, so the figure offers to undo it. */
  removed = false;
  /** The run would be playing, but that the reader prefers stillness. */
  held = false;

  readonly #record = new RunRecord();
  readonly #runner: Runner;
  readonly #playback: Playback;
  readonly #listener: ControllerListener;
  /** What to call the outlines on show among those of earlier runs. */
  #name: string | undefined;
  #check: Check | undefined;
  /** What each change replaced, oldest first. */
  #past: SetUp[] = [];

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
        this.removed = false;
        this.pause();
        this.report(failure);
      },
    });
    this.#playback = new Playback(this.#record, this.#runner);
  }

  get run(): Run {
    return this.#record;
  }

  /** What the solver is doing, and what the drawing needs of it. */
  get solver(): Readonly<Pick<Runner, Solver>> {
    return this.#runner;
  }

  get playback(): Readonly<Pick<Playback, "playing" | "lag" | "ended">> {
    return this.#playback;
  }

  /** The settings where the timeline stands, wherever a pointer is looking, or of an edit under way. */
  get scenarios(): Scenarios | undefined {
    return this.#runner.pending?.scenarios ?? this.run.current?.epoch.scenarios ?? this.original;
  }

  /** The settings at the end of the record. An edit further back cuts off those made since. */
  get newest(): Scenarios | undefined {
    return this.#runner.pending?.scenarios ?? this.run.head?.epoch.scenarios;
  }

  get spec(): FigureSpec | undefined {
    const { scenarios, view } = this;
    return scenarios && { scenarios, view };
  }

  /** The estimate of the error of the run as it stands, finished or under way. */
  get check(): Check | undefined {
    return this.#check?.moment === this.run.head ? this.#check : undefined;
  }

  /** Whether to offer one. A recording's steps cannot be taken again at another resolution. */
  get canCheck(): boolean {
    const { head, halted } = this.run;
    const finished = this.#playback.ended && !halted && !!head?.reports;
    return finished && !this.check && !head.epoch.scenarios.some(movesOf);
  }

  get canUndo(): boolean {
    return lastChange(this.#past, this.newest) >= 0;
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
    this.cancelled = this.removed = false;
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

  /** Starts another problem, about which the sliders are then centred. */
  load(scenarios: Scenarios): void {
    this.#change(scenarios, { by: "load" });
    [this.original, this.#name, this.earlier] = [scenarios, undefined, []];
  }

  /** What the host page put in the figure is not the reader's to undo. */
  forgetChanges(): void {
    [this.#past, this.removed] = [[], false];
  }

  /** Loads a set-up that someone else wrote, asking first if it is heavy. */
  open(spec: FigureSpec, agreed = false): void {
    this.pause();
    this.dismiss();
    if (!agreed && spec.scenarios.some(isHeavy)) {
      this.offer = spec;
      return;
    }
    this.load(spec.scenarios);
    this.view = spec.view;
    if (agreed && !spec.view.time) this.play();
    else if (spec.view.autoplay) this.resume();
    this.pose();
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
    this.earlier = keepRun(this.earlier, this.run, next, [this.#name, name]);
    this.#change(next, { by: "load" });
    this.#name = name;
    this.play();
  }

  /** A reader's edit. One that `amends` the last, as a dragged slider does, is undone with it. */
  edit(next: Scenarios, amends = false): void {
    const [{ ended }, past] = [this.#playback, this.#past];
    // A reader who changes a finished run wants to see the new one.
    if (this.#change(next, { by: "reader" }) === "restart" && ended) this.resume();
    if (amends && past.length > 0) this.#past = past;
  }

  /** The remedy for a refused value is that value, put right. */
  applyRemedy(remedy: Remedy): void {
    if (remedy === this.trouble?.remedy) this.edit(remedy.scenarios);
    else if (this.#change(remedy.scenarios, { by: "remedy" }) === "restart") this.resume();
  }

  /** A host page's edit. What the two sides of a comparison differ in stays different. */
  update(changes: ScenarioInput): void {
    const { scenarios } = this;
    if (!scenarios) return;
    const names = Object.keys(changes ?? {}).map((name) => name.trim().toLowerCase());
    const next = withScenario(scenarios, mergeScenario(mainOf(scenarios), changes));
    const shapes = names.includes("preset") || names.includes("drops");
    const since = names.includes("preset") ? 0 : undefined;
    this.#change(next, { by: "host", shapes }, names.includes("endtime") ? Infinity : since);
  }

  /** Gives every side a hand's drops, whose nodes need adapting, and lets them go. */
  reshape(drops: Drop[], replaces = false): void {
    const { scenarios } = this;
    if (!scenarios) return;
    this.attempt(() => {
      const habit = habitsOf(scenarios, this.original).byHand?.(mainOf(scenarios), drops);
      // A membrane's nodes are material points.
      const next = scenarios.map((side) =>
        mergeScenario(side, { ...habit, drops, adapt: !side.membrane }),
      );
      this.#change(next, { by: "reader", shapes: true });
      [this.#name, this.earlier] = [t("Your shape"), []];
      this.resume();
      this.removed ||= replaces;
    });
  }

  startCheck(): void {
    const { head } = this.run;
    this.stopCheck();
    if (head?.epoch.states[0].step) {
      const message = t(
        "This run was changed on the way, so it cannot be solved again. Press Reset and play it first.",
      );
      this.report({ code: "invalid-argument", message });
    } else if (head) this.#check = new Check(head, () => this.#listener.changed());
  }

  stopCheck(): void {
    this.#check?.stop();
    this.#check = undefined;
    this.#listener.changed();
  }

  /** Takes back the last change, whoever or whatever made it, as an edit of the reader's. */
  undo(): void {
    const index = lastChange(this.#past, this.newest);
    if (index < 0) return;
    const [past, { scenarios, original, name }] = [this.#past.slice(0, index), this.#past[index]];
    this.#record.seek(undefined);
    this.edit(scenarios);
    // An earlier end may have cut the run back to before an edit, and so to other settings.
    if (!same(this.newest, scenarios)) this.edit(scenarios);
    [this.#past, this.original, this.#name, this.removed] = [past, original, name, false];
  }

  /** Goes back to the scenarios as they were loaded. That can be undone too. */
  restore(): void {
    if (this.original) this.applyRemedy({ label: "", scenarios: this.original });
    this.earlier = [];
  }

  play(): void {
    const { scenarios } = this;
    if (!scenarios) return;
    this.#record.peek(undefined);
    if (this.#playback.ended || (!this.run.head && this.#runner.idle))
      this.#change(scenarios, { by: "load" });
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

  /** Goes to the moment that the view names, if it names one. */
  pose(): void {
    const { time } = this.view;
    if (time) this.#playback.pose(time === "end" ? Infinity : time);
  }

  /** Takes a figure that nobody has touched back to that moment, as for printing. */
  rest(): void {
    this.#playback.rest();
  }

  /** Keeps time while the figure is in view; `undefined` stops the clock until the next tick. */
  tick(now: number | undefined, batchMs = 0): void {
    this.#runner.batchMs = batchMs;
    if (this.#playback.tick(now, this.view.speed)) this.#listener.announce("stokes-end");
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
    if (this.scenarios) this.#change(this.scenarios, { by: "load" });
  }

  seek(moment: DrawableMoment | undefined): void {
    this.pause();
    this.#record.seek(moment);
    this.#runner.wake();
  }

  /** Looks at another moment, and changes nothing. A picture that is playing goes on. */
  peek(moment: DrawableMoment | undefined): void {
    const before = this.run.shown;
    this.#record.peek(this.#playback.playing ? undefined : moment);
    if (this.run.shown !== before) this.#runner.work();
  }

  /** Resolves when steps asked for earlier are done. Those that playback asked for are dropped. */
  async turn(): Promise<void> {
    if (this.#playback.playing) this.#runner.dropSteps();
    else await this.#runner.settled();
  }

  suspend(): void {
    if (!this.#check?.estimates) this.stopCheck();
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
    else if (this.original) this.#runner.change(this.original, "restart");
  }

  /**
   * Every change of the scenarios comes through here. New shapes deserve a whole run, however late
   * they come, so the end time moves by the time `since` the last ones were given.
   */
  #change(given: Scenarios, request: Request, since?: number): Effect {
    const [next, newest, { original, run }] = [aligned(given), this.newest, this];
    const { pending } = this.#runner;
    const moment = pending?.kind === "restart" ? undefined : run.current;
    const stage = this.#playback.ended ? "over" : moment?.step ? "under way" : "unstarted";
    const effect = effectOf(request, this.scenarios, next, stage);
    this.dismiss();
    if (effect === "none") return effect;
    if (newest && original && !same(newest, next)) {
      const replaced = { scenarios: newest, original, name: this.#name };
      this.#past = remember(this.#past, replaced);
      this.removed = request.by !== "host" && losesDrops(replaced, next, request);
      if (this.view.time) this.view = { ...this.view, time: 0 };
    }
    this.#playback.touch();
    this.stopCheck();
    // A reshaping that is still under way has moved the end already.
    const from = since ?? (pending?.kind === "reshape" ? Infinity : moment?.tallies[0].start.time);
    const later = effect === "reshape" ? Math.max(0, (moment?.time ?? 0) - (from ?? 0)) : 0;
    const endTime = Number((mainOf(next).endTime + later).toPrecision(12));
    if (effect === "end" && run.head && !pending)
      this.#runner.endAt(endTime, request.by !== "host");
    else {
      const timed = later ? next.map((side) => ({ ...side, endTime })) : next;
      this.#runner.change(timed, effect === "end" ? (run.head ? "tune" : "restart") : effect);
    }
    return effect;
  }
}
