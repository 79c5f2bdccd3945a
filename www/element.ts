import type { Scenario, ScenarioInput, State } from "../api/core.ts";
import { readScenarios, SCENARIO_ATTRIBUTES } from "./model/attributes.ts";
import { Controller } from "./model/controller.ts";
import { type Labels, labels, setLabels } from "./model/labels.ts";
import { decodeLink, encodeLink, isLink } from "./model/link.ts";
import { isHeavy, mainOf, type Scenarios } from "./model/scenarios.ts";
import { VIEW_KEYS, withOption } from "./model/view.ts";
import { invalid, toFailure } from "./solver/failure.ts";
import { run } from "./solver/run.ts";
import { loadWasm } from "./solver/wasm.ts";
import { Figure } from "./ui/figure.ts";

/** `<stokes-lab>`. docs/element.md is its reference, and everything public here is a promise to keep. */
export class StokesLab extends HTMLElement {
  static readonly observedAttributes = [...SCENARIO_ATTRIBUTES, ...VIEW_KEYS, "theme", "link-base"];
  static readonly run = run;
  static readonly isLink = isLink;

  static get labels(): Labels {
    return labels();
  }

  static set labels(table: Labels | null) {
    setLabels(table);
  }

  readonly #controller: Controller = new Controller({
    changed: () => this.#figure.invalidate(),
    announce: (type, detail) => {
      this.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));
    },
  });
  readonly #figure: Figure = new Figure(this, this.#controller);
  /** The `scenario` property, until the attribute is set again. */
  #given: ScenarioInput | string | null = null;
  /** Attributes that changed and are not yet applied. */
  readonly #stale = new Set<string>(["scenario"]);
  #queue: Promise<void> = Promise.resolve();
  /** `play()` was called, and waits its turn. */
  #starting = false;

  connectedCallback(): void {
    // A property set before this script ran hides the accessor.
    if (Object.hasOwn(this, "scenario")) {
      const early = this.scenario;
      Reflect.deleteProperty(this, "scenario");
      this.scenario = early;
    }
    this.#figure.connect();
    void this.#enqueue(() => {
      const { runner } = this.#controller;
      if (!runner.current && runner.idle) runner.revive();
    });
  }

  disconnectedCallback(): void {
    this.#figure.disconnect();
    // A figure that is only being moved is back by then.
    queueMicrotask(() => this.isConnected || this.#controller.runner.suspend());
  }

  attributeChangedCallback(name: string, before: string | null, after: string | null): void {
    if (before === after) return;
    if (name === "scenario") this.#given = null;
    this.#stale.add(name);
    if (this.isConnected) void this.#enqueue(() => {});
  }

  get scenario(): Scenario | null {
    const { scenarios } = this.#controller.runner;
    return scenarios ? structuredClone(mainOf(scenarios)) : null;
  }

  set scenario(value: ScenarioInput | string | null) {
    this.#given = value ?? null;
    this.#stale.add("scenario");
    if (this.isConnected) void this.#enqueue(() => {});
  }

  get state(): State | null {
    const { shown } = this.#controller.runner;
    return shown ? structuredClone(mainOf(shown.states)) : null;
  }

  get playing(): boolean {
    return this.#starting || this.#controller.playback.playing;
  }

  get ready(): Promise<void> {
    return this.#queue.then(() => this.#controller.runner.settled());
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

  open(link: string): Promise<void> {
    void this.#enqueue(async () => this.#controller.open(await decodeLink(String(link))));
    return this.ready;
  }

  async link(): Promise<string> {
    await this.#enqueue(() => {});
    const { spec } = this.#controller;
    if (!spec) throw invalid("There is no link, because no scenario has loaded.");
    return `${this.#figure.linkBase()}#${await encodeLink(spec)}`;
  }

  /** For what must not overtake steps asked for earlier. Playback's own steps do not count. */
  #inTurn(action: () => void): Promise<void> {
    void this.#enqueue(async () => {
      const { playback, runner } = this.#controller;
      if (playback.playing) runner.forgive();
      else await runner.settled();
      action();
    });
    return this.ready;
  }

  /** Runs `action` once the solver has loaded, after what came before and any changed attributes. */
  #enqueue(action: () => void | Promise<void>): Promise<void> {
    this.#queue = this.#queue.then(async () => {
      try {
        await loadWasm();
        if (this.isConnected) this.#applyAttributes();
        await action();
        if (!this.isConnected) this.#controller.runner.suspend();
      } catch (error) {
        const failure = toFailure(error);
        if (failure.code !== "unavailable" || !this.#controller.trouble)
          this.#controller.report(failure);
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
        const scenarios = readScenarios(this, this.#given);
        if (this.hasAttribute("ask") && scenarios.some(isHeavy)) heavy = scenarios;
        else controller.load(scenarios);
      });
    }
    for (const name of VIEW_KEYS.filter((key) => stale.includes(key))) {
      controller.attempt(() =>
        controller.setView(withOption(controller.view, name, this.getAttribute(name))),
      );
    }
    if (heavy) controller.open({ scenarios: heavy, view: controller.view });
    else if (stale.includes("autoplay")) controller.autoplay();
    if (stale.length === 0) return;
    this.#figure.requestFields();
    this.#figure.invalidate();
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "stokes-lab": StokesLab;
  }
  interface Window {
    StokesLab: typeof StokesLab;
  }
}
