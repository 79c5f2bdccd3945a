import { html } from "htm/preact";
import type { VNode } from "preact";
import type { Scenario } from "../../../api/core.ts";
import { t } from "../../../www/base/labels.ts";
import { formatNumber } from "../../../www/base/numbers.ts";
import { BGN, schemes } from "../../../www/scenario/schemes.ts";
import { elementLoaded } from "../loading.ts";
import { RunsPanel } from "./panel.ts";
import { reference, type Score, score } from "./scores.ts";

/** A law that holds to this share is marked as kept. */
const KEPT = 1e-12;
/** What a reader does, or the figure says, when its problem may have changed. */
const STIRRINGS = ["stokes-step", "pointerup", "keyup", "input", "drop"];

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

/**
 * `<stokes-scoreboard>`: every scheme on one problem. That is the scenario of its `plan`, or else
 * whatever the page's figure holds.
 */
export class StokesScoreboard extends RunsPanel {
  #problem: Scenario | undefined = JSON.parse(this.getAttribute("plan") ?? "{}").scenario;
  #following = new AbortController();

  override connectedCallback(): void {
    const lab = !this.hasAttribute("plan") && document.querySelector("stokes-lab");
    if (lab) this.autoplay = false;
    super.connectedCallback();
    if (!lab) return;
    const follow = async (): Promise<void> => {
      if (!this.closest("details")?.open || !(await elementLoaded)) return;
      // The figure acts on an event after it has passed here.
      await new Promise((resolve) => setTimeout(resolve));
      if (!lab.playing || !this.#problem) await lab.ready;
      this.#pose(lab.scenario ?? undefined);
    };
    this.#following = new AbortController();
    const options = { signal: this.#following.signal, capture: true };
    for (const type of STIRRINGS) lab.addEventListener(type, follow, options);
    this.closest("details")?.addEventListener("toggle", follow, options);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#following.abort();
  }

  /** The scores of another problem must not stay on show. */
  #pose(problem: Scenario | undefined): void {
    const key = (given: Scenario | undefined): string =>
      JSON.stringify(given && { ...given, ...BGN });
    if (key(problem) === key(this.#problem)) return;
    this.#problem = problem;
    this.cancel();
    this.forget();
    this.update();
  }

  protected runs(): Scenario[] {
    const problem = this.#problem;
    if (!problem) return [];
    return [...schemes().map(({ changes }) => ({ ...problem, ...changes })), reference(problem)];
  }

  protected view(): VNode {
    const runs = this.runs();
    const solid = this.#problem && this.#problem.domain.geometry !== "planar";
    const list = schemes(solid);
    const scores = list.map((_, i) => runs[i] && score(runs[i], this.outcomes));
    const failures = runs.map((run) => {
      const outcome = this.outcomes(run);
      return outcome && "failure" in outcome ? outcome.failure : undefined;
    });
    const rows = list.map(({ name, keeps }, i) => {
      const rest = html`<td colspan="5" class="reason">${failures[i] ?? "–"}</td>`;
      return html`<tr><th scope="row" title=${keeps}>${name}</th>${scores[i] ? cells(scores[i]) : rest}</tr>`;
    });
    const columns = [
      [solid ? t("Volume") : t("Area"), t("% gained")],
      [t("Energy"), t("worst residual")],
      [t("Mesh"), t("edge ratio")],
      [t("Error"), t("in perimeter")],
      [t("Cost"), t("ms")],
    ].map(([name, help]) => html`<th scope="col">${name} <small>${help}</small></th>`);
    const unjudged = failures[list.length];
    return html`<table><thead><tr><th scope="col">${t("Scheme")}</th>${columns}</tr></thead><tbody>${rows}</tbody></table>
      <p class="note">${t("Bold: kept to round-off. The error is against Crank–Nicolson with a quarter of the step, on the same mesh.")}
        ${unjudged ? ` ${t("That run stopped.")} ${unjudged}` : null}
        ${scores.some((found) => found?.fellBack) ? ` ${t("* Some steps fell back to keeping the area alone.")}` : null}</p>
      ${this.actions(t("Run them all"))}`;
  }
}
