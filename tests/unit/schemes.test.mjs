// The list of schemes, the plots that tell them apart, and changes that are refused.

import assert from "node:assert/strict";
import { test } from "node:test";
import { resolveScenario, Simulation } from "../../api/core.ts";
import { PALETTES } from "../../www/draw/palette.ts";
import { sideNames } from "../../www/messages/names.ts";
import { wordsFor } from "../../www/messages/trouble.ts";
import { makeChart } from "../../www/plots/chart.ts";
import { noticesOf } from "../../www/run/notices.ts";
import { figureFile, readFigureFile } from "../../www/scenario/file.ts";
import { decodeLink, encodeLink } from "../../www/scenario/link.ts";
import { BGN, makeScenarios } from "../../www/scenario/scenarios.ts";
import { schemeOf, schemes } from "../../www/scenario/schemes.ts";
import { DEFAULT_VIEW } from "../../www/scenario/view.ts";
import { sampleFields } from "../../www/solver/fields.ts";
import { open, play, set, troubleOf } from "./figure.mjs";
import { playUntilNotice } from "./sweep.mjs";

const SMALL = {
  mesh: { h: 1 / 16 },
  drops: [{ ellipse: { center: [0.5, 0.5], semiAxes: [0.3, 0.2] }, nodes: 40 }],
};
const read = ({ run }, name) =>
  makeChart(name, run, PALETTES.light).series.map((series) => series.read(run.shown));

test("each side can take each scheme beside any other, and links and presets keep both", async (t) => {
  const figure = await open(t, { ...SMALL, mesh: { h: 1 / 4 } }, BGN);
  const chosen = () => figure.scenarios.map((scenario) => schemeOf(scenario).id);
  for (const { id: left } of schemes()) {
    await set(figure, "method", left, 0);
    for (const { id: right } of schemes()) {
      await set(figure, "method", right, 1);
      assert.deepEqual(chosen(), [left, right]);
      assert.equal(new Set(sideNames(figure.scenarios)).size, 2);
      assert.deepEqual(await decodeLink(await encodeLink(figure.spec)), figure.spec);
    }
  }
  await set(figure, "method", "dziuk", 0);
  figure.choosePreset("shear");
  await play(figure, 1);
  assert.deepEqual([chosen(), troubleOf(figure)], [["dziuk", "euler"], undefined]);
  const beside = (compare) =>
    schemeOf(makeScenarios(resolveScenario({ preset: "ellipse", method: "explicit" }), compare)[0])
      .id;
  assert.deepEqual([BGN, { preserve: "both" }, { method: "rescaled" }].map(beside), [
    "bgn",
    "euler",
    "rescaled",
  ]);
});

test("the two leaks add up to the drift across an edit, and XFEM stops the flux", async (t) => {
  const figure = await open(t, { preset: "leak", ...BGN }, { mesh: { xfem: true } });
  await play(figure, 20);
  await set(figure, "viscosity-inside", 1.1);
  const { states, tallies, reports } = await play(figure, 20);
  const [tight, , flux, rest] = read(figure, "leaks");
  assert.ok(Math.abs(tight) < 1e-10 && flux / (flux + rest) > 0.8, String([tight, flux, rest]));
  assert.ok(Math.abs(flux + rest - 100 * (states[1].volume / tallies[1].start.volume - 1)) < 1e-10);
  assert.deepEqual(
    read(figure, "edge-ratio"),
    reports.map(({ edgeRatio }) => edgeRatio),
  );
});

test("a blow-up is seen to grow, stops the run, says why, and has a cure", async (t) => {
  const figure = await open(t, {
    ...SMALL,
    method: "explicit",
    surfaceTension: 1,
    inside: { viscosity: 1 },
    outside: { viscosity: 1 },
    dt: 0.6,
    endTime: 30,
  });
  const said = new Set();
  while (figure.run.stepsLeft > 0) {
    await play(figure, 1);
    said.add(noticesOf(figure)[0]?.text.split(".")[0]);
  }
  assert.deepEqual([...said].slice(-2), [
    "The drop is starting to blow up",
    "The drop has blown up",
  ]);
  const energies = figure.run.moments.map(({ states }) => states[0].energy);
  assert.ok(energies.every(Number.isFinite) && energies.at(-1) > Math.min(...energies));
  const [{ text, remedy }] = noticesOf(figure);
  assert.match(text, /explicit step longer than 0\.\d+ overshoots/);
  figure.applyRemedy(remedy);
  assert.deepEqual(await playUntilNotice(figure, 60, (cause) => cause === "blow-up"), []);
  assert.equal(troubleOf(figure), undefined);
});

