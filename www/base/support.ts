// Whether this browser can show a figure, and what stands in its place if not.

import { t } from "./labels.ts";

export function lacks(feature: string): string {
  return t(
    "This browser lacks {feature}, which the figure needs. It runs in Chrome 111, Firefox 121, Safari 16.4 and later.",
    { feature },
  );
}

/** Why no figure can be drawn here, as far as is known before the solver loads. */
export function obstacle(): string | undefined {
  // Among these are the newest features that the figure uses in each of the three engines.
  const features = {
    WebAssembly: typeof WebAssembly !== "undefined",
    DecompressionStream: typeof DecompressionStream !== "undefined",
    adoptedStyleSheets: "adoptedStyleSheets" in document,
    toReversed: "toReversed" in Array.prototype,
    "color-mix()": CSS.supports("color", "color-mix(in srgb, red, blue)"),
    ":has()": CSS.supports("selector(:has(a))"),
  };
  const [missing] = Object.entries(features).find(([, present]) => !present) ?? [];
  return missing && lacks(missing);
}

/** Shows an element's children and the reason, with nothing that an old browser or a policy could refuse. */
export function showFallback(host: HTMLElement, reason: string): void {
  const root = host.shadowRoot ?? host.attachShadow({ mode: "open" });
  const caption = Object.assign(document.createElement("slot"), { name: "caption" });
  const note = Object.assign(document.createElement("p"), { textContent: reason });
  note.setAttribute("role", "alert");
  note.style.cssText = "padding:.6em 1em;border:1px solid;border-radius:.5em";
  root.replaceChildren(caption, document.createElement("slot"), note);
}
