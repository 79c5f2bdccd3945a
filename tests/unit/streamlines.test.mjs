import assert from "node:assert/strict";
import { test } from "node:test";
import { Simulation } from "../../api/core.ts";
import { isolines } from "../../www/base/isolines.ts";
import { toPoints } from "../../www/scenario/scenarios.ts";
import { content, distance } from "../../www/scenario/shapes.ts";
import { streamlines } from "../../www/solver/streamlines.ts";
import { assertClose } from "./drawings.mjs";

function traced(scenario) {
  const sim = new Simulation(scenario);
  const found = streamlines(sim, sim.scenario().domain);
  sim.free();
  return { ...found, all: found.lines.map(toPoints) };
}

const spread = (values) => Math.max(...values) - Math.min(...values);
const isClosed = (line) => distance(line[0], line.at(-1)) < 1e-9;
const radius = (point) => Math.hypot(...point);

/** A round, light drop of radius 1 at the origin. */
function rising(domain, nodes) {
  return {
    preset: "ellipse",
    domain,
    mesh: { h: 0.125 },
    drops: [{ ellipse: { center: [0, 0], semiAxes: [1, 1] }, nodes }],
    inside: { viscosity: 0.5, density: 0 },
    outside: { viscosity: 1, density: 1 },
    gravity: [0, -1],
    preserve: "volume",
  };
}

/** The closed lines inside, each of which must keep `psi`, whose greatest size is 1. */
function loops(t, { all }, psi) {
  const inside = all.filter((line) => isClosed(line) && line.every((point) => radius(point) < 1));
  const worst = Math.max(...inside.map((line) => spread(line.map(psi))));
  t.diagnostic(`${inside.length} loops, along which the exact psi varies by ${worst}`);
  assert.ok(inside.length >= 3 && worst < 0.06, `${inside.length} loops, off by ${worst}`);
  // The fluid goes up in the middle and down at the sides.
  for (const line of inside) assert.ok(content(line, false) * line[0][0] < 0);
  return inside;
}

test("the level lines of a bowl are whole circles, with the higher ground on their left", () => {
  const xs = Array.from({ length: 41 }, (_, k) => Math.sinh((k - 20) / 20));
  const values = Float64Array.from(xs.flatMap((y) => xs.map((x) => x * x + y * y)));
  const lines = isolines({ xs, ys: xs, values }, [0.25, 0.81], () => true).map(toPoints);
  assert.deepEqual(lines.map(isClosed), [true, true]);
  const areas = lines.map((line) => -content(line, false)).sort();
  for (const [k, level] of [0.25, 0.81].entries()) assertClose(areas[k], Math.PI * level, 0.01);
});

// Hadamard and Rybczynski (1911): U = (2/3) (1 + ratio) / (2 + 3 ratio) in these units, and Hill's
// vortex inside. A tube slows it by 1 - 2.1044 (2 + 3 ratio) / (3 + 3 ratio) a / R (Brenner 1962).
test("a rising drop of revolution has Hadamard and Rybczynski's speed and streamlines", (t) => {
  const found = traced(rising({ x: [0, 8], y: [-12, 12], geometry: "axisymmetric" }, 41));
  const speed = (2 / 3) * (1.5 / 3.5) * (1 - (2.1044 * 3.5) / 4.5 / 8);
  t.diagnostic(`speed ${found.frame[1]} against ${speed}`);
  assertClose(found.frame[1], speed, 0.02);
  loops(t, found, ([r, z]) => 4 * r * r * (1 - r * r - z * z));
  // No line crosses the interface, and those outside go down past the drop.
  for (const line of found.all.filter((line) => !isClosed(line))) {
    assert.ok(line.every((point) => radius(point) > 1) && line[0][1] > line.at(-1)[1]);
  }
});

// The regular solution of the biharmonic equation with one wave round the circle.
test("a rising plane drop has two eddies, on which x (1 - x^2 - y^2) is constant", (t) => {
  const found = traced(rising({ x: [-5, 5], y: [-5, 5] }, 80));
  const inside = loops(t, found, ([x, y]) => 1.5 * Math.sqrt(3) * x * (1 - x * x - y * y));
  assert.equal(2 * inside.filter((line) => line[0][0] > 0).length, inside.length);
});

test("the frame moves as the drop's centre does, sideways too", () => {
  const scenario = { ...rising({ x: [-2, 3], y: [-2, 3] }, 40), gravity: [0.6, -1], dt: 1e-3 };
  const sim = new Simulation(scenario);
  const { frame } = streamlines(sim, sim.scenario().domain);
  sim.step();
  const { centroid } = sim.state().drops[0];
  for (const axis of [0, 1]) assertClose(frame[axis], centroid[axis] / 1e-3, 0.01);
});

test("a source's streamlines are evenly spread rays, with no seam where the angle jumps", () => {
  const { all } = traced({ preset: "expanding-bubble", mesh: { h: 0.1 } });
  const angles = all.map((line) => line.map(([x, y]) => Math.atan2(y, x)));
  assert.equal(all.length, 24);
  for (const [k, line] of all.entries()) {
    assert.ok(spread(angles[k]) < 0.02 && radius(line[0]) < 0.3 && radius(line.at(-1)) > 0.99);
  }
});

test("a weak source leaves the eddies of a relaxing drop whole", () => {
  const { all } = traced({
    preset: "expanding-bubble",
    mesh: { h: 0.1 },
    domain: { walls: { source: -1e-6 } },
    drops: [{ ellipse: { center: [0, 0], semiAxes: [0.8, 0.4] } }],
  });
  const eddies = all.filter(isClosed);
  assert.equal(new Set(eddies.map((line) => String(line[0].map(Math.sign)))).size, 4);
  assert.equal(eddies.length, all.length);
});

test("a fluid at rest has no streamlines", () => {
  const { all } = traced({ mesh: { h: 1 / 8 }, surfaceTension: 0, preserve: "none" });
  assert.deepEqual(all, []);
});
