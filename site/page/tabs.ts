// A phone has room for one of a figure's plots at a time, and the reader picks it.

const small = matchMedia("screen and (max-width: 639px), screen and (max-height: 559px)");

function showPlots(tabs: HTMLElement): void {
  tabs.hidden = !small.matches;
  const shown = tabs.querySelectorAll(small.matches ? '[aria-pressed="true"]' : "button");
  const names = [...shown].map((tab) => tab.getAttribute("value"));
  tabs.closest(".exhibit")?.querySelector("stokes-lab")?.setAttribute("plots", names.join(" "));
}

/** Gives each figure of the page the plots that the screen has room for. */
export function fitPlots(): void {
  for (const tabs of document.querySelectorAll<HTMLElement>(".plot-tabs")) showPlots(tabs);
}

export function choosePlot(chosen: HTMLElement): void {
  const tabs = chosen.parentElement as HTMLElement;
  for (const tab of tabs.children) tab.setAttribute("aria-pressed", String(tab === chosen));
  showPlots(tabs);
}

small.addEventListener("change", fitPlots);
