// The element's script comes last, and may never arrive.

/** It blocks the parser, so by the end of the document it has either run or failed. */
export const elementLoaded = new Promise<boolean>((resolve) => {
  const check = (): void => resolve(Boolean(customElements.get("stokes-lab")));
  document.addEventListener("DOMContentLoaded", check);
});

/** Puts a message in place of each figure, if there is no solver to run it. */
export async function explainMissingElement(page: Element): Promise<void> {
  if (await elementLoaded) return;
  const { content } = document.getElementById("unloaded") as HTMLTemplateElement;
  for (const screen of page.querySelectorAll(".screen")) {
    screen.replaceChildren(content.cloneNode(true));
    screen.querySelector("button")?.addEventListener("click", () => location.reload());
  }
}
