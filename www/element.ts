import { resolveScenario, type Scenario, type ScenarioInput, type State } from "../api/core.ts";
import { invalid, toFailure } from "./base/failure.ts";
import { type Labels, labels, setLabels } from "./base/labels.ts";
import { obstacle, showFallback } from "./base/support.ts";
import { LinkTarget } from "./browser/links.ts";
import { historyRecords } from "./export/text.ts";
import { Controller } from "./run/controller.ts";
import {
  fingerprint,
  MISPLACED,
  misplaced,
  readComparison,
  readScenario,
  SCENARIO_ATTRIBUTES,
} from "./scenario/attributes.ts";
import { decodeLink, encodeLink, isLink } from "./scenario/link.ts";
import {
  isHeavy,
  mainOf,
  makeScenarios,
  type Scenarios,
  same,
  withScenario,
} from "./scenario/scenarios.ts";
import { VIEW_KEYS, withOption } from "./scenario/view.ts";
import { Lane } from "./solver/lane.ts";
import { run } from "./solver/run.ts";
import { loadWasm, startWasm } from "./solver/wasm.ts";
import type { StokesLabElement } from "./types/element.ts";
import { Figure } from "./ui/figure.ts";

/** `<stokes-lab>`. docs/element.md is its reference, and everything public here is a promise to keep. */
export class StokesLab extends HTMLElement implements StokesLabElement {
  static readonly observedAttributes = [
    ...SCENARIO_ATTRIBUTES,
    ...MISPLACED,
    ...VIEW_KEYS,
    "theme",
    "link-base",
  ];
  static readonly run = run;
  static readonly isLink = isLink;

  static get labels(): Labels {
    return labels();
  }

  static set labels(table: Labels | null) {
    setLabels(table);
  }

