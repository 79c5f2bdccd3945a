// Turns a hand's movement into outlines. The solver checks and resamples them.

import type { Scenario } from "../../api/core.ts";
import { clamp } from "../model/numbers.ts";
import { type Drop, nodeCount, type Point } from "../model/scenarios.ts";

const NODES_A_CELL = 1.5;

export function distance(a: Point, b: Point): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

export function perimeter(outline: Point[]): number {
  return outline.reduce(
    (sum, point, i) => sum + distance(point, outline[(i + 1) % outline.length]),
    0,
  );
}

/** Twice the signed area of a triangle. */
function turn(a: Point, b: Point, c: Point): number {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

export function area(outline: Point[]): number {
  const fan = outline.map((point, i) => turn(outline[0], point, outline[(i + 1) % outline.length]));
  return Math.abs(fan.reduce((sum, part) => sum + part, 0)) / 2;
}

export function contains(outline: Point[], point: Point): boolean {
  const crossed = outline.filter((a, i) => {
    const b = outline[(i + 1) % outline.length];
    return a[1] > point[1] !== b[1] > point[1] && turn(a, b, point) > 0 === b[1] > a[1];
  });
  return crossed.length % 2 === 1;
}

/** Keeps a point a cell away from the walls, where a drop could not move anyway. */
export function confine([x, y]: Point, { domain, mesh }: Scenario): Point {
  const inside = (value: number, [low, high]: [number, number]): number => {
    const margin = Math.min(mesh.h, (high - low) / 16);
    return clamp(value, low + margin, high - margin);
  };
  return [inside(x, domain.x), inside(y, domain.y)];
}

/** Moves node `grip` by `shift`, and its neighbours less the further along the outline they are. */
export function pull(outline: Point[], grip: number, shift: Point): Point[] {
  const count = outline.length;
  return outline.map(([x, y], i) => {
    const apart = Math.abs(i - grip);
    const weight = Math.exp(-((Math.min(apart, count - apart) / (0.13 * count)) ** 2));
    return [x + weight * shift[0], y + weight * shift[1]];
  });
}

export function circle([x, y]: Point, radius: number): Point[] {
  return Array.from({ length: 96 }, (_, k) => {
    const angle = (2 * Math.PI * k) / 96;
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
  });
}

function firstCrossing(outline: Point[]): [number, number] | undefined {
  for (let j = 2; j < outline.length; j++) {
    const [c, d] = [outline[j], outline[(j + 1) % outline.length]];
    for (let i = j === outline.length - 1 ? 1 : 0; i < j - 1; i++) {
      const [a, b] = [outline[i], outline[i + 1]];
      if (turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0) return [i, j];
    }
  }
  return undefined;
}

/** Where an outline crosses itself, as a stroke does that overshoots its start, keeps the larger loop. */
export function untangle(outline: Point[]): Point[] {
  const crossing = firstCrossing(outline);
  if (!crossing) return outline;
  const [i, j] = crossing;
  const [loop, rest] = [
    outline.slice(i + 1, j + 1),
    [...outline.slice(0, i + 1), ...outline.slice(j + 1)],
  ];
  return untangle(area(loop) > area(rest) ? loop : rest);
}

/** Takes the tremor out of a stroke whose points are about `spacing` apart, and rounds its corners. */
export function smooth(outline: Point[], spacing: number): Point[] {
  let points = outline.flatMap((a, i) => {
    const b = outline[(i + 1) % outline.length];
    const pieces = Math.ceil(distance(a, b) / spacing);
    return Array.from({ length: pieces }, (_, k): Point => {
      return [a[0] + (k / pieces) * (b[0] - a[0]), a[1] + (k / pieces) * (b[1] - a[1])];
    });
  });
  for (let pass = 0; pass < 6; pass++) {
    points = points.map((point, i, list) => {
      const [a, b] = [list[(i + list.length - 1) % list.length], list[(i + 1) % list.length]];
      return [(a[0] + 2 * point[0] + b[0]) / 4, (a[1] + 2 * point[1] + b[1]) / 4];
    });
  }
  return points;
}

export function toDrop(outline: Point[], h: number): Drop {
  // Digits far below a cell would only lengthen links.
  const decimals = clamp(3 - Math.floor(Math.log10(h)), 0, 100);
  const polygon = outline.map((point) => point.map((value) => Number(value.toFixed(decimals))));
  return {
    polygon,
    nodes: nodeCount(Math.max(12, (NODES_A_CELL * perimeter(outline)) / h)),
  } as Drop;
}
