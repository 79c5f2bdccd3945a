import { type Report, resolveScenario, type Scenario, type ScenarioInput } from "../../api/core.ts";
import { type Failure, toFailure } from "../base/failure.ts";
import { type Labels, labels } from "../base/labels.ts";
import type { Remedy } from "./advice.ts";
import { type EarlierRun, keepRun } from "./earlier.ts";
import { isRevolved } from "./geometry.ts";
import type { FigureSpec } from "./link.ts";
import { Playback } from "./playback.ts";
import { calmed, presetLike, viewFor } from "./presets.ts";
import { type ChangeKind, Runner } from "./runner.ts";
import {
  aligned,
  BGN,
  comparison,
  type Drop,
  isClassical,
  isHeavy,
  mainOf,
  makeScenarios,
  merge,
  type Scenarios,
  same,
} from "./scenarios.ts";
import type { Group, Setting, Value } from "./setting.ts";
import { settingGroups } from "./settings.ts";
import { DEFAULT_VIEW, type View } from "./view.ts";

export interface ControllerListener {
  changed(): void;
  announce(type: "stokes-step" | "stokes-end" | "stokes-error", detail?: unknown): void;
}

/** A failure on show: beside the control named by `source` if there is one, otherwise as a notice. */
export type Trouble = Failure & { side?: number; source?: string };

/** Everything that a reader or a host page can do to a figure, apart from how it looks. */
export class Controller {
  readonly runner: Runner;
  readonly playback: Playback;
  view: View = DEFAULT_VIEW;
  trouble: Trouble | undefined;
  /** The reader stopped a long step. */
  cancelled = false;
  /** A heavy set-up that waits for the reader's yes. */
  offer: FigureSpec | undefined;
  /** The scenarios as last loaded, before any edit. */
  original: Scenarios | undefined;
  earlier: EarlierRun[] = [];

