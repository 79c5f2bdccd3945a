// A setting as a row of controls.

import { html } from "htm/preact";
import { readNumber, type Scenario } from "../../api/core.ts";
import { t } from "../base/labels.ts";
import { clamp, formatField } from "../base/numbers.ts";
import { onSide, sideNames } from "../messages/names.ts";
import { wordsFor } from "../messages/trouble.ts";
import { mainOf, type Scenarios } from "../scenario/scenarios.ts";
import { set } from "../settings/apply.ts";
import type { Setting, Slider } from "../settings/setting.ts";
import type { Context, Part } from "./context.ts";
import { offer } from "./notices.ts";
import { select } from "./widgets.ts";

const NOTCHES = 40;

/** Whether a slider has moved since it was taken hold of. */
let dragging = false;
/** The field in which the reader has typed, and not yet entered, a new value for these scenarios. */
const typing = new WeakMap<Scenarios, string>();

function slider(name: string, value: number, range: Slider, slide: (value: number) => void): Part {
  const warp = range.log ? Math.log : Number;
  const [low, high] = [warp(range.min), warp(range.max)];
  const place = (of: number): number =>
    Math.round(clamp((warp(of) - low) / (high - low), 0, 1) * NOTCHES);
  const at = (notch: number): number => {
    const raw = low + (notch / NOTCHES) * (high - low);
    const exact = range.log ? Math.exp(raw) : raw;
    return range.snap?.(exact) ?? Number(exact.toPrecision(2));
  };
  const input = (event: Event): void => {
    let notch = (event.target as HTMLInputElement).valueAsNumber;
    // Where several notches snap to one value, an arrow key must still get to the next.
    const direction = notch - place(value);
    while (Math.abs(direction) === 1 && at(notch) === value && notch > 0 && notch < NOTCHES)
      notch += direction;
    slide(at(notch));
    dragging = true;
  };
  const release = (): void => {
    dragging = false;
  };
  return html`<input type="range" min="0" max=${NOTCHES} aria-label=${name} aria-valuetext=${formatField(value)}
    value=${String(place(value))} onInput=${input} onChange=${release} onPointerDown=${release} />`;
}

function numberField(
  { controller }: Context,
  setting: Setting,
  scenarios: Scenarios,
  id: string,
  name: string,
  value: number,
): Part {
  const refused = controller.trouble?.source === id;
  // What the reader is typing, or typed wrongly, stays for them to finish.
  const theirs = refused || typing.get(scenarios) === id;
  const change = (event: Event): void => {
    const text = (event.target as HTMLInputElement).value;
    typing.delete(scenarios);
    controller.attempt(
      () => set(controller, setting, readNumber(text, setting.label), undefined, id),
      id,
    );
  };
  return html`<input type="text" class="number" id=${id} aria-label=${name} autocomplete="off" spellcheck=${false}
    aria-invalid=${refused} aria-describedby=${`${id}-note`}
    value=${theirs ? undefined : formatField(value, setting.id === "resolution")} onChange=${change}
    onInput=${() => typing.set(scenarios, id)} onBlur=${() => typing.delete(scenarios)} />`;
}

/** A list or a switch for one side, or for all. */
export function choice(
  { controller }: Context,
  setting: Setting,
  scenarios: Scenarios,
  side?: number,
  id?: string,
): Part {
  const value = setting.get(scenarios[side ?? scenarios.length - 1]);
  const name = onSide(setting.label, side, scenarios);
  if (setting.choices) {
    return select(name, setting.choices, String(value), (chosen) =>
      set(controller, setting, chosen, side, id),
    );
  }
  const change = (event: Event): void =>
    set(controller, setting, (event.target as HTMLInputElement).checked, side, id);
  return html`<input type="checkbox" role="switch" aria-label=${name} checked=${!!value} onChange=${change} />`;
}

/** What a side's choice means. */
export function about(setting: Setting, scenario: Scenario): Part {
  const line = setting.about?.(scenario);
  return line ? html`<p class="help about">${line}</p>` : null;
}

/** `place` keeps ids apart when a setting shows both under the figure and in the panel. */
export function settingRow(
  context: Context,
  setting: Setting,
  scenarios: Scenarios,
  place: "inline" | "sheet",
): Part {
  const { controller } = context;
  const id = `${place}-${setting.id}`;
  const value = setting.get(mainOf(scenarios));
  const name = setting.symbol ? `${setting.label} ${setting.symbol}` : setting.label;
  let controls: Part;
  if (typeof value === "number") {
    const slide = (chosen: number): void =>
      set(controller, setting, chosen, undefined, id, dragging);
    controls = html`${setting.slider ? slider(name, value, setting.slider, slide) : null}
      ${numberField(context, setting, scenarios, id, name, value)}`;
  } else if (setting.perSide && scenarios.length > 1) {
    const names = sideNames(scenarios);
    controls = html`<div class="both ${setting.about ? "told" : ""}">${names.map(
      (title, side) =>
        html`<div title=${title}><small>${side ? t("right") : t("left")}</small>${choice(context, setting, scenarios, side, id)}${about(setting, scenarios[side])}</div>`,
    )}</div>`;
  } else {
    controls = html`${choice(context, setting, scenarios, undefined, id)}${about(setting, mainOf(scenarios))}`;
  }
  const { trouble } = controller;
  const error =
    trouble?.source === id
      ? html`<p class="error" role="alert">${wordsFor(trouble)}</p>${offer(controller, trouble.remedy)}`
      : undefined;
  const help = place === "sheet" && setting.help ? html`<p class="help">${setting.help}</p>` : null;
  return html`<div class="setting">
    <span class="name">${setting.label} <i>${setting.symbol}</i></span>${controls}
    <div class="note" id=${`${id}-note`}>${error ?? help}</div>
  </div>`;
}
