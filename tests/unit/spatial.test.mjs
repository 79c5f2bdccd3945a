// A figure in three dimensions: its drawing, its plots, its settings and its notices.

import assert from "node:assert/strict";
import { test } from "node:test";
import { resolveScenario, Simulation } from "../../api/core.ts";
import { signedArea } from "../../api/measures.mjs";
import { sectionOf } from "../../api/section.mjs";
import { Camera } from "../../www/draw/camera.ts";
import { composeScene } from "../../www/draw/compose.ts";
import { paintDrawing } from "../../www/draw/drawing.ts";
import { facetsOf } from "../../www/draw/facets.ts";
import { PALETTES } from "../../www/draw/palette.ts";
import { Editor } from "../../www/edit/editor.ts";
import { sideNames } from "../../www/messages/names.ts";
import { makeChart } from "../../www/plots/chart.ts";
import { noticesOf } from "../../www/run/notices.ts";
import { readoutAt } from "../../www/run/readout.ts";
import { decodeLink, encodeLink } from "../../www/scenario/link.ts";
import { BGN, isHeavy, toPoints } from "../../www/scenario/scenarios.ts";
import { LAYERS } from "../../www/scenario/view.ts";
import { assertClose, recorder } from "./drawings.mjs";
import { allSettings, open, play, scrub, set, setting, troubleOf } from "./figure.mjs";
import { generator } from "./random.mjs";

const drop = (center, semiAxes, nodes = 162) => ({ ellipsoid: { center, semiAxes }, nodes });
const SMALL = {
  preset: "sheared-drop",
  domain: { x: [-2, 2] },
  mesh: { h: 0.4 },
  drops: [drop([0, 0, 0], [1.2, 0.8, 1])],
  scheme: "euler",
};
const ROOM = [0, 1, 2].map(() => [-2, 2]);

function stateOf(drops) {
  const simulation = new Simulation({ ...SMALL, drops });
  const state = simulation.state();
  simulation.free();
  return state;
}

function areaOf({ corners: [a, ...rest] }) {
  const arms = rest.map((corner) => corner.map((value, c) => value - a[c]));
  return arms.slice(1).reduce((sum, v, k) => {
    const cross = (i, j) => arms[k][i] * v[j] - arms[k][j] * v[i];
    return sum + Math.hypot(cross(1, 2), cross(2, 0), cross(0, 1)) / 2;
  }, 0);
}

/** The paths of the moment on show, in a box of 400 by 400. */
function drawn(figure, turn) {
  const scene = composeScene(figure, figure.run.shown, PALETTES.light);
  const painter = { ...recorder(), clipped: (_, paint) => paint(), text() {} };
  const room = { x: 0, y: 0, width: 400, height: 400 };
  const frame = paintDrawing(painter, { ...scene, turn: turn ?? scene.turn }, scene.sides, room);
  return { scene, frame, paths: painter.paths };
}

// Expected values: an ellipsoid's section has the area pi a b (1 - z^2 / c^2), and Cavalieri's principle.
test("the sections of a surface are anticlockwise, and add up to its volume", () => {
  const [surface] = stateOf([drop([0.2, 0.1, 0], [1.2, 0.8, 1], 642)]).drops;
  const area = (z) =>
    sectionOf(surface, z).reduce((sum, { nodes }) => sum + signedArea(toPoints(nodes)), 0);
  for (const z of [0, 0.5]) assertClose(area(z), Math.PI * 0.96 * (1 - z * z), 0.005);
  const slabs = Array.from({ length: 110 }, (_, k) => area(-1.09 + k / 50) / 50);
  assertClose(
    slabs.reduce((a, b) => a + b),
    surface.volume,
    1e-3,
  );
  // This plane goes through nodes, and no corner may come twice.
  const points = toPoints(sectionOf(surface, 0)[0].nodes);
  assert.equal(
    new Set(points.map((point) => point.map((x) => x.toFixed(6)).join())).size,
    points.length,
  );
});

test("wherever a drop has drifted, the periodic box shows all of its surface once", () => {
  const random = generator(3);
  const [surface] = stateOf(SMALL.drops).drops;
  for (let trial = 0; trial < 30; trial++) {
    const shift = [40 * random() - 20, 0, 40 * random() - 20];
    const moved = { ...surface, nodes: surface.nodes.map((value, i) => value + shift[i % 3]) };
    const out = [0.48, 0.6, 0.64];
    const [front, back] = [1, -1].map((sign) =>
      facetsOf(
        moved,
        ROOM,
        out.map((x) => sign * x),
      ),
    );
    // A drop that is cut open shows its inner side as well.
    const facing = (facets, sign) =>
      facets.filter(({ normal }) => sign * normal.reduce((sum, x, c) => sum + x * out[c], 0) > 0);
    const facets = [...facing(front, 1), ...facing(back, -1)];
    assertClose(
      facets.reduce((sum, facet) => sum + areaOf(facet), 0),
      surface.surfaceArea,
      1e-9,
    );
    assert.ok(facets.every(({ corners }) => corners.flat().every((x) => Math.abs(x) < 2 + 1e-9)));
  }
});

