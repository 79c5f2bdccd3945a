/** Plays, from its start, the scenario that a "try this" button carries. */
export async function runTrial(button: HTMLElement): Promise<void> {
  await customElements.whenDefined("stokes-lab");
  const lab = button.closest(".part")?.querySelector("stokes-lab");
  if (!lab) return;
  void lab.tryOut(button.dataset.scenario ?? "", button.textContent);
  // On a phone the figure is above the text, and it plays only while in view.
  lab.scrollIntoView({ block: lab.getBoundingClientRect().top < 0 ? "start" : "nearest" });
}
