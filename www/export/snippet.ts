// The HTML that a lecturer pastes. It spells everything out, so no later default can change it.

import type { FigureSpec } from "../model/link.ts";
import { comparison, mainOf } from "../model/scenarios.ts";

/** Single quotes around JSON keep it readable. */
function attribute(name: string, value: string): string {
  const text = value.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll("'", "&#39;");
  return text.includes('"') ? `${name}='${text}'` : `${name}="${text}"`;
}

export function scriptSnippet({ scenarios, view }: FigureSpec, folder: string): string {
  const compare = comparison(scenarios);
  const attributes = [
    ...(["controls", "plots", "layers"] as const).map((list) =>
      attribute(list, view[list].join(" ") || "none"),
    ),
    attribute("speed", String(view.speed)),
    view.overlay && "overlay",
    view.autoplay && "autoplay",
    compare && attribute("compare", JSON.stringify(compare)),
    attribute("scenario", JSON.stringify(mainOf(scenarios))),
  ];
  const script = `<script ${attribute("src", `${folder}stokes-lab.js`)}></script>`;
  return `${script}\n<stokes-lab ${attributes.filter(Boolean).join(" ")}></stokes-lab>`;
}

export function iframeSnippet(fragment: string, folder: string): string {
  const source = attribute("src", `${folder}embed.html#${fragment}`);
  return `<iframe title="A drop in Stokes flow" width="100%" height="720" style="border: 0" ${source}></iframe>`;
}
