// Gestures on the default unit box at 400 pixels, judged by the solver that must accept them.

import assert from "node:assert/strict";
import { test } from "node:test";
import { resolveScenario, Simulation } from "../../api/core.ts";
import { findGrip, Gesture } from "../../www/edit/gesture.ts";
import { nib } from "../../www/edit/sketch.ts";
import { contains, length } from "../../www/scenario/shapes.ts";
import { assertClose } from "./drawings.mjs";
import { generator } from "./random.mjs";

const PIXEL = 1 / 400;

/** The state that a gesture along `path` leaves, or `undefined` if it changes nothing. */
function perform(sim, path, tool) {
  const state = sim.state();
  const scenario = sim.scenario();
  const [x, y] = path[0];
  const folded = scenario.domain.geometry === "axisymmetric" ? Math.abs(x) : x;
  const grip = tool === "pull" ? findGrip(state, [folded, y], PIXEL) : undefined;
  const gesture = new Gesture(scenario, tool === "draw" ? [] : state.drops, path[0], PIXEL, grip);
  for (const point of path.slice(1)) gesture.move(point);
  const drops = gesture.finish();
  if (!drops?.length) return undefined;
  sim.update({ drops });
  return { ...sim.state(), outline: drops.at(-1).polygon, nib: nib(gesture.room) };
}

function curve(at, count = 120) {
  return Array.from({ length: count + 1 }, (_, k) => at(k / count));
}

function arc([x, y], radius, from, to) {
  return curve((s) => {
    const angle = 2 * Math.PI * (from + s * (to - from));
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
  });
}

function line([x0, y0], [x1, y1]) {
  return curve((s) => [x0 + s * (x1 - x0), y0 + s * (y1 - y0)], 40);
}

const SCENES = [
  { preset: "two-drops" },
  { preset: "horseshoe" },
  { preset: "expanding-bubble" },
  { preset: "spheroid" },
  {
    preset: "spheroid",
    domain: { x: [0, 1] },
    drops: [
      { ellipse: { center: [0.5, 0.4], semiAxes: [0.2, 0.15] } },
      { ellipse: { center: [0, 0.7], semiAxes: [0.15, 0.15] } },
    ],
  },
].map((scene) => ({ ...resolveScenario(scene), mesh: { h: 0.1 } }));

test("a pull brings the gripped point to the pointer and keeps the area", () => {
  const sim = new Simulation({ preset: "ellipse" });
  const before = sim.state();
  const after = perform(sim, line([0.5, 0.6], [0.5, 0.85]), "pull");
  assertClose(Math.max(...after.outline.map(([, y]) => y)), 0.85, 0.005);
  assertClose(after.volume, before.volume, 1e-13);
});

test("random pulls and moves, even into walls and other drops, keep every drop's content", () => {
  const random = generator(21);
  let changed = 0;
  for (const scene of SCENES) {
    const sim = new Simulation(scene);
    for (let trial = 0; trial < 12; trial++) {
      const before = sim.state().drops;
      const { nodes, centroid } = before[trial % before.length];
      const k = 2 * Math.floor((random() * nodes.length) / 2);
      const from = trial % 3 ? [nodes[k], nodes[k + 1]] : centroid;
      const path = [from, ...[1, 2].map(() => from.map((value) => value + random() - 0.5))];
      if (!findGrip(sim.state(), from, PIXEL)) continue;
      const after = perform(sim, path, "pull");
      if (after) changed++;
      for (const [d, drop] of after?.drops.entries() ?? []) {
        assertClose(drop.volume, before[d].volume, 1e-12);
      }
    }
  }
  assert.ok(changed > 8 * SCENES.length, `${changed} changed`);
});

