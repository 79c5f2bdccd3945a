// What the page says is what the run did, across edits, pulls, scrubs and remedies.

import assert from "node:assert/strict";
import { test } from "node:test";
import { resolveScenario, Simulation } from "../../api/core.ts";
import { formatTime } from "../../www/base/numbers.ts";
import { PALETTES } from "../../www/draw/palette.ts";
import { historyRecords } from "../../www/export/text.ts";
import { chartKeys, makeChart } from "../../www/plots/chart.ts";
import { noticesOf } from "../../www/run/notices.ts";
import { guide } from "../../www/run/readout.ts";
import { figureFile, readFigureFile } from "../../www/scenario/file.ts";
import { BGN, makeScenarios } from "../../www/scenario/scenarios.ts";
import { DEFAULT_VIEW } from "../../www/scenario/view.ts";
import { gesture, open, play, pull, scrub, set, setting, troubleOf } from "./figure.mjs";
import { checkCaption } from "./sweep.mjs";
import { checkLoss } from "./walk.mjs";

const firstScreen = (t) => open(t, { preset: "leak" }, BGN);
const loop = ([x, y], a, b) =>
  Array.from({ length: 41 }, (_, k) => [x + a * Math.cos(k / 6.3), y + b * Math.sin(k / 6.3)]);

test("the loss counts from the start through edits of viscosity, gravity, step and end", async (t) => {
  const figure = await firstScreen(t);
  const { states } = figure.run.head;
  for (const [id, value] of Object.entries({
    "viscosity-inside": 1.1,
    gravity: -1,
    dt: 0.05,
    "end-time": 3,
  })) {
    await play(figure, 8);
    await set(figure, id, value);
    checkLoss(figure, states);
  }
  assert.equal((await play(figure)).time.toFixed(6), "3.000000");
  checkLoss(figure, states);
  assert.ok(figure.run.head.tallies[0].sums.volumeDrift < -0.1);
});

for (const side of [0, 1]) {
  test(`a pull on side ${side} of a comparison starts a new run, with one clock`, async (t) => {
    const figure = await open(t, { preset: "leak", endTime: 1 }, BGN);
    const before = (await play(figure)).states;
    const editor = await pull(figure, side, 0, [0.15, 0.1]);
    const { time, states } = figure.run.head;
    assert.deepEqual(
      [time, figure.run.moments.length, editor.hint],
      [0, 1, "A new run, from your shape"],
    );
    for (const state of states) assert.ok(Math.abs(state.volume / before[side].volume - 1) < 1e-12);
    const { endTime } = figure.scenarios[0];
    assert.ok(Math.abs((await play(figure)).time - endTime) < 1e-9);
    await set(figure, "end-time", 1.5 * endTime);
    assert.ok((await play(figure)).time > 1.49 * endTime);
    checkLoss(figure, states);
  });
}

const INVITATIONS = {
  "a pull": (figure) => pull(figure, 1, 0, [0.15, 0.2]),
  "a dent": (figure) => pull(figure, 1, 10, [0, -0.3]),
  "a loop": (figure) => gesture(figure, 1, "draw", loop([0.7, 1.3], 0.4, 0.3)),
  "a letter": (figure) =>
    gesture(figure, 1, "draw", [
      [0.6, 1.5],
      [0.6, 1],
      [0.6, 0.5],
      [1, 0.5],
      [1.4, 0.5],
    ]),
  "another drop": (figure) => gesture(figure, 1, "add", [[0.45, 1.65]]),
};

for (const [name, act] of Object.entries(INVITATIONS)) {
  test(`on the first screen, ${name} keeps both laws to the end`, async (t) => {
    const figure = await firstScreen(t);
    await act(figure);
    const { epoch, tallies, step } = await play(figure);
    const { keptEnergy, keptVolume, fallBacks } = tallies[1];
    assert.deepEqual(
      [troubleOf(figure), fallBacks, keptEnergy, keptVolume],
      [undefined, {}, true, true],
    );
    assert.ok(step >= 40);
    assert.match(guide(epoch.scenarios, figure.original, true), /the walls rest/);
    checkCaption(figure);
  });
}

