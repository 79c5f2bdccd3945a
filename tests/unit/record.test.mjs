// What the page says is what the run did, across edits, pulls, scrubs and remedies.

import assert from "node:assert/strict";
import { test } from "node:test";
import { signedArea } from "../../api/measures.mjs";
import { PALETTES } from "../../www/draw/palette.ts";
import { makeChart } from "../../www/plots/chart.ts";
import { noticesOf } from "../../www/run/notices.ts";
import { guide, linkPromise, readoutAt } from "../../www/run/readout.ts";
import { decodeLink, encodeLink } from "../../www/scenario/link.ts";
import { BGN, toPoints } from "../../www/scenario/scenarios.ts";
import { gesture, open, play, pull, scrub, set, setting, troubleOf } from "./figure.mjs";
import { generator } from "./random.mjs";
import { checkCaption } from "./sweep.mjs";

const firstScreen = (t) => open(t, { preset: "leak" }, BGN);
const areaOf = ({ drops }) =>
  drops.reduce((sum, { nodes }) => sum + signedArea(toPoints(nodes)), 0);
const loop = ([x, y], a, b) =>
  Array.from({ length: 41 }, (_, k) => [x + a * Math.cos(k / 6.3), y + b * Math.sin(k / 6.3)]);

/** The readout and the plot, against the shoelace formula on the nodes. */
function checkLoss({ run }, start, about = "") {
  const { shown } = run;
  for (const [side, state] of shown.states.entries()) {
    const gained = 100 * (areaOf(state) / areaOf(start[side]) - 1);
    const { label, value } = readoutAt(shown, side);
    const said = Number(
      value
        .replace(" %", "")
        .replace(
          /×10(.+)/,
          (_, up) => `e${[...up].map((c) => (c === "⁻" ? "-" : "⁰¹²³⁴⁵⁶⁷⁸⁹".indexOf(c))).join("")}`,
        ),
    );
    const signed = label === "Area lost" ? -said : said;
    // Two digits are shown.
    assert.ok(
      Math.abs(signed - gained) <= 0.05 * Math.abs(gained) + 1e-8,
      `${about}: ${label} ${value}, not ${gained}`,
    );
    const plotted = makeChart("volume-drift", run, PALETTES.light).series[side].read(shown);
    assert.ok(Math.abs(plotted - gained) < 1e-9, `${about}: ${plotted}, not ${gained}`);
  }
}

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
    checkLoss(figure, states, id);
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

/** A link that promises this run must give its nodes. Any other must give its settings, from t = 0. */
async function checkLink(t, figure, about) {
  const { shown } = figure.run;
  const spec = await decodeLink(await encodeLink(figure.spec));
  assert.deepEqual(spec, figure.spec, about);
  assert.deepEqual(spec.scenarios, shown.epoch.scenarios, about);
  const fresh = await open(t, spec.scenarios.at(-1));
  fresh.open(spec);
  await fresh.solver.settled();
  const edit = figure.run.moments.findLast(
    ({ reports, step }) => !reports && step > 0 && step <= shown.step,
  );
  if (linkPromise(shown).startsWith("Opens this run")) {
    const { states } = await play(fresh, shown.step);
    for (const [side, { drops }] of states.entries()) {
      const [own, theirs] = [drops, shown.states[side].drops].map((all) =>
        all.flatMap(({ nodes }) => [...nodes]),
      );
      assert.ok(
        own.length === theirs.length && own.every((x, i) => Math.abs(x - theirs[i]) < 1e-8),
        about,
      );
    }
  } else {
    assert.ok(edit, about);
    assert.deepEqual([fresh.run.head.time, fresh.scenarios], [0, shown.epoch.scenarios], about);
  }
  fresh.suspend();
}

for (const seed of process.env.SEEDS?.split(",").map(Number) ?? [1, 2, 3, 4]) {
  test(`after random edits, pulls, scrubs and remedies the page tells the truth (seed ${seed})`, async (t) => {
    const random = generator(7919 * seed);
    const pick = (list) => list[Math.floor(random() * list.length)];
    const scenario = {
      preset: "leak",
      mesh: { h: 0.25 },
      drops: [{ ellipse: { center: [1, 1], semiAxes: [0.7, 0.4] }, nodes: 22 }],
      endTime: 1,
    };
    const figure = await open(
      t,
      seed % 2 ? { preset: "leak", endTime: 1 } : scenario,
      seed % 2 ? BGN : null,
    );
    /** Kept apart from the record: when the shapes were given, and what they were. */
    let given = [figure.run.head];
    const actions = {
      play: () => play(figure, Math.min(figure.run.stepsLeft, 1 + Math.floor(6 * random()))),
      edit: () =>
        set(
          figure,
          ...pick([
            ["viscosity-inside", 0.5 + random()],
            ["gravity", -random()],
            ["dt", pick([0.01, 0.05])],
            ["end-time", pick([0.1, 0.5, 2])],
            ["surface-tension", 5 + 20 * random()],
          ]),
        ),
      scheme: () => set(figure, "method", pick(["bgn", "dziuk", "rescaled", "cn"]), 0),
      scrub: () => scrub(figure, random() * figure.run.head.time),
      async pull() {
        const { epoch } = figure.run.head;
        await pull(figure, pick([...figure.scenarios.keys()]), Math.floor(40 * random()), [
          0.3 * random() - 0.15,
          0.3 * random() - 0.15,
        ]);
        const { head } = figure.run;
        if (head.epoch !== epoch) given = [...given.filter(({ step }) => step < head.step), head];
      },
      remedy() {
        const { remedy } = pick(noticesOf(figure)) ?? {};
        if (remedy) figure.applyRemedy(remedy);
      },
    };
    const done = [];
    for (let turn = 0; turn < 30; turn++) {
      done.push(
        pick(["play", "play", "play", "edit", "edit", "scheme", "scrub", "pull", "remedy"]),
      );
      await actions[done.at(-1)]();
      await figure.solver.settled();
      const { shown, head, moments } = figure.run;
      given = head.step === 0 ? [head] : given.filter(({ step }) => step <= head.step);
      // At the step of a pull, the record has the old shape and then the new.
      const earlier = shown.reports
        ? ({ step }) => step < shown.step
        : ({ step }) => step <= shown.step;
      assert.equal(moments[0].time, 0);
      assert.equal(figure.trouble, undefined, done.join());
      checkLoss(figure, given.findLast(earlier).states, done.join());
      await checkLink(t, figure, done.join());
    }
  });
}