test("an open stroke becomes a letter that covers all of it, at the nib's thickness", () => {
  const letters = {
    S: [...arc([0.5, 0.66], 0.16, 0.05, 0.75), ...arc([0.5, 0.34], 0.16, 0.25, -0.45)],
    L: [...line([0.3, 0.8], [0.3, 0.2]), ...line([0.3, 0.2], [0.7, 0.2])],
    C: arc([0.5, 0.5], 0.3, 0.15, 0.85),
    I: line([0.5, 0.2], [0.5, 0.8]),
  };
  for (const [name, stroke] of Object.entries(letters)) {
    const {
      outline,
      volume,
      nib: half,
    } = perform(new Simulation({ preset: "ellipse" }), stroke, "draw");
    assert.ok(
      stroke.every((point) => contains(outline, point)),
      name,
    );
    // A band along the stroke, and two half discs.
    assertClose(volume, 2 * half * length(stroke) + Math.PI * half ** 2, 0.06);
  }
});

test("a loop is filled, whether it stops short, overshoots or goes round twice", () => {
  for (const turns of [0.9, 1, 1.2, 2, -1]) {
    const { volume } = perform(
      new Simulation({ preset: "ellipse" }),
      arc([0.5, 0.5], 0.25, 0, turns),
      "draw",
    );
    assertClose(volume, Math.PI * 0.25 ** 2, 0.02);
  }
});

test("a tap anywhere, even on a drop or a wall, adds a drop and leaves the others", () => {
  const random = generator(22);
  for (const scene of SCENES) {
    const { x, y } = scene.domain;
    const sim = new Simulation(scene);
    const before = sim.state().drops;
    const anywhere = () => [x, y].map(([low, high]) => low + random() * (high - low));
    for (const tap of [before[0].centroid, [x[0], y[0]], ...Array.from({ length: 6 }, anywhere)]) {
      sim.update({ drops: scene.drops });
      const { drops } = perform(sim, [tap], "add");
      assert.equal(drops.length, before.length + 1);
      for (const [d, { area }] of before.entries()) assertClose(drops[d].area, area, 1e-13);
    }
  }
});

test("tapping until the box is full ends in a refusal and no error", () => {
  const sim = new Simulation({ preset: "ellipse", mesh: { h: 1 / 8 } });
  let added = 0;
  while (perform(sim, [[0.5, 0.5]], "add")) assert.ok(++added < 30);
  assert.ok(added >= 4);
});

test("random scribbles give outlines that the solver takes", () => {
  const random = generator(23);
  let drawn = 0;
  for (const scene of SCENES) {
    const { x, y } = scene.domain;
    const sim = new Simulation(scene);
    for (let trial = 0; trial < 10; trial++) {
      const corners = Array.from({ length: 2 + (trial % 5) }, () =>
        [x, y].map(([low, high]) => low + (1.2 * random() - 0.1) * (high - low)),
      );
      sim.update({ drops: scene.drops });
      const stroke = corners.slice(1).flatMap((corner, k) => line(corners[k], corner));
      if (perform(sim, stroke, trial % 2 ? "add" : "draw")) drawn++;
    }
  }
  assert.ok(drawn > 7 * SCENES.length, `${drawn} drawn`);
});

test("a loop around a drop takes it in", () => {
  const sim = new Simulation({
    preset: "ellipse",
    drops: [{ ellipse: { center: [0.5, 0.5], semiAxes: [0.1, 0.1] } }],
  });
  const { drops } = perform(sim, arc([0.5, 0.5], 0.3, 0, 1), "add");
  assert.equal(drops.length, 1);
  assertClose(drops[0].area, Math.PI * 0.3 ** 2, 0.02);
});

test("about an axis, a loop across it or a profile from it is a drop, and a loop beside it a ring", () => {
  const sphere = (4 / 3) * Math.PI * 0.25 ** 3;
  for (const [stroke, onAxis, volume] of [
    [arc([0, 0.5], 0.25, 0, 1), true, sphere],
    [arc([0, 0.5], 0.25, -0.25, 0.25), true, sphere],
    [arc([0, 0.5], 0.25, 0.25, 0.75), true, sphere],
    [arc([-0.3, 0.5], 0.12, 0, 1), false, 2 * Math.PI * 0.3 * Math.PI * 0.12 ** 2],
  ]) {
    const { drops } = perform(new Simulation({ preset: "spheroid" }), stroke, "draw");
    assert.equal(drops[0].onAxis, onAxis);
    assertClose(drops[0].volume, volume, 0.02);
  }
});
