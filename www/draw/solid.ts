// Drops of revolution as shaded solids with a quarter cut away, in parallel projection.

import { clamp } from "../base/numbers.ts";
import type { Point } from "../scenario/geometry.ts";
import { toPoints } from "../scenario/scenarios.ts";
import { closed, distanceTo } from "../scenario/shapes.ts";
import { Camera, dot, type Vector } from "./camera.ts";
import { type Facet, paintFacets } from "./facets.ts";
import { all, type Box, type Painter, polyline } from "./painter.ts";
import { along, channels } from "./palette.ts";
import type { Scene, SideScene } from "./scene.ts";

/** How a solid is first seen: radians about its axis, and from above. */
const FIRST_TURN = [0.45, 0.35];
const QUARTER = Math.PI / 2;
/** A profile is straightened by at most this many pixels, to save facets. */
const SAG = 0.25;

/** The nodes that a picture at this scale needs; a ring's first comes again at the end. */
function simplify(nodes: Float64Array, scale: number): Point[] {
  const points = nodes[0] === 0 ? toPoints(nodes) : closed(toPoints(nodes));
  let last = 0;
  return points.filter((_, k) => {
    const chord = [points[last], points[k + 1]];
    const skipped = points.slice(last + 1, k + 1);
    if (k > 0 && chord[1] && skipped.every((point) => scale * distanceTo(chord, point) < SAG))
      return false;
    last = k;
    return true;
  });
}

export function paintSolid(painter: Painter, scene: Scene, side: SideScene, box: Box): void {
  const [{ palette }, { domain, drops, look, window }] = [scene, side];
  const [spin, tilt] = scene.turn.map((angle, i) => angle + FIRST_TURN[i]);
  const [radius, half] = window?.half ?? [domain.x[1], (domain.y[1] - domain.y[0]) / 2];
  const [tall, deep] = [2 * half * Math.cos(tilt), 2 * radius * Math.sin(tilt)].map(Math.abs);
  // Close up the tube is left out, and needs no room for its rims.
  const high = window ? Math.hypot(tall, deep) : tall + deep;
  const scale = Math.min((box.width - 12) / (2 * radius), (box.height - 4) / high);
  const middle = [box.x + box.width / 2, box.y + box.height / 2];
  const camera = new Camera(
    [0, tilt],
    [0, window?.middle[1] ?? domain.y[0] + half, 0],
    middle,
    scale,
  );
  /** A point of a section, spun by an angle that is 0 towards the reader. */
  const spun = ([r, z]: number[], by: number): Vector => [r * Math.sin(by), z, r * Math.cos(by)];

  const rims = domain.y.map((z) =>
    Array.from({ length: 49 }, (_, k) => spun([radius, z], (k * Math.PI) / 24)),
  );
  const walls = [-radius, radius].map((r) => domain.y.map((z) => [r, z, 0]));
  const tube = [...rims, ...walls].map((line) => polyline(camera.project(line)));
  if (!window) painter.path(all(tube), { stroke: palette.wall });

  const sections = drops.map(({ nodes }) => simplify(nodes, scale));
  const widest = sections.flat().reduce((most, [r]) => Math.max(most, r), 0);
  const slices = clamp(Math.round(Math.sqrt(scale * widest)), 3, 8);
  const band = (section: Point[], [from, mid, to]: number[]): Facet[] =>
    section.slice(1).map((b, i) => {
      const [a, length] = [section[i], Math.hypot(b[0] - section[i][0], b[1] - section[i][1])];
      const normal = spun([(b[1] - a[1]) / length, (a[0] - b[0]) / length], mid);
      return { corners: [spun(a, from), spun(a, to), spun(b, to), spun(b, from)], normal };
    });

  // Planes part the quarters, so they can be painted from back to front, each one's cut face last.
  const startOf = (quarter: number): number => spin + (quarter + 0.5) * QUARTER;
  const nearness = (quarter: number): number => Math.cos(startOf(quarter + 0.5));
  for (const quarter of [0, 1, 2].sort((a, b) => nearness(a) - nearness(b))) {
    const facets = Array.from({ length: slices }, (_, k) => {
      const angles = [0, 0.5, 1].map((i) => startOf(quarter + (k + i) / slices));
      return sections.flatMap((section) => band(section, angles));
    });
    const facing = facets.flat().filter(({ normal }) => dot(normal, camera.out) > 0);
    paintFacets(painter, camera, facing, look.color, palette);
    const angle = startOf(quarter ? 3 : 0);
    if ((1 - quarter) * Math.sin(angle) <= 0) continue;
    const faces = sections.map((section) => camera.project(section.map((at) => spun(at, angle))));
    const pale = 0.7 + 0.12 * (1 - quarter) * Math.cos(angle);
    painter.path(all(faces.map((face) => polyline(face, true))), {
      fill: `rgb(${along([look.color, "#ffffff"].map(channels), pale)})`,
      stroke: look.color,
    });
  }
}
