// What surrounds the canvases: the caption, each side's name and readout, and each plot's title and legend.

import { html } from "htm/preact";
import { t } from "../base/labels.ts";
import { formatNumber, formatTime } from "../base/numbers.ts";
import { lineKey } from "../draw/legend.ts";
import { sideLook } from "../draw/palette.ts";
import type { Scene } from "../draw/scene.ts";
import { sideNames } from "../messages/names.ts";
import { type Chart, chartKeys } from "../plots/chart.ts";
import type { Plot } from "../plots/plot.ts";
import { KINDS } from "../plots/series.ts";
import type { DrawableMoment } from "../run/history.ts";
import { guide, readoutAt, verdict } from "../run/readout.ts";
import { isSpatial } from "../scenario/geometry.ts";
import { comparison, type Scenarios } from "../scenario/scenarios.ts";
import { STEPPING_KEYS } from "../scenario/schemes.ts";
import type { ControlName } from "../scenario/view.ts";
import { groupsOf } from "../settings/apply.ts";
import type { Fields } from "../solver/protocol.ts";
import type { Context, Part } from "./context.ts";
import { about, choice } from "./fields.ts";
import { glyph, holding, legend } from "./widgets.ts";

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
        ? html`<b style=${colorOf(context, scenarios, Math.min(1, (i - 1) / 2))}>${piece}</b>`
        : piece,
    );
  // Without the menu, the host's own text says what the figure is about.
  const advice = guide(scenarios, original, view.controls.includes("preset"));
  return html`<div class="caption"><slot name="caption">${pieces ? html`<p class="verdict">${pieces}</p>` : null}${advice ? html`<p class="guide">${advice}</p>` : null}</slot></div>`;
}

export function heads(context: Context, scenarios: Scenarios): Part[] {
  const { controller, palette } = context;
  const stepping = (key: string): boolean => STEPPING_KEYS.some((known) => known === key);
  const offered = groupsOf(controller)
    .flatMap((group) => group.settings)
    .filter(({ id }) => stepping(id) && controller.view.controls.includes(id as ControlName));
  // The list's own entry is the side's name, unless something else sets the sides apart.
  const listed =
    offered[0]?.id === "method" && Object.keys(comparison(scenarios) ?? {}).every(stepping);
  return sideNames(scenarios, offered.length > 0 ? "full" : "plain").map((name, side) => {
    const choices = offered.map((setting) => choice(context, setting, scenarios, side));
    const title = listed ? choices.shift() : name;
    return html`<div class="head at${side}">
      <span class="title">${glyph(lineKey(name, sideLook(palette, scenarios, side)))}${title}</span>
      ${choices.length > 0 ? html`<span class="method">${choices}</span>` : null}
      ${offered.map((setting) => about(setting, scenarios[side]))}
    </div>`;
  });
}

export function readouts(context: Context, moment: DrawableMoment): Part[] {
  return moment.epoch.scenarios.map(({ dt }, side, scenarios) => {
    const { label, value, roundOff } = readoutAt(moment, side);
    const { splits, start } = moment.tallies[side];
    return html`<div class="readout at${side}">
      <b style=${colorOf(context, scenarios, side)}>${value}</b>
      <span class="tags"><span>${label}${roundOff && moment.step > start.step ? html`<span class="spare">, ${t("beyond rounding")}</span>` : null}</span>
        ${splits.length === 0 ? null : html`<b>${t("split at t = {time}", { time: formatTime(splits[0], dt) })}</b>`}</span>
    </div>`;
  });
}

/** What the solver measured in the fields on show, with a value for each side. */
export function gauges({ sides }: Scene): Part[] {
  const gauge = (label: string, digits: number, read: (fields: Fields) => number | undefined) => {
    const values = sides.map(({ fields }) => fields && read(fields));
    if (values.includes(undefined)) return null;
    const shown = sides.map(({ look }, side) => {
      const value = html`<b class="speed">${formatNumber(values[side] ?? 0, digits)}</b>`;
      return sides.length > 1 ? html`${glyph(lineKey("", look))}${value}` : value;
    });
    return html`<span class="key gauge">${label} ${shown}</span>`;
  };
  // Where walls move, the top speed is little more than theirs.
  const still = sides.every(({ domain }) => domain.walls === "no-slip");
  return [
    gauge(isSpatial(sides[0].domain) ? t("top speed in the slice") : t("top speed"), 2, (seen) =>
      still && (seen.arrows || seen.speed) ? seen.fastest : undefined,
    ),
    gauge(t("pressure jump"), 4, ({ jump }) => jump),
  ];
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
  // Each curve is a side, which has the same colour and dashes under its drop.
  const paired = KINDS[chart.name].read && chart.series.length === 2 && !chart.runLabel;
  return html`<div class="plot ${paired ? "paired" : ""} ${KINDS[chart.name].scale}" data-plot=${chart.name}>
    <div class="plot-head"><span class="plot-title">${chart.title} <span class="aside">${chart.help}</span></span>
      <span class="keys">${legend(chartKeys(chart, moment))}</span></div>
    <div class="plot-body" role="img" aria-label=${t("{plot} over time", { plot: chart.title })} onClick=${stay}
      onPointerMove=${(event: PointerEvent) => controller.peek(under(event))}
      onPointerLeave=${() => controller.peek(undefined)} ref=${holding(plot.canvas)}></div>
  </div>`;
}
