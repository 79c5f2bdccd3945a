import assert from "node:assert/strict";
import { test } from "node:test";
import { presets, resolveScenario } from "../../api/core.ts";
import { sideNames } from "../../www/messages/names.ts";
import { readoutAt } from "../../www/run/readout.ts";
import { decodeLink, encodeLink } from "../../www/scenario/link.ts";
import { menuOf, presetLike, WHAT_TO_WATCH } from "../../www/scenario/presets.ts";
import { BGN, comparison, isClassical } from "../../www/scenario/scenarios.ts";
import { DEFAULT_VIEW } from "../../www/scenario/view.ts";
import { open, play, set, setting, troubleOf } from "./figure.mjs";

const PLANAR = { domain: { geometry: "planar" } };

test("every preset has a title and a sentence, and is recognised", () => {
  const names = presets().sort();
  const listed = (present) => Object.values(menuOf(present)).flatMap(Object.keys);
  assert.deepEqual(listed("paper/ellipse").sort(), names);
  assert.ok(!listed("leak").some((name) => name.startsWith("paper/")));
  assert.deepEqual(Object.keys(WHAT_TO_WATCH).sort(), names);
  assert.deepEqual(
    names.map((preset) => presetLike(resolveScenario({ preset }))),
    names,
  );
});

test("a link that is older than a view option opens as it did then", async () => {
  const { text: _, ...old } = { ...DEFAULT_VIEW, speed: 2 };
  const { view } = await decodeLink(
    await encodeLink({ scenarios: [resolveScenario({ preset: "ellipse" })], view: old }),
  );
  assert.deepEqual(view, { ...old, text: "normal", bare: false, follow: false });
});

test("turning inertia on picks a scheme that keeps both laws, and leaves the classical side classical", async (t) => {
  const figure = await open(t, { mesh: { h: 1 / 16, kind: "fitted" }, preserve: "volume" }, BGN);
  await set(figure, "inertia", true);
  const { epoch, reports } = await play(figure, 3);
  assert.equal(troubleOf(figure), undefined);
  assert.ok(isClassical(epoch.scenarios[0]) && reports[0].kineticEnergy > 0);
  assert.deepEqual([reports[1].enforced, reports[1].fallBack], ["both", null]);
  assert.ok(Math.abs(reports[1].energyResidual) < 1e-12);
});

test("a preset with another scheme is still compared with the classical one", async (t) => {
  const figure = await open(t, { preset: "leak" }, BGN);
  figure.choosePreset("ringing-drop");
  assert.deepEqual(sideNames(figure.scenarios), ["Classical BGN", "Structure-preserving"]);
});

// Expected values: a spheroid's volume is 4/3 pi a^2 b, and an ellipse's area pi a b.
test("the geometry can be switched both ways, and walls made to slip", async (t) => {
  const figure = await open(t, { mesh: { h: 1 / 16 } });
  await set(figure, "geometry", "axisymmetric");
  await set(figure, "slip", true);
  const solid = await play(figure, 1);
  assert.ok(Math.abs(solid.states[0].volume / ((4 / 3) * Math.PI * 0.4 ** 2 * 0.1) - 1) < 0.03);
  assert.equal(readoutAt(solid, 0).label, "Volume lost");
  assert.deepEqual(Object.keys(setting(figure, "walls").choices), ["no-slip", "extension"]);
  await set(figure, "geometry", "planar");
  const flat = await play(figure, 1);
  assert.ok(Math.abs(flat.states[0].volume / (Math.PI * 0.4 * 0.1) - 1) < 0.02);
  assert.deepEqual(flat.epoch.scenarios[0].domain.slip, ["left", "right"]);
  assert.equal(troubleOf(figure), undefined);
});

test("a planar side beside a revolved one has its section, through edits and a link", async (t) => {
  const figure = await open(t, { preset: "spheroid" }, PLANAR);
  const check = async () => {
    const { scenarios, states } = (await play(figure, 1)).epoch;
    assert.equal(troubleOf(figure), undefined);
    assert.deepEqual(comparison(scenarios), PLANAR);
    const [flat, half] = states.map(({ drops }) => drops.reduce((sum, drop) => sum + drop.area, 0));
    assert.ok(Math.abs(flat / half - 2) < 0.01, `${flat} and ${half}`);
    assert.deepEqual((await decodeLink(await encodeLink(figure.spec))).scenarios, scenarios);
  };
  await check();
  assert.deepEqual(sideNames(figure.scenarios), ["Planar", "Revolved"]);
  const { domain, mesh } = figure.scenarios[1];
  await set(figure, "domain.x.1", 1.25 * domain.x[1]);
  await set(figure, "resolution", 1.25 * mesh.h);
  await check();
  const [r, z] = [domain.x[1] / 4, (domain.y[0] + domain.y[1]) / 2];
  const cone = [
    [0, z - r],
    [r, z],
    [0, z + r],
  ];
  figure.reshape([
    { polygon: cone },
    { ellipse: { center: [3 * r, z], semiAxes: [r / 2, r / 2] }, nodes: 24 },
  ]);
  await check();
  assert.equal(figure.run.head.states[0].drops.length, 3);
});
