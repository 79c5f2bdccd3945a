// The tool bar above the drops and the transport bar below them.

import { html } from "htm/preact";
import { phrases, t } from "../base/labels.ts";
import { formatTime } from "../base/numbers.ts";
import { MAX_MOMENTS } from "../run/history.ts";
import { menuOf, presetLike } from "../scenario/presets.ts";
import { mainOf } from "../scenario/scenarios.ts";
import { STEPPING_KEYS } from "../scenario/schemes.ts";
import type { ControlName } from "../scenario/view.ts";
import { groupsOf } from "../settings/apply.ts";
import type { Context, Part, SheetName } from "./context.ts";
import { settingRow } from "./fields.ts";
import { button, select } from "./widgets.ts";

export const SHEET_TITLES: Record<SheetName, string> = phrases({
  view: "View",
  settings: "Settings",
  share: "Share",
});

function presetList({ controller }: Context): Part {
  const preset = (controller.scenarios && presetLike(mainOf(controller.scenarios))) ?? "";
  const choices = { ...(!preset && { "": t("Your own") }), ...menuOf(preset) };
  return select(t("Preset"), choices, preset, (name) => controller.choosePreset(name));
}

function editTools({ editor }: Context): Part {
  const tool = (name: "draw" | "add", label: string): Part => {
    const pressed = editor.tool === name;
    const toggle = (): void => {
      editor.tool = pressed ? "pull" : name;
    };
    return button(label, toggle, { icon: name, kind: "tool", pressed });
  };
  return html`${tool("draw", t("Draw"))}${tool("add", t("Add drop"))}`;
}

export function toolBar(context: Context): Part {
  const has = (name: ControlName): boolean => context.controller.view.controls.includes(name);
  const { bare } = context.controller.view;
  const sheets = (Object.keys(SHEET_TITLES) as SheetName[]).filter(
    (name) => has(name) && !(bare && name === "settings"),
  );
  if (!context.controller.spec || (!has("preset") && !has("edit") && sheets.length === 0))
    return null;
  const openers = sheets.map((name) =>
    button(SHEET_TITLES[name], () => context.toggle(name), {
      icon: name,
      kind: bare ? "bare" : "tool",
      expanded: context.sheet === name,
      id: `open-${name}`,
    }),
  );
  if (bare) return html`<span class="openers">${openers}</span>`;
  return html`<div class="tools">
    ${has("preset") ? presetList(context) : null}${context.editor.enabled ? editTools(context) : null}
    <span class="openers">${openers}</span>
  </div>`;
}

function playButtons({ controller }: Context): Part {
  const { playing, ended } = controller.playback;
  const { halted, current, head } = controller.run;
  const [label, icon] = playing
    ? ([t("Pause"), "pause"] as const)
    : ended
      ? ([t("Replay"), "replay"] as const)
      : ([t("Play"), "play"] as const);
  return html`${button(label, () => controller[icon](), { icon, kind: "bare primary" })}
    ${button(t("Step"), () => controller.step(), { icon: "step", kind: "bare", idle: halted && current === head })}
    ${button(t("Reset"), () => controller.reset(), { icon: "reset", kind: "bare" })}`;
}

function timeline({ controller }: Context, time: string): Part {
  const { run } = controller;
  const { moments, current, stepsLeft } = run;
  const newest = moments.length - 1;
  const index = current ? moments.lastIndexOf(current) : 0;
  const end = Math.max(1, newest, Math.min(newest + stepsLeft, MAX_MOMENTS));
  const scrub = (event: Event): void => {
    const wanted = (event.target as HTMLInputElement).valueAsNumber;
    controller.seek(run.drawableAt(wanted, wanted < index ? -1 : 1));
  };
  return html`<input type="range" class="timeline" aria-label=${t("Timeline")} min="0" max=${end} aria-valuetext=${t("time {time}", { time })}
    value=${String(index)} onInput=${scrub} />`;
}

function fullScreenButton({ root }: Context): Part {
  // An iPhone has no full screen for elements, and a frame needs its host's leave.
  if (!document.fullscreenEnabled) return null;
  const on = root.host.matches(":fullscreen");
  const toggle = (): void => {
    // A refusal leaves the figure as it is.
    (on ? document.exitFullscreen() : root.host.requestFullscreen()).catch(() => {});
  };
  const label = on ? t("Leave full screen") : t("Full screen");
  return button(label, toggle, { icon: on ? "shrink" : "expand", kind: "bare" });
}

export function transportBar(context: Context, openers: Part): Part {
  const { view, run, scenarios } = context.controller;
  const { shown } = run;
  if (!scenarios) return null;
  const has = (name: string): boolean => view.controls.includes(name as ControlName);
  const time = shown ? formatTime(shown.time, mainOf(shown.epoch.scenarios).dt) : "0";
  const inline = groupsOf(context.controller)
    .flatMap((group) => group.settings)
    .filter(({ id }) => has(id) && !STEPPING_KEYS.some((key) => key === id))
    .map((setting) => settingRow(context, setting, scenarios, "inline"));
  return html`<div class="transport">
    ${has("play") ? playButtons(context) : null}${has("timeline") ? timeline(context, time) : null}
    <span class="clock"><i>t</i> = <b>${time}</b> <span class="count">${t("step {step}", { step: shown?.step ?? 0 })}</span></span>
    ${openers}${has("play") ? fullScreenButton(context) : null}${inline}
  </div>`;
}
