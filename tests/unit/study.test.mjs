// The study and the scoreboard, on made-up errors whose order is known, and then on each model.

import assert from "node:assert/strict";
import { test } from "node:test";
import { init, resolveScenario, Simulation } from "../../dist/index.js";
import { analyse, floorOf, isEarly, runsOf, stillFalls } from "../../site/page/study/analysis.ts";
import { exactSolution, onCells } from "../../site/page/study/problems.mjs";
import { reference } from "../../site/page/study/scores.ts";

await init();

/** A study in which each run ends with the perimeter 1 + error(its scenario). */
function study(error, options) {
  const scenario = resolveScenario({ preset: "ellipse", endTime: 1 });
  const series = [{ name: "A", scenario }];
  const plan = { refine: "steps", counts: [4, 8, 16, 32, 64], against: "fine", series, ...options };
  const outcome = (run) => ({ state: { drops: [{ perimeter: 1 + error(run) }] }, fallBacks: 0 });
  const [line] = analyse(plan, outcome);
  return { ...line, plan, floor: floorOf(line).map(({ count }) => count) };
}

/** The fine run is Crank–Nicolson's, and here it has no error. */
const inTime = (error) => (run) => (run.scheme === "cn" ? 0 : error(run.dt));

test("a pure power gives its order, in the step or the cell size, against halved or fine runs", () => {
  for (const [error, options, order] of [
    [inTime((dt) => dt ** 2), {}, 2],
    [({ dt }) => -3 * dt, { against: "halved" }, 1],
    [({ mesh }) => mesh.h ** 0.5, { refine: "cells", against: "halved" }, 0.5],
  ]) {
    const { fit, floor } = study(error, options);
    assert.ok(Math.abs(fit.slope - order) < 1e-9, `${fit.slope}`);
    assert.deepEqual(floor, []);
  }
});

test("a second error of either sign is named as a floor, and does not spoil the slope", () => {
  for (const other of [1e-3, -1e-3]) {
    const { fit, floor } = study(inTime((dt) => dt ** 2 + other));
    assert.deepEqual(floor, [32, 64]);
    assert.ok(Math.abs(fit.slope - 2) < 0.25, `${fit.slope}`);
  }
  const flat = study(inTime((dt) => 1e-3 + 1e-5 * dt));
  assert.deepEqual([flat.fit, flat.floor], [undefined, flat.plan.counts]);
  assert.deepEqual([flat, study(inTime((dt) => dt ** 2 + 1e-3))].map(stillFalls), [false, true]);
  // This one changes its sign in the last halving, and is drawn as falling tenfold.
  const crossing = study(inTime((dt) => dt ** 2 - 3.1e-4));
  assert.deepEqual([crossing.floor.at(-1), stillFalls(crossing)], [64, true]);
  const late = study(
    inTime((dt) => (dt > 0.2 ? 0.01 : dt / 2)),
    { counts: [4, 8, 16, 32] },
  );
  assert.deepEqual([flat, crossing, late].map(isEarly), [false, false, true]);
  const exact = study(inTime(() => 1e-15));
  assert.deepEqual([exact.exact, exact.fit, exact.floor], [true, undefined, []]);
});

test("a finer mesh keeps the nodes a cell, and a fine run is finer than all the others", () => {
  const { mesh, drops } = onCells(resolveScenario({ preset: "ellipse" }), 64);
  assert.deepEqual([mesh.h, drops[0].nodes], [1 / 64, 128]);
  const steps = runsOf(study(() => 0).plan).map(({ dt }) => 1 / dt);
  assert.deepEqual([...new Set(steps)], [4, 256, 8, 16, 32, 64]);
  const fine = reference(
    resolveScenario({ preset: "ellipse", method: "dziuk", dt: 0.25, endTime: 0.6 }),
  );
  assert.deepEqual([fine.endTime, resolveScenario(fine).method], [0.75, "bgn"]);
});

test("only a circle that rests, or that a source at its centre inflates, has an exact solution", () => {
  const kind = (input) => exactSolution(resolveScenario(input))?.kind;
  assert.equal(kind({ preset: "static-drop" }), "resting");
  assert.equal(kind({ preset: "expanding-bubble" }), "expanding");
  // Curve shortening takes a circle's area away at 2 pi gamma.
  const drops = [{ ellipse: { center: [0.5, 0.5], semiAxes: [0.25, 0.25] } }];
  const { radius } = exactSolution(
    resolveScenario({ preset: "curve-shortening", surfaceTension: 2, drops }),
  );
  assert.ok(Math.abs(radius(0.01) - 0.15) < 1e-15);
  for (const preset of ["ellipse", "shear", "hysing-1", "star", "ellipsoid"]) {
    assert.equal(kind({ preset }), undefined, preset);
  }
});

const OVAL = [{ ellipse: { center: [1, 1], semiAxes: [0.5, 0.35] }, nodes: 32 }];
for (const [preset, endTime] of [
  ["soapy-shear", 0.5],
  ["vesicle", 1],
  ["curve-shortening", 0.02],
  ["surface-diffusion", 1],
]) {
  test(`a study of ${preset} finds Euler's step of first order, and Crank–Nicolson's better`, () => {
    const problem = {
      preset,
      endTime,
      domain: { x: [0, 2], y: [0, 2] },
      mesh: { h: 1 / 6 },
      drops: OVAL,
    };
    const series = ["euler", "cn"].map((scheme) => ({
      scenario: resolveScenario({ ...problem, scheme, preserve: "volume" }),
    }));
    const plan = { refine: "steps", counts: [8, 16], against: "halved", series };
    const [euler, cn] = analyse(plan, (scenario) => {
      const simulation = new Simulation(scenario);
      for (let step = 0; step < Math.round(endTime / scenario.dt); step++) simulation.step();
      return { state: simulation.state(), fallBacks: 0 };
    });
    assert.ok(Math.abs(euler.fit.slope - 1) < 0.25, `${euler.fit.slope}`);
    assert.ok(cn.points[1].error < euler.points[1].error / 2);
  });
}
