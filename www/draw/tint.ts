// An outline coloured by a quantity on its segments. Segment j runs from node j to node j + 1.

import { phrases } from "../base/labels.ts";
import type { LayerName } from "../scenario/view.ts";
import { type ColorScale, extent } from "./colormap.ts";
import type { Frame } from "./frame.ts";
import type { Outline } from "./mirror.ts";
import { type Painter, polyline } from "./painter.ts";
import { along, channels, type Palette } from "./palette.ts";

export const TINTS = phrases({ field: "your field", coverage: "coverage", tension: "tension" });

export type Tint = ColorScale & { name: keyof typeof TINTS };

/** A range narrower than this share of its size is widened, or round-off would get the whole scale. */
const LEAST_RANGE = 1e-3;

/** What colours these `drops`, if anything. Coverage keeps the scale of their `start` while it can. */
export function tintOf(
  drops: Outline[],
  start: Outline[],
  layers: LayerName[],
  palette: Palette,
): Tint | undefined {
  const chosen = layers.includes("tension") ? "tension" : "coverage";
  const names: Tint["name"][] = ["field", chosen, "coverage", "tension"];
  const name = names.find((name) => drops.some((drop) => drop[name]));
  if (!name) return undefined;
  const [low, high] = extent(drops.map((drop) => drop[name]));
  const colors = palette.maps.outline;
  if (name === "coverage") {
    const [, first] = extent(start.map((drop) => drop.coverage));
    return { name, colors, low: 0, high: Math.max(high, Math.min(1, 2 * first)) || 1 };
  }
  const pad = Math.max(0, LEAST_RANGE * (Math.max(high, -low) || 1) - (high - low));
  return { name, colors, low: low - pad, high: high + pad };
}

/** A revolved drop on the axis has one node more than segments, and may have a value for each. */
export function paintTint(
  painter: Painter,
  drops: Outline[],
  revolved: boolean,
  frame: Frame,
  tint: Tint,
): void {
  const map = tint.colors.map(channels);
  for (const { nodes, [tint.name]: values = [] } of drops) {
    const count = nodes.length / 2 - Number(revolved && nodes[0] === 0);
    for (const mirror of revolved ? [1, -1] : [1]) {
      const points = frame.project(nodes.map((value, i) => (i % 2 ? value : mirror * value)));
      for (let j = 0; j < count; j++) {
        const value = values.length > count ? (values[j] + values[j + 1]) / 2 : values[j];
        const color = along(map, (value - tint.low) / (tint.high - tint.low));
        const [x, y, u, v] = [0, 1, 2, 3].map((c) => points[(2 * j + c) % points.length]);
        // There and back, so that its ends are round joints.
        painter.path(polyline([x, y, u, v], true), { stroke: `rgb(${color})`, width: 5 });
      }
    }
  }
}
