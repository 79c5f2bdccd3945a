// A lesson's buttons, which drive the figure of their part.

import { elementLoaded } from "./loading.ts";

const figureOf = (button: Element) => button.closest(".part")?.querySelector("stokes-lab");

/** Plays, from its start, what a "try this" button carries: both sides, whatever the reader had set. */
export async function runTrial(button: HTMLElement): Promise<void> {
  const lab = (await elementLoaded) && figureOf(button);
  if (!lab) return;
  const { scenario, compare = null, plot } = JSON.parse(button.dataset.setup ?? "");
  lab.parentElement?.querySelector<HTMLElement>(`.plot-tabs [value="${plot}"]`)?.click();
  void lab.tryOut(scenario, button.textContent, compare);
  // A figure that is too large to stay in view plays only once it is there.
  lab.parentElement?.scrollIntoView({ block: "nearest" });
}

/** The attributes still hold the lesson's own run, so a copy of the figure starts from it. */
export function restoreFigure(button: HTMLElement): void {
  const lab = figureOf(button);
  lab?.replaceWith(lab.cloneNode(true));
}
