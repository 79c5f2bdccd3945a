// embed.html: one figure, configured by the address and driven by messages from the parent page.

import type { ScenarioInput } from "../../api/core.ts";

interface Command {
  type?: unknown;
  method?: unknown;
  changes?: ScenarioInput;
}

const lab = document.createElement("stokes-lab");
const query = new URLSearchParams(location.search);
// Only the element's own attributes: an address must not be able to set a handler or a style.
for (const name of window.StokesLab.observedAttributes) {
  const value = query.get(name);
  if (value !== null && name !== "link-base") lab.setAttribute(name, value);
}
lab.toggleAttribute("ask", true);
const theme = query.get("theme");
if (theme === "light" || theme === "dark") document.documentElement.style.colorScheme = theme;
document.querySelector("main")?.append(lab);

function openLink(): void {
  if (location.hash.length > 1) void lab.open(location.hash);
}

openLink();
addEventListener("hashchange", openLink);

/** Set by the parent's first message; a page that never asked gets none of ours. */
let listening = false;

addEventListener("message", ({ source, data }: MessageEvent<Command | null>) => {
  if (source !== parent || data?.type !== "stokes-lab") return;
  listening = true;
  const { method, changes = {} } = data;
  if (method === "update") void lab.update(changes);
  else if (method === "play" || method === "pause" || method === "step" || method === "reset")
    void lab[method]();
  else if (method !== "listen") {
    const message = "`method` must be play, pause, step, reset, update or listen.";
    parent.postMessage(
      { type: "stokes-error", detail: { code: "invalid-argument", message } },
      "*",
    );
  }
});

for (const type of ["stokes-step", "stokes-end", "stokes-error"]) {
  lab.addEventListener(type, (event) => {
    if (listening)
      parent.postMessage({ type, detail: (event as CustomEvent<unknown>).detail }, "*");
  });
}
