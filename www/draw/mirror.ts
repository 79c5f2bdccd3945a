// A drop of revolution is solved on one side of its axis, and shown as the whole section.

import type { DropState } from "../../api/core.ts";
import { type Domain, isRevolved, join } from "../scenario/geometry.ts";

/** In three dimensions it is a surface, and has its triangles. */
export type Outline = Pick<DropState, "nodes" | "curvature" | "triangles"> &
  Partial<Pick<DropState, "centroid" | "coverage" | "tension" | "field">>;

/** The mirror image of x0, y0, x1, y1, ..., backwards, so that an outline stays anticlockwise. */
export function reflect(points: Float64Array): Float64Array {
  return points.map((_, i) => points[(points.length - 1 - i) ^ 1] * (i % 2 ? 1 : -1));
}

/** The closed outlines of the section: one for a drop on the axis, and two for a ring. */
export function unfold(domain: Domain, drops: Outline[]): Outline[] {
  if (!isRevolved(domain)) return drops;
  return drops.flatMap(({ nodes, curvature }) => {
    const image = { nodes: reflect(nodes), curvature: curvature.toReversed() };
    if (nodes[0] !== 0) return [{ nodes, curvature }, image];
    return {
      nodes: join(nodes, image.nodes.subarray(2, -2)),
      curvature: join(curvature, image.curvature.subarray(1, -1)),
    };
  });
}
