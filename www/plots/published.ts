// S. Hysing et al., "Quantitative benchmark computations of two-dimensional bubble dynamics",
// Int. J. Numer. Meth. Fluids 60 (2009). Case 1's values are those of the MooNMD code. In case 2 the
// codes agree only on the first peak of the rise speed.

import type { Scenario } from "../../api/core.ts";
import { presetPosing } from "../scenario/presets.ts";
import type { PlotName } from "../scenario/view.ts";

export interface Published {
  time: number;
  value: number;
  credit: string;
  /** If it is the least or the greatest value of the run, and not that at one time. */
  extreme?: "min" | "max";
}

const HYSING = "Hysing et al. (2009)";

const VALUES: Record<string, Partial<Record<PlotName, Published>>> = {
  "hysing-1": {
    circularity: { time: 1.9, value: 0.9013, credit: HYSING, extreme: "min" },
    "rise-speed": { time: 0.924, value: 0.2417, credit: HYSING, extreme: "max" },
    height: { time: 3, value: 1.0817, credit: HYSING },
  },
  "hysing-2": { "rise-speed": { time: 0.73, value: 0.2502, credit: HYSING } },
  // A measured terminal speed, marked at the preset's end.
  "taylor-bubble": { "rise-speed": { time: 0.2, value: 0.131, credit: "Bugg and Saad (2002)" } },
};

/** The published value on a plot, if the scenario poses that problem. */
export function publishedFor(name: PlotName, scenario: Scenario): Published | undefined {
  return name in VALUES["hysing-1"] ? VALUES[presetPosing(scenario) ?? ""]?.[name] : undefined;
}
