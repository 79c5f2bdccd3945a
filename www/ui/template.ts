// The parts of a figure, in the order of the page. layout.css says where each goes.

import { html } from "htm/preact";
import { h } from "preact";
import { t } from "../base/labels.ts";
import { sceneKeys } from "../draw/legend.ts";
import { aspectOf, drawingsOf, type Scene } from "../draw/scene.ts";
import type { DrawableMoment } from "../run/history.ts";
import { summary } from "../run/readout.ts";
import { SHEET_TITLES, toolBar, transportBar } from "./bars.ts";
import type { Context, Part } from "./context.ts";
import { EmbedDialog } from "./embed-dialog.ts";
import { notices } from "./notices.ts";
import { caption, heads, readouts } from "./panels.ts";
import type { Plot } from "./plot.ts";
import { ShareSheet } from "./share.ts";
import { settingsSheet, viewSheet } from "./sheets.ts";
import type { Stage } from "./stage.ts";
import { button, legend } from "./widgets.ts";

function sidePanel(context: Context): Part {
  const { sheet: name } = context;
  const { spec, view } = context.controller;
  if (!name || !spec || !view.controls.includes(name)) return null;
  const content =
    name === "share"
      ? h(ShareSheet, { context, spec })
      : (name === "view" ? viewSheet : settingsSheet)(context, spec.scenarios);
  const close = (): void => context.toggle(name);
  const keydown = (event: KeyboardEvent): void => {
    if (event.key !== "Escape") return;
    event.stopPropagation();
    close();
  };
  return html`<div class="sheet" id="sheet" role="group" aria-label=${SHEET_TITLES[name]} tabIndex="-1" onKeyDown=${keydown}>
    <div class="sheet-head">${SHEET_TITLES[name]}${button(t("Close"), close, { icon: "close", kind: "bare" })}</div>
    <div class="sheet-body" key=${name}>${content}</div>
  </div>`;
}

function drawings(context: Context, moment: DrawableMoment, scene: Scene, stages: Stage[]): Part {
  const { controller, editor } = context;
  const { run, playback, view, scenarios = moment.epoch.scenarios } = controller;
  const summaries = scene.sides.map((_, side) => summary(moment, side));
  const canvases = drawingsOf(scene).map((sides, i) =>
    stages[i].render(scene, sides, sides.map((side) => summaries[side]).join(" ")),
  );
  const box = stages[0].frame?.box;
  const hint = editor.refusal ?? editor.hint;
  const checks = view.controls.includes("settings") && !view.bare;
  const unturn = (): void => controller.setView({ ...view, spin: 0, tilt: 0 });
  // Spoken when the run comes to rest, not at every step.
  const resting = !playback.playing && moment === run.head && moment.step > 0;
  return html`<div class="stages">
    <div class="row">${heads(context, scenarios)}</div>
    <div class="row canvases">${canvases}
      ${view.spin || view.tilt ? button(t("Reset the angle"), unturn, { icon: "replay", kind: "bare" }) : null}</div>
    <div class="row">${readouts(context, moment)}</div>
    <div class="foot">
      <div class="keys legend">${box && legend(sceneKeys(scene, box))}</div>
      ${(view.bare ? editor.refusal : editor.enabled || hint || checks) ? html`<p class="hint ${editor.tool}" aria-live="polite">${hint} ${checks && controller.canCheck ? button(t("Check this answer"), () => controller.startCheck()) : null}</p>` : null}
    </div>
    <p class="spoken" role="status">${resting ? summaries.join(" ") : ""}</p>
  </div>`;
}

/** `scene` is that of the moment on show, if there is one yet. */
export function template(
  context: Context,
  scene: Scene | undefined,
  stages: Stage[],
  plots: Plot[],
): Part {
  const { trouble, offer, cancelled, view, spec, run } = context.controller;
  const moment = run.shown;
  const count = scene ? drawingsOf(scene).length : 1;
  const waiting = !moment && !trouble && !offer && !cancelled;
  const aspect = scene ? count * aspectOf(scene) : 2;
  const kinds = {
    twin: count > 1,
    tall: aspect < 0.7,
    plotted: plots.length > 0,
    many: plots.length > 2,
  };
  const classes = Object.entries(kinds).flatMap(([name, is]) => (is ? name : []));
  const tools = toolBar(context);
  return html`<div class="frame">
    ${view.bare ? null : tools}${moment && caption(context, moment)}
    <div class="body ${classes.join(" ")}" style=${{ "--aspect": aspect, "--plots": plots.length }}>
      <div class="wish"></div>
      ${moment && scene && drawings(context, moment, scene, stages)}
      ${waiting ? html`<p class="stages help" role="status">${t("Starting the solver…")}</p>` : null}
      <div class="controls">${transportBar(context, view.bare ? tools : null)}${notices(context)}${sidePanel(context)}</div>
      ${moment && plots.length > 0 ? html`<div class="plots">${plots.map((plot) => plot.render(moment))}</div>` : null}
    </div>
  </div>${spec && context.embedding ? h(EmbedDialog, { context, spec }) : null}`;
}
