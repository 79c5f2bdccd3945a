// The drawing of a plane flow, of a revolved one's section, or of a slice.

import { type Domain, isRevolved } from "../scenario/geometry.ts";
import { paintMap } from "./colormap.ts";
import type { Frame } from "./frame.ts";
import {
  COMB_REACH,
  paintArrows,
  paintComb,
  paintMark,
  paintMesh,
  paintTracers,
} from "./layers.ts";
import { type Outline, unfold } from "./mirror.ts";
import { all, type Box, dots, type Painter, polyline, rectangle, type Trace } from "./painter.ts";
import type { Palette } from "./palette.ts";
import { COMPANION_DASH, GHOST_DASH, type Scene, type SideScene, START_DASH } from "./scene.ts";
import { paintStreamlines } from "./streamlines.ts";
import { paintTint } from "./tint.ts";

export const shearOf = ({ walls }: Domain): number =>
  typeof walls === "object" && "shear" in walls ? walls.shear : 0;

/** Chevrons along the top and bottom walls, which point the way that each slides. */
function paintSliding(painter: Painter, shear: number, box: Box, color: string): void {
  const size = 4 * painter.weight;
  const count = Math.floor(box.width / (9 * size));
  const chevrons = Array.from({ length: 2 * count }, (_, k) => {
    const x = box.x + (((k >> 1) + 0.5) * box.width) / count;
    const y = k % 2 ? box.y + box.height - 2 * size : box.y + 2 * size;
    const back = x + (k % 2 ? size : -size) * Math.sign(shear);
    return polyline([back, y - size, x, y, back, y + size]);
  });
  painter.path(all(chevrons), { stroke: color, width: 1.6, alpha: 0.7 });
}

function paintWalls(painter: Painter, domain: Domain, palette: Palette, frame: Frame): void {
  painter.path(rectangle(frame.box), { stroke: palette.wall, width: 1.5, join: "miter" });
  if (isRevolved(domain)) {
    const axis = frame.project(domain.y.flatMap((y) => [0, y]));
    painter.path(polyline(axis), { stroke: palette.wall, dash: [9, 3, 2, 3] });
  }
  if (!domain.hole) return;
  const { x, y } = domain.hole;
  const corners = frame.project([x[0], y[0], x[1], y[0], x[1], y[1], x[0], y[1]]);
  painter.path(polyline(corners, true), { fill: palette.paper, stroke: palette.wall, width: 1.5 });
}

/** Draws `sides` in one box, with the fields of the last. */
export function paintFlat(painter: Painter, scene: Scene, sides: SideScene[], frame: Frame): void {
  const { palette, layers } = scene;
  const { box } = frame;
  const { fields, start, domain, drops, solved = drops } = sides[sides.length - 1];
  const loops = (lists: ArrayLike<number>[]): Trace =>
    all(lists.map((points) => polyline(frame.project(points), true)));
  const traced = (drops: Outline[], within: Domain): Trace =>
    loops(unfold(within, drops).map(({ nodes }) => nodes));
  const sections = sides.map((side) => unfold(side.domain, side.drops));
  const outlines = sections.map((drops) => drops.map(({ nodes }) => frame.project(nodes)));
  const closed = outlines.map((drops) => all(drops.map((points) => polyline(points, true))));

  painter.path(rectangle(frame.seen), { fill: palette.fluid });
  painter.clipped(rectangle(frame.seen), () => {
    if (fields?.pressure) {
      paintMap(painter, fields.pressure, scene.pressure, box, {
        solved: unfold(domain, solved).map(({ nodes }) => frame.project(nodes)),
        drawn: closed[sides.length - 1],
      });
    } else if (fields?.speed) {
      paintMap(painter, fields.speed, scene.speed, box);
    } else {
      for (const [i, { look }] of sides.entries()) {
        painter.path(closed[i], { fill: look.color, alpha: 0.2 / sides.length });
      }
    }
    if (fields?.mesh) paintMesh(painter, fields.mesh, frame, palette);
    if (layers.includes("start")) {
      painter.path(traced(start, domain), { stroke: palette.muted, dash: START_DASH, alpha: 0.8 });
    }
    for (const [i, { look, loss, swept, domain: own }] of sides.entries()) {
      const { color } = look;
      const ghosts = traced(loss?.ghosts ?? [], own);
      if (loss) painter.path(ghosts, { stroke: color, width: 1.4, dash: GHOST_DASH });
      if (loss?.shrunk) {
        // Traced backwards, each drop is a hole in its ghost.
        const back = (xy: Float64Array) => xy.map((_, k) => xy[(xy.length - 1 - k) ^ 1]);
        const holes = all(outlines[i].map((points) => polyline(back(points), true)));
        painter.path(all([ghosts, holes]), { fill: color, hatched: true, alpha: 0.6 });
      }
      if (!swept?.length) continue;
      painter.path(loops(swept.flat()), { stroke: color, width: 0.7, alpha: 0.55 });
      painter.path(loops(swept[swept.length - 1]), { fill: color, stroke: color });
    }
    paintStreamlines(painter, scene, sides[sides.length - 1], frame);
    if (fields?.tracers) paintTracers(painter, fields.tracers, frame, palette.good);
    if (fields?.arrows) paintArrows(painter, scene, fields.arrows, box);
    else if (shearOf(domain)) paintSliding(painter, shearOf(domain), box, palette.muted);

    const reach = (COMB_REACH * Math.min(box.width, box.height)) / scene.curvature;
    // The dashed side goes on top, where the solid one shows through its gaps.
    for (const [i, side] of [...sides.entries()].reverse()) {
      const { look, drops, material, domain, companion } = side;
      const dash = sides.length > 1 ? look.dash : [];
      painter.path(closed[i], { stroke: look.color, width: box.width < 200 ? 1.4 : 2, dash });
      // Of two outlines in one box, only the last is coloured.
      const tint = i === sides.length - 1 && drops[0]?.[scene.tint?.name ?? "field"] && scene.tint;
      if (tint) paintTint(painter, drops, isRevolved(domain), frame, tint);
      for (const [d, outline] of outlines[i].entries()) {
        if (layers.includes("curvature")) {
          paintComb(painter, outline, sections[i][d].curvature, reach, palette.violet);
        }
        if (!layers.includes("nodes")) continue;
        const gap = Math.hypot(outline[2] - outline[0], outline[3] - outline[1]);
        const radius = tint ? 1 : Math.min(3.2, 0.7 + gap / (5 * painter.weight));
        painter.path(dots(outline, radius), { fill: tint ? palette.paper : look.color });
      }
      const other = traced(companion?.drops ?? [], domain);
      if (companion) painter.path(other, { stroke: palette.ink, width: 1.2, dash: COMPANION_DASH });
      if (!material) continue;
      const firsts = outlines[i].flatMap((points) => [points[0], points[1]]);
      painter.path(dots(firsts, 5), { fill: palette.paper, stroke: palette.ink, width: 2 });
    }
  });
  painter.clipped(rectangle(frame.space), () => paintWalls(painter, domain, palette, frame));
  for (const { at, label, color } of sides.flatMap((side) => side.marks)) {
    paintMark(painter, frame.project(at), frame.seen, label, color, palette.paper);
  }
}
