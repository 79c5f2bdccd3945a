// Whether this browser and this page can show a figure, and what stands in its place if not.

import { t } from "./labels.ts";
import { policy } from "./trusted-types.ts";

export function lacks(feature: string): string {
  return t(
    "This browser lacks {feature}, which the figure needs. It runs in Chrome 105, Firefox 113, Safari 16.4 and later.",
    { feature },
  );
}

function forbidsTemplates(): boolean {
  try {
    if (!policy) document.createElement("template").innerHTML = "<i></i>";
    return false;
  } catch {
    return true;
  }
}

/** Why no figure can be drawn here, as far as is known before the solver loads. */
export function obstacle(): string | undefined {
  const features = {
    WebAssembly: typeof WebAssembly !== "undefined",
    DecompressionStream: typeof DecompressionStream !== "undefined",
    structuredClone: typeof structuredClone !== "undefined",
    adoptedStyleSheets: "adoptedStyleSheets" in document,
    "CSS container queries": CSS.supports("container-type", "inline-size"),
  };
  const [missing] = Object.entries(features).find(([, present]) => !present) ?? [];
  if (missing) return lacks(missing);
  if (!forbidsTemplates()) return undefined;
  return t(
    "This page's content security policy does not let the figure draw itself. Add stokes-lab to its trusted-types, or embed the figure as an iframe.",
  );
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
