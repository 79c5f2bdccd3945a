import { html } from "htm/preact";
import { language, phrases, t } from "../base/labels.ts";
import { download } from "../browser/download.ts";
import { SCRIPT_FOLDER } from "../browser/links.ts";
import { isLocal } from "../browser/local.ts";
import { PALETTES } from "../draw/palette.ts";
import {
  attributesOf,
  folderOf,
  iframeSnippet,
  mystSnippet,
  scriptSnippet,
  singleFile,
} from "../export/snippet.ts";
import type { FigureSpec } from "../scenario/link.ts";
import { compared, mainOf, same } from "../scenario/scenarios.ts";
import {
  CONTROLS,
  type ListName,
  PLOTS,
  VIEW_KEYS,
  type View,
  withEntry,
} from "../scenario/view.ts";
import type { Context, Part } from "./context.ts";
import { LinkCache } from "./share.ts";
import { button, checkbox, checklist, copy, holding, select } from "./widgets.ts";

type Layout = Pick<View, "controls" | "plots">;
type Format = keyof typeof FORMATS;

const FORMATS = phrases({
  script: "Script",
  iframe: "Iframe",
  file: "Single file",
  myst: "Jupyter Book",
});

const USES = phrases({
  script: "For your own pages, notes and slides. One script serves every figure.",
  iframe: "For hosts that strip scripts, such as learning platforms.",
  file: "One HTML file with the solver inside. It works from disk or as an upload.",
  myst: "For MyST Markdown, which drops scripts.",
});

const HOSTED = { script: "stokes-lab.js", iframe: "embed.html, stokes-lab.js", myst: "widget.mjs" };

function layouts(view: View): [label: string, layout: Layout][] {
  const controls = view.controls.filter((name) => name !== "share" && name !== "preset");
  const plots: Layout["plots"] = ["energy-residual", "volume-residual"];
  return [
    [t("As shown"), { controls, plots: view.plots }],
    [t("Picture only"), { controls: ["play"], plots: [] }],
    [t("With plots"), { controls: ["play", "timeline"], plots }],
    [t("Hands-on"), { controls: ["play", "timeline", "method", "edit", "dt"], plots }],
  ];
}

const THEMES = phrases({ light: "Light", dark: "Dark", system: "As the reader’s system" });

function makePreview(): HTMLElement {
  const preview = Object.assign(document.createElement("stokes-lab"), { inert: true });
  for (const name of ["ask", "link-base"]) preview.setAttribute(name, "");
  // The host page would take these for the figure's own.
  for (const type of ["stokes-step", "stokes-end", "stokes-error"]) {
    preview.addEventListener(type, (event) => event.stopPropagation());
  }
  return preview;
}

/** Lets a lecturer choose what an embedded copy shows, and writes it. The figure is untouched. */
export class EmbedDialog {
  readonly #context: Context;
  readonly #links = new LinkCache();
  #draft: FigureSpec | undefined;
  #preview: HTMLElement | undefined;
  #format: Format = "script";
  // A path on this disk means nothing to the readers of a published page.
  #folder = SCRIPT_FOLDER.startsWith("http") ? SCRIPT_FOLDER : "";
  /** A frame cannot see the page around it. */
  #theme = "light";
  #copied: { code?: string; status?: string } = {};

  constructor(context: Context) {
    this.#context = context;
  }

  open(): void {
    const { spec } = this.#context.controller;
    if (!spec) return;
    this.#draft = spec;
    this.#theme = this.#context.palette === PALETTES.dark ? "dark" : "light";
    this.#changeView(() => layouts(spec.view)[0][1]);
    this.#context.invalidate();
  }

