// Drops of revolution as shaded solids with a quarter cut away, in parallel projection.

import { clamp } from "../base/numbers.ts";
import type { Point } from "../scenario/geometry.ts";
import { toPoints } from "../scenario/scenarios.ts";
import { closed, distanceTo } from "../scenario/shapes.ts";
import { all, type Box, type Painter, polyline } from "./painter.ts";
import { along, channels, type Palette } from "./palette.ts";
import type { SideScene } from "./scene.ts";

/** Radians about the axis, and of the axis towards the reader; the latter is less than a right angle. */
export type Turn = [spin: number, tilt: number];

export const FIRST_TURN: Turn = [0.45, 0.35];
const QUARTER = Math.PI / 2;
const SHADES = 64;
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

/** From black at a light of 0, through `color`, to white at 1. */
export function shadesOf(color: string): (light: number) => string {
  const ramp = ["#000000", color, "#ffffff"].map(channels);
  const shades = Array.from({ length: SHADES }, (_, k) => `rgb(${along(ramp, k / SHADES)})`);
  return (light) => shades[clamp(Math.floor(light * SHADES), 0, SHADES - 1)];
}

export function paintSolid(
  painter: Painter,
  { domain, drops, look, window }: SideScene,
  palette: Palette,
  box: Box,
  [spin, tilt]: Turn,
): void {
  const [radius, [bottom, top]] = window
    ? [window.half[0], [-1, 1].map((sign) => window.middle[1] + sign * window.half[1])]
    : [domain.x[1], domain.y];
  const [cos, sin] = [Math.cos(tilt), Math.sin(tilt)];
  // Close up the tube is left out, and needs no room for its rims.
  const rimmed = (top - bottom) * cos + 2 * radius * Math.abs(sin);
  const high = window ? Math.hypot((top - bottom) * cos, 2 * radius * sin) : rimmed;
  const scale = Math.min((box.width - 12) / (2 * radius), (box.height - 4) / high);
  /** The angle is 0 towards the reader. */
  const place = (r: number, z: number, angle: number): number[] => [
    box.x + box.width / 2 + scale * r * Math.sin(angle),
    box.y + box.height / 2 - scale * ((z - (top + bottom) / 2) * cos - r * Math.cos(angle) * sin),
  ];
  const shade = shadesOf(look.color);

  const rims = domain.y.map((z) =>
    Array.from({ length: 49 }, (_, k) => place(radius, z, (k * Math.PI) / 24)).flat(),
  );
  const walls = [-radius, radius].map((r) => domain.y.flatMap((z) => place(r, z, QUARTER)));
  if (!window)
    painter.path(all([...rims, ...walls].map((line) => polyline(line))), { stroke: palette.wall });

  const sections = drops.map(({ nodes }) => simplify(nodes, scale));
  const widest = sections.flat().reduce((most, [r]) => Math.max(most, r), 0);
  const slices = clamp(Math.round(Math.sqrt(scale * widest)), 3, 8);

  // Planes part the quarters, so they can be painted from back to front, each one's cut face last.
  const startOf = (quarter: number): number => spin + (quarter + 0.5) * QUARTER;
  const nearness = (quarter: number): number => Math.cos(startOf(quarter + 0.5));
  for (const quarter of [0, 1, 2].sort((a, b) => nearness(a) - nearness(b))) {
    const facets: { depth: number; light: number; corners: number[] }[] = [];
    for (let k = 0; k < slices; k++) {
      const [from, mid, to] = [0, 0.5, 1].map((i) => startOf(quarter + (k + i) / slices));
      for (const section of sections) {
        for (let i = 1; i < section.length; i++) {
          const [[r0, z0], [r1, z1]] = [section[i - 1], section[i]];
          const length = Math.hypot(r1 - r0, z1 - z0);
          const [outward, upward] = [(z1 - z0) / length, (r0 - r1) / length];
          const forward = outward * Math.cos(mid);
          const facing = forward * cos + upward * sin;
          if (!(facing > 0)) continue;
          // The lamp is above the reader's left shoulder.
          const lit = 2 * facing - outward * Math.sin(mid) + 1.2 * (upward * cos - forward * sin);
          facets.push({
            depth: (r0 + r1) * Math.cos(mid) * cos + (z0 + z1) * sin,
            light: 0.36 + 0.11 * lit,
            corners: place(r0, z0, from).concat(
              place(r0, z0, to),
              place(r1, z1, to),
              place(r1, z1, from),
            ),
          });
        }
      }
    }
    for (const { light, corners } of facets.sort((a, b) => a.depth - b.depth)) {
      // The stroke closes the hairline between neighbours.
      const color = shade(light);
      painter.path(polyline(corners, true), { fill: color, stroke: color, width: 0.6 });
    }
    const angle = startOf(quarter ? 3 : 0);
    if ((1 - quarter) * Math.sin(angle) <= 0) continue;
    const faces = sections.map((section) => section.flatMap(([r, z]) => place(r, z, angle)));
    painter.path(all(faces.map((face) => polyline(face, true))), {
      fill: shade(0.82 + 0.06 * (1 - quarter) * Math.cos(angle)),
      stroke: look.color,
    });
  }
}
