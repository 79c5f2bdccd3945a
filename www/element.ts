import type { Scenario, ScenarioInput, State } from "../api/core.ts";
import { PROBLEM_ATTRIBUTES, readProblem } from "./model/attributes.ts";
import { Lab } from "./model/lab.ts";
import { decodeLink, encodeLink, isLink } from "./model/link.ts";
import { isHeavy, mainOf, type Problem } from "./model/problem.ts";
import { VIEW_KEYS, withOption } from "./model/view.ts";
import { invalid, toFailure } from "./solver/failure.ts";
import { run } from "./solver/run.ts";
import { loadWasm } from "./solver/wasm.ts";
import { Figure } from "./ui/figure.ts";

/** `<stokes-lab>`. docs/element.md is its reference, and everything public here is a promise to keep. */
export class StokesLab extends HTMLElement {
  static readonly observedAttributes = [...PROBLEM_ATTRIBUTES, ...VIEW_KEYS, "theme", "link-base"];
  static readonly run = run;
  static readonly isLink = isLink;

  readonly #lab: Lab = new Lab({
    changed: () => this.#figure.invalidate(),
    announce: (type, detail) => {
      this.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));
    },
  });
  readonly #figure: Figure = new Figure(this, this.#lab);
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
      const { session } = this.#lab;
      if (!session.current && session.idle) session.revive();
    });
  }

  disconnectedCallback(): void {
    this.#figure.disconnect();
    // A figure that is only being moved is back by then.
    queueMicrotask(() => this.isConnected || this.#lab.session.suspend());
  }

  attributeChangedCallback(name: string, before: string | null, after: string | null): void {
    if (before === after) return;
    if (name === "scenario") this.#given = null;
    this.#stale.add(name);
    if (this.isConnected) void this.#enqueue(() => {});
  }

  get scenario(): Scenario | null {
    const { problem } = this.#lab.session;
    return problem ? structuredClone(mainOf(problem)) : null;
  }

  set scenario(value: ScenarioInput | string | null) {
    this.#given = value ?? null;
    this.#stale.add("scenario");
    if (this.isConnected) void this.#enqueue(() => {});
  }

  get state(): State | null {
    const { shown } = this.#lab.session;
    return shown ? structuredClone(mainOf(shown.states)) : null;
  }

  get playing(): boolean {
    return this.#starting || this.#lab.player.playing;
  }

  get ready(): Promise<void> {
    return this.#queue.then(() => this.#lab.session.settled());
  }

  play(): void {
    this.#starting = true;
    void this.#enqueue(() => this.#lab.play()).then(() => {
      this.#starting = false;
    });
  }

  pause(): void {
    this.#starting = false;
    this.#lab.pause();
    void this.#enqueue(() => this.#lab.pause());
  }

  step(): Promise<void> {
    return this.#inTurn(() => this.#lab.step());
  }

  reset(): Promise<void> {
    return this.#inTurn(() => this.#lab.reset());
  }

  update(changes: ScenarioInput): Promise<void> {
    return this.#inTurn(() => this.#lab.update(changes));
  }

  open(link: string): Promise<void> {
    void this.#enqueue(async () => this.#lab.open(await decodeLink(String(link))));
    return this.ready;
  }

  async link(): Promise<string> {
    await this.#enqueue(() => {});
    const { setup } = this.#lab;
    if (!setup) throw invalid("There is no link, because no scenario has loaded.");
    return `${this.#figure.linkBase()}#${await encodeLink(setup)}`;
  }

  /** For what must not overtake steps asked for earlier. Playback's own steps do not count. */
  #inTurn(action: () => void): Promise<void> {
    void this.#enqueue(async () => {
      const { player, session } = this.#lab;
      if (player.playing) session.forgive();
      else await session.settled();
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
        if (!this.isConnected) this.#lab.session.suspend();
      } catch (error) {
        const failure = toFailure(error);
        if (failure.code !== "unavailable" || !this.#lab.trouble) this.#lab.report(failure);
      }
    });
    return this.#queue;
  }

  #applyAttributes(): void {
    const lab = this.#lab;
    const stale = [...this.#stale];
    this.#stale.clear();
    let heavy: Problem | undefined;
    if (stale.some((name) => PROBLEM_ATTRIBUTES.includes(name))) {
      lab.attempt(() => {
        const problem = readProblem(this, this.#given);
        if (this.hasAttribute("ask") && problem.some(isHeavy)) heavy = problem;
        else lab.load(problem);
      });
    }
    for (const name of VIEW_KEYS.filter((key) => stale.includes(key))) {
      lab.attempt(() => lab.setView(withOption(lab.view, name, this.getAttribute(name))));
    }
    if (heavy) lab.open({ problem: heavy, view: lab.view });
    else if (stale.includes("autoplay")) lab.autoplay();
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
