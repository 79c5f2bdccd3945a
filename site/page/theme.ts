const KEY = "stokes-lab-theme";

/** Stores `theme` if given, and returns the stored one. A browser may forbid both. */
function remembered(theme?: string): string | null {
  try {
    if (theme === "") localStorage.removeItem(KEY);
    else if (theme) localStorage.setItem(KEY, theme);
    return localStorage.getItem(KEY);
  } catch {
    return null;
  }
}

/** The page follows the system until this button is pressed: a projector often wants the other. */
export function startThemeSwitch(button: HTMLButtonElement): void {
  const { dataset } = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)");
  const isDark = (): boolean => (dataset.theme ? dataset.theme === "dark" : system.matches);
  const label = (): void => button.setAttribute("aria-pressed", String(isDark()));
  const earlier = remembered();
  if (earlier === "light" || earlier === "dark") dataset.theme = earlier;
  button.addEventListener("click", () => {
    dataset.theme = isDark() ? "light" : "dark";
    // Choosing the system's own theme is the way back to following it.
    remembered(isDark() === system.matches ? "" : dataset.theme);
    label();
  });
  system.addEventListener("change", label);
  label();
}
