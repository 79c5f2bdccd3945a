import { html, nothing, render, type TemplateResult } from "lit-html";
import { type Labels, retell, setLabels, t } from "../../../www/base/labels.ts";
import { formatNumber } from "../../../www/base/numbers.ts";
import { analyse, type Line, type Outcome, type Plan, runsFor } from "./analysis.ts";
import { chart, marker, type Size } from "./chart.ts";

/** How often "Finer" may double the step count. */
const MAX_REFINEMENTS = 4;

let adopted: Labels | undefined;

/** The site's script is a bundle of its own, so it takes a copy of the element's table. */
function adoptLabels(): void {
  const table = window.StokesLab?.labels;
  if (table !== adopted) setLabels(table);
  adopted = table;
}

/** `<stokes-study plan="…">`: a convergence study in time, one run at a time in a worker. */
export class StokesStudy extends HTMLElement {
  readonly #plan: Plan = JSON.parse(this.getAttribute("plan") ?? "");
  readonly #given = this.#plan.steps.length;
  /** Finished runs outlive a cancel, so that going on does not repeat them. */
  readonly #outcomes = this.#plan.series.map(() => new Map<number, Outcome>());
  #running: { stop: AbortController; name: string; count: number; done: number } | undefined;
  #status = (): string => t("Ready.");
  #size: Size | undefined;
  #autoplay = !matchMedia("(prefers-reduced-motion: reduce)").matches;

  readonly #sizes = new ResizeObserver(([{ contentRect }]) => {
    this.#size = contentRect;
    this.#render();
  });
  readonly #sight = new IntersectionObserver((entries) => {
    if (this.#autoplay && entries.some((entry) => entry.isIntersecting)) void this.#run();
  });

  connectedCallback(): void {
    this.#render();
    this.#sizes.observe(this.querySelector(".chart") as Element);
    this.#sight.observe(this);
    // A table of labels is installed just after the element.
    void customElements.whenDefined("stokes-lab").then(() => setTimeout(() => this.#render()));
  }

  disconnectedCallback(): void {
    this.#running?.stop.abort();
    this.#sizes.disconnect();
    this.#sight.disconnect();
  }

  /** The runs still to do, coarsest first, so that the lines grow together. */
  #pending(): { series: number; count: number }[] {
    return runsFor(this.#plan.steps).flatMap((count) =>
      this.#outcomes.flatMap((found, series) => (found.has(count) ? [] : [{ series, count }])),
    );
  }

  async #run(): Promise<void> {
    if (this.#running) return;
    this.#autoplay = false;
    const running = { stop: new AbortController(), name: "", count: 0, done: 0 };
    this.#running = running;
    this.#status = () => t("Running.");
    const onProgress = (done: number): void => {
      running.done = done;
      this.#render();
    };
    try {
      await customElements.whenDefined("stokes-lab");
      for (const { series, count } of this.#pending()) {
        const { name, scenario } = this.#plan.series[series];
        Object.assign(running, { name, count });
        onProgress(0);
        const { reports, state } = await window.StokesLab.run(
          { ...scenario, dt: scenario.endTime / count },
          { signal: running.stop.signal, onProgress },
        );
        this.#outcomes[series].set(count, {
          perimeter: state.drops.reduce((sum, drop) => sum + drop.perimeter, 0),
          fallBacks: reports.filter(({ enforced }) => enforced !== scenario.preserve).length,
        });
      }
      const count = runsFor(this.#plan.steps).length * this.#outcomes.length;
      this.#status = () => t("Finished {count} runs.", { count });
    } catch (error) {
      this.#status = () =>
        running.stop.signal.aborted
          ? t("Cancelled.")
          : `${t("{name} in {count} steps failed.", { name: running.name, count: running.count })} ${retell((error as Error).message)}`;
    }
    this.#running = undefined;
    this.#render();
  }

  #runOrCancel(): void {
    if (this.#running) {
      this.#running.stop.abort();
      return;
    }
    if (this.#pending().length === 0) {
      this.#plan.steps.length = this.#given;
      for (const found of this.#outcomes) found.clear();
    }
    void this.#run();
  }

  get #canRefine(): boolean {
    return !this.#running && this.#plan.steps.length < this.#given + MAX_REFINEMENTS;
  }

  #refine(): void {
    if (!this.#canRefine) return;
    this.#plan.steps.push(2 * Math.max(...this.#plan.steps));
    void this.#run();
  }

  #table(lines: Line[]): TemplateResult {
    const cell = ({ points }: Line, steps: number): string => {
      const point = points.find((found) => found.steps === steps);
      return point ? formatNumber(point.error, 2) + (point.fellBack ? "*" : "") : "–";
    };
    const row = (steps: number): TemplateResult =>
      html`<tr><th scope="row">${steps}</th>${lines.map((line) => html`<td>${cell(line, steps)}</td>`)}</tr>`;
    return html`<details><summary>${t("The numbers")}</summary>
      <table><thead><tr><th scope="col">${t("Steps")}</th>${lines.map(({ name }) => html`<th scope="col">${name}</th>`)}</tr></thead>
        <tbody>${this.#plan.steps.map(row)}</tbody></table></details>`;
  }

  #controls(): TemplateResult {
    const running = this.#running;
    const sum = (counts: number[]): number => counts.reduce((a, b) => a + b, 0);
    const total = sum(runsFor(this.#plan.steps)) * this.#outcomes.length;
    const left = sum(this.#pending().map(({ count }) => count));
    const idle = left === 0 ? t("Run again") : left === total ? t("Run the study") : t("Go on");
    return html`<div class="actions">
      <button type="button" class="primary" @click=${() => this.#runOrCancel()}>${running ? t("Cancel") : idle}</button>
      <button type="button" aria-disabled=${!this.#canRefine} @click=${() => this.#refine()}>${t("Finer")}</button>
      <div class="progress">
        <p><span role="status">${this.#status()}</span>
          ${running ? t("{name}, step {done} of {count}", { name: running.name, done: running.done, count: running.count }) : nothing}</p>
        <progress aria-label=${t("Steps taken")} max=${total} value=${total - left + (running?.done ?? 0)}></progress>
      </div></div>`;
  }

  #render(): void {
    adoptLabels();
    const lines = analyse(this.#plan, this.#outcomes);
    const keys = lines.map(
      ({ name, fit }, i) => html`<li class="series-${i}">
        <span><svg viewBox="-16 -8 32 16" aria-hidden="true"><path class="fit" d="M-16 0H16"/>${marker(i, 0, 0)}</svg>${name}</span>
        <span class="order">${t("slope")} <b>${fit?.slope.toFixed(2) ?? "–"}</b></span></li>`,
    );
    const fellBack = lines.some(({ points }) => points.some((point) => point.fellBack));
    const note = html`<p class="note">${t("Hollow marks (* in the table) include a step that fell back to keeping the area alone.")}</p>`;
    render(
      html`<p class="title"><b>${t("Error against time step")}</b> <span>${t("how much the final perimeter changes when Δt is halved")}</span></p>
        <ul class="keys">${keys}</ul>
        <div class="chart"><svg role="img" aria-label=${t("Log-log plot of error against time step; the table below has its numbers")}>${this.#size?.width ? chart(this.#plan, lines, this.#size) : nothing}</svg></div>
        ${fellBack ? note : nothing}${this.#controls()}${this.#table(lines)}`,
      this,
    );
  }
}
