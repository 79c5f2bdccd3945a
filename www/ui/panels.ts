// The words around the drawings: the caption, and each side's name and readout.

import { html } from "htm/preact";
import { t } from "../base/labels.ts";
import { formatTime } from "../base/numbers.ts";
import { lineKey } from "../draw/legend.ts";
import { sideLook } from "../draw/palette.ts";
import { sideNames } from "../messages/names.ts";
import type { DrawableMoment } from "../run/history.ts";
import { guide, readoutAt, verdict } from "../run/readout.ts";
import { comparison, type Scenarios } from "../scenario/scenarios.ts";
import { STEPPING_KEYS } from "../scenario/schemes.ts";
import type { ControlName } from "../scenario/view.ts";
import { groupsOf } from "../settings/apply.ts";
import type { Context, Part } from "./context.ts";
import { about, choice } from "./fields.ts";
import { glyph } from "./widgets.ts";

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
    return html`<div class="head">
      <span class="title">${glyph(lineKey(name, sideLook(palette, scenarios, side)))} ${title}</span>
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
      <span>${label}${roundOff && moment.step > start.step ? html`<span class="spare">, ${t("beyond rounding")}</span>` : null}</span>
        ${splits.length === 0 ? null : html`<b>${t("split at t = {time}", { time: formatTime(splits[0], dt) })}</b>`}
    </div>`;
  });
}
