// What a study can do with a scenario. Plain JavaScript, so that the lesson builder checks it too.

/**
 * @typedef {import("../../../api/core.ts").Scenario} Scenario
 * @typedef {{ kind: "resting" } | { kind: "expanding", center: number[], radius: (time: number) => number }} Exact
 */

/**
 * @param {Scenario} scenario
 * @returns {Exact | undefined} for one round drop that rests, that a source at its centre inflates, or that shortens
 */
export function exactSolution(scenario) {
  const { domain, drops, gravity, inside, outside, inertia, flow, surfaceTension } = scenario;
  const { center, semiAxes } = drops[0].ellipse ?? {};
  if (drops.length > 1 || !center || !semiAxes || semiAxes[0] !== semiAxes[1]) return undefined;
  if (Array.isArray(drops[0].coverage)) return undefined;
  /** @type {(rate: number) => Exact} */
  const growing = (rate) => ({
    kind: "expanding",
    center,
    radius: (t) => Math.sqrt(semiAxes[0] ** 2 + 2 * rate * t),
  });
  if (flow !== "stokes") return growing(flow === "curve-shortening" ? -surfaceTension : 0);
  if (gravity.some(Boolean) && inside.density !== outside.density) return undefined;
  const { walls, hole } = domain;
  // Off the axis a revolved circle is a ring, which shrinks.
  if (domain.geometry !== "planar" && (center[0] !== 0 || walls !== "no-slip")) return undefined;
  if (walls === "no-slip") return { kind: "resting" };
  if (!("source" in walls) || !hole || inertia) return undefined;
  const offset = Math.hypot(...[hole.x, hole.y].map(([a, b], i) => (a + b) / 2 - center[i]));
  if (offset > 1e-12 * semiAxes[0]) return undefined;
  return growing(walls.source);
}

/**
 * @param {Scenario} scenario
 * @param {number} cells across the box
 * @returns {Scenario} on that mesh, with as many nodes to a cell as before
 */
export function onCells(scenario, cells) {
  const { domain, mesh } = scenario;
  const h = (domain.x[1] - domain.x[0]) / cells;
  const power = domain.geometry === "3d" ? 2 : 1;
  const drops = scenario.drops.map((drop) => {
    const before = drop.nodes ?? drop.polygon?.length ?? 0;
    return { ...drop, nodes: Math.max(12, Math.round(before * (mesh.h / h) ** power)) };
  });
  return { ...scenario, mesh: { ...mesh, h }, drops };
}

/**
 * @param {Scenario} scenario
 * @param {number} dt
 * @returns {Scenario} the same problem on the same mesh, by a second-order scheme that never falls back
 */
export function fineRun(scenario, dt) {
  return { ...scenario, method: "bgn", scheme: "cn", preserve: "volume", predictor: "bgn", dt };
}