  readonly #listener: ControllerListener;
  /** The name of the variation on show. */
  #trial: string | undefined;
  #derived: { scenarios?: Scenarios; labels?: Labels; groups: Group[]; preset?: string } = {
    groups: [],
  };

  constructor(listener: ControllerListener) {
    this.#listener = listener;
    this.runner = new Runner({
      changed: () => listener.changed(),
      stepped: (reports: Report[]) => {
        const [report, compared] = [...reports].reverse();
        listener.announce("stokes-step", compared ? { ...report, compared } : report);
      },
      failed: (failure, side, refused) => {
        if (refused === this.original) this.original = this.runner.scenarios;
        this.pause();
        this.report(failure, { side });
      },
    });
    this.playback = new Playback(this.runner);
  }

  get spec(): FigureSpec | undefined {
    const { scenarios } = this.runner;
    return scenarios && { scenarios, view: this.view };
  }

  get groups(): Group[] {
    return this.#derive().groups;
  }

  /** The preset that has these drops in this box, if any has. */
  get preset(): string | undefined {
    return this.#derive().preset;
  }

  report(failure: Failure, where: Pick<Trouble, "side" | "source"> = {}): void {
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

  dismiss(): void {
    this.trouble = this.offer = undefined;
    this.cancelled = false;
    this.#listener.changed();
  }

  setView(view: View): void {
    this.view = view;
    this.#listener.changed();
  }

  load(scenarios: Scenarios): void {
    this.original = scenarios;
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
    else this.autoplay();
  }

  /** Replaces the scenario, and keeps the comparison. */
  withScenario(scenario: Scenario): Scenarios {
    const { scenarios } = this.runner;
    return makeScenarios(scenario, scenarios ? comparison(scenarios) : null);
  }

  /** Plays a variation from its start. The curves so far stay on the plots, and the sliders keep their range. */
  tryOut(input: ScenarioInput | string, name?: string): void {
    this.#edit(() => {
      const next = this.withScenario(resolveScenario(input));
      this.earlier = keepRun(this.earlier, this.runner.history.moments, next, [this.#trial, name]);
      this.#trial = name;
      this.#change(next, "restart");
      this.play();
    });
  }

  /** The numbers so far are in doubt, so a remedy starts the run again. */
  applyRemedy({ scenarios }: Remedy): void {
    this.#edit(() => {
      this.#change(scenarios, "restart");
      this.#resume();
    });
  }

  choosePreset(preset: string): void {
    this.attempt(() => {
      const scenario = resolveScenario({ preset });
      const [compared, main] = this.runner.scenarios ?? [];
      const next = this.withScenario(scenario);
      // The classical scheme stays classical, and a comparison that no longer applies becomes that one.
      const classical =
        main && ((isClassical(compared) && !isClassical(main)) || same(next[0], next[1]));
      this.load(classical ? makeScenarios(scenario, BGN) : next);
      this.view = viewFor(preset, this.view);
      this.#resume();
    });
  }

  autoplay(): void {
    if (this.view.autoplay && !matchMedia("(prefers-reduced-motion: reduce)").matches) this.play();
  }

  play(): void {
    const { scenarios, ended, current, idle } = this.runner;
    if (!scenarios) return;
    if (ended || (!current && idle)) this.#change(scenarios, "restart");
    else if (this.cancelled || this.trouble?.code === "crashed") this.dismiss();
    this.playback.play();
    this.#listener.changed();
  }

  pause(): void {
    this.playback.pause();
    this.#listener.changed();
  }

  tick(now: number): void {
    if (this.playback.tick(now, this.view.speed)) this.#listener.announce("stokes-end");
  }

  step(): void {
    this.pause();
    if (this.cancelled) this.dismiss();
    this.runner.advance(1);
  }

  reset(): void {
    this.pause();
    if (this.runner.scenarios) this.#change(this.runner.scenarios, "restart");
  }

  cancel(): void {
    this.pause();
    this.runner.suspend();
    this.cancelled = true;
  }

  /** Starts the solver again after a crash. */
  revive(): void {
    this.dismiss();
    this.runner.revive();
  }

  /** A host page's edit. What the two sides of a comparison differ in stays different. */
  update(changes: ScenarioInput): void {
    this.#edit((scenarios) => {
      const names = Object.keys(changes ?? {}).map((name) => name.toLowerCase());
      const fresh = names.includes("preset") || typeof changes !== "object" || changes === null;
      const scenario = fresh ? resolveScenario(changes) : merge(mainOf(scenarios), changes);
      this.#change(
        this.withScenario(scenario),
        fresh || names.includes("drops") ? "reshape" : "tune",
      );
    });
  }

  /** Sets one side's value, or every side's. */
  set(setting: Setting, value: Value, side?: number, source?: string): void {
    this.#edit((scenarios) => {
      const last = scenarios.length - 1;
      // A planar twin's box and drops follow from the revolved side's.
      const follows = (scenario: Scenario): boolean =>
        isRevolved(scenario) !== isRevolved(scenarios[last]) &&
        /^(domain|drops|slip)/.test(setting.id);
      const next = scenarios.map((scenario, i) =>
        (side ?? i) === i && !follows(scenario)
          ? resolveScenario(setting.set(scenario, value, i === last))
          : scenario,
      );
      const { ended, halted, current } = this.runner;
      const underWay = !!current?.step && (!ended || halted || setting.id === "end-time");
      if (same(next, scenarios)) this.dismiss();
      else if (setting.live && underWay) this.#change(next, "tune");
      else this.#restart(next);
    }, source);
  }

  compare(on: boolean): void {
    this.#edit((scenarios) => {
      const scenario = mainOf(scenarios);
      const classical = isClassical(scenario);
      this.#restart(makeScenarios(scenario, on ? (classical ? { preserve: "both" } : BGN) : null));
    });
  }

  /** Gives every side these drops from now on, and lets them go. A hand's outline needs its nodes adapted. */
  reshape(drops: Drop[]): void {
    this.#forgetTrials();
    this.#edit((scenarios) => {
      const calm = this.preset === "leak" ? calmed(mainOf(scenarios)) : {};
      this.#change(
        scenarios.map((scenario) => merge(scenario, { ...calm, drops, adapt: true })),
        "reshape",
      );
      this.#resume();
    });
  }

  removeDrop(index: number): void {
    this.#edit((scenarios) => {
      const drops = mainOf(scenarios).drops.filter((_, i) => i !== index);
      this.#restart(scenarios.map((scenario) => merge(scenario, { drops })));
    });
  }

  restore(): void {
    this.#forgetTrials();
    if (this.original) this.#restart(this.original);
  }

  #forgetTrials(): void {
    this.earlier = [];
    this.#trial = undefined;
  }

  #edit(action: (scenarios: Scenarios) => void, source?: string): void {
    const { scenarios } = this.runner;
    if (scenarios) this.attempt(() => action(scenarios), source);
  }

  #change(scenarios: Scenarios, kind: ChangeKind): void {
    this.dismiss();
    this.runner.change(aligned(scenarios), kind);
  }

  /** A reader who changes a finished run wants to see the new one. */
  #restart(scenarios: Scenarios): void {
    const { ended } = this.runner;
    this.#change(scenarios, "restart");
    if (ended) this.#resume();
  }

  #resume(): void {
    if (!matchMedia("(prefers-reduced-motion: reduce)").matches) this.play();
  }

  #derive(): { groups: Group[]; preset?: string } {
    const { scenarios } = this.runner;
    if (scenarios && (scenarios !== this.#derived.scenarios || labels() !== this.#derived.labels)) {
      const scenario = mainOf(scenarios);
      const groups = settingGroups(scenario, mainOf(this.original ?? scenarios));
      this.#derived = { scenarios, labels: labels(), preset: presetLike(scenario), groups };
    }
    return this.#derived;
  }
}