for (const [id, value, words, label] of [
  ["inertia", true, "Inertia needs walls that are at rest.", "Stop the walls"],
  ["viscosity-inside", 0, /^Viscosity inside must be /, "Use 0.01"],
]) {
  test(`on the first screen, ${id} = ${value} is refused in the panel's words, with a remedy`, async (t) => {
    const figure = await open(t, { preset: "leak" }, BGN);
    await set(figure, id, value);
    const { trouble } = figure;
    assert.match(wordsFor(trouble), new RegExp(words));
    assert.doesNotMatch(wordsFor(trouble), /`|[a-z]\.[a-z]/);
    assert.deepEqual([trouble.source, trouble.remedy.label], [id, label]);
    figure.applyRemedy(trouble.remedy);
    assert.deepEqual([(await play(figure, 5)).step, troubleOf(figure)], [5, undefined]);
  });
}

test("a drop made buoyant on the first screen rises, and reaches the end", async (t) => {
  const figure = await open(t, { preset: "leak", dt: 0.1 }, BGN);
  await set(figure, "gravity", -5);
  figure.applyRemedy(noticesOf(figure).find(({ cause }) => cause === "weightless").remedy);
  const { tallies, time } = await play(figure);
  assert.deepEqual([troubleOf(figure), Math.round(time)], [undefined, 8]);
  assert.ok(tallies[1].height > 1.05, String(tallies[1].height));
});

test("the corner that a rising bubble sharpens is cured by stopping before it", async (t) => {
  const drops = [{ ellipse: { center: [0.5, 0.5], semiAxes: [0.3, 0.2] }, nodes: 60 }];
  const figure = await open(t, {
    preset: "rising-bubble",
    // The same Stokes flow as the preset's, in fluids too light for inertia to matter.
    inside: { density: 0 },
    outside: { density: 1 },
    gravity: [0, -98.1],
    mesh: { h: 1 / 16 },
    drops,
    dt: 0.04,
    endTime: 8,
  });
  const [{ remedy }] = await playUntilNotice(figure, 200, (cause) => cause === "sharp-corner");
  figure.applyRemedy(remedy);
  assert.ok((await play(figure)).time > 1);
  assert.deepEqual([troubleOf(figure), figure.run.head.warnings], [undefined, [[]]]);
});

test("a saved figure opens as it was, whatever is on the page, and the solver reads it too", () => {
  const present = makeScenarios(resolveScenario({ preset: "leak" }), BGN);
  const view = { ...DEFAULT_VIEW, plots: ["kinetic"] };
  const reopen = (text) => readFigureFile(new TextEncoder().encode(text), present, DEFAULT_VIEW);
  for (const [input, compare] of [
    [{ preset: "ringing-drop" }, BGN],
    [BGN, null],
    [{ method: "dziuk" }, { mesh: { xfem: false } }],
  ]) {
    const spec = { scenarios: makeScenarios(resolveScenario(input), compare), view };
    const text = figureFile(spec);
    assert.deepEqual(reopen(text), spec);
    assert.deepEqual(reopen(["```json", text, "```"].join("\n")), spec);
    assert.deepEqual(reopen(`// "mine"\n${text.replace(/\n\}/, ", /* end */}")}`), spec);
    assert.deepEqual(resolveScenario(text), spec.scenarios.at(-1));
  }
  // A file of the releases, which has no comparison.
  const ids = (input) =>
    reopen(JSON.stringify(input)).scenarios.map((scenario) => schemeOf(scenario).id);
  assert.deepEqual([{ preset: "ringing-drop" }, BGN].map(ids), [
    ["bgn", "cn"],
    ["euler", "bgn"],
  ]);
});

// Expected value: a regular polygon of K nodes at rest has the jump gamma / (R cos(pi / K)).
test("the top speed is the same however dense the arrows, and the pressure jump is Laplace's", () => {
  const circle = { ellipse: { center: [0.5, 0.5], semiAxes: [0.25, 0.25] }, nodes: 32 };
  const fields = (xfem, wanted) => {
    const sim = new Simulation({
      preset: "ellipse",
      mesh: { h: 1 / 16, xfem },
      drops: [circle],
      surfaceTension: 1,
      ...BGN,
    });
    sim.step();
    return sampleFields(sim, sim.scenario().domain, wanted);
  };
  const [coarse, fine] = [11, 31].map((arrows) => fields(false, { arrows }));
  assert.equal(coarse.fastest, fine.fastest);
  assert.ok(
    fine.arrows.values.every((value) => Math.abs(value) <= fine.fastest) && fine.fastest > 0,
  );
  assert.ok(
    Math.abs(fields(true, { pressure: true }).jump * 0.25 * Math.cos(Math.PI / 32) - 1) < 1e-9,
  );
});
