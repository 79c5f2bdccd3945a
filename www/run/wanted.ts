import type { Scenario } from "../../api/core.ts";
import { clamp } from "../base/numbers.ts";
import { layersFor } from "../scenario/spatial.ts";
import type { View } from "../scenario/view.ts";
import type { Wanted } from "../solver/protocol.ts";

/** The fields that the layers need, with arrows as dense as there is room for in a box of this size. */
export function wantedFor(
  view: View,
  scenario: Scenario | undefined,
  { width = 320, height = 320 } = {},
): Wanted {
  const layers = scenario ? layersFor(view, scenario) : view.layers;
  const size = Math.max(width, height);
  // A box as large as the second term asks for is seen close up, and mostly out of sight.
  const half = Math.round(
    Math.max(clamp(size / (view.text === "large" ? 64 : 36), 5, 15), Math.min(size / 120, 40)),
  );
  return {
    arrows: layers.includes("arrows") ? 2 * half + 1 : 0,
    pressure: layers.includes("pressure"),
    speed: layers.includes("speed") && !layers.includes("pressure"),
    mesh: layers.includes("mesh"),
    tracers: layers.includes("tracers"),
    streamlines: layers.includes("streamlines"),
  };
}
