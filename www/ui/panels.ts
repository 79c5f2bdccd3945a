// What surrounds the canvases: the caption, each side's name and readout, and each plot's title and legend.

import { html, nothing } from "lit-html";
import { t } from "../base/labels.ts";
import { formatNumber, formatTime } from "../base/numbers.ts";
import { lineKey } from "../draw/legend.ts";
import { sideLook } from "../draw/palette.ts";
import type { Scene } from "../draw/scene.ts";
import { sideNames } from "../messages/names.ts";
import { type Chart, chartKeys } from "../plots/chart.ts";
import type { Plot } from "../plots/plot.ts";
import type { DrawableMoment } from "../run/history.ts";
import { guide, readoutAt, verdict } from "../run/readout.ts";
import type { Scenarios } from "../scenario/scenarios.ts";
import type { ControlName } from "../scenario/view.ts";
import { groupsOf } from "../settings/apply.ts";
import type { Context, Part } from "./context.ts";
import { choice } from "./fields.ts";
import { glyph, legend } from "./widgets.ts";

function colorOf({ palette }: Context, scenarios: Scenarios, side: number): string {
  return `color:${sideLook(palette, scenarios, side).color}`;
}

export function caption(context: Context, moment: DrawableMoment): Part {
  const { view, original } = context.controller;
  const { scenarios } = moment.epoch;
  const pieces = verdict(moment)
    ?.split(/[[\]]/)
    .map((piece, i) =>
      i % 2
        ? html`<b .style=${colorOf(context, scenarios, Math.min(1, (i - 1) / 2))}>${piece}</b>`
        : piece,
    );
  // Without the menu, the host's own text says what the figure is about.
  const advice = guide(scenarios, original, view.controls.includes("preset"));
  return html`<div class="caption"><slot name="caption">${pieces ? html`<p class="verdict">${pieces}</p>` : nothing}${advice ? html`<p class="guide">${advice}</p>` : nothing}</slot></div>`;
}

export function heads(context: Context, scenarios: Scenarios): Part[] {
  const { controller, palette } = context;
  const offered = groupsOf(controller)
    .flatMap((group) => group.settings)
    .filter(
      ({ id }) =>
        (id === "scheme" || id === "preserve") &&
        controller.view.controls.includes(id as ControlName),
    );
  return sideNames(scenarios, offered.length > 0 ? "full" : "plain").map((name, side) => {
    const choices = offered.map((setting) => choice(context, setting, scenarios, side));
    return html`<div class="head at${side}">
      <span class="title">${glyph(lineKey(name, sideLook(palette, scenarios, side)))}${name}</span>
      ${choices.length > 0 ? html`<span class="method">${choices}</span>` : nothing}
    </div>`;
  });
}

export function readouts(context: Context, moment: DrawableMoment): Part[] {
  return moment.epoch.scenarios.map(({ dt }, side, scenarios) => {
    const { label, value, roundOff } = readoutAt(moment, side);
    const { splitAt, start } = moment.tallies[side];
    return html`<div class="readout at${side}">
      <b .style=${colorOf(context, scenarios, side)}>${value}</b>
      <span class="tags"><span>${roundOff && moment.step > start.step ? t("{measure}, to round-off", { measure: label }) : label}</span>
        ${splitAt === undefined ? nothing : html`<b>${t("split at t = {time}", { time: formatTime(splitAt, dt) })}</b>`}</span>
    </div>`;
  });
}

export function topSpeeds({ sides }: Scene): Part {
  if (!sides.every(({ fields }) => fields?.arrows || fields?.speed)) return nothing;
  const speeds = sides.map(({ fields, look }) => {
    const value = html`<b class="speed">${formatNumber(fields?.fastest ?? 0, 2)}</b>`;
    return sides.length > 1 ? html`${glyph(lineKey("", look))}${value}` : value;
  });
  return html`<span class="key">${t("top speed")} ${speeds}</span>`;
}

export function plotCard(
  { controller }: Context,
  chart: Chart,
  plot: Plot,
  moment: DrawableMoment,
): Part {
  const under = (event: PointerEvent): DrawableMoment | undefined => {
    const time = plot.timeAt(event);
    // Beyond the newest step there is nothing to look back at.
    return time === undefined || time > (controller.run.head?.time ?? 0)
      ? undefined
      : controller.run.nearest(time);
  };
  const stay = (event: PointerEvent): void => {
    const chosen = under(event);
    if (chosen) controller.seek(chosen);
  };
  return html`<div class="plot" data-plot=${chart.name}>
    <div class="plot-head"><span class="plot-title">${chart.title} <span class="aside">${chart.help}</span></span>
      <span class="keys">${legend(chartKeys(chart, moment))}</span></div>
    <div class="plot-body" role="img" aria-label=${t("{plot} over time", { plot: chart.title })} @click=${stay}
      @pointermove=${(event: PointerEvent) => controller.peek(under(event))}
      @pointerleave=${() => controller.peek(undefined)}>${plot.canvas}</div>
  </div>`;
}
