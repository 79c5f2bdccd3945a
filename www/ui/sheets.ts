// The View and Settings panels.

import { html, noChange, nothing } from "lit-html";
import { guard } from "lit-html/directives/guard.js";
import { live } from "lit-html/directives/live.js";
import { resolveScenario } from "../../api/core.ts";
import { scenarioFile } from "../export/text.ts";
import { mainOf, type Problem } from "../model/problem.ts";
import { LAYERS, PLOTS, withEntry } from "../model/view.ts";
import type { Context, Part } from "./context.ts";
import { settingRow } from "./fields.ts";
import { button, checkbox, checklist, select } from "./widgets.ts";

export function viewSheet({ lab }: Context, problem: Problem): Part {
  const { view } = lab;
  const speeds = [...new Set([0.25, 0.5, 1, 2, 4, 16, view.speed])].sort((a, b) => a - b);
  // Whole numbers as keys would be listed first.
  const choices = Object.fromEntries(speeds.map((speed) => [`${speed}x`, `${speed} ×`]));
  const setSpeed = (speed: string): void =>
    lab.setView({ ...view, speed: Number.parseFloat(speed) });
  return html`
    ${checklist("Layers", LAYERS, view.layers, (name, on) => lab.setView(withEntry(lab.view, "layers", name, on)))}
    ${checklist("Plots", PLOTS, view.plots, (name, on) => lab.setView(withEntry(lab.view, "plots", name, on)))}
    <fieldset><legend>Comparison</legend>
      ${checkbox("Compare two schemes", problem.length > 1, (on) => lab.compare(on))}
      ${problem.length > 1 ? checkbox("Overlay the outlines", view.overlay, (overlay) => lab.setView({ ...lab.view, overlay })) : nothing}
    </fieldset>
    <div class="setting"><span class="name">Playback speed</span>${select("Playback speed", choices, `${view.speed}x`, setSpeed)}</div>`;
}

function jsonEditor({ lab, root }: Context, problem: Problem): Part {
  const id = "sheet-json";
  const error = lab.trouble?.source === id ? lab.trouble.message : undefined;
  const apply = (): void => {
    const { value } = root.getElementById(id) as HTMLTextAreaElement;
    lab.attempt(() => lab.load(lab.withScenario(resolveScenario(value))), id);
  };
  return html`<details><summary>Edit as JSON</summary>
    <textarea id=${id} aria-label="Scenario as JSON" rows="12" spellcheck="false"
      .value=${error ? noChange : guard([problem], () => live(scenarioFile(mainOf(problem))))}></textarea>
    ${error ? html`<p class="error" role="alert">${error}</p>` : nothing}
    <div class="actions">${button("Apply", apply)}</div>
  </details>`;
}

export function settingsSheet(context: Context, problem: Problem): Part {
  const { lab } = context;
  const several = mainOf(problem).drops.length > 1;
  const groups = lab.groups.map(
    ({ title, settings, drop }) => html`<fieldset><legend>${title}</legend>
      ${settings.map((setting) => settingRow(context, setting, problem, "sheet"))}
      ${drop !== undefined && several ? html`<div class="actions">${button(`Remove drop ${drop + 1}`, () => lab.removeDrop(drop))}</div>` : nothing}
    </fieldset>`,
  );
  return html`${groups}${jsonEditor(context, problem)}
    <div class="actions">${button("Undo all changes", () => lab.restore(), { idle: lab.original === problem })}</div>`;
}
