// The entry point of dist/stokes-lab.js.

import { StokesLab } from "./element.ts";

// Notes assembled from several pages often load the script more than once; the first copy serves.
if (!customElements.get("stokes-lab")) {
  window.StokesLab = StokesLab;
  customElements.define("stokes-lab", StokesLab);
}