test("the plane drawing lands where the camera sees the slice", () => {
  const random = generator(5);
  for (let trial = 0; trial < 20; trial++) {
    const [spin, tilt, x, y, z] = Array.from({ length: 5 }, () => 6 * random() - 3);
    const camera = new Camera([spin, tilt], [1, 2, 3], [200, 100], 30);
    const [a, b, c, d, e, f] = camera.onto(z);
    const [u, v] = [200 + 30 * (x - 1), 100 - 30 * (y - 2)];
    const [p, q] = camera.project([[x, y, z]]);
    assert.ok(Math.hypot(a * u + c * v + e - p, b * u + d * v + f - q) < 1e-9);
  }
});

test("the slice goes through the first drop, and its arrows are the solver's", async (t) => {
  const input = { ...SMALL, drops: [drop([0, 0, 0.7], [1.2, 0.8, 1])] };
  const figure = await open(t, input);
  figure.solver.want({ arrows: 15, mesh: true });
  await figure.solver.settled();
  const { scene, frame } = drawn(figure);
  const { columns, rows, values } = scene.sides[0].fields.arrows;
  const [column, row] = [5, 6];
  const { x, y, width, height } = frame.box;
  const at = frame.locate(
    x + ((column + 0.5) * width) / columns,
    y + ((row + 0.5) * height) / rows,
  );
  const expected = new Simulation(input).velocityAt([...at, 0.7]);
  for (const c of [0, 1]) assertClose(values[2 * (row * columns + column) + c], expected[c], 1e-9);
});

test("two drops are drawn with every layer, from any side, and the box fits its frame", async (t) => {
  const drops = [drop([3.6, 0.5, 0], [1, 0.9, 1]), drop([0, -0.4, 1.5], [1, 0.9, 1])];
  const figure = await open(t, { ...SMALL, domain: { x: [-4, 4] }, drops });
  figure.setView({ ...figure.view, layers: Object.keys(LAYERS) });
  await play(figure, 1);
  for (const turn of [undefined, [2, -1], [0.1, 0.13], [Math.PI / 2 + 0.1, 1.5]]) {
    const { scene, paths } = drawn(figure, turn);
    assert.deepEqual(
      ["streamlines", "swept", "tracers"].filter((name) => scene.layers.includes(name)),
      [],
    );
    assert.ok(paths.filter(({ fill }) => fill?.startsWith("rgb")).length > 600);
    assert.ok(paths.every(({ points }) => points.flat().every(Number.isFinite)));
    const plates = paths.filter(({ fill }) => fill === PALETTES.light.wall);
    const xs = plates.flatMap(({ points }) => points.map(([x]) => x));
    assert.ok(plates.every(({ points }) => points.flat().every((at) => at > 1.9 && at < 398.1)));
    if (!turn) assert.deepEqual([Math.min(...xs), Math.max(...xs)].map(Math.round), [2, 398]);
  }
});

test("a view that follows keeps a drop whole and centred as it goes through a periodic side", async (t) => {
  const drops = [drop([1.9, 0.6, 1.5], [1.1, 0.9, 1])];
  const figure = await open(t, { ...SMALL, drops, dt: 0.5, preserve: "none" });
  figure.setView({ ...figure.view, follow: true, layers: ["lost"] });
  const { states } = await play(figure, 4);
  assert.ok(states[0].drops[0].centroid[0] > 2.1);
  for (const turn of [undefined, [2, -1]]) {
    const { paths } = drawn(figure, turn);
    const facets = paths.filter(({ fill }) => fill?.startsWith("rgb"));
    for (const axis of [0, 1]) {
      const places = facets.flatMap(({ points }) => points.map((point) => point[axis]));
      const [low, high] = [Math.min(...places), Math.max(...places)];
      assert.ok(Math.abs(low + high - 400) < 10 && low > 0 && low < 100, `${low} to ${high}`);
    }
  }
  const [{ loss, start }] = drawn(figure).scene.sides;
  const size = ({ nodes }) => Math.hypot(...[0, 1, 2].map((c) => nodes[c] - nodes[3 + c]));
  const grown = size(loss.ghosts[0]) / size(states[0].drops[0]);
  assertClose(grown ** 3 * states[0].volume, start[0].volume, 1e-12);
});

