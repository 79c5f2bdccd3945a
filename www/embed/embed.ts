// embed.html: one figure, configured by the address and driven by messages from the parent page.

import type { ScenarioInput } from "../../api/core.ts";

interface Command {
  type?: unknown;
  method?: unknown;
  changes?: ScenarioInput;
}

/** `endTime`, `end_time` and `end-time` are one key. */
const plain = (key: string): string => key.toLowerCase().replace(/[-_]/g, "");
const query = new Map(
  [...new URLSearchParams(location.search)].map(([key, value]) => [plain(key), value]),
);
const panel = ["study", "scoreboard"].find((name) => name === query.get("element"));
const lab = document.createElement(`stokes-${panel ?? "lab"}` as "stokes-lab");
// Only the element's own attributes: an address must not be able to set a handler or a style.
for (const name of (lab.constructor as typeof StokesLab).observedAttributes ?? []) {
  const value = query.get(plain(name));
  if (value !== undefined) lab.setAttribute(name, value);
}
const language = LANGUAGES.find((known) => known === query.get("lang")?.toLowerCase());
if (language) {
  document.documentElement.lang = language;
  document.head.append(
    Object.assign(document.createElement("script"), { src: `stokes-lab.${language}.js` }),
  );
}
lab.setAttribute("link-base", location.href.replace(/[?#].*/, language ? `?lang=${language}` : ""));
lab.toggleAttribute("ask", true);
const theme = query.get("theme");
if (theme === "light" || theme === "dark") document.documentElement.style.colorScheme = theme;
if (!globalThis.StokesLab) {
  lab.setAttribute("role", "alert");
  lab.append(
    "The figure’s script, stokes-lab.js, could not be loaded. It belongs beside this page.",
  );
}
document.querySelector("main")?.append(lab);

function openLink(): void {
  if (globalThis.StokesLab && !panel && location.hash.length > 1) void lab.open(location.hash);
}

openLink();
addEventListener("hashchange", openLink);

/** Set by the parent's first message; a page that never asked gets none of ours. */
let listening = false;

addEventListener("message", ({ source, data }: MessageEvent<Command | null>) => {
  if (panel || source !== parent || data?.type !== "stokes-lab") return;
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

for (const type of ["stokes-step", "stokes-end", "stokes-error"] as const) {
  lab.addEventListener(type, ({ detail }) => {
    if (listening) parent.postMessage({ type, detail }, "*");
  });
}
