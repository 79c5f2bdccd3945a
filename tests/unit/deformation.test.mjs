// The plot of Taylor's deformation, its theory, and the extensional walls of the Settings panel.

import assert from "node:assert/strict";
import { test } from "node:test";
import { resolveScenario, Simulation } from "../../api/core.ts";
import { PALETTES } from "../../www/draw/palette.ts";
import { makeChart } from "../../www/plots/chart.ts";
import { assertClose } from "./drawings.mjs";
import { open, play, set, setting } from "./figure.mjs";

const round = (center, nodes, radius = 1) => ({
  ellipse: { center, semiAxes: [radius, radius] },
  nodes,
});
const FLUIDS = { inside: { viscosity: 0.5 }, outside: { viscosity: 2 }, surfaceTension: 3 };
const plane = (walls, half = 3) => ({
  preset: "ellipse",
  ...FLUIDS,
  domain: { x: [-half, half], y: [-half, half], walls },
  mesh: { h: 0.5 },
  drops: [round([0, 0], 20)],
  preserve: "volume",
  dt: 1,
  endTime: 10,
});

/** The newest value of each curve. */
function plotted({ run }) {
  const { values } = makeChart("deformation", run, PALETTES.light);
  return values.flatMap((curve) => curve.at(-1) ?? []);
}

test("a tilted ellipse and a spheroid have the deformation of their axes", () => {
  const polygon = Array.from({ length: 90 }, (_, k) => {
    const [x, y] = [0.3 * Math.cos((k * Math.PI) / 45), 0.1 * Math.sin((k * Math.PI) / 45)];
    return [0.45 + 0.8 * x - 0.6 * y, 0.55 + 0.6 * x + 0.8 * y];
  });
  const of = (input) =>
    new Simulation({ preset: "ellipse", mesh: { h: 1 / 8 }, ...input }).state().drops[0]
      .deformation;
  assertClose(of({ drops: [{ polygon }] }), 0.5, 1e-12);
  assertClose(of({ preset: "spheroid" }), (0.38 - 0.14) / (0.38 + 0.14), 0.01);
});

// Theory and solver know nothing of each other. The walls are 8 radii off, which in the plane adds
// a few per cent, as the inverse square of that.
for (const [name, scenario, tolerance] of [
  ["planar shear", plane({ shear: 0.03 }, 8), 0.06],
  // The drop turns as fast as it relaxes, which takes 29 % off the line of a weak flow.
  [
    "shear of a viscous plane drop",
    {
      ...plane({ shear: 0.15 }, 8),
      inside: { viscosity: 17.8 },
      mesh: { h: 0.5, kind: "fitted" },
      scheme: "cn",
      endTime: 30,
    },
    0.12,
  ],
  // Taylor's formula alone would be 28 % too high.
  [
    "shear of a viscous sphere",
    {
      preset: "sheared-drop",
      domain: { x: [-4, 4], y: [-4, 4], z: [-4, 4], walls: { shear: 0.1 } },
      mesh: { h: 1 / 3 },
      drops: [{ ellipsoid: { center: [0, 0, 0], semiAxes: [1, 1, 1] }, nodes: 492 }],
      inside: { viscosity: 9 },
      preserve: "volume",
      scheme: "bdf2",
      dt: 2.5,
      endTime: 45,
    },
    0.05,
  ],
  ["planar extension", plane({ extension: -0.015 }, 8), 0.06],
  [
    "uniaxial extension",
    {
      ...plane(),
      domain: { x: [0, 6], y: [-6, 6], geometry: "axisymmetric", walls: { extension: 0.015 } },
      mesh: { h: 0.25 },
      drops: [round([0, 0], 19)],
    },
    0.03,
  ],
]) {
  test(`in weak ${name} the curve settles on the theory's line`, async (t) => {
    const figure = await open(t, scenario);
    await play(figure);
    const [measured, free, theory = free] = plotted(figure);
    t.diagnostic(`${measured} against ${theory}`);
    assert.ok(Math.abs(measured / theory - 1) < tolerance, `${measured} against ${theory}`);
  });
}

test("where the theory does not apply there is no line, and the legend says so", async (t) => {
  const sheared = plane({ shear: 0.1 });
  assert.equal(plotted(await open(t, sheared)).length, 2);
  for (const changes of [
    plane({ shear: 3 }),
    plane({ shear: 0.1 }, 2),
    plane({ extension: 0.5 }),
    { drops: [round([-1.3, 0], 20), round([1.3, 0], 20)] },
    { inside: { viscosity: 1, density: 1 }, gravity: [0, -1] },
    { surfaceTension: 0, preserve: "none" },
    { domain: { ...sheared.domain, slip: ["top"] } },
  ]) {
    const figure = await open(t, { ...sheared, ...changes });
    assert.equal(plotted(figure).length, 1, JSON.stringify(changes));
    assert.match(
      makeChart("deformation", figure.run, PALETTES.light).series[1].label,
      /^no theory/,
    );
  }
});

test("two schemes share a line, which follows an edit; two fluids have one each", async (t) => {
  const figure = await open(t, plane({ extension: 0.05 }), { preserve: "none" });
  await play(figure, 1);
  await set(figure, "wall-rate", 0.1);
  const { values } = makeChart("deformation", figure.run, PALETTES.light);
  assert.equal(values.length, 3);
  assertClose(values[2].at(-1) / values[2][0], 2, 1e-9);
  const unlike = await open(t, plane({ extension: 0.05 }), { surfaceTension: 6 });
  const [, , stiff, soft] = plotted(unlike);
  assertClose(soft / stiff, 2, 1e-12);
});

test("extension is a choice of walls, and stretches the same way in either geometry", async (t) => {
  const scenario = resolveScenario(plane("no-slip"));
  const figure = await open(t, scenario);
  await set(figure, "walls", "extension");
  await set(figure, "wall-rate", -0.1);
  for (const geometry of ["planar", "axisymmetric", "planar"]) {
    await set(figure, "geometry", geometry);
    assert.equal(setting(figure, "walls").get(figure.scenarios[0]), "extension");
    const top = ({ states }) => Math.max(...states[0].drops[0].nodes.filter((_, i) => i % 2));
    assert.ok(top(await play(figure, 2)) > 1.03, geometry);
  }
});

test("a drop between plates opens with its deformation, and the theory's name or why there is none", async (t) => {
  const figure = await open(t, { preset: "ellipse" });
  figure.choosePreset("sheared-drop");
  assert.ok(figure.view.plots.includes("deformation"));
  for (const [viscosity, shear, name, curves] of [
    [1, 0.25, /^Taylor:/, 3],
    [3, 0.2, /^Taylor and Cox:/, 3],
    [3, 0.25, /^no theory for so strong/, 1],
    [1, 0.4, /^no theory for so strong/, 1],
  ]) {
    const changes = { mesh: { h: 0.5 }, inside: { viscosity }, domain: { walls: { shear } } };
    figure.load([resolveScenario({ preset: "sheared-drop", ...changes })]);
    await figure.solver.settled();
    assert.match(makeChart("deformation", figure.run, PALETTES.light).series[1].label, name);
    assert.equal(plotted(figure).length, curves);
  }
});
