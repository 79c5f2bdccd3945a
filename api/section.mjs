// Plain JavaScript, so that the page and the site's builder can both import it.

/** @typedef {{ nodes: Float64Array, curvature: Float64Array }} Outline */

/**
 * What the plane at this `z` cuts from a closed surface.
 * @param {Outline & { triangles?: Uint32Array }} surface with x, y and z for each node
 * @param {number} z
 * @returns {Outline[]} anticlockwise in x and y, with the surface's curvature at each corner
 */
export function sectionOf({ nodes, curvature, triangles = new Uint32Array() }, z) {
  const count = nodes.length / 3;
  /** From each cut edge to the next. An edge is known by its node behind and its node in front. */
  const next = new Map();
  for (let t = 0; t < triangles.length; t += 3) {
    let [from, to] = [-1, -1];
    for (let k = 0; k < 3; k++) {
      const [a, b] = [triangles[t + k], triangles[t + ((k + 1) % 3)]];
      const [leaves, enters] = [nodes[3 * a + 2] > z, nodes[3 * b + 2] > z];
      if (leaves && !enters) from = b * count + a;
      if (enters && !leaves) to = a * count + b;
    }
    if (from >= 0) next.set(from, to);
  }
  const outlines = [];
  for (let [edge] of next) {
    const corners = [];
    while (next.has(edge)) {
      const [a, b] = [Math.floor(edge / count), edge % count];
      const share = (z - nodes[3 * a + 2]) / (nodes[3 * b + 2] - nodes[3 * a + 2]);
      const [x, y] = [0, 1].map((c) => (1 - share) * nodes[3 * a + c] + share * nodes[3 * b + c]);
      corners.push([x, y, (1 - share) * curvature[a] + share * curvature[b]]);
      const after = next.get(edge);
      next.delete(edge);
      edge = after;
    }
    // Each edge of a node that lies in the plane is cut at that node.
    const gaps = corners.map(([x, y], k, all) => {
      const [u, v] = all[(k + 1) % all.length];
      return Math.hypot(u - x, v - y);
    });
    const least = 1e-6 * Math.max(...gaps);
    const kept = corners.filter((_, k) => gaps[k] > least);
    if (kept.length < 3) continue;
    outlines.push({
      nodes: Float64Array.from(kept.flatMap((corner) => corner.slice(0, 2))),
      curvature: Float64Array.from(kept, (corner) => corner[2]),
    });
  }
  return outlines;
}
