import { html, nothing } from "lit-html";
import { iframeSnippet, scriptSnippet } from "../export/snippet.ts";
import type { FigureSpec } from "../model/link.ts";
import { BGN, mainOf, makeScenarios } from "../model/scenarios.ts";
import { CONTROLS, type ListName, PLOTS, withEntry } from "../model/view.ts";
import type { Context, Part } from "./context.ts";
import { LinkCache } from "./share.ts";
import { button, checkbox, checklist, copy } from "./widgets.ts";

/** Lets a lecturer choose what an embedded copy shows, and writes its HTML. The figure is untouched. */
export class EmbedDialog {
  readonly #context: Context;
  readonly #links = new LinkCache();
  #draft: FigureSpec | undefined;
  #asFrame = false;
  #folder: string;
  #copied: { code?: string; status?: string } = {};

  /** `folder` is where this script was loaded from. */
  constructor(context: Context, folder: string) {
    this.#context = context;
    // A path on this disk means nothing to the readers of a published page.
    this.#folder = folder.startsWith("http") ? folder : "";
  }

  open(): void {
    const { spec } = this.#context.controller;
    if (!spec) return;
    const controls = spec.view.controls.filter((name) => name !== "share" && name !== "preset");
    this.#draft = { ...spec, view: { ...spec.view, controls } };
    this.#context.invalidate();
  }

  /** Call after rendering: a dialog can be shown only once it is in the document. */
  show(): void {
    const dialog = this.#context.root.querySelector("dialog");
    if (dialog?.isConnected && !dialog.open && this.#draft) dialog.showModal();
  }

  render(): Part {
    const draft = this.#draft;
    if (!draft) return nothing;
    const { root } = this.#context;
    const close = (): void => {
      this.#draft = undefined;
      root.querySelector("dialog")?.close();
      this.#context.invalidate();
    };
    const code = this.#code(draft);
    const copyCode = async (): Promise<void> => {
      this.#copied = {
        code,
        status: await copy(root.getElementById("snippet") as HTMLTextAreaElement),
      };
      this.#context.invalidate();
    };
    const kind = (label: string, asFrame: boolean): Part => {
      const choose = (): void => {
        this.#asFrame = asFrame;
      };
      return button(label, choose, { pressed: this.#asFrame === asFrame });
    };
    const setFolder = (event: Event): void => {
      this.#folder = (event.target as HTMLInputElement).value;
    };
    const file = this.#asFrame ? "embed.html and stokes-lab.js" : "stokes-lab.js";
    return html`<dialog aria-labelledby="embed-title" @cancel=${close} @close=${close}>
      <div class="sheet-head"><h2 id="embed-title">Embed this figure</h2>${button("Close", close, { icon: "close", kind: "bare" })}</div>
      <div class="dialog-body">
        <div>${this.#choices(draft)}</div>
        <div class="code">
          <div class="segments">${kind("Script and element", false)}${kind("Iframe", true)}</div>
          <p class="help">${this.#asFrame ? "For hosts that strip scripts, such as learning platforms." : "For your own pages, notes and slides. One script serves every figure."}</p>
          <textarea id="snippet" aria-label="HTML to paste" readonly spellcheck="false" .value=${code}></textarea>
          <label class="stacked">Address of the folder with ${file}
            <input type="text" .value=${this.#folder} @input=${setFolder} placeholder="beside your page" spellcheck="false"></label>
          <div class="actions">${button("Copy HTML", copyCode, { kind: "primary", idle: !code })}
            <span role="status">${this.#copied.code === code ? this.#copied.status : ""}</span></div>
        </div>
      </div>
    </dialog>`;
  }

  #code(draft: FigureSpec): string {
    const folder = this.#folder.trim().replace(/([^/])$/, "$1/");
    if (!this.#asFrame) return scriptSnippet(draft, folder);
    const fragment = this.#links.get(draft, () => this.#context.invalidate());
    return fragment ? iframeSnippet(fragment, folder) : "";
  }

  #choices(draft: FigureSpec): Part {
    const { view, scenarios } = draft;
    const change = (changes: (latest: FigureSpec) => Partial<FigureSpec>): void => {
      this.#draft &&= { ...this.#draft, ...changes(this.#draft) };
    };
    const toggle = (list: ListName) => (name: string, on: boolean) =>
      change((latest) => ({ view: withEntry(latest.view, list, name, on) }));
    const compare = (on: boolean): void => {
      const shown = this.#context.controller.runner.scenarios ?? scenarios;
      const pair = shown.length > 1 ? shown : makeScenarios(mainOf(scenarios), BGN);
      change(() => ({ scenarios: on ? pair : [mainOf(scenarios)] }));
    };
    const autoplay = (on: boolean): void =>
      change((latest) => ({ view: { ...latest.view, autoplay: on } }));
    return html`
      <fieldset><legend>Figure</legend><div class="checks">
        ${checkbox("Compare two schemes", scenarios.length > 1, compare)}${checkbox("Play when seen", view.autoplay, autoplay)}
      </div></fieldset>
      ${checklist("Plots", PLOTS, view.plots, toggle("plots"))}
      ${checklist("Controls", CONTROLS, view.controls, toggle("controls"))}`;
  }
}
