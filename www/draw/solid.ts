// Drops of revolution as shaded solids with a quarter cut away, in parallel projection.

import { all, type Box, type Painter, polyline } from "./painter.ts";
import { along, channels, type Palette } from "./palette.ts";
import type { SideScene } from "./scene.ts";

/** Radians about the axis, and of the axis towards the reader; the latter is less than a right angle. */
export type Turn = [spin: number, tilt: number];

export const FIRST_TURN: Turn = [0.45, 0.35];
const QUARTER = Math.PI / 2;
const FACETS_A_QUARTER = 9;
/** Nodes closer than this many pixels share a facet. */
const FINEST = 3;

export function paintSolid(
  painter: Painter,
  { domain, drops, look }: SideScene,
  palette: Palette,
  box: Box,
  [spin, tilt]: Turn,
): void {
  const [radius, [bottom, top]] = [domain.x[1], domain.y];
  const [cos, sin] = [Math.cos(tilt), Math.sin(tilt)];
  const high = (top - bottom) * cos + 2 * radius * Math.abs(sin);
  const scale = Math.min((box.width - 12) / (2 * radius), (box.height - 4) / high);
  /** The angle is 0 towards the reader. */
  const place = (r: number, z: number, angle: number): number[] => [
    box.x + box.width / 2 + scale * r * Math.sin(angle),
    box.y + box.height / 2 - scale * ((z - (top + bottom) / 2) * cos - r * Math.cos(angle) * sin),
  ];
  const ramp = ["#000000", look.color, "#ffffff"].map(channels);
  const shade = (light: number): string => `rgb(${along(ramp, light)})`;

  const rims = domain.y.map((z) =>
    Array.from({ length: 49 }, (_, k) => place(radius, z, (k * Math.PI) / 24)).flat(),
  );
  const walls = [-radius, radius].map((r) => domain.y.flatMap((z) => place(r, z, QUARTER)));
  painter.path(all([...rims, ...walls].map((line) => polyline(line))), { stroke: palette.wall });

  const sections = drops.map(({ nodes }) => {
    const kept = [[nodes[0], nodes[1]]];
    for (let i = 2; i < nodes.length; i += 2) {
      const [r, z] = kept[kept.length - 1];
      const apart = scale * Math.hypot(nodes[i] - r, nodes[i + 1] - z) > FINEST;
      if (apart || i === nodes.length - 2) kept.push([nodes[i], nodes[i + 1]]);
    }
    return nodes[0] === 0 ? kept : [...kept, kept[0]];
  });

  // Planes part the quarters, so they can be painted from back to front, each one's cut face last.
  const startOf = (quarter: number): number => spin + (quarter + 0.5) * QUARTER;
  const nearness = (quarter: number): number => Math.cos(startOf(quarter + 0.5));
  for (const quarter of [0, 1, 2].sort((a, b) => nearness(a) - nearness(b))) {
    const facets: { depth: number; light: number; corners: number[] }[] = [];
    for (let k = 0; k < FACETS_A_QUARTER; k++) {
      const [from, mid, to] = [0, 0.5, 1].map((i) => startOf(quarter + (k + i) / FACETS_A_QUARTER));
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
            corners: [
              place(r0, z0, from),
              place(r0, z0, to),
              place(r1, z1, to),
              place(r1, z1, from),
            ].flat(),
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
