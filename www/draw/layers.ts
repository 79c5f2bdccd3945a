// One function for each layer of a drawing.

import type { MeshState } from "../../api/core.ts";
import { clamp } from "../base/numbers.ts";
import type { Grid } from "../solver/protocol.ts";
import type { Frame } from "./frame.ts";
import { all, type Box, dots, type Painter, polyline, type Trace } from "./painter.ts";
import type { Palette } from "./palette.ts";
import type { Scene } from "./scene.ts";

/** The longest arrow, in grid spacings. */
export const ARROW_REACH = 1.6;
/** The longest tooth of the curvature comb, as a share of the box's shorter side. */
export const COMB_REACH = 0.11;

/** Centred on (x, y). Its barbs are at most `size` long. */
export function arrow(x: number, y: number, dx: number, dy: number, size = 4.5): Trace {
  const barb = Math.min(0.42, size / Math.hypot(dx, dy));
  const [u, v, bx, by] = [x + dx / 2, y + dy / 2, barb * dx, barb * dy];
  const head = [
    u - bx + 0.55 * by,
    v - by - 0.55 * bx,
    u,
    v,
    u - bx - 0.55 * by,
    v - by + 0.55 * bx,
  ];
  return all([polyline([u - dx, v - dy, u, v]), polyline(head)]);
}

/** They are the costliest layer, so in play they are kept until one has changed by this many pixels. */
const ARROW_SLACK = 0.5;

export function paintArrows(painter: Painter, scene: Scene, grid: Grid, box: Box): void {
  const [{ speed, palette, playing }, { columns, rows, values }] = [scene, grid];
  const reach = (ARROW_REACH * box.width) / columns;
  const sizes = values.map((value) => (reach * value) / speed.high || 0);
  const key = [columns, rows, box.x, box.y, box.width, box.height, palette.ink].join();
  painter.kept(key, sizes, playing ? ARROW_SLACK : 0, (layer) => {
    for (let k = 0; k < columns * rows; k++) {
      const [dx, dy] = [sizes[2 * k], -sizes[2 * k + 1]];
      const length = Math.hypot(dx, dy);
      if (length <= 0.6) continue;
      const x = box.x + (((k % columns) + 0.5) * box.width) / columns;
      const y = box.y + ((Math.floor(k / columns) + 0.5) * box.height) / rows;
      // Faster arrows are darker as well as longer. One by one they cost half of what a single path does.
      const band = length < 0.12 * reach ? 0 : length < 0.35 * reach ? 1 : 2;
      const look = { stroke: palette.ink, width: 1 + 0.1 * band, alpha: 0.42 + 0.2 * band };
      layer.path(arrow(x, y, dx, dy, 4.5 * layer.weight), { ...look, join: "bevel" });
    }
  });
}

export function paintMesh(painter: Painter, mesh: MeshState, frame: Frame, palette: Palette): void {
  const { triangles, inside } = mesh;
  const points = frame.project(mesh.vertices);
  const corner = (v: number): number[] => [points[2 * v], points[2 * v + 1]];
  const cell = (t: number): Trace =>
    polyline([...triangles.subarray(3 * t, 3 * t + 3)].flatMap(corner), true);
  const cut = all([...inside.keys()].filter((t) => inside[t] > 0 && inside[t] < 1).map(cell));
  const edges: Trace = (pen) => {
    for (let i = 0; i < triangles.length; i++) {
      const [a, b] = [triangles[i], triangles[i % 3 === 2 ? i - 2 : i + 1]];
      // An inner edge is met once each way; the walls have their own line.
      if (a > b) continue;
      pen.moveTo(points[2 * a], points[2 * a + 1]);
      pen.lineTo(points[2 * b], points[2 * b + 1]);
    }
  };
  painter.path(cut, { fill: palette.violet, alpha: 0.3 });
  painter.path(edges, { stroke: palette.muted, width: 0.5, alpha: 0.5 });
}

export function paintTracers(
  painter: Painter,
  trail: Float64Array[],
  frame: Frame,
  color: string,
): void {
  const positions = trail.map((points) => frame.project(points));
  const newest = positions[positions.length - 1];
  const tails: Trace = (pen) => {
    for (let i = 0; i < newest.length; i += 2) {
      pen.moveTo(newest[i], newest[i + 1]);
      for (let age = positions.length - 2; age >= 0 && !Number.isNaN(positions[age][i]); age -= 2) {
        pen.lineTo(positions[age][i], positions[age][i + 1]);
      }
    }
  };
  painter.path(tails, { stroke: color, alpha: 0.4 });
  painter.path(dots(newest, 1.3), { fill: color });
}

/** A tooth at each node, `reach` long for each unit of curvature, outward where the drop bulges. */
export function paintComb(
  painter: Painter,
  outline: Float64Array,
  curvature: Float64Array,
  reach: number,
  color: string,
): void {
  const at = (i: number): number => outline[(i + outline.length) % outline.length];
  const teeth = Array.from(curvature, (bend, k) => {
    const [dx, dy] = [0, 1].map((c) => at(2 * k + c + 2) - at(2 * k + c - 2));
    const [x, y, length] = [at(2 * k), at(2 * k + 1), (reach * bend) / Math.hypot(dx, dy)];
    return [x, y, x + length * dy, y - length * dx];
  });
  const tips = teeth.flatMap((tooth) => tooth.slice(2));
  painter.path(all(teeth.map((tooth) => polyline(tooth))), { stroke: color, alpha: 0.75 });
  painter.path(polyline(tips, true), { stroke: color, width: 1.2 });
}

/** A warning sign on a post that stands on the place, with any word beside it, all kept inside the box. */
export function paintMark(
  painter: Painter,
  [x, y]: Float64Array,
  box: Box,
  label: string | undefined,
  color: string,
  paper: string,
): void {
  const unit = 9 * painter.weight;
  const middle = clamp(x, box.x + 1.5 * unit, box.x + box.width - 1.5 * unit);
  const level = y + (y < box.y + 4.5 * unit ? 3 : -3) * unit;
  const [top, foot] = [level - unit, level + 0.75 * unit];
  painter.path(polyline([x, y, middle, level]), { stroke: color, width: 1.5 });
  const sign = polyline([middle, top, middle - unit, foot, middle + unit, foot], true);
  painter.path(sign, { fill: color, stroke: color, width: 3 });
  painter.text("!", middle, level + 0.15 * unit, { color: paper, weight: 700, align: "center" });
  if (!label) return;
  const side = x > box.x + box.width / 2 ? -1 : 1;
  const align = side < 0 ? "end" : "start";
  painter.text(label, middle + 1.5 * side * unit, level, { color, size: 13, weight: 700, align });
}
