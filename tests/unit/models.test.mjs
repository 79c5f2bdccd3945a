// The page's features with each model of the interface.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { resolveScenario } from "../../api/core.ts";
import { sideNames } from "../../www/messages/names.ts";
import { remedyLabel } from "../../www/messages/remedies.ts";
import { noticesOf } from "../../www/run/notices.ts";
import { readoutAt } from "../../www/run/readout.ts";
import { decodeLink, encodeLink } from "../../www/scenario/link.ts";
import { presetLike } from "../../www/scenario/presets.ts";
import { BGN, modelOf, toPoints } from "../../www/scenario/scenarios.ts";
import { allSettings, gesture, open, play, pull, set, setting, troubleOf } from "./figure.mjs";

/** Coverage times length, or revolved times area, summed over each drop's segments. */
function amounts({ drops }) {
  return drops.map(({ nodes, coverage, onAxis }) => {
    const points = toPoints(nodes);
    return coverage.reduce((sum, share, j) => {
      const [[x, y], [p, q]] = [points[j], points[(j + 1) % points.length]];
      return sum + share * Math.hypot(p - x, q - y) * (onAxis ? x + p : 1);
    }, 0);
  });
}

test("every remedy that the solver can name has a label of its own", () => {
  const types = readFileSync(new URL("../../build/pkg/stokes_lab.d.ts", import.meta.url), "utf8");
  const names = JSON.parse(`[${/type RemedyName = (.*);/.exec(types)[1].replaceAll("|", ",")}]`);
  const scenario = resolveScenario({ preset: "ellipse" });
  const fallback = remedyLabel("", scenario);
  assert.deepEqual(
    names.filter((name) => remedyLabel(name, scenario) === fallback),
    [],
  );
});

for (const preset of ["soapy-shear", "soapy-bubble"]) {
  test(`in ${preset}, a pull and another drop leave the amount of surfactant as it was`, async (t) => {
    const figure = await open(t, { preset });
    const [before] = amounts((await play(figure, 6)).states[0]);
    await pull(figure, 0, 8, [0.05, 0.05]);
    await gesture(figure, 0, "add", [[0, 1.7]]);
    const { step, states } = await play(figure, 1);
    const [after, added] = amounts(states[0]);
    assert.deepEqual([troubleOf(figure), step, figure.run.edits.length], [undefined, 7, 1]);
    assert.ok(Math.abs(after / before - 1) < 1e-10 && added > 0, `${before} and ${after}`);
    const { coverage } = states[0].drops[0];
    assert.ok(Math.max(...coverage) > 1.02 * Math.min(...coverage));
    assert.deepEqual(await decodeLink(await encodeLink(figure.spec)), figure.spec);
    for (const [id, value] of [
      ["resolution", 0.05],
      ["coverage", 0.1],
    ])
      await set(figure, id, value);
    assert.ok(figure.run.head.states[0].drops[0].coverage.every((c) => Math.abs(c - 0.1) < 1e-9));
  });
}

test("a vesicle can be pulled and drawn, and keeps its lengths from then on", async (t) => {
  const figure = await open(t, { preset: "vesicle", mesh: { h: 0.1 } }, BGN);
  const letter = [
    [1.2, 1.3],
    [1.2, 0.8],
    [1.8, 0.8],
  ];
  for (const act of [
    () => pull(figure, 1, 0, [0.1, 0.1]),
    () => gesture(figure, 1, "draw", letter),
  ]) {
    const { epoch } = figure.run.head;
    await act();
    const { reports, epoch: next } = await play(figure, 2);
    assert.ok(next !== epoch && !troubleOf(figure), troubleOf(figure)?.message);
    assert.ok(Math.abs(reports[1].lengthDrift) < 1e-12 && Math.abs(reports[0].lengthDrift) > 1e-4);
  }
});

test("each model can be chosen from each other, and every setting that it offers can be set", async (t) => {
  const figure = await open(t, { preset: "ellipse", mesh: { h: 1 / 12 }, dt: 1e-6 }, BGN);
  const models = Object.keys(setting(figure, "model").choices);
  for (const model of models.flatMap((from) => models.flatMap((to) => [from, to]))) {
    await set(figure, "model", model);
    assert.deepEqual(
      [(await play(figure, 1)).step > 0, troubleOf(figure)],
      [true, undefined],
      model,
    );
    assert.equal(modelOf(figure.scenarios[1]), model);
    assert.equal(presetLike(figure.scenarios[1]), model === "clean" ? "ellipse" : undefined);
  }
  for (const model of models) {
    await set(figure, "model", model);
    for (const { id, get, slider, choices } of allSettings(figure)) {
      const values =
        id === "method" ? Object.keys(choices) : slider ? [1.1 * get(figure.scenarios[1])] : [];
      for (const value of values) {
        await set(figure, id, value, id === "method" ? 1 : undefined);
        assert.equal(figure.trouble?.message, undefined, `${model}: ${id} = ${value}`);
      }
    }
  }
});

test("a law's own values change in mid-run, and name the sides that differ in them", async (t) => {
  const figure = await open(t, { preset: "soapy-shear", mesh: { h: 0.125 } }, { surfactant: null });
  assert.deepEqual(sideNames(figure.scenarios), ["Clean drop", "With a surfactant"]);
  await play(figure, 2);
  await set(figure, "elasticity", 0.2);
  assert.deepEqual([(await play(figure, 1)).step, troubleOf(figure)], [3, undefined]);
  assert.equal(figure.scenarios[0].surfactant, null);

  const rival = await open(t, { preset: "ellipse", mesh: { h: 0.125 } }, { method: "dziuk" });
  rival.choosePreset("red-cell");
  assert.deepEqual(
    [rival.trouble, sideNames(rival.scenarios)],
    [undefined, ["Classical BGN", "Structure-preserving"]],
  );
});

// Expected values: curve shortening loses area at 2 pi gamma, and surface diffusion none.
for (const [preset, rate, label] of [
  ["curve-shortening", 2 * Math.PI, "Area missing"],
  ["surface-diffusion", 0, "Area lost"],
]) {
  test(`under ${preset} a pulled or drawn curve keeps its area law, beside the classical scheme`, async (t) => {
    const figure = await open(t, { preset }, BGN);
    const letter = [
      [0.3, 0.7],
      [0.3, 0.3],
      [0.7, 0.3],
    ];
    for (const act of [
      () => pull(figure, 1, 0, [0.03, 0.03]),
      () => gesture(figure, 1, "draw", letter),
    ]) {
      const { epoch } = figure.run.head;
      await act();
      const moment = await play(figure, 4);
      const lost = moment.epoch.states[1].volume - moment.states[1].volume;
      assert.ok(moment.epoch !== epoch && !troubleOf(figure), troubleOf(figure)?.message);
      assert.ok(Math.abs(lost - rate * figure.scenarios[1].surfaceTension * moment.time) < 1e-13);
      assert.deepEqual(readoutAt(moment, 1), { label, value: "0 %", roundOff: true });
    }
    assert.ok(!allSettings(figure).some(({ id }) => /viscosity|xfem|walls/.test(id)));
  });
}

test("a curve that vanishes says so, and its remedy ends the run before", async (t) => {
  const figure = await open(t, { preset: "curve-shortening", endTime: 0.05 });
  await play(figure);
  const [{ text, remedy }] = noticesOf(figure);
  assert.match(text, /shrink to a point/);
  figure.applyRemedy(remedy);
  await play(figure);
  assert.equal(troubleOf(figure), undefined);
});
