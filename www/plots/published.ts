// S. Hysing et al., "Quantitative benchmark computations of two-dimensional bubble dynamics",
// Int. J. Numer. Meth. Fluids 60 (2009). Case 1's values are those of the MooNMD code. In case 2 the
// codes agree only on the first peak of the rise speed.

import type { Scenario } from "../../api/core.ts";
import { presetPosing } from "../scenario/presets.ts";
import type { PlotName } from "../scenario/view.ts";

export interface Published {
  time: number;
  value: number;
}

export const CREDIT = "Hysing et al. (2009)";

const EXTREMES: Record<string, Partial<Record<PlotName, Published>>> = {
  "hysing-1": {
    circularity: { time: 1.9, value: 0.9013 },
    "rise-speed": { time: 0.924, value: 0.2417 },
    height: { time: 3, value: 1.0817 },
  },
  "hysing-2": { "rise-speed": { time: 0.73, value: 0.2502 } },
};

/** The published extreme of a plot, if the scenario poses the benchmark's problem. */
export function publishedFor(name: PlotName, scenario: Scenario): Published | undefined {
  return name in EXTREMES["hysing-1"] ? EXTREMES[presetPosing(scenario) ?? ""]?.[name] : undefined;
}
