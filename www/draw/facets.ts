// The triangles of a surface as they are drawn: in the periodic box, and on either side of the slice.

import { sectionOf } from "../../api/section.mjs";
import { clamp } from "../base/numbers.ts";
import { type Camera, dot, type Vector } from "./camera.ts";
import type { Outline } from "./mirror.ts";
import { type Painter, polyline } from "./painter.ts";
import { along, channels, type Palette } from "./palette.ts";

/** From black, through a drop's colour, to white. */
const SHADES = 64;

/** The ends of x, y and z. */
export type Room = [low: number, high: number][];

/** A triangle, or the part of one that a plane leaves. */
export interface Facet {
  corners: Vector[];
  /** Outward, of length 1. */
  normal: Vector;
}

/** The part of a convex polygon on the side of `level` that `sign` points to. */
export function clip(corners: Vector[], axis: number, level: number, sign: number): Vector[] {
  const height = (point: Vector): number => sign * (point[axis] - level);
  if (corners.every((point) => height(point) >= 0)) return corners;
  return corners.flatMap((from, k) => {
    const to = corners[(k + 1) % corners.length];
    const [a, b] = [height(from), height(to)];
    const crossing =
      a * b < 0 ? [from.map((value, c) => value + (a / (a - b)) * (to[c] - value))] : [];
    return a >= 0 ? [from, ...crossing] : crossing;
  });
}

/** `value`, moved by whole periods to lie between the two ends. */
export function wrap(value: number, [low, high]: Room[0]): number {
  return value - (high - low) * Math.floor((value - low) / (high - low));
}

/** The moves by whole periods along `axis` that bring some of a surface into the room. */
function shifts({ nodes }: Outline, room: Room, axis: number): number[] {
  const [low, high] = room[axis];
  const values = nodes.filter((_, i) => i % 3 === axis);
  const [first, last] = [Math.min, Math.max].map((pick) =>
    Math.floor((pick(...values) - low) / (high - low)),
  );
  return Array.from({ length: last - first + 1 }, (_, k) => -(first + k) * (high - low));
}

/** Each copy of a surface that reaches into the room. */
export function copiesOf(drop: Outline, room: Room): Outline[] {
  return shifts(drop, room, 0).flatMap((x) =>
    shifts(drop, room, 2).map((z) => {
      const shift = [x, 0, z];
      return { ...drop, nodes: drop.nodes.map((value, i) => value + shift[i % 3]) };
    }),
  );
}

/** The outlines that the plane at `z` cuts from the drops' copies. */
export function sectionsOf(drops: Outline[], room: Room, z: number): Outline[] {
  return drops.flatMap((drop) => copiesOf(drop, room)).flatMap((copy) => sectionOf(copy, z));
}

/** The facets in the room. Those that look away from `out` show only where a side cuts a drop open. */
export function facetsOf(drop: Outline, room: Room, out: Vector): Facet[] {
  const copies = copiesOf(drop, room);
  const open = copies.length > 1;
  const facets: Facet[] = [];
  for (const { nodes, triangles = [] } of copies) {
    const node = (k: number): Vector => [nodes[3 * k], nodes[3 * k + 1], nodes[3 * k + 2]];
    for (let t = 0; t < triangles.length; t += 3) {
      let corners = [node(triangles[t]), node(triangles[t + 1]), node(triangles[t + 2])];
      const [a, b, c] = corners;
      const cross = (i: number, j: number): number =>
        (b[i] - a[i]) * (c[j] - a[j]) - (b[j] - a[j]) * (c[i] - a[i]);
      const [x, y, z] = [cross(1, 2), cross(2, 0), cross(0, 1)];
      if (!open && x * out[0] + y * out[1] + z * out[2] <= 0) continue;
      for (const axis of open ? [0, 2] : []) {
        corners = clip(clip(corners, axis, room[axis][0], 1), axis, room[axis][1], -1);
      }
      const size = Math.hypot(x, y, z);
      if (corners.length > 2) facets.push({ corners, normal: [x / size, y / size, z / size] });
    }
  }
  return facets;
}

/** From the farthest to the nearest. With no `edges` a stroke only closes the hairline between neighbours. */
export function paintFacets(
  painter: Painter,
  camera: Camera,
  facets: Facet[],
  color: string,
  { paper }: Palette,
  edges = 0,
): void {
  const ramp = ["#000000", color, "#ffffff"].map(channels);
  const shades = Array.from({ length: SHADES }, (_, k) => `rgb(${along(ramp, k / SHADES)})`);
  const shade = (light: number): string => shades[clamp(Math.floor(light * SHADES), 0, SHADES - 1)];
  const [base, contrast] = channels(paper)[0] > 127 ? [0.56, -0.2] : [0.22, 0.15];
  const { right, up, out } = camera;
  const placed = facets.map(({ corners, normal }) => {
    const facing = dot(normal, out);
    // The lamp is above the reader's left shoulder, and an inner side lies in shadow.
    const lit = 1.2 * facing - dot(normal, right) + 1.2 * dot(normal, up);
    const light = facing > 0 ? base + 0.14 * lit : 0.6 * base - 0.06 * facing;
    const depth = corners.reduce((sum, corner) => sum + dot(corner, out), 0) / corners.length;
    return { corners, light, depth };
  });
  for (const { corners, light } of placed.sort((a, b) => a.depth - b.depth)) {
    const style = { fill: shade(light), stroke: shade(light + edges * contrast), width: 0.6 };
    painter.path(polyline(camera.project(corners), true), style);
  }
}
