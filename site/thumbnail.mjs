// A lesson's picture, from a quick run of its own scenario: outlines, and the layers that it names.

import { sectionOf } from "../api/section.mjs";
import { Simulation, StokesError } from "../dist/index.js";

/**
 * @typedef {import("../api/section.mjs").Outline} Outline
 * @typedef {(coordinates: ArrayLike<number>) => string} Trace x0, y0, x1, ... as path data
 */

/** Closer at first, when a relaxing drop is fastest. */
const SHOWN_STEPS = [2, 5, 9, 14, 20];
const STEPS = 20;
/** In the picture's units; it is 2000 wide and 1200 high. */
const ARROW_SPACING = 100;
const LONGEST_TOOTH = 90;

/**
 * @param {Simulation} simulation
 * @returns {Outline[]} the drops, with the other half of each that lies on an axis
 */
function section(simulation) {
  return simulation.state().drops.flatMap((drop) => {
    if (drop.triangles) return sectionOf(drop, drop.centroid.at(-1) ?? 0);
    if (!drop.onAxis) return drop;
    const { nodes, curvature } = drop;
    const mirrored = nodes.map((_, i) =>
      i % 2 ? nodes[nodes.length - i] : -nodes[nodes.length - 2 - i],
    );
    return {
      ...drop,
      nodes: Float64Array.of(...nodes, ...mirrored.slice(2, -2)),
      curvature: Float64Array.of(...curvature, ...curvature.slice(1, -1).reverse()),
    };
  });
}

/**
 * @param {Simulation} simulation
 * @returns {Outline[][]} the drops at each moment
 */
function moments(simulation) {
  const found = [section(simulation)];
  try {
    for (let step = 1; step <= STEPS; step++) {
      simulation.step();
      if (SHOWN_STEPS.includes(step)) found.push(section(simulation));
    }
  } catch (error) {
    // A run that ends in contact is drawn as far as it got.
    if (!(error instanceof StokesError)) throw error;
  }
  return found;
}

/**
 * @param {Simulation} simulation
 * @param {number[]} centre
 * @param {number} spacing
 * @returns {number[][]} a stroke along the last velocity at each point of a grid, unless it is tiny
 */
function strokes(simulation, [x0, y0], spacing) {
  const { x, y } = simulation.scenario().domain;
  const points = Array.from({ length: 19 * 11 }, (_, k) => [
    x0 + ((k % 19) - 9) * spacing,
    y0 + (Math.floor(k / 19) - 5) * spacing,
  ]).filter(([a, b]) => a > x[0] && a < x[1] && b > y[0] && b < y[1]);
  const velocities = points.map((point) => [...simulation.velocityAt(point)]);
  const fastest = Math.max(...velocities.map(([u, v]) => Math.hypot(u, v)));
  return points.flatMap(([a, b], k) => {
    const [u, v] = velocities[k].map((component) => component / fastest);
    return Math.hypot(u, v) > 0.08 ? [[a, b, a + u * spacing, b + v * spacing]] : [];
  });
}

/**
 * @param {Outline} drop
 * @param {number} longest
 * @returns {number[][]} a tooth along the normal at each node, as long as the curvature is large
 */
function comb({ nodes, curvature }, longest) {
  const unit = -longest / Math.max(...curvature.map(Math.abs));
  return Array.from(curvature, (value, k) => {
    const at = (/** @type {number} */ i) => nodes[(2 * k + i + nodes.length) % nodes.length];
    const [dx, dy] = [at(2) - at(-2), at(3) - at(-1)];
    const reach = (value * unit) / Math.hypot(dx, dy);
    return [at(0), at(1), at(0) + dy * reach, at(1) - dx * reach];
  });
}

/**
 * @param {import("./blocks.mjs").Figure} figure
 * @returns {string} SVG
 */
export function thumbnail(figure) {
  const { scenario } = figure;
  const { compare = {}, view = {} } = figure.kind === "figure" ? figure : {};
  const simulation = new Simulation(scenario);
  // The compared side is the one with something wrong to show.
  if (!("domain" in compare)) simulation.update(compare);
  simulation.update({ scheme: "euler", preserve: "none", dt: scenario.endTime / STEPS });
  const shown = moments(simulation);
  const all = shown.flat().flatMap(({ nodes }) => [...nodes]);
  const [[left, right], [bottom, top]] = [0, 1].map((axis) => {
    const values = all.filter((_, i) => i % 2 === axis);
    return [Math.min(...values), Math.max(...values)];
  });
  const centre = [(left + right) / 2, (bottom + top) / 2];
  const scale = Math.min(1560 / (right - left), 900 / (top - bottom));
  /** @type {Trace} */
  const trace = (coordinates) => {
    const placed = Array.from(coordinates, (value, i) => (value - centre[i % 2]) * (-1) ** i);
    return `M${placed.map((value) => Math.round(scale * value)).join(" ")}`;
  };
  const layers = Object.entries({
    arrows: () => strokes(simulation, centre, ARROW_SPACING / scale),
    curvature: () => shown[shown.length - 1].flatMap((drop) => comb(drop, LONGEST_TOOTH / scale)),
  })
    .filter(([name]) => view.layers?.includes(name) && scenario.domain.geometry !== "3d")
    .map(([name, lines]) => `<g class="${name}"><path d="${lines().map(trace).join("")}"/></g>`);
  simulation.free();
  const outlines = shown.map(
    (drops) =>
      `<path class="outline" d="${drops.map(({ nodes }) => `${trace(nodes)}z`).join("")}"/>`,
  );
  const content = [...outlines, ...layers].join("");
  const alone = figure.kind === "figure" && !figure.compare;
  const look = alone && scenario.preserve === "none" ? ' class="classical"' : "";
  return `<svg${look} viewBox="-1000 -600 2000 1200" aria-hidden="true">${content}</svg>`;
}
