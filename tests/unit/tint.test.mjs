// What is drawn and plotted for a surfactant, a membrane and the flows that have no fluid.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Simulation } from "../../api/core.ts";
import { composeScene } from "../../www/draw/compose.ts";
import { paintDrawing } from "../../www/draw/drawing.ts";
import { sceneKeys } from "../../www/draw/legend.ts";
import { along, channels, PALETTES } from "../../www/draw/palette.ts";
import { makeChart } from "../../www/plots/chart.ts";
import { wantedFor } from "../../www/run/wanted.ts";
import { withMoves } from "../../www/scenario/recording.ts";
import { BGN } from "../../www/scenario/schemes.ts";
import { LAYERS } from "../../www/scenario/view.ts";
import { assertClose, recorder } from "./drawings.mjs";
import { open, play, set } from "./figure.mjs";

const palette = PALETTES.light;

/** The last side, with the coloured segments apart. */
function drawn(figure) {
  const scene = composeScene(figure, figure.run.shown, palette);
  const painter = { ...recorder(), clipped: (_, paint) => paint(), text() {} };
  const room = { x: 0, y: 0, width: 400, height: 400 };
  const frame = paintDrawing(painter, scene, scene.sides.slice(-1), room);
  const bands = painter.paths.filter(({ width }) => width === 5);
  return { scene, frame, bands, paths: painter.paths, keys: sceneKeys(scene, frame.box) };
}

function assertColoured(figure, name) {
  const { scene, frame, bands, keys } = drawn(figure);
  const { nodes, [name]: values } = figure.run.shown.states.at(-1).drops[0];
  const { low, high, colors } = scene.tint;
  assert.ok(low <= Math.min(...values) && Math.max(...values) <= high);
  for (const [j, value] of values.entries()) {
    assert.deepEqual(bands[j].points[0], [...frame.project(nodes.subarray(2 * j, 2 * j + 2))]);
    assert.equal(
      bands[j].stroke,
      `rgb(${along(colors.map(channels), (value - low) / (high - low))})`,
    );
  }
  assert.ok(new Set(bands.map(({ stroke }) => stroke)).size > 4);
  assertClose(
    Number(keys.find(({ lead }) => lead?.startsWith(name)).label.replace("−", "-")),
    high,
    0.01,
  );
  return bands.length / values.length;
}

test("each segment has the colour of its coverage or its tension, on both halves of a revolved drop", async (t) => {
  for (const [preset, halves] of [
    ["soapy-shear", 1],
    ["soapy-bubble", 2],
  ]) {
    const figure = await open(t, { preset });
    await play(figure, 6);
    figure.setView({ ...figure.view, layers: [] });
    assert.equal(assertColoured(figure, "coverage"), halves);
    figure.setView({ ...figure.view, layers: ["tension"] });
    assertColoured(figure, "tension");
  }
  assert.equal(drawn(await open(t, { preset: "ellipse" })).bands.length, 0);
});

test("a membrane shows its tension and one material point, and its drift beside the classical scheme's", async (t) => {
  const figure = await open(t, { preset: "vesicle" }, BGN);
  await play(figure, 3);
  await set(figure, "wall-rate", 1.2);
  const { states, tallies } = await play(figure, 1);
  assertColoured(figure, "tension");
  assert.equal(drawn(figure).paths.filter(({ radii }) => radii.join() === "5").length, 1);

  // Expected values: the segments' own lengths, now and at the start.
  const lengths = ({ drops: [{ nodes }] }) =>
    Array.from({ length: nodes.length / 2 }, (_, j) =>
      Math.hypot(...[0, 1].map((c) => nodes[(2 * j + 2 + c) % nodes.length] - nodes[2 * j + c])),
    );
  const before = lengths(tallies[0].start);
  const worst = Math.max(...lengths(states[0]).map((length, j) => length / before[j] - 1));
  const [classical, ours] = makeChart("length-drift", figure.run, palette).values;
  assertClose(classical.at(-1), 100 * worst, 0.15);
  assert.ok(worst > 0.01 && Math.abs(ours.at(-1)) < 1e-10);
});

test("a field of the user's own colours the outline, given for each segment or each node", async (t) => {
  for (const [preset, extra] of [
    ["ellipse", 0],
    ["spheroid", 1],
  ]) {
    const sim = new Simulation({ preset });
    const { nodes } = sim.state().drops[0];
    const field = Float64Array.from({ length: nodes.length / 2 }, (_, k) => k);
    const figure = await open(t, { preset });
    figure.load([withMoves(sim.scenario(), [[nodes, undefined, { field }]])]);
    await play(figure, 1);
    const { bands, keys } = drawn(figure);
    assert.equal(bands.length, (field.length - extra) * (1 + extra));
    assert.equal(keys.find(({ lead }) => lead === "your field 0").label, String(field.length - 1));
    // The first segment has the value 0, or the mean of its nodes' 0 and 1.
    const share = (0.5 * extra) / (field.length - 1);
    assert.equal(bands[0].stroke, `rgb(${along(palette.maps.outline.map(channels), share)})`);
  }
});

test("a clean drop's theory and published values are drawn for no other interface", async (t) => {
  const surfactant = { coverage: 0.2, elasticity: 0.2, diffusivity: 0.01 };
  for (const [input, name] of [
    [{ preset: "soapy-shear" }, "deformation"],
    [{ preset: "vesicle" }, "deformation"],
    [{ preset: "hysing-1", surfactant }, "rise-speed"],
  ]) {
    const { series, published } = makeChart(name, (await open(t, input)).run, palette);
    assert.deepEqual([series.length, published], [1, undefined]);
  }
});

test("a flow with no fluid asks for no field of one, and has no key for any", async (t) => {
  for (const preset of ["curve-shortening", "surface-diffusion"]) {
    const figure = await open(t, { preset });
    figure.setView({ ...figure.view, layers: Object.keys(LAYERS) });
    const wanted = wantedFor(figure.view, figure.scenarios[0]);
    assert.deepEqual(Object.values(wanted).filter(Boolean), []);
    await play(figure, 1);
    const words = drawn(figure).keys.map(({ lead = "", label }) => lead + label);
    assert.match(words.join(), /curvature/);
    assert.doesNotMatch(words.join(), /velocity|speed|pressure|mesh|tracers|streamlines/);
  }
});
