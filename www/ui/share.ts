import { html } from "htm/preact";
import type { State } from "../../api/core.ts";
import { outlinesCsv, outlinesVtk, surfacesObj } from "../../api/writers.ts";
import { toFailure } from "../base/failure.ts";
import { t } from "../base/labels.ts";
import { download } from "../browser/download.ts";
import { isLocal } from "../browser/local.ts";
import { figurePng, figureSvg } from "../export/figure.ts";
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
import { SlideFiles } from "./slides.ts";
import { button, copy } from "./widgets.ts";

/** The link fragment of the newest set-up asked about; compression cannot be awaited in a template. */
export class LinkCache {
  #spec: FigureSpec | undefined;
  #fragment: string | undefined;

  get(spec: FigureSpec, ready: () => void): string | undefined {
    if (spec.scenarios !== this.#spec?.scenarios || spec.view !== this.#spec.view) {
      this.#spec = spec;
      this.#fragment = undefined;
      void encodeLink(spec).then((fragment) => {
        if (this.#spec !== spec) return;
        this.#fragment = fragment;
        ready();
      });
    }
    return this.#fragment;
  }
}

/** The Share panel. */
export class ShareSheet {
  readonly #context: Context;
  readonly #links = new LinkCache();
  readonly #slides: SlideFiles;
  #copied: { link?: string; status?: string } = {};
  #writing = false;

  constructor(context: Context) {
    this.#context = context;
    this.#slides = new SlideFiles(context);
  }

  render(spec: FigureSpec, embed: () => void): Part {
    const context = this.#context;
    const { controller, root } = context;
    const fragment = this.#links.get(spec, () => context.invalidate());
    const link = fragment ? `${context.linkBase()}#${fragment}` : "";
    const copyLink = async (): Promise<void> => {
      this.#copied = { link, status: await copy(root.getElementById("link") as HTMLInputElement) };
      context.invalidate();
    };
    const open = async ({ target }: Event): Promise<void> => {
      const input = target as HTMLInputElement;
      if (input.files?.[0]) await openFile(context, input.files[0]);
      input.value = "";
    };
    const { shown, moments } = controller.run;
    const { palette, editor } = context;
    const save = (
      label: string,
      name: string,
      make: (state: State) => BlobPart | Promise<BlobPart>,
    ): Part =>
      button(label, async () => shown && download(name, await make(mainOf(shown.states))), {
        idle: !shown,
      });
    const solved = (label: string, file: SolverFile, ending: string): Part =>
      button(label, () => this.#write(file, `${file}.${ending}`), {
        idle: !shown || this.#writing,
      });
    const spatial = isSpatial(mainOf(spec.scenarios).domain);
    const shapes = spatial
      ? html`${save(t("Surface as CSV"), "surface.csv", outlinesCsv)}${save(t("Surface as VTK"), "surface.vtk", outlinesVtk)}
          ${save(t("Surface as OBJ"), "surface.obj", surfacesObj)}`
      : html`${save(t("Outline as CSV"), "outline.csv", outlinesCsv)}${save(t("Outline as VTK"), "outline.vtk", outlinesVtk)}`;
    // A frame sandboxed without allow-downloads drops them silently, and only its origin gives it away.
    const sandboxed = window.origin === "null" && location.protocol !== "file:";
    return html`
      <fieldset><legend>${t("Link")}</legend>
        <p class="help">${linkPromise(shown)}</p>
        <input type="text" id="link" aria-label=${t("Link")} readOnly value=${link} />
        ${link && isLocal(link) ? html`<p class="help">${t("This address is local, so others cannot open the link.")}</p>` : null}
        <div class="actions">${button(t("Copy link"), copyLink, { kind: "primary", idle: !link })}
          ${button(t("Embed…"), embed)}<span role="status">${this.#copied.link === link ? this.#copied.status : ""}</span></div>
      </fieldset>
      <fieldset><legend>${t("Files")}</legend>
        <p class="help">${t("Open a scenario, or an outline as a table of x and y. You can also drop the file on the figure.")}</p>
        <div class="actions">${save(t("Save scenario"), "scenario.json", () => figureFile(spec))}
          ${button(t("Open…"), () => root.getElementById("file")?.click())}</div>
        <input type="file" id="file" hidden onChange=${open} />
      </fieldset>
      <fieldset><legend>${t("Results")}</legend>
        <p class="help">${t("Every step at full precision, or the figure as it stands.")}</p>
        <div class="actions">${save("CSV", "history.csv", () => historyCsv(moments))}
          ${save("PNG", "figure.png", () => figurePng(controller, palette, editor.turn))}
          ${save("SVG", "figure.svg", () => figureSvg(controller, palette, editor.turn))}</div>
        ${sandboxed ? html`<p class="help">${t("If nothing is saved, this frame forbids downloads. Open the link in a tab.")}</p>` : null}
      </fieldset>
      ${this.#slides.render()}
      <fieldset><legend>${t("This moment")}</legend>
        <p class="help">${t("For a spreadsheet, or for ParaView. In a comparison, the run on the right.")}</p>
        <div class="actions">${shapes}
          ${solved(t("Fields as VTK"), "fields", "vtk")}</div>
      </fieldset>
      ${spatial ? html`<p class="help">${t("In three dimensions no matrix is assembled, so there is no linear system to save.")}</p>` : null}
      <details hidden=${spatial}><summary>${t("This step’s linear system")}</summary>
        <p class="help">${t("Matrix Market files. Solve the Stokes matrix with the load; the coupling matrix turns your solution into the fluxes.")}</p>
        <div class="actions">${solved(t("Stokes matrix"), "stokes", "mtx")}${solved(t("Load"), "load", "mtx")}
          ${solved(t("Coupling matrix"), "coupling", "mtx")}${solved(t("Fluxes"), "flux", "mtx")}
          ${solved(t("Unknowns"), "unknowns", "csv")}</div>
      </details>`;
  }

  /** In a worker of its own, so that the run goes on meanwhile. */
  async #write(file: SolverFile, name: string): Promise<void> {
    const { controller } = this.#context;
    const { shown } = controller.run;
    const from = shown && controller.run.originOf(shown)?.at(-1);
    if (!from || this.#writing) return;
    const client = new SolverClient();
    this.#writing = true;
    try {
      download(name, (await client.call("write", [{ from, file }]))[0]);
    } catch (error) {
      controller.report(toFailure(error));
    }
    client.close();
    this.#writing = false;
    this.#context.invalidate();
  }
}
