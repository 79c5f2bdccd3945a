// Lets a lecturer choose what an embedded copy shows, and writes it. The figure is untouched.

import { html } from "htm/preact";
import { h } from "preact";
import { useState } from "preact/hooks";
import { language, phrases, t } from "../base/labels.ts";
import { download } from "../browser/download.ts";
import { SCRIPT_FOLDER } from "../browser/links.ts";
import { isLocal } from "../browser/local.ts";
import { PALETTES } from "../draw/palette.ts";
import * as snippets from "../export/snippet.ts";
import type { FigureSpec } from "../scenario/link.ts";
import { compared, mainOf, same } from "../scenario/scenarios.ts";
import { CONTROLS, type ListName, PLOTS, type View, withEntry } from "../scenario/view.ts";
import type { Part } from "./context.ts";
import { type Sharing, useFragment } from "./share.ts";
import { button, checkbox, checklist, help, select, useCopy } from "./widgets.ts";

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

const THEMES = phrases({ light: "Light", dark: "Dark", system: "As the reader’s system" });

/** The first is where the dialog starts, and suits a page of notes. */
function layouts({ controls, plots }: View): [label: string, Pick<View, "controls" | "plots">][] {
  const shown = controls.filter((name) => name !== "share" && name !== "preset");
  return [
    [t("With plots"), { controls: ["play", "timeline"], plots }],
    [t("Picture only"), { controls: ["play"], plots: [] }],
    [t("Hands-on"), { controls: ["play", "timeline", "method", "edit", "dt"], plots }],
    [t("As shown"), { controls: shown, plots }],
  ];
}

/** A real figure, with the attributes that the snippet has. */
function preview(draft: FigureSpec): Part {
  const attributes = Object.entries(snippets.attributesOf(draft)).map(([name, value]) => [
    name,
    typeof value === "string" ? value : JSON.stringify(value),
  ]);
  // The host page would take its events for the figure's own.
  const hush = (event: Event): void => event.stopPropagation();
  return html`<div class="preview" role="img" aria-label=${t("Preview")} onstokes-step=${hush} onstokes-end=${hush} onstokes-error=${hush} onstokes-change=${hush}>
    <stokes-lab inert ask link-base="" ...${Object.fromEntries(attributes)} /></div>`;
}

function choices(shown: FigureSpec, draft: FigureSpec, change: (draft: FigureSpec) => void): Part {
  const { view, scenarios } = draft;
  const show = (changes: Partial<View>): void =>
    change({ scenarios, view: { ...view, ...changes } });
  const all = layouts(shown.view);
  const chosen = all.find(([, layout]) => same({ ...view, ...layout }, view));
  const starts = all.map((entry) =>
    button(entry[0], () => show(entry[1]), { pressed: entry === chosen }),
  );
  const toggle = (list: ListName) => (name: string, on: boolean) =>
    show(withEntry(view, list, name, on));
  const pair = (): FigureSpec["scenarios"] =>
    shown.scenarios.length > 1 ? shown.scenarios : compared(mainOf(scenarios));
  const compare = (on: boolean): void =>
    change({ view, scenarios: on ? pair() : [mainOf(scenarios)] });
  return html`<div class="actions" role="group" aria-label=${t("Layout")}>${starts}</div>${preview(draft)}
    <details><summary>${t("Choose each part")}</summary>
      <fieldset><legend>${t("Figure")}</legend><div class="checks">
        ${checkbox(t("Compare two schemes"), scenarios.length > 1, compare)}
        ${checkbox(t("Play when seen"), view.autoplay, (autoplay) => show({ autoplay }))}
        ${checkbox(t("Open and print at the end"), view.time === "end", (on) => show({ time: on ? "end" : 0 }))}
      </div></fieldset>
      ${checklist(t("Plots"), PLOTS, view.plots, toggle("plots"))}
      ${checklist(t("Controls"), CONTROLS, view.controls, toggle("controls"))}
    </details>`;
}

/** The code to paste, or the file to save. */
function Result({ context, spec }: Sharing): Part {
  const [format, setFormat] = useState<keyof typeof FORMATS>("script");
  // A path on this disk means nothing to the readers of a published page.
  const [typed, setTyped] = useState(SCRIPT_FOLDER.startsWith("http") ? SCRIPT_FOLDER : "");
  // A frame cannot see the page around it.
  const [theme, setTheme] = useState(context.palette === PALETTES.dark ? "dark" : "light");
  const [fragment, folder] = [useFragment(spec), snippets.folderOf(typed)];
  const lang = LANGUAGES.find((known) => known === language());
  const frame = fragment && snippets.iframeSnippet(fragment, folder, lang, theme);
  const write = format === "myst" ? snippets.mystSnippet : snippets.scriptSnippet;
  const code = format === "iframe" ? (frame ?? "") : write(spec, folder, lang);
  const [field, copy] = useCopy(format === "myst" ? t("Copy Markdown") : t("Copy HTML"), code);
  const formats = (Object.keys(FORMATS) as (typeof format)[]).map((name) =>
    button(FORMATS[name], () => setFormat(name), { pressed: name === format }),
  );
  const top = html`<div class="actions" role="group" aria-label=${t("Format")}>${formats}</div>${help(USES[format])}`;
  if (format === "file") {
    const tongue = language() === "en" ? document.documentElement.lang || "en" : language();
    const save = (): void =>
      download("figure.html", snippets.singleFile(spec, `(${THIS_SCRIPT})()`, tongue));
    return html`${top}<div class="actions">${button(t("Save HTML file"), save, { kind: "primary" })}</div>`;
  }
  const mended = ![folder, folder.slice(0, -1)].includes(typed.trim());
  const local = html`<div class="notice warning" role="status">
    <p>${t("This address is local, so your readers cannot reach it. Host the files, or save a single file.")}</p>
    ${button(t("Host them beside my page"), () => setTyped(""))}</div>`;
  return html`${top}
    <textarea id="snippet" aria-label=${format === "myst" ? t("Markdown to paste") : t("HTML to paste")} readOnly value=${code} ref=${field}></textarea>
    <label>${t("Address of the folder with {files}", { files: snippets.hostedFiles(format, lang).join(", ") })}
      <input type="text" value=${typed} placeholder=${t("beside your page")} spellcheck=${false}
        onInput=${(event: Event) => setTyped((event.target as HTMLInputElement).value)} /></label>
    ${help(mended && t("The code uses the folder {folder}", { folder: folder || t("beside your page") }))}
    ${isLocal(folder) ? local : null}
    ${format === "iframe" ? html`<div class="setting"><span class="name">${t("Theme")}</span>${select(t("Theme"), THEMES, theme, setTheme)}</div>` : null}
    <div class="actions">${copy}</div>`;
}

/** A dialog can be shown only once it is in the document. */
const showModal = (dialog: HTMLDialogElement | null): void => dialog?.showModal();

export function EmbedDialog({ context, spec }: Sharing): Part {
  const [draft, setDraft] = useState({
    ...spec,
    view: { ...spec.view, ...layouts(spec.view)[0][1] },
  });
  const closed = (): void => {
    context.embedding = false;
    context.invalidate();
  };
  const close = (): void => context.root.querySelector("dialog")?.close();
  return html`<dialog aria-labelledby="embed-title" onClose=${closed} ref=${showModal}>
    <div class="sheet-head"><h2 id="embed-title">${t("Embed this figure")}</h2>${button(t("Close"), close, { icon: "close", kind: "bare" })}</div>
    <div class="dialog-body"><div>${choices(spec, draft, setDraft)}</div><div>${h(Result, { context, spec: draft })}</div></div>
  </dialog>`;
}
