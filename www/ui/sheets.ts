// The View and Settings panels.

import { html, noChange, nothing } from "lit-html";
import { guard } from "lit-html/directives/guard.js";
import { live } from "lit-html/directives/live.js";
import { resolveScenario } from "../../api/core.ts";
import { scenarioFile } from "../export/text.ts";
import { mainOf, type Scenarios } from "../model/scenarios.ts";
import { LAYERS, PLOTS, withEntry } from "../model/view.ts";
import type { Context, Part } from "./context.ts";
import { settingRow } from "./fields.ts";
import { button, checkbox, checklist, select } from "./widgets.ts";

export function viewSheet({ controller }: Context, scenarios: Scenarios): Part {
  const { view } = controller;
  const speeds = [...new Set([0.25, 0.5, 1, 2, 4, 16, view.speed])].sort((a, b) => a - b);
  // Whole numbers as keys would be listed first.
  const choices = Object.fromEntries(speeds.map((speed) => [`${speed}x`, `${speed} ×`]));
  const setSpeed = (speed: string): void =>
    controller.setView({ ...view, speed: Number.parseFloat(speed) });
  return html`
    ${checklist("Layers", LAYERS, view.layers, (name, on) => controller.setView(withEntry(controller.view, "layers", name, on)))}
    ${checklist("Plots", PLOTS, view.plots, (name, on) => controller.setView(withEntry(controller.view, "plots", name, on)))}
    <fieldset><legend>Comparison</legend>
      ${checkbox("Compare two schemes", scenarios.length > 1, (on) => controller.compare(on))}
      ${scenarios.length > 1 ? checkbox("Overlay the outlines", view.overlay, (overlay) => controller.setView({ ...controller.view, overlay })) : nothing}
    </fieldset>
    <div class="setting"><span class="name">Playback speed</span>${select("Playback speed", choices, `${view.speed}x`, setSpeed)}</div>`;
}

function jsonEditor({ controller, root }: Context, scenarios: Scenarios): Part {
  const id = "sheet-json";
  const error = controller.trouble?.source === id ? controller.trouble.message : undefined;
  const apply = (): void => {
    const { value } = root.getElementById(id) as HTMLTextAreaElement;
    controller.attempt(() => controller.load(controller.withScenario(resolveScenario(value))), id);
  };
  return html`<details><summary>Edit as JSON</summary>
    <textarea id=${id} aria-label="Scenario as JSON" rows="12" spellcheck="false"
      .value=${error ? noChange : guard([scenarios], () => live(scenarioFile(mainOf(scenarios))))}></textarea>
    ${error ? html`<p class="error" role="alert">${error}</p>` : nothing}
    <div class="actions">${button("Apply", apply)}</div>
  </details>`;
}

export function settingsSheet(context: Context, scenarios: Scenarios): Part {
  const { controller } = context;
  const several = mainOf(scenarios).drops.length > 1;
  const groups = controller.groups.map(
    ({ title, settings, drop }) => html`<fieldset><legend>${title}</legend>
      ${settings.map((setting) => settingRow(context, setting, scenarios, "sheet"))}
      ${drop !== undefined && several ? html`<div class="actions">${button(`Remove drop ${drop + 1}`, () => controller.removeDrop(drop))}</div>` : nothing}
    </fieldset>`,
  );
  return html`${groups}${jsonEditor(context, scenarios)}
    <div class="actions">${button("Undo all changes", () => controller.restore(), { idle: controller.original === scenarios })}</div>`;
}