  /** Call after rendering: a dialog can be shown only once it is in the document. */
  show(): void {
    const dialog = this.#context.root.querySelector("dialog");
    if (dialog?.isConnected && !dialog.open && this.#draft) dialog.showModal();
  }

  render(): Part {
    const draft = this.#draft;
    if (!draft) return null;
    const close = (): void => {
      this.#draft = this.#preview = undefined;
      this.#context.root.querySelector("dialog")?.close();
      this.#context.invalidate();
    };
    const formats = (Object.keys(FORMATS) as Format[]).map((format) => {
      const choose = (): void => {
        this.#format = format;
      };
      return button(FORMATS[format], choose, { pressed: this.#format === format });
    });
    return html`<dialog aria-labelledby="embed-title" onCancel=${close} onClose=${close}>
      <div class="sheet-head"><h2 id="embed-title">${t("Embed this figure")}</h2>${button(t("Close"), close, { icon: "close", kind: "bare" })}</div>
      <div class="dialog-body">
        <div class="embed-column">${this.#choices(draft)}</div>
        <div class="embed-column">
          <div class="segments" role="group" aria-label=${t("Format")}>${formats}</div>
          <p class="help">${USES[this.#format]}</p>
          ${this.#format === "file" ? this.#saveFile(draft) : this.#snippet(draft, HOSTED[this.#format])}
        </div>
      </div>
    </dialog>`;
  }

  #changeView(changes: (latest: View) => Partial<View>): void {
    const draft = this.#draft;
    if (draft) this.#draft = { ...draft, view: { ...draft.view, ...changes(draft.view) } };
  }

  #saveFile(draft: FigureSpec): Part {
    const save = (): void =>
      download(
        "figure.html",
        singleFile(
          draft,
          `(${THIS_SCRIPT})()`,
          language() === "en" ? document.documentElement.lang || "en" : language(),
        ),
      );
    return html`<div class="actions">${button(t("Save HTML file"), save, { kind: "primary" })}</div>`;
  }

  #snippet(draft: FigureSpec, files: string): Part {
    const code = this.#code(draft);
    const copyCode = async (): Promise<void> => {
      const field = this.#context.root.getElementById("snippet") as HTMLTextAreaElement;
      this.#copied = { code, status: await copy(field) };
      this.#context.invalidate();
    };
    const setFolder = (folder: string): void => {
      this.#folder = folder;
    };
    const local = html`<div class="notice warning" role="status">
      <p>${t("This address is local, so your readers cannot reach it. Host the files, or save a single file.")}</p>
      ${button(t("Host them beside my page"), () => setFolder(""))}</div>`;
    const setTheme = (theme: string): void => {
      this.#theme = theme;
    };
    const folder = folderOf(this.#folder);
    const mended = ![folder, folder.slice(0, -1)].includes(this.#folder.trim());
    const markdown = this.#format === "myst";
    return html`
      <textarea id="snippet" aria-label=${markdown ? t("Markdown to paste") : t("HTML to paste")} readOnly spellcheck=${false} value=${code}></textarea>
      <label class="stacked">${t("Address of the folder with {files}", { files })}
        <input type="text" value=${this.#folder} placeholder=${t("beside your page")} spellcheck=${false}
          onInput=${(event: Event) => setFolder((event.target as HTMLInputElement).value)} /></label>
      ${mended ? html`<p class="help" role="status">${t("The code uses the folder {folder}", { folder: folder || t("beside your page") })}</p>` : null}
      ${isLocal(folder) ? local : null}
      ${this.#format === "iframe" ? html`<div class="setting"><span class="name">${t("Theme")}</span>${select(t("Theme"), THEMES, this.#theme, setTheme)}</div>` : null}
      <div class="actions">${button(markdown ? t("Copy Markdown") : t("Copy HTML"), copyCode, { kind: "primary", idle: !code })}
        <span role="status">${this.#copied.code === code ? this.#copied.status : ""}</span></div>`;
  }

  #code(draft: FigureSpec): string {
    const folder = folderOf(this.#folder);
    const lang = LANGUAGES.find((known) => known === language());
    if (this.#format === "script") return scriptSnippet(draft, folder, lang);
    if (this.#format === "myst") return mystSnippet(draft, folder, lang);
    const fragment = this.#links.get(draft, () => this.#context.invalidate());
    const theme = this.#theme === "system" ? undefined : this.#theme;
    return fragment ? iframeSnippet(fragment, folder, lang, theme) : "";
  }

  /** A real figure, with the attributes that the snippet has. */
  #previewOf(draft: FigureSpec): HTMLElement {
    this.#preview ??= makePreview();
    const attributes = attributesOf(draft);
    for (const name of [...VIEW_KEYS, "compare", "scenario"]) {
      const value = attributes[name];
      if (value === undefined) this.#preview.removeAttribute(name);
      else
        this.#preview.setAttribute(name, typeof value === "string" ? value : JSON.stringify(value));
    }
    return this.#preview;
  }

  #choices(draft: FigureSpec): Part {
    const { view, scenarios } = draft;
    const { controller } = this.#context;
    const all = layouts(controller.view);
    const chosen = all.find(([, { controls, plots }]) =>
      same([controls, plots], [view.controls, view.plots]),
    );
    const starts = all.map((entry) =>
      button(entry[0], () => this.#changeView(() => entry[1]), { pressed: entry === chosen }),
    );
    const toggle = (list: ListName) => (name: string, on: boolean) =>
      this.#changeView((latest) => withEntry(latest, list, name, on));
    const compare = (on: boolean): void => {
      const shown = controller.scenarios ?? scenarios;
      const pair = shown.length > 1 ? shown : compared(mainOf(scenarios));
      this.#draft &&= { ...this.#draft, scenarios: on ? pair : [mainOf(scenarios)] };
    };
    return html`
      <div class="segments" role="group" aria-label=${t("Layout")}>${starts}</div>
      <div class="preview" role="img" aria-label=${t("Preview")} ref=${holding(this.#previewOf(draft))}></div>
      <details><summary>${t("Choose each part")}</summary>
        <fieldset><legend>${t("Figure")}</legend><div class="checks">
          ${checkbox(t("Compare two schemes"), scenarios.length > 1, compare)}
          ${checkbox(t("Play when seen"), view.autoplay, (autoplay) => this.#changeView(() => ({ autoplay })))}
        </div></fieldset>
        ${checklist(t("Plots"), PLOTS, view.plots, toggle("plots"))}
        ${checklist(t("Controls"), CONTROLS, view.controls, toggle("controls"))}
      </details>`;
  }
}
