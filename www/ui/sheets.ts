// The View and Settings panels.

import { html } from "htm/preact";
import { resolveScenario } from "../../api/core.ts";
import { t } from "../base/labels.ts";
import { wordsForAuthor } from "../messages/trouble.ts";
import { KINDS, plotTitle } from "../plots/series.ts";
import { scenarioFile } from "../scenario/file.ts";
import { isSpatial } from "../scenario/geometry.ts";
import { compared, mainOf, type Scenarios, same, withScenario } from "../scenario/scenarios.ts";
import { withheldLayers } from "../scenario/spatial.ts";
import { LAYERS, PLOTS, type PlotName, withEntry } from "../scenario/view.ts";
import { groupsOf } from "../settings/apply.ts";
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
  const scenario = mainOf(scenarios);
  const spatial = isSpatial(scenario.domain);
  const withheld: string[] = withheldLayers(scenario);
  const layers = Object.entries({ ...LAYERS, ...(spatial && { nodes: t("Triangles") }) }).filter(
    ([name]) => !withheld.includes(name),
  );
  const offered = (Object.keys(PLOTS) as PlotName[]).filter((name) => {
    const { needs } = KINDS[name];
    return !needs || view.plots.includes(name) || scenarios.some((side) => side[needs]);
  });
  const plots = Object.fromEntries(offered.map((name) => [name, plotTitle(name, scenario)]));
  const setText = (on: boolean): void =>
    controller.setView({ ...controller.view, text: on ? "large" : "normal" });
  return html`
    ${checklist(t("Layers"), Object.fromEntries(layers), view.layers, (name, on) => controller.setView(withEntry(controller.view, "layers", name, on)))}
    ${spatial ? html`<p class="help">${t("Layers are drawn in a slice through the first drop. Streamlines and a step’s moves need a plane flow, and tracers a slice that no fluid crosses.")}</p>` : null}
    ${checklist(t("Plots"), plots, view.plots, (name, on) => controller.setView(withEntry(controller.view, "plots", name, on)))}
    <fieldset><legend>${t("Comparison")}</legend>
      ${checkbox(t("Compare two schemes"), scenarios.length > 1, (on) => controller.edit(on ? compared(scenario) : [scenario]))}
      ${scenarios.length > 1 ? checkbox(t("Overlay the outlines"), view.overlay, (overlay) => controller.setView({ ...controller.view, overlay })) : null}
    </fieldset>
    <fieldset><legend>${t("Lecture hall")}</legend><div class="checks">${checkbox(t("Large text"), view.text === "large", setText)}
      ${checkbox(t("Physics alone"), view.bare, (bare) => controller.setView({ ...controller.view, bare }))}
      ${checkbox(t("Follow the drop"), view.follow, (follow) => controller.setView({ ...controller.view, follow }))}</div></fieldset>
    <div class="setting"><span class="name">${t("Playback speed")}</span>${select(t("Playback speed"), choices, `${view.speed}x`, setSpeed)}</div>`;
}

function jsonEditor({ controller, root }: Context, scenarios: Scenarios): Part {
  const id = "sheet-json";
  const error = controller.trouble?.source === id ? wordsForAuthor(controller.trouble) : undefined;
  // What the reader types stays until the scenario changes, which gives a new field.
  const text = scenarioFile(mainOf(scenarios));
  const apply = (): void => {
    const { value } = root.getElementById(id) as HTMLTextAreaElement;
    controller.attempt(() => controller.load(withScenario(scenarios, resolveScenario(value))), id);
  };
  return html`<details class="fold"><summary>${t("Edit as JSON")}</summary>
    <textarea id=${id} aria-label=${t("Scenario as JSON")} rows="12" spellcheck=${false}
      key=${text} defaultValue=${text}></textarea>
    ${error ? html`<p class="error" role="alert">${error}</p>` : null}
    <div class="actions">${button(t("Apply"), apply)}</div>
  </details>`;
}

export function settingsSheet(context: Context, scenarios: Scenarios): Part {
  const { controller } = context;
  const several = mainOf(scenarios).drops.length > 1;
  const remove = (index: number): void => {
    const drops = mainOf(scenarios).drops.filter((_, i) => i !== index);
    controller.edit(scenarios.map((scenario) => ({ ...scenario, drops })));
  };
  const groups = groupsOf(controller).map(({ title, shown, settings, drop }) => {
    if (shown === "absent") return null;
    const rows = html`${settings.map((setting) => settingRow(context, setting, scenarios, "sheet"))}
      ${drop !== undefined && several ? html`<div class="actions">${button(t("Remove drop {n}", { n: drop + 1 }), () => remove(drop))}</div>` : null}`;
    return shown === "open"
      ? html`<fieldset key=${title}><legend>${title}</legend>${rows}</fieldset>`
      : html`<details key=${title} class="fold"><summary>${title}</summary>${rows}</details>`;
  });
  const limits = isSpatial(mainOf(scenarios).domain)
    ? html`<p class="help">${t("In three dimensions the fast solver needs a whole, uniform grid and no inertia. Drops start as ellipsoids and keep their triangles, so they cannot be pulled, drawn or adapted, and the rival methods are for curves only. Add drops in the JSON below.")}</p>`
    : null;
  return html`<div class="actions">${button(t("Undo"), () => controller.undo(), { idle: !controller.canUndo })}
      ${button(t("Undo all changes"), () => controller.restore(), { idle: same(controller.original, scenarios) })}</div>
    ${groups}${limits}${jsonEditor(context, scenarios)}`;
}