test("stopping just before a contact keeps the run and its edits", async (t) => {
  const figure = await open(t, {
    preset: "rising-bubble",
    mesh: { h: 1 / 12 },
    dt: 0.02,
    drops: [{ ellipse: { center: [0.5, 0.5], semiAxes: [0.3, 0.2] }, nodes: 40 }],
  });
  await play(figure, 50);
  await set(figure, "gravity", -10);
  const { time, states } = await play(figure);
  const [{ remedy }] = noticesOf(figure);
  assert.deepEqual([troubleOf(figure).code, remedy.label], ["contact", "Stop just before"]);
  figure.applyRemedy(remedy);
  await figure.solver.settled();
  const { head, edits, stepsLeft } = figure.run;
  assert.deepEqual(
    [head.time, head.states, edits.length, stepsLeft, troubleOf(figure)],
    [time, states, 1, 0, undefined],
  );
});

test("settings and notices are those of the moment on show, and an edit there takes no later one", async (t) => {
  const figure = await open(t, { mesh: { h: 1 / 12 }, dt: 0.1, preserve: "volume" });
  const seen = () => [
    setting(figure, "gravity").get(figure.scenarios[0]),
    noticesOf(figure).some(({ cause }) => cause === "weightless"),
  ];
  await play(figure, 10);
  await set(figure, "gravity", -3);
  await play(figure);
  assert.deepEqual(seen(), [-3, true]);
  await scrub(figure, 0.3);
  assert.deepEqual(seen(), [0, false]);
  await set(figure, "surface-tension", 2);
  assert.deepEqual([...seen(), figure.run.head.step], [0, false, 3]);
});

test("a notice of steps that fell back says when they did", async (t) => {
  const figure = await open(t, { preset: "static-drop", preserve: "both", mesh: { h: 1 / 8 } });
  const { time } = await play(figure, 3);
  await set(figure, "gravity", -1);
  await set(figure, "density-inside", 300);
  await play(figure, 1);
  const times = figure.run.moments
    .filter(({ reports }) => reports?.[0].fallBack)
    .map((old) => old.time);
  const { aside } = noticesOf(figure).find(({ kind }) => kind === "fall-back");
  assert.ok(times.includes(time));
  assert.deepEqual(
    aside.match(/[\d.]+/g).map(Number),
    [times.length, 4, times[0], times.at(-1)].map((n) => Number(n.toFixed(6))),
  );
});

test("a pointer on a plot looks back while paused, and leaves a playing picture alone", async (t) => {
  const figure = await open(t, { mesh: { h: 1 / 8 } });
  await play(figure, 4);
  figure.peek(figure.run.moments[1]);
  assert.equal(figure.run.shown.step, 1);
  figure.play();
  figure.peek(figure.run.moments[2]);
  assert.equal(figure.run.shown.step, 4);
});

test("revolving and drawing say that they remove drops, and Undo brings them back", async (t) => {
  const figure = await open(t, { preset: "two-drops", mesh: { h: 1 / 16 } });
  const { scenarios } = figure;
  assert.match(setting(figure, "geometry").help, /removes the other drops/);
  for (const act of [
    () => set(figure, "geometry", "axisymmetric").then(() => set(figure, "geometry", "planar")),
    () => gesture(figure, 0, "draw", loop([0.75, 0.5], 0.3, 0.2)),
  ]) {
    await act();
    assert.equal(figure.run.head.states[0].drops.length, 1);
    while (figure.canUndo) figure.undo();
    await figure.solver.settled();
    assert.deepEqual(
      [figure.scenarios, figure.run.head.states[0].drops.length, figure.removed],
      [scenarios, 2, false],
    );
  }
});

test("the budget's total holds through edits of the step and the tension, and the CSV has its sums", async (t) => {
  const figure = await open(t, { preset: "ellipse", mesh: { h: 1 / 16 }, dt: 0.02 });
  const { energy } = figure.run.head.states[0];
  for (const [id, value] of Object.entries({
    dt: 0.01,
    "surface-tension": 2,
    "viscosity-inside": 1,
  })) {
    await play(figure, 3);
    await set(figure, id, value);
  }
  await play(figure, 3);
  const { series, values } = makeChart("budget", figure.run, PALETTES.light);
  assert.deepEqual(
    series.map(({ label }) => label),
    ["surface", "dissipated", "work", "total"],
  );
  assert.ok(values[3].every((total) => Math.abs(total / energy - 1) < 1e-12));
  assert.ok(values[1].every((spent, i) => i === 0 || spent >= values[1][i - 1]));
  const { dissipated, workDone } = historyRecords(figure.run.moments).at(-1);
  assert.deepEqual([dissipated, workDone], [values[1].at(-1), values[2].at(-1)]);
});

