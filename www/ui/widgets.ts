// The small parts that the templates share.

import { html } from "htm/preact";
import { useRef, useState } from "preact/hooks";
import { t } from "../base/labels.ts";
import type { Key } from "../draw/legend.ts";
import { drawSvg } from "../draw/svg.ts";
import type { Part } from "./context.ts";

/** Strokes on a 20 by 20 grid. */
const ICONS = {
  play: "M6.5 4.2v11.6L16 10z",
  pause: "M5.5 4.5h2.4v11H5.5zM12.1 4.5h2.4v11h-2.4z",
  replay: "M16 10a6 6 0 1 1-2-4.5M14.5 2.5v3.5H11",
  step: "M5 5v10l7-5zM15 5v10",
  reset: "M15 5v10l-7-5zM5 5v10",
  draw: "M3.5 16.5l1-4 9-9 3 3-9 9zM11.5 5.5l3 3",
  add: "M10 3a7 7 0 1 0 0 14 7 7 0 0 0 0-14zM10 7v6M7 10h6",
  view: "M10 3l7.5 4-7.5 4-7.5-4zM2.5 10.5l7.5 4 7.5-4M2.5 13.8l7.5 4 7.5-4",
  settings:
    "M3 6h8M15 6h2M3 14h2M9 14h8M13 4a2 2 0 1 0 0 4 2 2 0 0 0 0-4zM7 12a2 2 0 1 0 0 4 2 2 0 0 0 0-4z",
  share: "M10 12.5V3M6.5 6L10 2.5 13.5 6M4 10.5v6h12v-6",
  expand: "M3.5 7.5v-4h4M12.5 3.5h4v4M16.5 12.5v4h-4M7.5 16.5h-4v-4",
  shrink: "M7.5 3.5v4h-4M16.5 7.5h-4v-4M12.5 16.5v-4h4M3.5 12.5h4v4",
  close: "M5 5l10 10M15 5L5 15",
  alert: "M10 3l8 14H2zM10 8.5v3.5M10 14.4v.1",
};

type IconName = keyof typeof ICONS;

export function icon(name: IconName): Part {
  return html`<svg class="icon ${name}" viewBox="0 0 20 20" aria-hidden="true"><path d=${ICONS[name]}></path></svg>`;
}

interface ButtonOptions {
  icon?: IconName;
  /** `bare` shows the icon alone; `tool` puts its word under it on a narrow figure. */
  kind?: "bare" | "bare primary" | "tool" | "primary" | "remedy";
  pressed?: boolean;
  expanded?: boolean;
  /** Still focusable, so that the keyboard does not lose its place. */
  idle?: boolean;
  id?: string;
}

export function button(label: string, action: () => void, options: ButtonOptions = {}): Part {
  const { kind, pressed, expanded, idle, id } = options;
  return html`<button type="button" class=${kind} id=${id} title=${options.icon && label}
    aria-pressed=${pressed} aria-expanded=${expanded} aria-disabled=${idle || null}
    onClick=${() => idle || action()}>${options.icon && icon(options.icon)}<span>${label}</span></button>`;
}

/** The text of each value, or a titled group of such. */
interface Choices {
  [name: string]: string | Choices;
}

function options(choices: Choices): Part[] {
  return Object.entries(choices).map(([name, text]) =>
    typeof text === "string"
      ? html`<option value=${name}>${text}</option>`
      : html`<optgroup label=${name}>${options(text)}</optgroup>`,
  );
}

export function select(
  label: string,
  choices: Choices,
  value: string,
  choose: (value: string) => void,
): Part {
  const change = (event: Event): void => choose((event.target as HTMLSelectElement).value);
  return html`<select aria-label=${label} value=${value} onChange=${change}>${options(choices)}</select>`;
}

export function checkbox(label: string, checked: boolean, toggle: (on: boolean) => void): Part {
  const change = (event: Event): void => toggle((event.target as HTMLInputElement).checked);
  return html`<label class="check"><input type="checkbox" checked=${checked} onChange=${change} />${label}</label>`;
}

/** A checkbox for each of `names`. */
export function checklist(
  title: string,
  names: Record<string, string>,
  chosen: string[],
  toggle: (name: string, on: boolean) => void,
): Part {
  const boxes = Object.entries(names).map(([name, label]) =>
    checkbox(label, chosen.includes(name), (on) => toggle(name, on)),
  );
  return html`<fieldset><legend>${title}</legend><div class="checks">${boxes}</div></fieldset>`;
}

/** A `ref` that keeps `node`, which lives longer than any template, inside its element. */
export function holding(node: Node): (element: Element | null) => void {
  return (element) => {
    if (node.parentNode !== element) element?.replaceChildren(node);
  };
}

/** How much larger than usual the text is around `element`. Lines and signs grow with it. */
export function textScale(element: Element): number {
  return Number.parseFloat(getComputedStyle(element).fontSize) / 14;
}

/** A line of small print, if there is one. */
export function help(text: string | false | undefined): Part {
  return text ? html`<p class="help">${text}</p>` : null;
}

export function glyph({ width, glyph: paint }: Key): Part {
  return drawSvg(width, 14, (painter) => paint(painter, 0, 7), { "aria-hidden": true });
}

export function legend(keys: Key[]): Part[] {
  const pieces = (key: Key): Part =>
    html`${key.lead}${glyph(key)}${key.label && html`<span class="label">${key.label}</span>`}
      ${key.value && html`<b class="value">${key.value}</b>`}${key.others?.map(pieces)}`;
  return keys.map((key) => html`<span class="key">${pieces(key)}</span>`);
}

/**
 * The `ref` for a field that holds `text`, and the button that copies it. That works also where the
 * clipboard API is missing or forbidden, as in a sandboxed frame.
 */
export function useCopy(label: string, text: string): [field: unknown, button: Part] {
  const field = useRef<HTMLInputElement>(null);
  const [last, setLast] = useState({ text: "", status: "" });
  const copy = async (): Promise<void> => {
    field.current?.focus({ preventScroll: true });
    field.current?.select();
    try {
      if (!document.execCommand("copy")) await navigator.clipboard.writeText(text);
      setLast({ text, status: t("Copied.") });
    } catch {
      setLast({
        text,
        status: t("The browser refused to copy. The text is selected: copy it yourself."),
      });
    }
  };
  const status = html`<span role="status">${last.text === text ? last.status : ""}</span>`;
  return [field, html`${button(label, copy, { kind: "primary", idle: !text })}${status}`];
}
