import { html } from "htm/preact";
import type { VNode } from "preact";
import type { Scenario } from "../../../api/core.ts";
import { invalid } from "../../../www/base/failure.ts";
import { t } from "../../../www/base/labels.ts";
import { formatField, formatNumber } from "../../../www/base/numbers.ts";
import { wordsFor } from "../../../www/messages/trouble.ts";
import { readScenario } from "../../../www/scenario/attributes.ts";
import { hasVolume } from "../../../www/scenario/geometry.ts";
import { presetLike, titleOf } from "../../../www/scenario/presets.ts";
import { same } from "../../../www/scenario/scenarios.ts";
import { BGN, keptMeasure, schemes } from "../../../www/scenario/schemes.ts";
import type { StokesLabElement } from "../../../www/types/element.ts";
import { gaugeOf } from "./outcome.ts";
import { PANEL_ATTRIBUTES, RunsPanel } from "./panel.ts";
import { reference, type Score, score } from "./scores.ts";

/** A law that holds to this share is marked as kept. */
const KEPT = 1e-12;

const signed = (value: number): string => (value > 0 ? "+" : "") + formatNumber(value, 2);

function cells({ area, energy, mesh, error, cost, fellBack }: Score): VNode {
  const law = (share: number, text: string): VNode =>
    html`<td class=${Math.abs(share) < KEPT ? "kept" : ""}>${text}</td>`;
  return html`${law(area / 100, signed(area))}
    ${law(energy, formatNumber(energy, 2) + (fellBack ? "*" : ""))}
    <td>${formatNumber(mesh, 2)}</td>
    <td>${error === undefined ? "–" : formatNumber(error, 2)}</td>
    <td>${formatNumber(cost, 2)}</td>`;
}

function describe(problem: Scenario): string {
  const { dt, mesh, endTime } = problem;
  return t("{problem}, with Δt = {dt} and h = {h}, to t = {end}", {
    problem: titleOf(presetLike(problem)),
    dt: formatField(dt),
    h: formatField(mesh.h, true),
    end: formatField(endTime),
  });
}

/** `<stokes-scoreboard>`: every scheme on one problem, which is its own or that of the figure it is `for`. */
export class StokesScoreboard extends RunsPanel {
  static readonly observedAttributes = [...PANEL_ATTRIBUTES, "for"];
  #problem: Scenario | undefined;
  #following = new AbortController();

  protected read(): boolean {
    this.#following.abort();
    this.#following = new AbortController();
    const id = this.getAttribute("for");
    this.#problem = id === null ? readScenario(this) : undefined;
    if (id === null) return true;
    const lab = (this.getRootNode() as Document).getElementById?.(id) as StokesLabElement | null;
    if (lab?.localName !== "stokes-lab") throw invalid(`for: no figure has the id “${id}”.`);
    const { signal } = this.#following;
    lab.addEventListener("stokes-change", ({ detail }) => this.#pose(detail), { signal });
    this.#problem = lab.scenario ?? undefined;
    return false;
  }

  /** The scores of another problem must not stay on show. */
  #pose(problem: Scenario): void {
    if (same({ ...problem, ...BGN }, { ...this.#problem, ...BGN })) return;
    this.#problem = problem;
    this.forget();
    this.update();
  }

  protected runs(): Scenario[] {
    const problem = this.#problem;
    if (!problem) return [];
    return [...schemes().map(({ changes }) => ({ ...problem, ...changes })), reference(problem)];
  }

  protected view(): VNode {
    const [runs, problem] = [this.runs(), this.#problem];
    const solid = problem && hasVolume(problem.domain);
    const list = schemes(problem && keptMeasure(problem));
    const scores = list.map((_, i) => runs[i] && score(runs[i], this.outcomes));
    const failures = runs.map((run) => {
      const outcome = this.outcomes(run);
      return outcome && "failure" in outcome ? wordsFor(outcome.failure) : undefined;
    });
    const rows = list.map(({ name, keeps }, i) => {
      const rest = html`<td colspan="5" class="reason">${failures[i] ?? "–"}</td>`;
      return html`<tr><th scope="row" title=${keeps}>${name}</th>${scores[i] ? cells(scores[i]) : rest}</tr>`;
    });
    const gauges = {
      perimeter: t("in perimeter"),
      surfaceArea: t("in surface"),
      deformation: t("in deformation"),
    };
    const columns = [
      [solid ? t("Volume") : t("Area"), t("% gained")],
      [t("Energy"), t("worst residual")],
      [t("Mesh"), t("edge ratio")],
      [t("Time error"), gauges[problem ? gaugeOf(problem) : "perimeter"]],
      [t("Cost"), t("ms")],
    ].map(([name, help]) => html`<th scope="col">${name} <small>${help}</small></th>`);
    const unjudged = failures[list.length];
    return html`<table class="scores"><caption>${problem && describe(problem)}</caption><thead><tr><th scope="col">${t("Scheme")}</th>${columns}</tr></thead><tbody>${rows}</tbody></table>
      <p class="note">${t("Bold: kept to round-off. Only the error in time is measured, against a run of Crank–Nicolson with a quarter of the step. The mesh’s own error may be far larger.")}
        ${unjudged ? ` ${t("That run stopped.")} ${unjudged}` : null}
        ${scores.some((found) => found?.fellBack) ? ` ${t("* Some steps fell back to keeping the area alone.")}` : null}</p>
      ${this.actions(t("Run them all"))}`;
  }
}
