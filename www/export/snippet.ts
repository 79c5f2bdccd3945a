// What a lecturer pastes or uploads. It spells everything out, so no later default can change it.

import { labels, t } from "../base/labels.ts";
import type { FigureSpec } from "../scenario/link.ts";
import { comparison, mainOf } from "../scenario/scenarios.ts";
import { DEFAULT_VIEW, VIEW_KEYS } from "../scenario/view.ts";

type Value = string | true | object;

function escapeHtml(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll("'", "&#39;");
}

/** Single quotes around JSON keep it readable. */
function attribute(name: string, value: Value): string {
  if (value === true) return name;
  const text = escapeHtml(typeof value === "string" ? value : JSON.stringify(value));
  return text.includes('"') ? `${name}='${text}'` : `${name}="${text}"`;
}

/** The element's attributes that show this figure. */
export function attributesOf({ scenarios, view }: FigureSpec): Record<string, Value> {
  const attributes: Record<string, Value> = {};
  for (const name of VIEW_KEYS) {
    const value = view[name];
    if (Array.isArray(value)) attributes[name] = value.join(" ") || "none";
    else if (value !== DEFAULT_VIEW[name]) attributes[name] = value === true || String(value);
  }
  const compare = comparison(scenarios);
  return { ...attributes, ...(compare && { compare }), scenario: mainOf(scenarios) };
}

function element(spec: FigureSpec): string {
  const attributes = Object.entries(attributesOf(spec)).map((entry) => attribute(...entry));
  return `<stokes-lab ${attributes.join(" ")}></stokes-lab>`;
}

/** The folder that was meant by a file's address, or by a host's name with no scheme. */
export function folderOf(typed: string): string {
  return typed
    .trim()
    .replace(/[?#].*/, "")
    .replace(/[^/]*\.(m?js|html?)$/i, "")
    .replace(/^(localhost|\d+(\.\d+){3}|[\w-]+(?=:\d))(:\d+)?(\/|$)/i, "http://$&")
    .replace(/^[\w-]+(\.[\w-]+)*\.[a-z]{2,}(:\d+)?(\/|$)/i, "https://$&")
    .replace(/([^/])$/, "$1/");
}

/** What must be in the folder. Here and below, `lang` is the language of one of our label files, or absent for English. */
export function hostedFiles(format: "script" | "iframe" | "myst", lang?: string): string[] {
  const scripts = lang ? ["stokes-lab.js", `stokes-lab.${lang}.js`] : ["stokes-lab.js"];
  return { script: scripts, iframe: ["embed.html", ...scripts], myst: ["widget.mjs"] }[format];
}

export function scriptSnippet(spec: FigureSpec, folder: string, lang?: string): string {
  const files = hostedFiles("script", lang);
  const scripts = files.map((file) => `<script ${attribute("src", folder + file)}></script>`);
  return [...scripts, element(spec)].join("\n");
}

export function iframeSnippet(
  fragment: string,
  folder: string,
  lang?: string,
  theme = "system",
): string {
  const options = [lang && `lang=${lang}`, theme !== "system" && `theme=${theme}`].filter(Boolean);
  const query = options.length > 0 ? `?${options.join("&")}` : "";
  const title = attribute("title", t("A drop in Stokes flow"));
  const source = attribute("src", `${folder}embed.html${query}#${fragment}`);
  return `<iframe ${title} width="100%" height="540" style="border: 0" ${source}></iframe>`;
}

/** MyST Markdown drops scripts and unknown tags, and has a directive for widgets. */
export function mystSnippet(spec: FigureSpec, folder: string, lang?: string): string {
  const fence = "```";
  return `${fence}{anywidget} ${folder}widget.mjs\n${JSON.stringify({ lang, ...attributesOf(spec) })}\n${fence}`;
}

/** A page that needs no other file, with today's labels. `script` is the source of stokes-lab.js. */
export function singleFile(spec: FigureSpec, script: string, language: string): string {
  const code = `${script};StokesLab.labels=${JSON.stringify(labels())}`;
  return [
    `<!doctype html><html ${attribute("lang", language)}><meta charset="utf-8">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${escapeHtml(t("A drop in Stokes flow"))}</title><link rel="icon" href="data:,">`,
    "<style>html{color-scheme:light dark}main{max-width:75em;margin:auto}</style>",
    `<main>${element(spec)}</main>`,
    // Any of these inside a script would end it early, or hide its end.
    `<script>${code.replace(/<(?=!--|\/?script)/gi, "\\x3c")}</script>\n`,
  ].join("\n");
}
