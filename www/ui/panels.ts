// What surrounds the canvases: each side's name and readout, and each plot's title and legend.

import { html, nothing } from "lit-html";
import { lineKey } from "../draw/legend.ts";
import { sideLook } from "../draw/palette.ts";
import { isFallBack, PRESERVED, readoutAt, sideNames } from "../model/describe.ts";
import type { DrawableMoment } from "../model/history.ts";
import type { Problem } from "../model/problem.ts";
import type { ControlName } from "../model/view.ts";
import { type Chart, chartKeys } from "../plots/chart.ts";
import type { Plot } from "../plots/plot.ts";
import type { Context, Part } from "./context.ts";
import { choice } from "./fields.ts";
import { glyph, legend } from "./widgets.ts";

export const PLOT_HELP: Record<Chart["name"], string> = {
  "energy-residual": "error in the energy law, each step",
  "volume-residual": "error in the area law, each step",
  energy: "surface tension × length",
  "volume-drift": "per cent gained since the start",
  multipliers: "how hard each law is enforced",
  budget: "total = surface + dissipated − work",
};

export function caption(problem: Problem): Part {
  const text = html`The same drop, computed twice with the same time step.
    A scheme that <b>preserves</b> a law keeps its residual down in the green round-off band.`;
  return html`<div class="caption"><slot name="caption">${problem.length > 1 ? html`<p>${text}</p>` : nothing}</slot></div>`;
}

export function heads(context: Context, problem: Problem): Part[] {
  const { lab, palette } = context;
  const offered = lab.groups
    .flatMap((group) => group.settings)
    .filter(
      ({ id }) =>
        (id === "scheme" || id === "preserve") && lab.view.controls.includes(id as ControlName),
    );
  return sideNames(problem).map((name, side) => {
    const choices = offered.map((setting) => choice(context, setting, problem, side));
    return html`<div class="head">
      <span class="title">${glyph(lineKey(name, sideLook(palette, side, problem.length)))}${name}</span>
      ${choices.length > 0 ? html`<span class="method">${choices}</span>` : nothing}
    </div>`;
  });
}

export function readouts(moment: DrawableMoment): Part[] {
  return moment.epoch.problem.map((scenario, side, problem) => {
    const { label, value, roundOff } = readoutAt(moment, side);
    const report = moment.reports?.[side];
    const fellBack = report && isFallBack(report, scenario);
    const why =
      "Two multipliers have no solution when the drop is nearly a circle, so this step enforced less.";
    return html`<div class="readout ${side === problem.length - 1 ? "main" : "compared"}">
      <span>${label}</span><b>${value}</b>
      <span class="tags">${roundOff ? html`<span class="tag good">round-off</span>` : nothing}
        ${fellBack ? html`<span class="tag warn" title=${why}>fall-back: ${PRESERVED[report.enforced].toLowerCase()}</span>` : nothing}</span>
    </div>`;
  });
}

export function plotCard(
  { lab: { session, player } }: Context,
  chart: Chart,
  plot: Plot,
  moment: DrawableMoment,
): Part {
  const under = (event: PointerEvent): DrawableMoment | undefined => {
    const time = plot.timeAt(event);
    // Beyond the newest step there is nothing to look back at.
    return time === undefined || time > (session.history.head?.time ?? 0)
      ? undefined
      : session.history.nearest(time);
  };
  const stay = (event: PointerEvent): void => {
    const chosen = under(event);
    if (!chosen) return;
    player.pause();
    session.seek(chosen);
  };
  return html`<div class="plot" data-plot=${chart.name}>
    <div class="plot-head"><span class="title">${chart.title} <span>${PLOT_HELP[chart.name]}</span></span>
      <span class="keys">${legend(chartKeys(chart, moment))}</span></div>
    <div class="plot-body" role="img" aria-label=${`${chart.title} over time`} @click=${stay}
      @pointermove=${(event: PointerEvent) => session.peek(under(event))}
      @pointerleave=${() => session.peek(undefined)}>${plot.element}</div>
  </div>`;
}
