import { html, nothing } from "lit-html";
import { resolveScenario } from "../../api/core.ts";
import { figurePng, figureSvg } from "../export/figure.ts";
import { historyCsv, scenarioFile } from "../export/text.ts";
import { encodeLink, type FigureSpec, MAX_BYTES } from "../model/link.ts";
import { mainOf } from "../model/scenarios.ts";
import { LabError } from "../solver/failure.ts";
import type { Context, Part } from "./context.ts";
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
  #copied: { link?: string; status?: string } = {};

  constructor(context: Context) {
    this.#context = context;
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
    const save = (label: string, name: string, make: () => BlobPart | Promise<BlobPart>): Part =>
      button(label, async () => this.#download(name, await make()), {
        idle: !controller.runner.shown,
      });
    // A frame sandboxed without allow-downloads drops them silently, and only its origin gives it away.
    const sandboxed = window.origin === "null" && location.protocol !== "file:";
    return html`
      <fieldset><legend>Link</legend>
        <p class="help">Opens this set-up, with its comparison and view, from the start.</p>
        <input type="text" id="link" aria-label="Link" readonly .value=${link}>
        <div class="actions">${button("Copy link", copyLink, { kind: "primary", idle: !link })}
          ${button("Embed…", embed)}<span role="status">${this.#copied.link === link ? this.#copied.status : ""}</span></div>
      </fieldset>
      <fieldset><legend>Scenario file</legend>
        <p class="help">JSON that this page, the JavaScript API and the Rust crate all read.</p>
        <div class="actions">${save("Save scenario", "scenario.json", () => scenarioFile(mainOf(spec.scenarios)))}
          ${button("Open scenario…", () => root.getElementById("file")?.click())}</div>
        <input type="file" id="file" hidden @change=${(event: Event) => this.#open(event.target as HTMLInputElement)}>
      </fieldset>
      <fieldset><legend>Results</legend>
        <p class="help">Every step at full precision, or the figure as it stands.</p>
        <div class="actions">${save("CSV", "history.csv", () => historyCsv(controller.runner.history.moments))}
          ${save("PNG", "figure.png", () => figurePng(controller, context.palette, context.editor.turn))}
          ${save("SVG", "figure.svg", () => figureSvg(controller, context.palette, context.editor.turn))}</div>
        ${sandboxed ? html`<p class="help">If nothing is saved, this frame forbids downloads. Open the link in a tab.</p>` : nothing}
      </fieldset>`;
  }

  #download(name: string, content: BlobPart): void {
    const anchor = document.createElement("a");
    anchor.download = `stokes-lab-${name}`;
    anchor.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
    anchor.click();
    setTimeout(() => URL.revokeObjectURL(anchor.href), 60_000);
  }

  async #open(input: HTMLInputElement): Promise<void> {
    const { controller } = this.#context;
    const file = input.files?.[0];
    if (!file) return;
    // One byte over the limit is enough for the solver to refuse it.
    const bytes = await file
      .slice(0, MAX_BYTES + 1)
      .arrayBuffer()
      .catch(() => undefined);
    input.value = "";
    controller.attempt(() => {
      if (!bytes)
        throw new LabError({
          code: "invalid-scenario",
          message: `“${file.name}” could not be read.`,
        });
      controller.open({
        scenarios: controller.withScenario(resolveScenario(new Uint8Array(bytes))),
        view: controller.view,
      });
    });
  }
}
