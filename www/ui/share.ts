// The Share panel: the link, and everything that can be saved.

import { html } from "htm/preact";
import { useEffect, useState } from "preact/hooks";
import type { State } from "../../api/core.ts";
import { outlinesCsv, outlinesVtk, surfacesObj } from "../../api/writers.ts";
import { toFailure } from "../base/failure.ts";
import { t } from "../base/labels.ts";
import { download } from "../browser/download.ts";
import { isLocal } from "../browser/local.ts";
import { figurePng, figureSvg } from "../export/figure.ts";
import { FilmJob } from "../export/film.ts";
import { historyCsv } from "../export/text.ts";
import { linkPromise } from "../run/readout.ts";
import { figureFile } from "../scenario/file.ts";
import { isSpatial } from "../scenario/geometry.ts";
import { encodeLink, type FigureSpec } from "../scenario/link.ts";
import { mainOf } from "../scenario/scenarios.ts";
import { SolverClient } from "../solver/client.ts";
import type { SolverFile } from "../solver/protocol.ts";
import type { Context, Part } from "./context.ts";
import { openFile } from "./open.ts";
import { button, help, useCopy } from "./widgets.ts";

export interface Sharing {
  context: Context;
  spec: FigureSpec;
}

/** The fragment of the link to `spec`, once it has been compressed. */
export function useFragment({ scenarios, view }: FigureSpec): string | undefined {
  const [made, setMade] = useState<FigureSpec & { fragment: string }>();
  const current = made?.scenarios === scenarios && made.view === view;
  useEffect(() => {
    if (!current)
      void encodeLink({ scenarios, view }).then((fragment) =>
        setMade({ scenarios, view, fragment }),
      );
  }, [scenarios, view, made]);
  return current ? made.fragment : undefined;
}

export function ShareSheet({ context, spec }: Sharing): Part {
  const { controller, palette, root } = context;
  const { shown, head, moments } = controller.run;
  const fragment = useFragment(spec);
  const link = fragment ? `${context.linkBase()}#${fragment}` : "";
  const [field, copy] = useCopy(t("Copy link"), link);
  const [saving, setSaving] = useState<string>();

  const open = async ({ target }: Event): Promise<void> => {
    const input = target as HTMLInputElement;
    if (input.files?.[0]) await openFile(context, input.files[0]);
    input.value = "";
  };
  const save = (
    label: string,
    name: string,
    make: (state: State) => BlobPart | Promise<BlobPart>,
  ): Part => {
    const press = async (): Promise<void> => {
      setSaving(name);
      try {
        if (shown) download(name, await make(mainOf(shown.states)));
      } catch (error) {
        controller.report(toFailure(error));
      }
      setSaving(undefined);
    };
    return button(label, press, { idle: !shown || saving === name });
  };
  /** In a worker of its own, so that the run goes on meanwhile. */
  const solved = (label: string, file: SolverFile, ending: string): Part => {
    const from = shown && controller.run.originOf(shown)?.at(-1);
    if (!from) return button(label, () => {}, { idle: true });
    return save(label, `${file}.${ending}`, async () => {
      const client = new SolverClient();
      return (await client.call("write", [{ from, file }]).finally(() => client.close()))[0];
    });
  };
  const film = (): void => {
    context.film?.stop();
    context.film = new FilmJob(controller, palette, () => context.invalidate());
  };
  const embed = (): void => {
    context.embedding = true;
  };
  const spatial = isSpatial(mainOf(spec.scenarios).domain);
  const shapes = spatial
    ? html`${save(t("Surface as CSV"), "surface.csv", outlinesCsv)}${save(t("Surface as VTK"), "surface.vtk", outlinesVtk)}
        ${save(t("Surface as OBJ"), "surface.obj", surfacesObj)}`
    : html`${save(t("Outline as CSV"), "outline.csv", outlinesCsv)}${save(t("Outline as VTK"), "outline.vtk", outlinesVtk)}`;
  // A frame sandboxed without allow-downloads drops them silently, and only its origin gives it away.
  const sandboxed = window.origin === "null" && location.protocol !== "file:";
  return html`
    <fieldset><legend>${t("Link")}</legend>${help(linkPromise(shown))}
      <input type="text" id="link" aria-label=${t("Link")} readOnly value=${link} ref=${field} />
      ${help(isLocal(link) && t("This address is local, so others cannot open the link."))}
      <div class="actions">${button(t("Embed…"), embed)}${copy}</div>
    </fieldset>
    <fieldset><legend>${t("Files")}</legend>
      ${help(t("Open a scenario, or an outline as a table of x and y. You can also drop the file on the figure."))}
      <div class="actions">${save(t("Save scenario"), "scenario.json", () => figureFile(spec))}
        ${button(t("Open…"), () => root.getElementById("file")?.click())}</div>
      <input type="file" id="file" hidden onChange=${open} />
    </fieldset>
    <fieldset><legend>${t("Results")}</legend>${help(t("Every step at full precision, or the figure as it stands."))}
      <div class="actions">${save("CSV", "history.csv", () => historyCsv(moments))}
        ${save("PNG", "figure.png", () => figurePng(controller, palette, "page"))}
        ${save("SVG", "figure.svg", () => figureSvg(controller, palette))}</div>
      ${help(sandboxed && t("If nothing is saved, this frame forbids downloads. Open the link in a tab."))}
    </fieldset>
    <fieldset><legend>${t("For a slide")}</legend>
      ${help(t("In 16:9. The film has a frame for each step so far, so play the run first."))}
      <div class="actions">${save(t("Save still"), "slide.png", () => figurePng(controller, palette, "slide"))}
        ${button(t("Save film"), film, { idle: !head?.step })}</div>
    </fieldset>
    <fieldset><legend>${t("This moment")}</legend>
      ${help(t("For a spreadsheet, or for ParaView. In a comparison, the run on the right."))}
      <div class="actions">${shapes}${solved(t("Fields as VTK"), "fields", "vtk")}</div>
    </fieldset>
    <details hidden=${spatial}><summary>${t("This step’s linear system")}</summary>
      ${help(t("Matrix Market files. Solve the Stokes matrix with the load; the coupling matrix turns your solution into the fluxes."))}
      <div class="actions">${solved(t("Stokes matrix"), "stokes", "mtx")}${solved(t("Load"), "load", "mtx")}
        ${solved(t("Coupling matrix"), "coupling", "mtx")}${solved(t("Fluxes"), "flux", "mtx")}
        ${solved(t("Unknowns"), "unknowns", "csv")}</div>
    </details>
    ${help(spatial && t("In three dimensions no matrix is assembled, so there is no linear system to save."))}`;
}