// Expected values: (a - b) / (a + b); Taylor's 35/32 Ca; and Shapira and Haber's factor, 1 + 5.6996 * 1.75 / 4^3.
test("the deformation is that of the axes, and is plotted beside both theories", async (t) => {
  const state = stateOf([drop([0.3, 0.2, -0.4], [1.2, 0.8, 1])]);
  assertClose(state.drops[0].deformation, 0.2, 1e-9);

  const figure = await open(t, { ...SMALL, drops: [drop([0, 0, 0], [1, 1, 1])] });
  const lines = () =>
    makeChart("deformation", figure.run, PALETTES.light).values.map(([first]) => first);
  const [, free, confined] = lines();
  assertClose(free, (0.25 * 35) / 32, 1e-9);
  assertClose(confined / free, 1.15585, 1e-5);
  await set(figure, "drops.0.ellipsoid.center.1", 0.4);
  assert.equal(lines().length, 2, "the correction is for a drop midway");
});

test("a comparison plays, takes an edit, goes back in time and survives a link", async (t) => {
  const figure = await open(t, SMALL, BGN);
  const first = await play(figure, 2);
  await set(figure, "wall-rate", 0.1);
  const last = await play(figure, 1);
  assert.deepEqual([last.step, figure.run.edits.length, troubleOf(figure)], [3, 1, undefined]);
  const [classical, preserving] = [0, 1].map((side) => readoutAt(last, side));
  assert.deepEqual(
    [classical.label, classical.roundOff, preserving.roundOff],
    ["Volume lost", false, true],
  );
  assert.deepEqual((await decodeLink(await encodeLink(figure.spec))).scenarios, figure.scenarios);
  figure.solver.want({ arrows: 15 });
  const earlier = await scrub(figure, first.time / 2);
  assert.ok(
    earlier.step === 1 && figure.run.fields.every(({ arrows }) => arrows.values.some(Boolean)),
  );
  assert.equal(new Editor(figure).enabled, false);
  for (const preset of ["ellipsoid", "sheared-drop"])
    assert.ok(!isHeavy(resolveScenario({ preset })));
});

test("every choice and switch that the Settings panel offers is taken", async (t) => {
  const figure = await open(t, SMALL);
  for (const { id, choices, get } of allSettings(figure)) {
    const now = get(figure.scenarios[0]);
    const values = choices ? Object.keys(choices) : typeof now === "boolean" ? [!now] : [now];
    for (const value of id === "geometry" ? [] : [...values, now]) {
      await set(figure, id, value);
      assert.equal(troubleOf(figure), undefined, `${id} = ${value}`);
    }
  }
  figure.update({ gravity: [0, 0, 2] });
  await figure.solver.settled();
  await set(figure, "resolution", 0.2);
  const [{ gravity, drops }] = figure.scenarios;
  assert.deepEqual([gravity[2], drops[0].nodes], [2, 642]);
});

// Expected values: the ellipse has the semi-axes 0.4 and 0.1.
test("the geometry switches to three dimensions and back, whatever was being compared", async (t) => {
  const figure = await open(t, { mesh: { h: 1 / 8, kind: "fitted" }, adapt: true }, BGN);
  await set(figure, "geometry", "3d");
  assertClose(figure.run.head.states[1].volume, (4 / 3) * Math.PI * 0.4 * 0.1 ** 2, 1e-9);
  await set(figure, "geometry", "axisymmetric");
  assert.equal(troubleOf(figure), undefined);

  const twins = await open(
    t,
    { preset: "spheroid", mesh: { h: 1 / 8 } },
    { domain: { geometry: "planar" } },
  );
  await set(twins, "geometry", "3d");
  assert.ok(twins.run.head.states.every(({ drops }) => drops[0].triangles));
  assert.equal(setting(twins, "inertia"), undefined);

  const fitted = await open(t, { mesh: { h: 1 / 8 } }, { mesh: { kind: "fitted" } });
  fitted.choosePreset("ellipsoid");
  assert.deepEqual(sideNames(fitted.scenarios), ["Classical BGN", "Structure-preserving"]);
});

test("too many or too few nodes get a notice whose remedy cures it", async (t) => {
  for (const [nodes, label] of [
    [2562, "Use fewer nodes"],
    [42, "Use more nodes"],
  ]) {
    const figure = await open(t, { ...SMALL, drops: [drop([0, 0, 0], [1.1, 0.9, 1], nodes)] });
    const [{ text, remedy }] = noticesOf(figure);
    assert.deepEqual([/outline/.test(text), remedy.label], [false, label]);
    figure.applyRemedy(remedy);
    await figure.solver.settled();
    assert.deepEqual(noticesOf(figure), []);
  }
});