  readonly #controller: Controller = new Controller({
    changed: () => {
      this.#figure?.invalidate();
      const [before, { newest }] = [this.#announced, this.#controller];
      this.#announced = newest;
      if (newest && newest !== before && !same(newest, before))
        this.#announce("stokes-change", structuredClone(mainOf(newest)));
    },
    announce: (type, detail) => this.#announce(type, detail),
    still: () => matchMedia("(prefers-reduced-motion: reduce)").matches,
  });
  readonly #links: LinkTarget = new LinkTarget(
    this,
    () => this.#figure?.invalidate(),
    (link) => void this.open(link),
  );
  /** Absent where it cannot run. */
  #figure: Figure | undefined = obstacle()
    ? undefined
    : new Figure(this, this.#controller, () => this.#links.base());
  /** The `scenario` property, until the attribute is set again. */
  #given: ScenarioInput | string | null = null;
  #givenPrint: unknown = fingerprint(null);
  /** Attributes that changed and are not yet applied. */
  readonly #stale = new Set<string>(["scenario"]);
  /** The default scenarios, if they were loaded only because nothing else was asked for. */
  #standIn: Scenarios | null = null;
  /** Those of the last `stokes-change`. */
  #announced: Scenarios | undefined;
  #queue: Promise<void> = Promise.resolve();
  /** `play()` was called, and waits its turn. */
  #starting = false;
  readonly #rest = (): void => this.#controller.rest();

  connectedCallback(): void {
    // A property set before this script ran hides the accessor.
    for (const name of ["scenario", "compare", "xfem"]) {
      const early = Object.getOwnPropertyDescriptor(this, name);
      if (early && Reflect.deleteProperty(this, name)) Reflect.set(this, name, early.value);
    }
    // Before the figure's own listener, which draws what is to be printed.
    addEventListener("beforeprint", this.#rest);
    this.#figure?.connect();
    this.#links.connect();
    void this.#enqueue(() => {
      const { run, solver, trouble, original } = this.#controller;
      if (original && !run.head && solver.idle && !trouble) this.#controller.revive();
      this.#rest();
    });
  }

  disconnectedCallback(): void {
    removeEventListener("beforeprint", this.#rest);
    this.#figure?.disconnect();
    this.#links.disconnect();
    // A figure that is only being moved is back by then.
    queueMicrotask(() => this.isConnected || this.#controller.suspend());
  }

  attributeChangedCallback(name: string, before: string | null, after: string | null): void {
    if (before === after) return;
    if (name === "scenario") [this.#given, this.#givenPrint] = [null, fingerprint(null)];
    this.#stale.add(name);
    if (this.isConnected) void this.#enqueue(() => {});
  }

  get scenario(): Scenario | null {
    const { scenarios } = this.#controller;
    return scenarios ? structuredClone(mainOf(scenarios)) : null;
  }

  set scenario(value: ScenarioInput | string | null | undefined) {
    // React assigns a fresh object on every render.
    const print = fingerprint(value ?? null);
    if (print === this.#givenPrint) return;
    [this.#given, this.#givenPrint] = [value ?? null, print];
    this.#stale.add("scenario");
    if (this.isConnected) void this.#enqueue(() => {});
  }

  // React drops an attribute that is `false` and garbles an object, unless there is a property.
  get compare(): string | null {
    return this.getAttribute("compare");
  }

  set compare(value: ScenarioInput | string | boolean | null | undefined) {
    this.#reflect("compare", value);
  }

  get xfem(): string | null {
    return this.getAttribute("xfem");
  }

  set xfem(value: string | boolean | null | undefined) {
    this.#reflect("xfem", value);
  }

  get history(): Record<string, number | string | null>[] {
    return historyRecords(this.#controller.run.moments);
  }

  get state(): State | null {
    const { shown } = this.#controller.run;
    return shown ? structuredClone(mainOf(shown.states)) : null;
  }

  get playing(): boolean {
    return this.#starting || this.#controller.playback.playing;
  }

  get ready(): Promise<void> {
    return this.#queue.then(() => this.#controller.solver.settled());
  }

  play(): void {
    this.#starting = true;
    void this.#enqueue(() => this.#controller.play()).then(() => {
      this.#starting = false;
    });
  }

  pause(): void {
    this.#starting = false;
    this.#controller.pause();
    void this.#enqueue(() => this.#controller.pause());
  }

  step(): Promise<void> {
    return this.#inTurn(() => this.#controller.step());
  }

  reset(): Promise<void> {
    return this.#inTurn(() => this.#controller.reset());
  }

  update(changes: ScenarioInput): Promise<void> {
    return this.#inTurn(() => this.#controller.update(changes));
  }

  tryOut(
    input: ScenarioInput | string,
    name?: string,
    compare?: ScenarioInput | null,
  ): Promise<void> {
    const next = (): Scenarios =>
      compare === undefined
        ? withScenario(this.#controller.scenarios, resolveScenario(input))
        : makeScenarios(resolveScenario(input), compare);
    return this.#inTurn(() => this.#controller.tryOut(next(), name?.toString()));
  }

  open(link: string): Promise<void> {
    const controller = this.#controller;
    void this.#enqueue(async () => {
      const unasked = controller.original === this.#standIn && !controller.run.head?.step;
      try {
        controller.open(await decodeLink(String(link)));
        if (!controller.offer) controller.forgetChanges();
      } finally {
        // Or the default figure would pass for the link's, which is damaged or waits for a yes.
        if (unasked && controller.original === this.#standIn) controller.clear();
      }
    });
    return this.ready;
  }

  async link(): Promise<string> {
    await this.#links.settled();
    await this.#enqueue(() => {});
    const { spec } = this.#controller;
    if (!spec) throw invalid("There is no link, because no scenario has loaded.");
    return `${this.#links.base()}#${await encodeLink(spec)}`;
  }

  #announce(type: string, detail: unknown): void {
    this.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));
  }

  #reflect(name: string, value: unknown): void {
    if (value === null || value === undefined) this.removeAttribute(name);
    else this.setAttribute(name, typeof value === "string" ? value : JSON.stringify(value));
  }

  /** For what must not overtake steps asked for earlier. Playback's own steps do not count. */
  #inTurn(action: () => void): Promise<void> {
    void this.#enqueue(async () => {
      await this.#controller.turn();
      action();
    });
    return this.ready;
  }

  /** Runs `action` once the solver has loaded, after what came before and any changed attributes. */
  #enqueue(action: () => void | Promise<void>): Promise<void> {
    this.#queue = this.#queue.then(async () => {
      try {
        await Promise.all([Lane.prepare(), startWasm()]);
        if (this.isConnected) this.#applyAttributes();
        await action();
        await loadWasm();
        if (!this.isConnected) this.#controller.suspend();
      } catch (error) {
        const failure = toFailure(error);
        if (failure.code !== "unavailable") this.#controller.report(failure);
        else if (this.#controller.trouble?.code !== "unavailable") {
          this.#controller.suspend();
          this.#figure?.disconnect();
          this.#figure = undefined;
          showFallback(this, failure.message);
          this.#controller.report(failure);
        }
      }
    });
    return this.#queue;
  }

  #applyAttributes(): void {
    const controller = this.#controller;
    const stale = [...this.#stale];
    this.#stale.clear();
    let heavy: Scenarios | undefined;
    if (stale.some((name) => SCENARIO_ATTRIBUTES.includes(name))) {
      controller.attempt(() => {
        const compare = readComparison(this.getAttribute("compare"));
        const scenarios = makeScenarios(readScenario(this, this.#given), compare);
        if (this.hasAttribute("ask") && scenarios.some(isHeavy)) heavy = scenarios;
        else controller.load(scenarios);
        controller.forgetChanges();
        stale.push("time");
        const posed = SCENARIO_ATTRIBUTES.some(
          (name) => name !== "compare" && this.hasAttribute(name),
        );
        this.#standIn = posed || this.#given ? null : scenarios;
      });
    }
    for (const name of VIEW_KEYS.filter((key) => stale.includes(key))) {
      controller.attempt(() =>
        controller.setView(withOption(controller.view, name, this.getAttribute(name))),
      );
    }
    if (heavy) controller.open({ scenarios: heavy, view: controller.view });
    else if (stale.includes("autoplay") && controller.view.autoplay) controller.resume();
    if (!heavy && stale.includes("time")) controller.pose();
    const stray = MISPLACED.find((name) => stale.includes(name) && this.hasAttribute(name));
    if (stray) controller.report(toFailure(misplaced(stray)));
    if (stale.length === 0) return;
    this.#figure?.requestFields();
    this.#figure?.invalidate();
  }
}
