import { html } from "htm/preact";
import { render, type VNode } from "preact";
import { mergeScenario, type Scenario } from "../../../api/core.ts";
import { invalid } from "../../../www/base/failure.ts";
import { t } from "../../../www/base/labels.ts";
import { formatNumber } from "../../../www/base/numbers.ts";
import { SCHEMES } from "../../../www/messages/names.ts";
import { wordsFor } from "../../../www/messages/trouble.ts";
import { readObject, readScenario } from "../../../www/scenario/attributes.ts";
import { mainOf } from "../../../www/scenario/scenarios.ts";
import { analyse, floorOf, isEarly, type Line, type Plan, runsOf, stillFalls } from "./analysis.ts";
import { chart, marker } from "./chart.ts";
import { gaugeOf } from "./outcome.ts";
import { PANEL_ATTRIBUTES, RunsPanel } from "./panel.ts";
import { readPlan } from "./plan.mjs";
import { exactSolution } from "./problems.mjs";

const OWN = ["schemes", "steps", "cells", "against", "axis"];

/** How often "Finer" may double the count. Twice the cells cost far more than twice the steps. */
const MAX_REFINEMENTS = { steps: 4, cells: 2 };

function describeError({ against, refine, series }: Plan): string {
  const measures = {
    perimeter: t("perimeter"),
    surfaceArea: t("surface area"),
    deformation: t("deformation"),
  };
  const words = {
    measure: measures[gaugeOf(series[0].scenario)],
    step: refine === "steps" ? "Δt" : "h",
  };
  if (against === "fine") return t("in the final {measure}, against a much finer run", words);
  if (against === "halved")
    return t("how much the final {measure} changes when {step} is halved", words);
  return exactSolution(series[0].scenario)?.kind === "expanding"
    ? t("in the final radius, against the exact solution")
    : t("the strain rate of currents that should not be there");
}

function describeFloors({ refine }: Plan, lines: Line[]): string {
  const early = lines
    .filter(isEarly)
    .map(({ name }) => name)
    .join(", ");
  const wait = early && t("No order yet, so refine further: {names}.", { names: early });
  const floored = lines.filter((line) => floorOf(line).length > 0 && !isEarly(line));
  if (floored.length === 0) return wait;
  const [on, near] = [false, true].map((falling) =>
    floored
      .filter((line) => stillFalls(line) === falling)
      .map((line) => `${line.name} (${formatNumber(mainOf(floorOf(line)).error, 2)})`)
      .join(", "),
  );
  const sentences = [
    on && t("On a floor: {names}.", { names: on }),
    near && t("Nearing a floor: {names}.", { names: near }),
    refine === "steps"
      ? t("The faint marks show the error of the mesh and nodes, and are left out of the fit.")
      : t(
          "The faint marks show another error, such as the time step’s, and are left out of the fit.",
        ),
    wait,
  ];
  return sentences.filter(Boolean).join(" ");
}

/** The attributes as a lesson's block would have them. With none, it compares the three rules in time. */
function blockOf(element: Element): Record<string, unknown> {
  const [schemes, steps, cells, against, axis] = OWN.map((name) => element.getAttribute(name));
  const counts = (text: string | null) => text?.match(/[^\s,[\]]+/g)?.map(Number);
  const rules = Object.entries(SCHEMES).map(([scheme, name]) => [name, { method: "bgn", scheme }]);
  return {
    schemes: schemes
      ? readObject(schemes, "schemes", 'JSON like {"BDF2": {"scheme": "bdf2"}}')
      : Object.fromEntries(rules),
    steps: counts(steps ?? (cells ? null : "8 16 32 64")),
    cells: counts(cells),
    against,
    axis,
  };
}

/** `<stokes-study>`: a convergence study in the time step or in the cell size. */
export class StokesStudy extends RunsPanel {
  static readonly observedAttributes = [...PANEL_ATTRIBUTES, ...OWN];
  // Nothing is run or shown before the attributes are read.
  #plan!: Plan;
  #given = 0;

  protected read(): boolean {
    const [scenario, block] = [readScenario(this), blockOf(this)];
    try {
      this.#plan = readPlan(block, (changes) => mergeScenario(scenario, changes));
    } catch (error) {
      throw invalid((error as Error).message);
    }
    this.#given = this.#plan.counts.length;
    return true;
  }

  /** The chart is drawn to the size that the rest has left it. */
  protected override update(): void {
    super.update();
    const box = this.root.querySelector(".chart svg");
    if (!box?.clientWidth) return;
    const size = { width: box.clientWidth, height: box.clientHeight };
    render(chart(this.#plan, analyse(this.#plan, this.outcomes), size), box);
  }

  protected runs(): Scenario[] {
    return runsOf(this.#plan);
  }

  protected override forget(): void {
    super.forget();
    if (this.#given) this.#plan.counts.length = this.#given;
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
        ? [`${t("A run of {name} stopped.", { name: series.name })} ${wordsFor(failed.failure)}`]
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
    // Against the cost, the lines' slopes are not the ones that were fitted.
    const step = plan.refine === "steps" ? "Δt" : "h";
    const slope = plan.axis === "cost" ? t("order in {step}", { step }) : t("slope");
    const keys = lines.map(
      ({ name, fit, exact }, i) => html`<li class="series-${i}">
        <span><svg viewBox="-16 -8 32 16" aria-hidden="true"><path class="fit" d="M-16 0H16"/>${marker(i, 0, 0)}</svg>${name}</span>
        <span class="order">${exact ? t("round-off") : html`${slope} <b>${fit?.slope.toFixed(2) ?? "–"}</b>`}</span></li>`,
    );
    const title =
      plan.axis === "cost"
        ? t("Error against cost")
        : plan.refine === "steps"
          ? t("Error against time step")
          : t("Error against cell size");
    return html`<p class="title"><b>${title}</b> <span>${describeError(plan)}</span></p>
      <ul class="keys">${keys}</ul>
      <div class="chart"><svg role="img" aria-label=${t("Log-log plot of the errors; the table below has its numbers")}></svg></div>
      <p class="note" role="status">${this.#notes(lines).join(" ").trim()}</p>
      ${this.actions(t("Run the study"), this.#buttons())}${this.#table(lines)}`;
  }
}
