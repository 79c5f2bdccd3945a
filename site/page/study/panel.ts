// What the study and the scoreboard share: many runs, one at a time in a worker, with their progress.

import { html } from "htm/preact";
import { render, type VNode } from "preact";
import type { Scenario } from "../../../api/core.ts";
import { type Labels, setLabels, t } from "../../../www/base/labels.ts";
import { elementLoaded } from "../loading.ts";
import { type Outcome, type Outcomes, summarise } from "./outcome.ts";

let adopted: Labels | undefined;

/** The site's script is a bundle of its own, so it takes a copy of the element's table. */
function adoptLabels(): void {
  const table = window.StokesLab?.labels;
  if (table !== adopted) setLabels(table);
  adopted = table;
}

const keyOf = (scenario: Scenario): string => JSON.stringify(scenario);

const stepsIn = (runs: Scenario[]): number =>
  runs.reduce((sum, { endTime, dt }) => sum + endTime / dt, 0);

export abstract class RunsPanel extends HTMLElement {
  /** Finished runs outlive a cancel, so that going on does not repeat them. */
  readonly #outcomes = new Map<string, Outcome>();
  #running: { stop: AbortController; done: number } | undefined;
  #cancelled = false;
  protected autoplay = !matchMedia("(prefers-reduced-motion: reduce)").matches;

  readonly #sight = new IntersectionObserver((entries) => {
    if (this.autoplay && entries.some((entry) => entry.isIntersecting)) void this.start();
  });

  /** In the order to run them. It is asked again after each, so it may grow meanwhile. */
  protected abstract runs(): Scenario[];

  protected abstract view(): VNode;

  protected readonly outcomes: Outcomes = (scenario) => this.#outcomes.get(keyOf(scenario));

  connectedCallback(): void {
    this.update();
    this.#sight.observe(this);
    // A table of labels is installed just after the element.
    void elementLoaded.then(() => setTimeout(() => this.update()));
  }

  disconnectedCallback(): void {
    this.cancel();
    this.#sight.disconnect();
  }

  protected update(): void {
    adoptLabels();
    render(this.view(), this);
  }

  protected cancel(): void {
    this.#running?.stop.abort();
  }

  /** Goes back to before the first run. */
  protected forget(): void {
    this.#outcomes.clear();
    this.#cancelled = false;
  }

  #distinct(): Scenario[] {
    return [...new Map(this.runs().map((run) => [keyOf(run), run])).values()];
  }

  #pending(): Scenario[] {
    return this.#distinct().filter((run) => !this.outcomes(run));
  }

  protected async start(): Promise<void> {
    if (this.#running) return this.update();
    const running = { stop: new AbortController(), done: 0 };
    const { signal } = running.stop;
    const onProgress = (done: number): void => {
      running.done = done;
      this.update();
    };
    [this.#running, this.autoplay] = [running, false];
    onProgress(0);
    while ((await elementLoaded) && !signal.aborted) {
      const [next] = this.#pending();
      if (!next) break;
      const outcome = await window.StokesLab.run(next, { signal, onProgress }).then(
        (result) => summarise(result, result.milliseconds),
        (error: Error) => ({ failure: error.message }),
      );
      if (!signal.aborted) this.#outcomes.set(keyOf(next), outcome);
      onProgress(0);
    }
    [this.#running, this.#cancelled] = [undefined, signal.aborted];
    this.update();
  }

  /** The main button, any `others`, and the progress. `first` is what the button says at first. */
  protected actions(first: string, others: unknown = null): VNode {
    const [all, left, running] = [this.#distinct(), this.#pending(), this.#running];
    const count = all.length;
    const done = count > 0 && left.length === 0;
    const press = (): void => {
      if (done) this.forget();
      if (running) this.cancel();
      else void this.start();
    };
    const [idle, status] = done
      ? [t("Run again"), t("Finished {count} runs.", { count })]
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
