// The entry point of dist/stokes-lab.js.

import { StokesScoreboard } from "../site/page/study/scoreboard.ts";
import { StokesStudy } from "../site/page/study/study.ts";
import { StokesLab } from "./element.ts";

// Notes assembled from several pages often load the script more than once; the first copy serves.
if (!customElements.get("stokes-lab")) {
  window.StokesLab = StokesLab;
  customElements.define("stokes-lab", StokesLab);
  customElements.define("stokes-study", StokesStudy);
  customElements.define("stokes-scoreboard", StokesScoreboard);
}