test("with inertia, the budget's total holds through an edit of a density", async (t) => {
  const figure = await open(t, { preset: "ringing-drop", mesh: { h: 1 / 3 } });
  await play(figure, 4);
  await set(figure, "density-inside", 2);
  await play(figure, 3);
  const { series, values } = makeChart("budget", figure.run, PALETTES.light);
  const curve = (name) => values[series.findIndex(({ label }) => label === name)];
  const [kinetic, work] = [curve("kinetic"), curve("work")];
  assert.ok(kinetic[5] > 1.5 * kinetic[4] && work[4] === 0 && work[5] > 0);
  assert.ok(curve("total").every((total) => Math.abs(total) < 1e-11));
});

test("a run whose step is changed on the way ends at its end time, and can go on", async (t) => {
  const scenario = { preset: "ellipse", mesh: { h: 1 / 8 }, dt: 0.025, endTime: 2 };
  const figure = await open(t, { ...scenario, surfaceTension: 0.1 }, BGN);
  const { states } = figure.run.head;
  await play(figure, 9);
  await set(figure, "dt", 0.5);
  const end = await play(figure);
  const times = () => figure.run.moments.slice(11).map(({ time }) => Number(time.toFixed(12)));
  assert.deepEqual([times(), figure.run.edits.length], [[0.725, 1.225, 1.725, 2], 1]);
  checkLoss(figure, states);

  // The same steps, taken by hand.
  const simulation = new Simulation(figure.original[1]);
  for (const dt of [...Array(9).fill(0.025), 0.5, 0.5, 0.5, 0.275]) {
    simulation.update({ dt });
    simulation.step();
  }
  const { nodes } = simulation.state().drops[0];
  assert.ok(end.states[1].drops[0].nodes.every((x, i) => Math.abs(x - nodes[i]) < 1e-9));

  await set(figure, "end-time", 3);
  await play(figure);
  assert.deepEqual(times().slice(4), [2.5, 3]);
  checkLoss(figure, states);
  const totals = makeChart("budget", figure.run, PALETTES.light).values.at(-1);
  assert.ok(totals.every((total) => Math.abs(total / states[1].energy - 1) < 1e-12));
});

test("Undo takes back one change at a time: a setting, a drag, a drawing, a preset, and undoing them all", async (t) => {
  const figure = await open(t, { preset: "ellipse", mesh: { h: 1 / 16 } });
  const changes = [
    () => gesture(figure, 0, "add", [[0.2, 0.8]]),
    () => set(figure, "density-inside", 3),
    () =>
      Promise.all(
        [2, 3, 4].map((value, i) => set(figure, "surface-tension", value, undefined, i > 0)),
      ),
    () => figure.restore(),
    () => gesture(figure, 0, "draw", loop([0.5, 0.5], 0.3, 0.2)),
    () => set(figure, "geometry", "axisymmetric"),
    () => figure.choosePreset("shear"),
  ];
  const [states, offers] = [[], []];
  for (const change of changes) {
    states.push([figure.scenarios, figure.original]);
    await change();
    await figure.solver.settled();
    offers.push(figure.removed);
  }
  assert.deepEqual(offers, [false, false, false, true, true, true, false]);
  for (const expected of states.reverse()) {
    figure.undo();
    await figure.solver.settled();
    assert.deepEqual([figure.run.head.epoch.scenarios, figure.original], expected);
  }
  assert.equal(figure.canUndo, false);
});

test("undoing a later end time keeps an edit that was made beyond the earlier one", async (t) => {
  const figure = await open(t, { mesh: { h: 1 / 8 }, dt: 0.05, endTime: 0.1 });
  await play(figure, 4);
  for (const changes of [{ surfaceTension: 2 }, { endTime: 1 }]) {
    figure.update(changes);
    await figure.solver.settled();
  }
  figure.undo();
  await figure.solver.settled();
  const [{ surfaceTension, endTime }] = figure.scenarios;
  assert.deepEqual([surfaceTension, endTime], [2, 0.1]);
});

test("the remedy for a refused value goes on as if that value had been typed", async (t) => {
  const figure = await firstScreen(t);
  await play(figure, 4);
  await set(figure, "viscosity-inside", 0);
  figure.applyRemedy(figure.trouble.remedy);
  const { step, epoch } = await play(figure, 1);
  assert.deepEqual([step, epoch.scenarios[1].inside.viscosity], [5, 0.01]);
});

