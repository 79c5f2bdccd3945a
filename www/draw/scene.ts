// The drawing of the fluid at one moment.

import type { DropState, Scenario } from "../../api/core.ts";
import type { LayerName } from "../model/view.ts";
import type { Fields } from "../solver/protocol.ts";
import { type ColorScale, paintMap } from "./colormap.ts";
import type { Frame } from "./frame.ts";
import {
  COMB_REACH,
  dots,
  paintArrows,
  paintComb,
  paintMark,
  paintMesh,
  paintTracers,
} from "./layers.ts";
import { all, type Painter, polyline, rectangle } from "./painter.ts";
import type { Look, Palette } from "./palette.ts";

export interface SideScene {
  look: Look;
  drops: Pick<DropState, "nodes" | "curvature">[];
  start: DropState[];
  fields: Fields | undefined;
  marks: { at: [number, number]; label?: string; color: string }[];
}

/** The scales are common to both sides, so that they can be compared by eye. */
export interface Scene {
  domain: Scenario["domain"];
  sides: SideScene[];
  layers: LayerName[];
  palette: Palette;
  speed: ColorScale;
  pressure: ColorScale;
  /** The largest size of curvature. */
  curvature: number;
}

export const START_DASH = [2, 3];

function paintWalls(painter: Painter, { domain, palette }: Scene, frame: Frame): void {
  painter.path(rectangle(frame.box), { stroke: palette.wall, width: 1.5 });
  if (!domain.hole) return;
  const { x, y } = domain.hole;
  const corners = frame.project([x[0], y[0], x[1], y[0], x[1], y[1], x[0], y[1]]);
  painter.path(polyline(corners, true), { fill: palette.paper, stroke: palette.wall, width: 1.5 });
}

/** Draws `sides` in one box, with the fields of the last. */
export function paintScene(painter: Painter, scene: Scene, sides: SideScene[], frame: Frame): void {
  const { palette, layers } = scene;
  const { box } = frame;
  const { fields, start } = sides[sides.length - 1];
  const outlines = sides.map(({ drops }) => drops.map(({ nodes }) => frame.project(nodes)));
  const closed = outlines.map((drops) => all(drops.map((points) => polyline(points, true))));

  painter.path(rectangle(box), { fill: palette.fluid });
  painter.clipped(rectangle(box), () => {
    if (fields?.pressure) {
      paintMap(painter, fields.pressure, scene.pressure, box, outlines[sides.length - 1]);
    } else if (fields?.speed) {
      paintMap(painter, fields.speed, scene.speed, box);
    } else {
      for (const [i, { look }] of sides.entries()) {
        painter.path(closed[i], { fill: look.color, alpha: 0.2 / sides.length });
      }
    }
    if (fields?.mesh) paintMesh(painter, fields.mesh, frame, palette);
    if (layers.includes("start")) {
      const trace = all(start.map(({ nodes }) => polyline(frame.project(nodes), true)));
      painter.path(trace, { stroke: palette.muted, dash: START_DASH, alpha: 0.8 });
    }
    if (fields?.tracers) paintTracers(painter, fields.tracers, frame, palette.good);
    if (fields?.arrows) paintArrows(painter, fields.arrows, box, scene.speed.high, palette.ink);

    const reach = (COMB_REACH * Math.min(box.width, box.height)) / scene.curvature;
    // The dashed side goes on top, where the solid one shows through its gaps.
    for (const [i, { look, drops }] of [...sides.entries()].reverse()) {
      const dash = sides.length > 1 ? look.dash : [];
      painter.path(closed[i], { stroke: look.color, width: box.width < 200 ? 1.4 : 2, dash });
      for (const [d, outline] of outlines[i].entries()) {
        if (layers.includes("curvature")) {
          paintComb(painter, outline, drops[d].curvature, reach, palette.violet);
        }
        if (!layers.includes("nodes")) continue;
        const gap = Math.hypot(outline[2] - outline[0], outline[3] - outline[1]);
        painter.path(dots(outline, Math.min(3.2, 0.7 + gap / 5)), { fill: look.color });
      }
    }
  });
  paintWalls(painter, scene, frame);
  for (const { at, label, color } of sides.flatMap((side) => side.marks)) {
    paintMark(painter, frame.project(at), box, label, color, palette.paper);
  }
}
