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

  const mesh = simulation.mesh();
  const vertices = pairs(mesh.vertices);
  /** @type {(point: number[]) => number[]} */
  const exact = ([x, y]) => [x, y].map((part) => (strength * part) / (x * x + y * y));
  const samples = Array.from(mesh.inside).flatMap((share, triangle) => {
    const corners = [0, 1, 2].map((i) => vertices[mesh.triangles[3 * triangle + i]]);
    /** @type {(at: number[]) => Point} */
    const place = ([a, b, c]) => {
      const [p, q, r] = corners;
      return [a * p[0] + b * q[0] + c * r[0], a * p[1] + b * q[1] + c * r[1]];
    };
    const middles = [0, 1, 2].map((opposite) =>
      place([0, 1, 2].map((i) => (i === opposite ? 0 : 0.5))),
    );
    const nodal = [...corners, ...middles].map(exact);
    return RULE.map(({ at, weight }) => {
      const [a, b, c] = at;
      const basis = [...at.map((s) => s * (2 * s - 1)), 4 * b * c, 4 * c * a, 4 * a * b];
      const point = place(at);
      return {
        point,
        weight: weight * signedArea(corners),
        interpolant: [0, 1].map((axis) =>
          basis.reduce((sum, phi, i) => sum + phi * nodal[i][axis], 0),
        ),
        phase: share % 1 === 0 ? share : Number(encloses(known, point)),
      };
    });
  });
  const points = samples.flatMap(({ point }) => point);
  const [u, p] = [simulation.velocityAt(points), simulation.pressureAt(points)];
  /** @type {(f: (sample: (typeof samples)[number], index: number) => number) => number} */
  const integral = (f) =>
    samples.reduce((sum, sample, index) => sum + sample.weight * f(sample, index), 0);
  // The difference is taken about its own mean, so that the pressures' level plays no part.
  const [pressure, pressureAtEnd] = jumps.map((jump) => {
    const mean = integral(({ phase }, i) => p[i] - jump * phase) / integral(() => 1);
    return integral(({ phase }, i) => (p[i] - jump * phase - mean) ** 2);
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
      ({ interpolant: [x, y] }, i) => (u[2 * i] - x) ** 2 + (u[2 * i + 1] - y) ** 2,
    ),
    pressure,
    pressureAtEnd,
  };
}

/** @type {(points: { x: number, y: number }[]) => number} */
export const slope = (points) => fitPowerLaw(points).slope;