test("an edit made while a pointer rests on an earlier moment keeps the edits since", async (t) => {
  const figure = await firstScreen(t);
  await play(figure, 2);
  await set(figure, "viscosity-inside", 3);
  await play(figure, 2);
  figure.peek(figure.run.moments[1]);
  await set(figure, "surface-tension", 7);
  const { step, epoch } = figure.run.head;
  const { inside, surfaceTension } = epoch.scenarios[1];
  assert.deepEqual([step, inside.viscosity, surfaceTension], [4, 3, 7]);
});

test("a shorter step after a blow-up starts again", async (t) => {
  const figure = await open(t, {
    preset: "ellipse",
    mesh: { h: 1 / 16 },
    method: "explicit",
    dt: 0.2,
    endTime: 50,
  });
  assert.ok((await play(figure)).step > 0);
  assert.equal(troubleOf(figure).cause, "blow-up");
  await set(figure, "dt", 0.01);
  assert.deepEqual([figure.run.moments.length, troubleOf(figure)], [1, undefined]);
});

test("a clock shows the time that it is, whatever the step has become", () => {
  const clocks = [
    [1.225, 0.5],
    [8.225, 0.5],
    [1.5, 0.5],
    [0.0375, 0.0125],
    [2, 0.01],
  ];
  assert.deepEqual(
    clocks.map((pair) => formatTime(...pair)),
    ["1.225", "8.225", "1.5", "0.0375", "2.00"],
  );
});

test("every step that fell back is counted, and every reason named", async (t) => {
  const figure = await open(t, { preset: "static-drop", preserve: "both", mesh: { h: 1 / 8 } });
  const { tallies } = await play(figure, 5);
  const spell = (count, first, last) => ({ count, first, last });
  const { dt } = figure.scenarios[0];
  tallies[0].fallBacks = {
    "near-circle": spell(2, dt, 2 * dt),
    "no-solution": spell(3, 3 * dt, 5 * dt),
  };
  const { text, aside } = noticesOf(figure).find(({ kind }) => kind === "fall-back");
  assert.match(text, /no solution kept both laws; on a drop this round/);
  assert.deepEqual(
    aside.match(/[\d.]+/g).map(Number),
    [5, 5, dt, 5 * dt].map((n) => Number(n.toFixed(6))),
  );
});

test("each earlier run has a name of its own, for what differs on either side", async (t) => {
  const base = { preset: "shear", mesh: { h: 1 / 8 }, endTime: 0.1 };
  const figure = await open(t, base, { method: "dziuk" });
  const next = async (changes, compare, name) => {
    await play(figure, 2);
    figure.tryOut(makeScenarios(resolveScenario({ ...base, ...changes }), compare), name);
    await play(figure, 2);
    const { trails, runLabel } = makeChart("energy", figure.run, PALETTES.light, figure.earlier);
    return [...new Set(trails.map(({ label }) => label.replace(" (unfinished)", ""))), runLabel];
  };
  assert.deepEqual(await next({}, { method: "explicit" }, "Explicit"), [
    "Semi-implicit (Dziuk), left",
    "Explicit Euler, left",
  ]);
  // No setting stands for the predictor.
  const names = await next({ predictor: "euler" }, { method: "explicit" }, "Another predictor");
  assert.deepEqual(names, ["At first", "Explicit", "Another predictor"]);
  await gesture(figure, 1, "draw", loop([1, 0.5], 0.3, 0.2));
  assert.deepEqual(await next({}, { method: "dziuk" }, "Back"), ["Your shape", "Back"]);

  await next({ domain: { walls: { shear: 0.1 } } }, null, "Slower");
  const chart = makeChart("deformation", figure.run, PALETTES.light, figure.earlier);
  const theory = chartKeys(chart, figure.run.head).filter(({ label }) => /theory/i.test(label));
  assert.ok(theory.length === 1 && !theory[0].label.includes(chart.runLabel));
});

test("a saved figure comes back with its view, also with comments added or in UTF-16", async (t) => {
  const figure = await firstScreen(t);
  figure.setView({
    ...figure.view,
    layers: ["mesh"],
    plots: [],
    follow: true,
    text: "large",
    time: "end",
  });
  const text = figureFile(figure.spec).replace('"plots"', '// "$figure": {\n/* , */ plots');
  for (const bytes of [Buffer.from(text), Buffer.from(`\ufeff${text}`, "utf16le")])
    assert.deepEqual(readFigureFile(new Uint8Array(bytes), undefined, DEFAULT_VIEW), figure.spec);
});
