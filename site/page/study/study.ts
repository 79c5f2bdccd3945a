import { html } from "htm/preact";
import type { VNode } from "preact";
import type { Scenario } from "../../../api/core.ts";
import { t } from "../../../www/base/labels.ts";
import { formatNumber } from "../../../www/base/numbers.ts";
import { analyse, floorOf, type Line, type Plan, runsOf } from "./analysis.ts";
import { chart, marker, type Size } from "./chart.ts";
import { RunsPanel } from "./panel.ts";
import { exactSolution } from "./problems.mjs";

/** How often "Finer" may double the count. Twice the cells cost far more than twice the steps. */
const MAX_REFINEMENTS = { steps: 4, cells: 2 };

function describeError({ against, refine, series }: Plan): string {
  if (against === "fine") return t("in the final perimeter, against a much finer run");
  if (against === "halved") {
    return refine === "steps"
      ? t("how much the final perimeter changes when Δt is halved")
      : t("how much the final perimeter changes when h is halved");
  }
  return exactSolution(series[0].scenario)?.kind === "expanding"
    ? t("in the final radius, against the exact solution")
    : t("the strain rate of currents that should not be there");
}

function describeFloors({ refine }: Plan, lines: Line[]): string {
  const floors = lines.flatMap((line) =>
    floorOf(line)
      .slice(-1)
      .map(({ error }) => `${line.name} (${formatNumber(error, 2)})`),
  );
  if (floors.length === 0) return "";
  const names = floors.join(", ");
  return refine === "steps"
    ? t(
        "On a floor: {names}. The faint marks show the error of the mesh and nodes, and are left out of the slope.",
        { names },
      )
    : t(
        "On a floor: {names}. The faint marks show another error, such as the time step’s, and are left out of the slope.",
        { names },
      );
}

/** `<stokes-study plan="…">`: a convergence study in the time step or in the cell size. */
export class StokesStudy extends RunsPanel {
  readonly #plan: Plan = JSON.parse(this.getAttribute("plan") ?? "");
  readonly #given = this.#plan.counts.length;
  #size: Size | undefined;

  readonly #sizes = new ResizeObserver(([{ contentRect }]) => {
    this.#size = contentRect;
    this.update();
  });

  override connectedCallback(): void {
    super.connectedCallback();
    this.#sizes.observe(this.querySelector(".chart") as Element);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#sizes.disconnect();
  }

  protected runs(): Scenario[] {
    return runsOf(this.#plan);
  }

  protected override forget(): void {
    super.forget();
    this.#plan.counts.length = this.#given;
  }

  #buttons(): VNode {
    const plan = this.#plan;
    const finest = plan.counts.length >= this.#given + MAX_REFINEMENTS[plan.refine];
    // During a study the new runs join its queue.
    const refine = (): void => {
      if (finest) return;
      plan.counts.push(2 * Math.max(...plan.counts));
      void this.start();
    };
    const turn = (): void => {
      plan.axis = plan.axis === "cost" ? "step" : "cost";
      this.update();
    };
    return html`<button type="button" aria-disabled=${finest} onClick=${refine}>${finest ? t("Finest") : t("Finer")}</button>
      <button type="button" aria-pressed=${plan.axis === "cost"} onClick=${turn}>${t("By cost")}</button>`;
  }

  #notes(lines: Line[]): string[] {
    const plan = this.#plan;
    const failures = plan.series.flatMap((series) => {
      const outcomes = runsOf({ ...plan, series: [series] }).map(this.outcomes);
      const failed = outcomes.find((outcome) => outcome !== undefined && "failure" in outcome);
      return failed
        ? [`${t("A run of {name} stopped.", { name: series.name })} ${failed.failure}`]
        : [];
    });
    const fellBack = lines.some(({ points }) => points.some((point) => point.fellBack));
    return [
      describeFloors(plan, lines),
      ...failures,
      fellBack
        ? t(
            "Hollow marks (* in the table) include a step that fell back to keeping the area alone.",
          )
        : "",
    ];
  }

  #table(lines: Line[]): VNode {
    const cell = ({ points }: Line, count: number): string => {
      const point = points.find((found) => found.count === count);
      return point ? formatNumber(point.error, 2) + (point.fellBack ? "*" : "") : "–";
    };
    const row = (count: number): VNode =>
      html`<tr><th scope="row">${count}</th>${lines.map((line) => html`<td>${cell(line, count)}</td>`)}</tr>`;
    const counted = this.#plan.refine === "steps" ? t("Steps") : t("Cells across");
    return html`<details><summary>${t("The numbers")}</summary>
      <table><thead><tr><th scope="col">${counted}</th>${lines.map(({ name }) => html`<th scope="col">${name}</th>`)}</tr></thead>
        <tbody>${this.#plan.counts.map(row)}</tbody></table></details>`;
  }

  protected view(): VNode {
    const plan = this.#plan;
    const lines = analyse(plan, this.outcomes);
    const keys = lines.map(
      ({ name, fit, exact }, i) => html`<li class="series-${i}">
        <span><svg viewBox="-16 -8 32 16" aria-hidden="true"><path class="fit" d="M-16 0H16"/>${marker(i, 0, 0)}</svg>${name}</span>
        <span class="order">${exact ? t("round-off") : html`${t("slope")} <b>${fit?.slope.toFixed(2) ?? "–"}</b>`}</span></li>`,
    );
    const title =
      plan.axis === "cost"
        ? t("Error against cost")
        : plan.refine === "steps"
          ? t("Error against time step")
          : t("Error against cell size");
    return html`<p class="title"><b>${title}</b> <span>${describeError(plan)}</span></p>
      <ul class="keys">${keys}</ul>
      <div class="chart"><svg role="img" aria-label=${t("Log-log plot of the errors; the table below has its numbers")}>${this.#size?.width ? chart(plan, lines, this.#size) : null}</svg></div>
      <p class="note" role="status">${this.#notes(lines).join(" ").trim()}</p>
      ${this.actions(t("Run the study"), this.#buttons())}${this.#table(lines)}`;
  }
}
