// What surrounds the canvases: each side's name and readout, and each plot's title and legend.

import { html, nothing } from "lit-html";
import { lineKey } from "../draw/legend.ts";
import { sideLook } from "../draw/palette.ts";
import type { Scene } from "../draw/scene.ts";
import { isFallBack, PRESERVED, readoutAt, sideNames } from "../model/describe.ts";
import type { DrawableMoment } from "../model/history.ts";
import { formatNumber } from "../model/numbers.ts";
import type { Scenarios } from "../model/scenarios.ts";
import type { ControlName } from "../model/view.ts";
import { type Chart, chartKeys, isResidual } from "../plots/chart.ts";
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

/** Says what to look at, but only where that is true of the two sides and the plots on show. */
export function caption({ controller }: Context, scenarios: Scenarios): Part {
  const contrast = scenarios.map(({ preserve }) => preserve).join() === "none,both";
  const sentence = html`<p>The same drop, <span class="spare">computed</span> twice. Watch the plots: the
    <b class="compared">dashed</b> scheme misses the laws of energy and area<span class="spare"> at every step</span>; the
    <b class="main">solid</b> one keeps them<span class="spare"> to round-off</span>.</p>`;
  const apt = contrast && controller.view.plots.some(isResidual);
  return html`<div class="caption"><slot name="caption">${apt ? sentence : nothing}</slot></div>`;
}

export function heads(context: Context, scenarios: Scenarios): Part[] {
  const { controller, palette } = context;
  const offered = controller.groups
    .flatMap((group) => group.settings)
    .filter(
      ({ id }) =>
        (id === "scheme" || id === "preserve") &&
        controller.view.controls.includes(id as ControlName),
    );
  return sideNames(scenarios).map((name, side) => {
    const choices = offered.map((setting) => choice(context, setting, scenarios, side));
    return html`<div class="head">
      <span class="title">${glyph(lineKey(name, sideLook(palette, scenarios, side)))}${name}</span>
      ${choices.length > 0 ? html`<span class="method">${choices}</span>` : nothing}
    </div>`;
  });
}

export function readouts(moment: DrawableMoment): Part[] {
  return moment.epoch.scenarios.map((scenario, side, scenarios) => {
    const { label, value, roundOff } = readoutAt(moment, side);
    const report = moment.reports?.[side];
    const fellBack = report && isFallBack(report, scenario);
    const why =
      "Two multipliers have no solution when the drop is nearly a circle, so this step enforced less.";
    return html`<div class="readout">
      <b class=${side === scenarios.length - 1 ? "main" : "compared"}>${value}</b>
      <span class="tags">${label.toLowerCase()}
        ${roundOff ? html`<span class="good">round-off</span>` : nothing}
        ${fellBack ? html`<span class="warn" title=${why}>fall-back<span class="spare">: ${PRESERVED[report.enforced].toLowerCase()}</span></span>` : nothing}</span>
    </div>`;
  });
}

export function topSpeeds({ sides }: Scene): Part {
  if (!sides.every(({ fields }) => fields?.arrows || fields?.speed)) return nothing;
  const speeds = sides.map(({ fields }, side) => {
    const value = html`<b class="speed">${formatNumber(fields?.fastest ?? 0, 2)}</b>`;
    return sides.length > 1 ? html`${side ? "right" : "left"}${value}` : value;
  });
  return html`<span class="key">top speed ${speeds}</span>`;
}

export function plotCard(
  { controller: { runner, playback } }: Context,
  chart: Chart,
  plot: Plot,
  moment: DrawableMoment,
): Part {
  const under = (event: PointerEvent): DrawableMoment | undefined => {
    const time = plot.timeAt(event);
    // Beyond the newest step there is nothing to look back at.
    return time === undefined || time > (runner.history.head?.time ?? 0)
      ? undefined
      : runner.history.nearest(time);
  };
  const stay = (event: PointerEvent): void => {
    const chosen = under(event);
    if (!chosen) return;
    playback.pause();
    runner.seek(chosen);
  };
  return html`<div class="plot" data-plot=${chart.name}>
    <div class="plot-head"><span class="plot-title">${chart.title} <span class="aside">${PLOT_HELP[chart.name]}</span></span>
      <span class="keys">${legend(chartKeys(chart, moment))}</span></div>
    <div class="plot-body" role="img" aria-label=${`${chart.title} over time`} @click=${stay}
      @pointermove=${(event: PointerEvent) => runner.peek(under(event))}
      @pointerleave=${() => runner.peek(undefined)}>${plot.element}</div>
  </div>`;
}
