// The entry point of the site's script. It runs before the element's far larger one has arrived, so
// that there is something to read on a slow connection.

import { focusHeading, startRouter } from "./router.ts";
import { choosePlot } from "./tabs.ts";
import { startThemeSwitch } from "./theme.ts";
import { restoreFigure, runTrial } from "./trial.ts";

startThemeSwitch(document.querySelector(".theme") as HTMLButtonElement);
startRouter();
document.querySelector(".skip")?.addEventListener("click", focusHeading);
document.addEventListener("click", ({ target }) => {
  const button = (target as Element).closest<HTMLElement>("button");
  if (button?.matches(".trial")) void runTrial(button);
  if (button?.matches(".restore")) restoreFigure(button);
  if (button?.matches(".plot-tabs *")) choosePlot(button);
});
