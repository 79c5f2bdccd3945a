// The page's pictures and files of drops of revolution.

import assert from "node:assert/strict";
import { test } from "node:test";
import { resolveScenario, Simulation } from "../../api/core.ts";
import { lossAt } from "../../www/draw/loss.ts";
import { unfold } from "../../www/draw/mirror.ts";
import { PALETTES } from "../../www/draw/palette.ts";
import { paintSolid } from "../../www/draw/solid.ts";
import { fitOutlines } from "../../www/edit/fit.ts";
import { toPoints } from "../../www/scenario/scenarios.ts";
import { contains, content } from "../../www/scenario/shapes.ts";
import { sampleFields } from "../../www/solver/fields.ts";
import { assertClose, history, recorder } from "./drawings.mjs";

const SPHERE = { ellipse: { center: [0, 0.7], semiAxes: [0.2, 0.15] } };
const RING = { ellipse: { center: [0.3, 0.25], semiAxes: [0.1, 0.1] } };
const BOTH = resolveScenario({ preset: "spheroid", mesh: { h: 1 / 16 }, drops: [SPHERE, RING] });

test("the section has one outline for a drop and two for a ring, all anticlockwise", () => {
  const { drops } = new Simulation(BOTH).state();
  const outlines = unfold(BOTH.domain, drops);
  const expected = [2 * drops[0].area, drops[1].area, drops[1].area];
  assert.equal(outlines.length, 3);
  for (const [k, { nodes, curvature }] of outlines.entries()) {
    assertClose(content(toPoints(nodes), false), expected[k], 1e-13);
    assert.equal(curvature.length, nodes.length / 2);
  }
});

test("the arrows on the left mirror those on the right, which are the solver's", () => {
  const sim = new Simulation(BOTH);
  const { arrows, mesh } = sampleFields(sim, BOTH.domain, { arrows: 10, mesh: true });
  const at = (column, row) => [...arrows.values.subarray(2 * (10 * row + column)).slice(0, 2)];
  const [u, v] = sim.velocityAt([0.15, 0.75]);
  for (const [found, wanted] of [
    [at(6, 2), [u, v]],
    [at(3, 2), [-u, v]],
  ]) {
    for (const i of [0, 1]) assertClose(found[i], wanted[i], 1e-9);
  }
  const corners = toPoints(mesh.vertices);
  const areas = Array.from(mesh.inside, (_, t) =>
    content(
      [0, 1, 2].map((i) => corners[mesh.triangles[3 * t + i]]),
      false,
    ),
  );
  assertClose(
    areas.reduce((a, b) => a + b),
    1,
    1e-12,
  );
});

test("a ghost has its drop's starting volume", () => {
  const moment = history({ ...BOTH, preserve: "none", dt: 0.1 }, 3).at(-1);
  const [[start], [now]] = [moment.epoch.states, moment.states];
  const { ghosts } = lossAt(moment, 0, now.drops);
  const volume = (points) => (Math.PI / 3) * content(points, true);
  for (const [d, { nodes }] of ghosts.entries())
    assertClose(volume(toPoints(nodes)), start.drops[d].volume, 1e-12);
});

test("a sphere is a disc from every side, and shows its cut only from the front", () => {
  const drops = [{ ellipse: { center: [0, 0.5], semiAxes: [0.3, 0.3] }, nodes: 61 }];
  const side = {
    ...new Simulation({ ...BOTH, drops }).state(),
    domain: BOTH.domain,
    look: { color: "#0967c2" },
  };
  for (const [turn, cutFaces] of [
    [[0, 0], 2],
    [[0.5, -0.4], 2],
    [[1.5, 0], 1],
    [[Math.PI, 0.4], 0],
  ]) {
    const painter = recorder();
    // So tall a box that its width sets the scale, at 400 pixels a unit.
    const scene = { palette: PALETTES.light, turn: [turn[0] - 0.45, turn[1] - 0.35] };
    paintSolid(painter, scene, side, { x: -206, y: -500, width: 412, height: 1000 });
    const filled = painter.paths.filter(({ fill }) => fill);
    const reach = Math.max(
      ...filled.flatMap(({ points }) => points.map((point) => Math.hypot(...point))),
    );
    assertClose(reach, 120, 0.005);
    assert.equal(filled.filter(({ stroke }) => stroke === side.look.color).length, cutFaces);
    for (const point of [
      [-50, 70],
      [-100, -20],
      [3, 5],
    ]) {
      assert.ok(
        filled.some(({ points }) => contains(points, point)),
        `${point} at ${turn}`,
      );
    }
  }
});

test("a whole section from a file becomes a drop on the axis, and half of one stays on it", () => {
  const circle = (turns) =>
    Array.from({ length: 61 }, (_, k) => {
      const angle = (2 * Math.PI * turns * k) / 60;
      return [k % 60 ? 100 * Math.sin(angle) : 0, 500 - 100 * Math.cos(angle)];
    });
  for (const outline of [circle(1).map(([x, y]) => [x + 300, y]), circle(0.5)]) {
    const drops = fitOutlines(BOTH, [outline]).polygons.map((polygon) => ({ polygon }));
    const [drop] = new Simulation({ ...BOTH, drops }).state().drops;
    assert.ok(drop.onAxis);
    assertClose(drop.volume, (4 / 3) * Math.PI * 0.35 ** 3, 0.02);
  }
});
