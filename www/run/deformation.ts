// Taylor's deformation D = (L - B) / (L + B) of a drop with longest axis L and shortest B.

import type { DropState, State } from "../../api/core.ts";

/** From the greatest and least second moments: an ellipse's go as the squares of its axes. */
function fromMoments(greatest: number, least: number): number {
  const aspect = Math.sqrt(Math.max(0, least) / greatest);
  return (1 - aspect) / (1 + aspect);
}

/** The second moments xx, yy and xy about the centre, up to one factor. */
function ofOutline({ nodes, centroid, onAxis }: DropState): number[] {
  const centre = [onAxis ? 0 : centroid[0], centroid[1]];
  const at = (i: number): number => nodes[i % nodes.length] - centre[i % 2];
  let [xx, yy, xy] = [0, 0, 0];
  for (let i = 0; i < nodes.length; i += 2) {
    const [x, y, p, q] = [at(i), at(i + 1), at(i + 2), at(i + 3)];
    const area = x * q - p * y;
    xx += area * (x * x + x * p + p * p);
    yy += area * (y * y + y * q + q * q);
    xy += area * (x * y + p * q + (x * q + p * y) / 2);
  }
  // The mirror image cancels the mixed moment.
  return [xx, yy, onAxis ? 0 : xy];
}

/** The same of a surface's volume, summed over the tetrahedra that its triangles make with the centre. */
function ofSurface({ nodes, centroid, triangles = new Uint32Array() }: DropState): number[] {
  const moments = [0, 0, 0];
  for (let t = 0; t < triangles.length; t += 3) {
    const [x, y, z] = centroid.map((centre, c) =>
      [0, 1, 2].map((k) => nodes[3 * triangles[t + k] + c] - centre),
    );
    const minor = (i: number, j: number): number => y[i] * z[j] - y[j] * z[i];
    const volume = x[0] * minor(1, 2) + x[1] * minor(2, 0) + x[2] * minor(0, 1);
    const moment = (u: number[], v: number[]): number =>
      u[0] * v[0] + u[1] * v[1] + u[2] * v[2] + (u[0] + u[1] + u[2]) * (v[0] + v[1] + v[2]);
    moments[0] += volume * moment(x, x);
    moments[1] += volume * moment(y, y);
    moments[2] += volume * moment(x, y);
  }
  return moments;
}

/** Of the ellipse with the second moments in x and y of the largest drop, or of a revolved one's section. */
export function deformation({ drops }: State): number {
  const drop = drops.reduce((a, b) => (b.volume > a.volume ? b : a));
  const [xx, yy, xy] = drop.triangles ? ofSurface(drop) : ofOutline(drop);
  const [mean, spread] = [(xx + yy) / 2, Math.hypot((xx - yy) / 2, xy)];
  return fromMoments(mean + spread, mean - spread);
}
