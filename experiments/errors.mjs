// The paper's error measures.

import clipping from "polygon-clipping";
import { fitPowerLaw, signedArea } from "../api/measures.mjs";

/** @typedef {import("../dist/index.js").Simulation} Simulation */
/** @typedef {[number, number]} Point */

/**
 * @param {ArrayLike<number>} flat x0, y0, x1, y1, ...
 * @returns {Point[]}
 */
export function pairs(flat) {
  return Array.from({ length: flat.length / 2 }, (_, k) => [flat[2 * k], flat[2 * k + 1]]);
}

/**
 * The area in exactly one of two polygons.
 * @param {Point[]} a
 * @param {Point[]} b
 * @returns {number}
 */
export function symmetricDifference(a, b) {
  const shared = clipping
    .intersection([a], [b])
    .flat()
    .reduce((sum, ring) => sum + signedArea(ring), 0);
  return signedArea(a) + signedArea(b) - 2 * shared;
}

/**
 * @param {Point[]} ring
 * @param {Point} point
 * @returns {boolean} for a convex, anticlockwise ring
 */
function encloses(ring, [x, y]) {
  return ring.every(([a, b], k) => {
    const [c, d] = ring[(k + 1) % ring.length];
    return (c - a) * (y - b) > (d - b) * (x - a);
  });
}

const FIRST_RADIUS = 0.5;

/** Dunavant's six points, exact to degree four: barycentric coordinates and a weight. */
const RULE = [
  [0.445948490915965, 0.223381589678011],
  [0.091576213509771, 0.109951743655322],
].flatMap(([a, weight]) =>
  [0, 1, 2].map((odd) => ({ at: [0, 1, 2].map((i) => (i === odd ? 1 - 2 * a : a)), weight })),
);

/** The quadratic basis at those points: of the corners, and then of the middles opposite them. */
const BASIS = RULE.map(({ at: [a, b, c] }) => [
  ...[a, b, c].map((s) => s * (2 * s - 1)),
  4 * b * c,
  4 * c * a,
  4 * a * b,
]);

/**
 * The rule on every triangle, with the exact velocity's interpolant and the phase at each point.
 * @param {import("../dist/index.js").MeshState} mesh
 * @param {number} strength of the source
 * @param {Point[]} outline
 */
function quadrature({ vertices, triangles, inside }, strength, outline) {
  const count = 6 * inside.length;
  const [points, interpolant] = [0, 1].map(() => new Float64Array(2 * count));
  const [weights, phases] = [0, 1].map(() => new Float64Array(count));
  const [x, y] = [0, 1].map(() => new Float64Array(6));
  for (let t = 0, n = 0; t < inside.length; t++) {
    for (let i = 0; i < 3; i++) {
      x[i] = vertices[2 * triangles[3 * t + i]];
      y[i] = vertices[2 * triangles[3 * t + i] + 1];
    }
    for (let i = 0; i < 3; i++) {
      x[3 + i] = (x[(i + 1) % 3] + x[(i + 2) % 3]) / 2;
      y[3 + i] = (y[(i + 1) % 3] + y[(i + 2) % 3]) / 2;
    }
    const area = ((x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0])) / 2;
    for (let q = 0; q < 6; q++, n++) {
      for (let i = 0; i < 6; i++) {
        const [phi, squared] = [BASIS[q][i], x[i] * x[i] + y[i] * y[i]];
        points[2 * n] += phi * x[i];
        points[2 * n + 1] += phi * y[i];
        interpolant[2 * n] += (phi * strength * x[i]) / squared;
        interpolant[2 * n + 1] += (phi * strength * y[i]) / squared;
      }
      weights[n] = RULE[q].weight * area;
      const isCut = inside[t] % 1 !== 0;
      phases[n] = isCut ? Number(encloses(outline, [points[2 * n], points[2 * n + 1]])) : inside[t];
    }
  }
  return { points, weights, interpolant, phases };
}

/**
 * The errors of the expanding bubble's last step; those of the fields are squared L2 norms.
 *
 * The exact pressure jump is put on the discrete phases, since the sliver between circle and
 * polygon alone would be first order. `pressure` takes the jump at the time of the curve that the
 * step's integrals used, and `pressureAtEnd` at the step's end, as the paper does.
 * @param {Simulation} simulation
 * @param {Float64Array} before the nodes one step earlier
 * @returns {{ interface: number, velocity: number, pressure: number, pressureAtEnd: number }}
 */
export function expandingErrors(simulation, before) {
  const scenario = simulation.scenario();
  const { time, step, drops } = simulation.state();
  const { walls } = scenario.domain;
  const strength = typeof walls === "object" && "source" in walls ? walls.source : 0;
  /** @type {(t: number) => number} */
  const radius = (t) => Math.sqrt(FIRST_RADIUS ** 2 + 2 * strength * t);
  const lag = { euler: 1, cn: 0.5, bdf2: step === 1 ? 1 : 0 }[scenario.scheme];
  const known = pairs(drops[0].nodes.map((x, i) => x + lag * (before[i] - x)));
  const jumps = [time - lag * scenario.dt, time].map((t) => {
    const contrast = scenario.outside.viscosity - scenario.inside.viscosity;
    const r = radius(t);
    return scenario.surfaceTension / r + (2 * strength * contrast) / r ** 2;
  });

  const { points, weights, interpolant, phases } = quadrature(simulation.mesh(), strength, known);
  const [u, p] = [simulation.velocityAt(points), simulation.pressureAt(points)];
  /** @type {(f: (index: number) => number) => number} */
  const integral = (f) => weights.reduce((sum, weight, i) => sum + weight * f(i), 0);
  // The difference is taken about its own mean, so that the pressures' level plays no part.
  const [pressure, pressureAtEnd] = jumps.map((jump) => {
    const mean = integral((i) => p[i] - jump * phases[i]) / integral(() => 1);
    return integral((i) => (p[i] - jump * phases[i] - mean) ** 2);
  });

  const r = radius(time);
  /** @type {Point[]} */
  const circle = Array.from({ length: 640 }, (_, k) => [
    r * Math.cos((Math.PI * k) / 320),
    r * Math.sin((Math.PI * k) / 320),
  ]);
  return {
    interface: symmetricDifference(circle, pairs(drops[0].nodes)),
    velocity: integral(
      (i) => (u[2 * i] - interpolant[2 * i]) ** 2 + (u[2 * i + 1] - interpolant[2 * i + 1]) ** 2,
    ),
    pressure,
    pressureAtEnd,
  };
}

/** @type {(points: { x: number, y: number }[]) => number} */
export const slope = (points) => fitPowerLaw(points).slope;
