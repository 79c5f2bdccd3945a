/** Whether the focused control has a use for this key. */
function uses(event: KeyboardEvent): boolean {
  const { key, target } = event;
  if (key === "Tab" || !(target instanceof Element)) return false;
  if (target.closest("dialog")) return true;
  if (target.matches('select, textarea, input[type="text"]')) return true;
  if (target.matches('input[type="range"]')) return /^(Arrow|Page|Home|End)/.test(key);
  if (target.matches("canvas, .turntable")) return /^(Arrow| $|Enter)/.test(key);
  return target.matches("button, summary, input") && (key === " " || key === "Enter");
}

/** Hides from the host page's hotkeys the keys that our controls use, and only those. */
export function keepOwnKeys(root: ShadowRoot): void {
  for (const type of ["keydown", "keypress", "keyup"]) {
    root.addEventListener(type, (event) => {
      if (uses(event as KeyboardEvent)) event.stopPropagation();
    });
  }
}
