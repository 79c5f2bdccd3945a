import {
  presets,
  type Report,
  resolveScenario,
  type Scenario,
  type ScenarioInput,
} from "../../api/core.ts";
import { type Failure, toFailure } from "../solver/failure.ts";
import type { Setup } from "./link.ts";
import { Player } from "./player.ts";
import {
  BGN,
  comparison,
  type Drop,
  isHeavy,
  mainOf,
  makeProblem,
  merge,
  type Problem,
  same,
} from "./problem.ts";
import { type ChangeKind, Session } from "./session.ts";
import { type Group, type Setting, settingGroups, type Value } from "./settings.ts";
import { DEFAULT_VIEW, type View } from "./view.ts";

export interface LabListener {
  changed(): void;
  announce(type: "stokes-step" | "stokes-end" | "stokes-error", detail?: unknown): void;
}

/** A failure on show: beside the control named by `source` if there is one, otherwise as a notice. */
export type Trouble = Failure & { side?: number; source?: string };

let catalogue: [name: string, scenario: Scenario][] | undefined;

/** Everything that a reader or a host page can do to a figure, apart from how it looks. */
export class Lab {
  readonly session: Session;
  readonly player: Player;
  view: View = DEFAULT_VIEW;
  trouble: Trouble | undefined;
  /** The reader stopped a long step. */
  cancelled = false;
  /** A heavy set-up that waits for the reader's yes. */
  offer: Setup | undefined;
  /** The problem as last loaded, before any edit. */
  original: Problem | undefined;

  readonly #listener: LabListener;
  #derived: { problem?: Problem; groups: Group[]; preset?: string } = { groups: [] };

  constructor(listener: LabListener) {
    this.#listener = listener;
    this.session = new Session({
      changed: () => listener.changed(),
      stepped: (reports: Report[]) => {
        const [report, compared] = [...reports].reverse();
        listener.announce("stokes-step", compared ? { ...report, compared } : report);
      },
      failed: (failure, side, refused) => {
        if (refused === this.original) this.original = this.session.problem;
        this.pause();
        this.report(failure, { side });
      },
    });
    this.player = new Player(this.session);
  }

  get setup(): Setup | undefined {
    const { problem } = this.session;
    return problem && { problem, view: this.view };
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

  load(problem: Problem): void {
    this.original = problem;
    this.#change(problem, "restart");
  }

  /** Loads a set-up that someone else wrote, asking first if it is heavy. */
  open(setup: Setup, agreed = false): void {
    this.pause();
    this.dismiss();
    if (!agreed && setup.problem.some(isHeavy)) {
      this.offer = setup;
      return;
    }
    this.view = setup.view;
    this.load(setup.problem);
    if (agreed) this.play();
    else this.autoplay();
  }

  /** Replaces the scenario, and keeps the comparison. */
  withScenario(scenario: Scenario): Problem {
    const { problem } = this.session;
    return makeProblem(scenario, problem ? comparison(problem) : null);
  }

  choosePreset(preset: string): void {
    this.attempt(() => {
      this.load(this.withScenario(resolveScenario({ preset })));
      this.#resume();
    });
  }

  autoplay(): void {
    if (this.view.autoplay && !matchMedia("(prefers-reduced-motion: reduce)").matches) this.play();
  }

  play(): void {
    const { problem, ended, current, idle } = this.session;
    if (!problem) return;
    if (ended || (!current && idle)) this.#change(problem, "restart");
    else if (this.cancelled || this.trouble?.code === "crashed") this.dismiss();
    this.player.play();
    this.#listener.changed();
  }

  pause(): void {
    this.player.pause();
    this.#listener.changed();
  }

  tick(now: number): void {
    if (this.player.tick(now, this.view.speed)) this.#listener.announce("stokes-end");
  }

  step(): void {
    this.pause();
    if (this.cancelled) this.dismiss();
    this.session.advance(1);
  }

  reset(): void {
    this.pause();
    if (this.session.problem) this.#change(this.session.problem, "restart");
  }

  cancel(): void {
    this.pause();
    this.session.suspend();
    this.cancelled = true;
  }

  /** Starts the solver again after a crash. */
  revive(): void {
    this.dismiss();
    this.session.revive();
  }

  /** A host page's edit. What the two sides of a comparison differ in stays different. */
  update(changes: ScenarioInput): void {
    this.#edit((problem) => {
      const names = Object.keys(changes ?? {}).map((name) => name.toLowerCase());
      const fresh = names.includes("preset") || typeof changes !== "object" || changes === null;
      const scenario = fresh ? resolveScenario(changes) : merge(mainOf(problem), changes);
      this.#change(
        this.withScenario(scenario),
        fresh || names.includes("drops") ? "reshape" : "tune",
      );
    });
  }

  /** Sets one side's value, or every side's. */
  set(setting: Setting, value: Value, side?: number, source?: string): void {
    this.#edit((problem) => {
      const next = problem.map((scenario, i) =>
        (side ?? i) === i ? resolveScenario(setting.set(scenario, value)) : scenario,
      );
      const { ended, halted, current } = this.session;
      const underWay = !!current?.step && (!ended || halted || setting.id === "end-time");
      if (same(next, problem)) this.dismiss();
      else if (setting.live && underWay) this.#change(next, "tune");
      else this.#restart(next);
    }, source);
  }

  compare(on: boolean): void {
    this.#edit((problem) => {
      const scenario = mainOf(problem);
      const classical = same(merge(scenario, BGN), scenario);
      this.#restart(makeProblem(scenario, on ? (classical ? { preserve: "both" } : BGN) : null));
    });
  }

  /** Gives every side these drops from now on, and lets them go. */
  reshape(drops: Drop[]): void {
    this.#edit((problem) => {
      this.#change(
        problem.map((scenario) => merge(scenario, { drops })),
        "reshape",
      );
      this.#resume();
    });
  }

  removeDrop(index: number): void {
    this.#edit((problem) => {
      const drops = mainOf(problem).drops.filter((_, i) => i !== index);
      this.#restart(problem.map((scenario) => merge(scenario, { drops })));
    });
  }

  restore(): void {
    if (this.original) this.#restart(this.original);
  }

  #edit(action: (problem: Problem) => void, source?: string): void {
    const { problem } = this.session;
    if (problem) this.attempt(() => action(problem), source);
  }

  #change(problem: Problem, kind: ChangeKind): void {
    this.dismiss();
    this.session.change(problem, kind);
  }

  /** A reader who changes a finished run wants to see the new one. */
  #restart(problem: Problem): void {
    const { ended } = this.session;
    this.#change(problem, "restart");
    if (ended) this.#resume();
  }

  #resume(): void {
    if (!matchMedia("(prefers-reduced-motion: reduce)").matches) this.play();
  }

  #derive(): { groups: Group[]; preset?: string } {
    const { problem } = this.session;
    if (problem && problem !== this.#derived.problem) {
      const scenario = mainOf(problem);
      catalogue ??= presets().map((preset) => [preset, resolveScenario({ preset })]);
      const shapes = ({ drops, domain }: Scenario): unknown => [
        domain,
        drops.map((drop) => drop.ellipse ?? drop.polygon),
      ];
      const alike = catalogue.filter(([, known]) => same(shapes(known), shapes(scenario)));
      const [preset] =
        alike.find(([, known]) => same(known.drops, scenario.drops)) ?? alike[0] ?? [];
      const groups = settingGroups(scenario, mainOf(this.original ?? problem));
      this.#derived = { problem, preset, groups };
    }
    return this.#derived;
  }
}
