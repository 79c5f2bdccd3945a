// The built dist/index.js, driven as an analyst would drive it from Node.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import * as api from "../../dist/index.js";

const { init, presets, resolveScenario, Simulation } = api;
await init();

const near = (found, expected, tolerance) =>
  assert.ok(Math.abs(found - expected) <= tolerance, `${found} is not ${expected} ± ${tolerance}`);

/** The length and shoelace area of x0, y0, x1, y1, ... */
function measure(nodes) {
  let [length, area] = [0, 0];
  for (let i = 0; i < nodes.length; i += 2) {
    const j = (i + 2) % nodes.length;
    length += Math.hypot(nodes[j] - nodes[i], nodes[j + 1] - nodes[i + 1]);
    area += (nodes[i] * nodes[j + 1] - nodes[j] * nodes[i + 1]) / 2;
  }
  return { length, area };
}

test("the module exports just the documented names", () => {
  const names =
    "Simulation StokesError estimateError init presets readOutline refine resolveScenario".split(
      " ",
    );
  assert.deepEqual(Object.keys(api), names);
});

test("the optimised module matches the scikit-fem reference to 1e-8", () => {
  const cases = JSON.parse(readFileSync(new URL("../data/discrete.json", import.meta.url)));
  for (const { scenario, expected } of Object.values(cases)) {
    const sim = new Simulation(scenario);
    for (let m = 0; m < Math.round(scenario.endTime / scenario.dt); m++) sim.step();
    const { nodes } = sim.state().drops[0];
    for (const [i, value] of expected.nodes.entries()) near(nodes[i], value, 1e-8);
    sim.free();
  }
});

test("a report describes the state after its step", () => {
  const sim = new Simulation({ preset: "ellipse" });
  const before = measure(sim.state().drops[0].nodes);
  const report = sim.step();
  const after = measure(sim.state().drops[0].nodes);
  const { surfaceTension, dt } = sim.scenario();
  assert.deepEqual([report.step, report.time, report.enforced], [1, dt, "both"]);
  assert.ok(Array.isArray(report.lambdaVolume) && report.lambdaVolume.length === 1);
  near(report.energy, surfaceTension * after.length, 1e-13);
  near(after.area, before.area, 1e-14);
  // The Euler scheme's energy identity.
  near(surfaceTension * (before.length - after.length), dt * report.dissipation, 1e-12);
});

test("arrays are typed, and are the caller's own", async () => {
  const sim = new Simulation({ preset: "ellipse", mesh: { h: 0.125 } });
  const [state, mesh] = [sim.state(), sim.mesh()];
  const { nodes, curvature } = state.drops[0];
  const points = [0.3, 0.3];
  const fields = [sim.velocityAt(points), sim.pressureAt(points), sim.advect(points, 0.1)];
  for (const array of [nodes, curvature, mesh.vertices, mesh.inside, ...fields]) {
    assert.ok(array instanceof Float64Array);
    assert.equal(array.buffer.byteLength, array.byteLength, "a view of the solver's memory");
  }
  assert.ok(mesh.triangles instanceof Uint32Array);
  // 8 by 8 cells of two triangles.
  assert.deepEqual([mesh.triangles.length, mesh.inside.length], [3 * 128, 128]);
  assert.deepEqual([nodes.length, curvature.length], [128, 64]);

  const copy = structuredClone(state);
  nodes.fill(0);
  await init();
  assert.deepEqual(sim.state(), copy);
});

test("fields follow the exact flow from a source", () => {
  const sim = new Simulation({ preset: "expanding-bubble" });
  const strength = sim.scenario().domain.walls.source;
  // u = a x / |x|^2, so r^2 grows by 2 a t.
  const [u, v] = sim.velocityAt(new Float64Array([0.8, 0]));
  near(u, strength / 0.8, 1e-3);
  near(v, 0, 1e-3);
  near(sim.advect([0.8, 0], 0.2)[0], Math.sqrt(0.64 + 2 * strength * 0.2), 1e-3);
  assert.equal(sim.velocityAt([]).length, 0);
});

test("a resting regular polygon has the pressure jump gamma / (r cos(pi / K))", () => {
  const sim = new Simulation({ preset: "static-drop" });
  const { surfaceTension, drops } = sim.scenario();
  const [{ ellipse, nodes }] = drops;
  const [inside, outside] = sim.pressureAt([...ellipse.center, 0.05, 0.05]);
  near(inside - outside, surfaceTension / (ellipse.semiAxes[0] * Math.cos(Math.PI / nodes)), 1e-8);
});

test("update keeps the shapes unless the changes name drops", () => {
  const sim = new Simulation({ preset: "ellipse" });
  const start = sim.state().drops;
  sim.step();
  const moved = sim.state().drops;
  sim.update({ surfaceTension: 1, dt: 0.5e-2 });
  assert.deepEqual(sim.state().drops, moved);
  assert.deepEqual(
    sim.scenario(),
    resolveScenario({ preset: "ellipse", surfaceTension: 1, dt: 0.5e-2 }),
  );
  const report = sim.step();
  assert.deepEqual([report.step, report.time], [2, 0.015]);
  near(report.energyResidual, 0, 1e-13);

  sim.update({ drops: sim.scenario().drops });
  assert.deepEqual([sim.state().drops, sim.state().step], [start, 2]);
});

test("scenario() reproduces the run bit for bit", () => {
  const first = new Simulation({ preset: "two-drops", scheme: "cn", dt: 0.1 / 7 });
  const second = new Simulation(JSON.parse(JSON.stringify(first.scenario())));
  assert.deepEqual(second.step(), first.step());
});

test("warnings say what to change and where", () => {
  const drops = [{ ellipse: { center: [0.3, 0.6], semiAxes: [0.01, 0.01] } }];
  const [warning] = new Simulation({ preset: "ellipse", mesh: { h: 0.125 }, drops }).warnings();
  assert.equal(warning.code, "small-drop");
  assert.match(warning.message, /mesh\.h/);
  near(warning.at[1], 0.6, 1e-12);
});

for (const preset of presets()) {
  test(`the preset ${preset} starts and steps`, () => {
    const sim = new Simulation({ preset });
    assert.equal(sim.step().time, sim.scenario().dt);
    if (!preset.startsWith("paper/")) {
      const { domain, mesh } = sim.scenario();
      const cells = ((domain.x[1] - domain.x[0]) * (domain.y[1] - domain.y[0])) / mesh.h ** 2;
      assert.ok(cells <= 2048, `${cells} cells are too many for a phone`);
      // A fitted mesh takes its size near a drop from the nodes.
      for (const drop of mesh.kind === "fitted" ? [] : sim.state().drops) {
        // That bubble grows tails and does not adapt, so it starts with the nodes that they need.
        const nodesACell = preset === "rising-bubble" ? 2.25 : 1.5;
        // On equilateral triangles a node has 0.866 squared edges of the area.
        const edge = drop.triangles
          ? Math.sqrt(drop.surfaceArea / drop.curvature.length / 0.866)
          : drop.perimeter / drop.curvature.length;
        near(mesh.h / edge, nodesACell, 0.35);
      }
      // These two have the paper's fluids, for which Stokes flow is a model and no approximation.
      const causes = ["rising-bubble", "tube-bubble"].includes(preset) ? ["inertia-matters"] : [];
      assert.deepEqual(
        sim.warnings().map(({ cause }) => cause),
        causes,
      );
    }
    sim.free();
  });
}
