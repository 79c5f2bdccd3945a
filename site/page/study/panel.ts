// What the study and the scoreboard share: many runs, one at a time in a worker, with their progress.

import { html } from "htm/preact";
import { render, type VNode } from "preact";
import type { Scenario } from "../../../api/core.ts";
import { toFailure } from "../../../www/base/failure.ts";
import { t, watchLabels } from "../../../www/base/labels.ts";
import { obstacle, showFallback } from "../../../www/base/support.ts";
import { Surroundings } from "../../../www/browser/surroundings.ts";
import { PALETTES } from "../../../www/draw/palette.ts";
import { wordsForAuthor } from "../../../www/messages/trouble.ts";
import { SCENARIO_ATTRIBUTES } from "../../../www/scenario/attributes.ts";
import { run } from "../../../www/solver/run.ts";
import { loadWasm } from "../../../www/solver/wasm.ts";
import { type Outcome, type Outcomes, summarise } from "./outcome.ts";
import styles from "./study.css";

/** Those that every panel has: a figure's for the problem, and these. */
export const PANEL_ATTRIBUTES = [
  ...SCENARIO_ATTRIBUTES.filter((name) => name !== "compare"),
  "ask",
  "theme",
];

/** All the panels of a page take turns, so that one's runs do not count in another's costs. */
let lastInLine: Promise<unknown> = Promise.resolve();

/** Those that have runs to do. One out of sight lets those in sight go first. */
const busy = new Set<RunsPanel>();

const keyOf = (scenario: Scenario): string => JSON.stringify(scenario);

const stepsIn = (runs: Scenario[]): number =>
  runs.reduce((sum, { endTime, dt }) => sum + endTime / dt, 0);

export abstract class RunsPanel extends HTMLElement {
  protected readonly root = this.attachShadow({ mode: "open" });
  readonly #box = document.createElement("div");
  readonly #surroundings = new Surroundings(this, () => this.update());
  /** Finished runs outlive a cancel, so that going on does not repeat them. */
  readonly #outcomes = new Map<string, Outcome>();
  #running: { stop: AbortController; done: number } | undefined;
  #cancelled = false;
  /** Whether the attributes have been read, or else what is wrong with them. */
  #read: boolean | string = false;
  #stale = true;
  #stopWatchingLabels: (() => void) | undefined;

  /** Takes in the attributes, and says whether to start unasked. It throws if one is bad. */
  protected abstract read(): boolean;

  /** In the order to run them. It is asked again after each, so it may grow meanwhile. */
  protected abstract runs(): Scenario[];

  protected abstract view(): VNode;

  protected readonly outcomes: Outcomes = (scenario) => this.#outcomes.get(keyOf(scenario));

  connectedCallback(): void {
    if (!obstacle()) {
      const sheet = new CSSStyleSheet();
      sheet.replaceSync(styles);
      this.root.adoptedStyleSheets = [sheet];
      this.root.append(this.#surroundings.probe, Object.assign(this.#box, { className: "panel" }));
      this.#surroundings.watch([this.#box], () => {});
      this.#stopWatchingLabels = watchLabels(() => this.update());
    }
    void this.#load();
  }

  disconnectedCallback(): void {
    this.#surroundings.unwatch();
    this.#stopWatchingLabels?.();
    // The runs wait for its return. One that is only being moved is back by then.
    queueMicrotask(() => this.isConnected || this.#interrupt());
  }

  attributeChangedCallback(name: string): void {
    this.#stale ||= name !== "theme";
    if (this.isConnected) void this.#load();
  }

  protected update(): void {
    if (!this.#read) return;
    const { theme } = this.#surroundings;
    const { maps: _, ...colors } = PALETTES[theme];
    const { style } = this.#box;
    style.colorScheme = theme;
    for (const [name, color] of Object.entries(colors)) style.setProperty(`--${name}`, color);
    render(this.#read === true ? this.view() : html`<p role="alert">${this.#read}</p>`, this.#box);
  }

  /** Goes back to before the first run. */
  protected forget(): void {
    this.#cancel();
    this.#outcomes.clear();
    this.#cancelled = false;
  }

  /** It starts out of sight too, so that it is there to be printed. */
  async #load(): Promise<void> {
    try {
      await loadWasm();
      if (this.#stale) {
        this.#stale = false;
        this.forget();
        const unasked = this.read() && !this.hasAttribute("ask");
        this.#read = true;
        if (unasked && !matchMedia("(prefers-reduced-motion: reduce)").matches) void this.start();
      } else if (this.#running?.stop.signal.aborted) void this.start();
    } catch (error) {
      const detail = toFailure(error);
      if (detail.code === "unavailable") showFallback(this, detail.message);
      else this.#read = wordsForAuthor(detail);
      this.dispatchEvent(
        new CustomEvent("stokes-error", { detail, bubbles: true, composed: true }),
      );
    }
    this.update();
  }

  #interrupt(): void {
    busy.delete(this);
    this.#running?.stop.abort();
  }

  #cancel(): void {
    this.#interrupt();
    [this.#running, this.#cancelled] = [undefined, true];
  }

  #distinct(): Scenario[] {
    return [...new Map(this.runs().map((own) => [keyOf(own), own])).values()];
  }

  #pending(): Scenario[] {
    return this.#distinct().filter((own) => !this.outcomes(own));
  }

  protected async start(): Promise<void> {
    if (this.#running?.stop.signal.aborted === false) return this.update();
    const running = { stop: new AbortController(), done: 0 };
    const { signal } = running.stop;
    const onProgress = (done: number): void => {
      running.done = done;
      this.update();
    };
    [this.#running, this.#cancelled] = [running, false];
    if (!this.isConnected) return this.#interrupt();
    busy.add(this);
    const seen = (panel: RunsPanel): boolean => panel.#surroundings.visible;
    for (let [next] = this.#pending(); next; [next] = this.#pending()) {
      onProgress(0);
      while (!signal.aborted && !seen(this) && [...busy].some(seen)) await lastInLine;
      const turn = lastInLine.then(() => run(next, { signal, onProgress }));
      const settled = turn.then(summarise, (error: unknown) => ({ failure: toFailure(error) }));
      lastInLine = settled;
      const outcome = await settled;
      if (signal.aborted) return;
      this.#outcomes.set(keyOf(next), outcome);
    }
    busy.delete(this);
    this.#running = undefined;
    this.update();
  }

  /** The main button, any `others`, and the progress. `first` is what the button says at first. */
  protected actions(first: string, others: unknown = null): VNode {
    const [all, left, running] = [this.#distinct(), this.#pending(), this.#running];
    const count = all.length;
    const done = count > 0 && left.length === 0;
    const press = (): void => {
      if (running) this.#cancel();
      else {
        if (done) this.forget();
        void this.start();
      }
      this.update();
    };
    const [idle, status] = done
      ? [t("Run again"), t("Finished.")]
      : this.#cancelled && this.#outcomes.size > 0
        ? [t("Go on"), t("Cancelled.")]
        : [first, t("Ready.")];
    const n = Math.min(count, count - left.length + 1);
    return html`<div class="actions">
      <button type="button" class="primary" onClick=${press}>${running ? t("Cancel") : idle}</button>
      ${others}
      <div class="progress">
        <p><span role="status">${running ? t("Running.") : status}</span> ${running ? t("{n} of {count}", { n, count }) : null}</p>
        <progress aria-label=${t("Steps taken")} max=${stepsIn(all) || 1}
          value=${stepsIn(all) - stepsIn(left) + (running?.done ?? 0)}></progress>
      </div></div>`;
  }
}
