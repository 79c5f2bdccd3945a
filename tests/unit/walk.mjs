// A seeded random walk of what a reader can do to a figure. After each action, the fields, the plots,
// the CSV and the link must agree with the run, as the solver and the shoelace formula give it.

import assert from "node:assert/strict";
import { resolveScenario, Simulation } from "../../api/core.ts";
import { signedArea } from "../../api/measures.mjs";
import { formatTime } from "../../www/base/numbers.ts";
import { PALETTES } from "../../www/draw/palette.ts";
import { historyCsv } from "../../www/export/text.ts";
import { makeChart } from "../../www/plots/chart.ts";
import { noticesOf } from "../../www/run/notices.ts";
import { linkPromise, readoutAt } from "../../www/run/readout.ts";
import { figureFile, readFigureFile } from "../../www/scenario/file.ts";
import { decodeLink, encodeLink } from "../../www/scenario/link.ts";
import { BGN, compared, same, toPoints, withScenario } from "../../www/scenario/scenarios.ts";
import { DEFAULT_VIEW, withEntry } from "../../www/scenario/view.ts";
import { allSettings, gesture, open, play, pull, scrub, set, setting } from "./figure.mjs";
import { generator } from "./random.mjs";

/** Coarse, so that a step takes a millisecond, and warnings, fall-backs and failures are common. */
const START = {
  preset: "ellipse",
  mesh: { h: 1 / 6 },
  drops: [{ ellipse: { center: [0.5, 0.5], semiAxes: [0.3, 0.18] }, nodes: 14 }],
  dt: 0.05,
  endTime: 1,
};

/** What is typed or chosen. Some values are refused. */
const VALUES = {
  "viscosity-inside": [0, 0.5, 2, 3],
  "surface-tension": [0.5, 1, 4],
  "density-inside": [0, 2],
  gravity: [0, -1],
  dt: [-1, 0.0125, 0.05, 0.3],
  "end-time": [0.2, 1, 2],
  adapt: [true, false],
  xfem: [true, false],
  walls: ["no-slip", "shear"],
  method: ["bgn", "explicit", "dziuk", "rescaled", "euler", "cn", "bdf2 volume"],
};

const areaOf = ({ drops }) =>
  drops.reduce((sum, { nodes }) => sum + signedArea(toPoints(nodes)), 0);

function assertNear(actual, expected, tolerance, what) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${what}: ${actual}, not ${expected}`);
}

/** The number in a readout, which may have a power of ten. */
function numberIn(text) {
  const digit = (c) => (c === "⁻" ? "-" : "⁰¹²³⁴⁵⁶⁷⁸⁹".indexOf(c));
  return Number.parseFloat(text.replace(/×10(\S+)/, (_, up) => `e${[...up].map(digit).join("")}`));
}

/** The readout and the plot, against the shoelace formula on the nodes at `start` and now. */
export function checkLoss({ run }, start) {
  const { shown } = run;
  for (const [side, state] of shown.states.entries()) {
    const gained = 100 * (areaOf(state) / areaOf(start[side]) - 1);
    const { label, value } = readoutAt(shown, side);
    const said = label === "Area lost" ? -numberIn(value) : numberIn(value);
    // Two digits are shown.
    assertNear(said, gained, 0.05 * Math.abs(gained) + 1e-8, label);
    const plotted = makeChart("volume-drift", run, PALETTES.light).series[side].read(shown);
    assertNear(plotted, gained, 1e-9, "the plotted drift");
  }
}

/** Each field has the value that the solver, restored to this moment, is really using. */
function checkFields(figure) {
  const { current } = figure.run;
  for (const [side, { snapshot }] of figure.run.originOf(current).entries()) {
    const simulation = Simulation.restore(snapshot);
    const used = simulation.scenario();
    simulation.free();
    for (const { id, get } of allSettings(figure).filter((own) => own.id !== "end-time"))
      assert.equal(get(figure.scenarios[side]), get(used), `the field ${id}`);
  }
  const { dt } = figure.scenarios[0];
  assertNear(Number(formatTime(current.time, dt)), current.time, 1e-4 * dt, "the clock");
}

function checkTable({ run }) {
  const [header, ...lines] = historyCsv(run.moments).trim().split("\r\n");
  const names = header.split(",");
  const sides = run.head.states.length;
  const rows = lines
    .map((line) => Object.fromEntries(line.split(",").map((cell, i) => [names[i], cell])))
    .filter((_, i) => i % sides === sides - 1);
  assert.equal(rows.length, run.moments.length);
  const curve = (plot, label) =>
    makeChart(plot, run, PALETTES.light).series.findLast((own) => !label || own.label === label);
  const columns = [
    ["volumeDrift", curve("volume-drift"), 100],
    ["energy", curve("energy"), 1],
    ["energyResidual", curve("energy-residual"), 1],
    ["dissipated", curve("budget", "dissipated"), 1],
  ];
  const total = curve("budget");
  for (const [i, moment] of run.moments.entries()) {
    assert.equal(Number(rows[i].time), moment.time);
    const before = run.moments[i - 1];
    if (moment.reports) {
      for (const [name, { read }, factor] of columns)
        assert.equal(factor * Number(rows[i][name]) + 0, read(moment) + 0, `the column ${name}`);
    }
    // The total moves only by a step's residual, and never at an edit that keeps the shapes.
    if (before?.tallies[0].start !== moment.tallies[0].start) continue;
    // BDF2's residual is that of an identity over two steps.
    if (moment.reports && moment.epoch.scenarios.at(-1).scheme === "bdf2") continue;
    const baseline = run.moments.findLast(
      (old, k) => k < i && (!old.reports || old.short || (moment.short && old === before)),
    );
    const residual = (moment.reports?.at(-1).energyResidual ?? 0) * baseline.states.at(-1).energy;
    assertNear(
      Math.abs(total.read(moment) - total.read(before)),
      Math.abs(residual),
      1e-9,
      "the total's move",
    );
  }
}

/** A link and a saved file hold the figure. A link that promises this run must give its nodes. */
async function checkLink(figure, replays) {
  const { current } = figure.run;
  const spec = await decodeLink(await encodeLink(figure.spec));
  assert.deepEqual(spec, { scenarios: current.epoch.scenarios, view: figure.view });
  const bytes = new TextEncoder().encode(figureFile(figure.spec));
  const { controls } = figure.view;
  assert.deepEqual(readFigureFile(bytes, undefined, { ...DEFAULT_VIEW, controls }), spec);
  const edited = figure.run.moments
    .slice(1, figure.run.moments.indexOf(current) + 1)
    .some(({ reports }) => !reports);
  assert.equal(linkPromise(current).startsWith("Opens this run"), !edited);
  if (edited || !replays) return;
  const simulation = new Simulation(spec.scenarios.at(-1));
  for (let step = 0; step < current.step; step++) simulation.step();
  assertNear(areaOf(simulation.state()), areaOf(current.states.at(-1)), 1e-9, "the link's area");
  simulation.free();
}

/** Returns how often each action was taken, and each kind of notice met. */
export async function walk(t, seed, count) {
  const random = generator(7919 * seed);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const within = (low, high) => low + (high - low) * random();
  const figure = await open(t, START, seed % 2 ? BGN : null);
  const side = () => pick([...figure.scenarios.keys()]);
  const settings = () => figure.run.head.epoch.scenarios;
  const all = () => JSON.stringify([figure.spec, noticesOf(figure), figure.canUndo]);
  /** Kept apart from the figure's own: the settings that each change replaced. */
  const past = [];
  /** Likewise, the moments at which shapes were given. */
  let given = [figure.run.head];

  const actions = {
    play: () => play(figure, Math.min(figure.run.stepsLeft, 1 + Math.floor(5 * random()))),
    edit() {
      const id = pick(Object.keys(VALUES));
      return set(figure, id, pick(VALUES[id]), setting(figure, id).perSide ? side() : undefined);
    },
    /** Three values before the solver has taken the first. */
    slide() {
      for (let move = 0; move < 3; move++)
        void set(figure, "surface-tension", within(0.5, 3), undefined, move > 0);
    },
    scrub: () => scrub(figure, random() * figure.run.head.time),
    /** The pointer stays there through the next actions. */
    async hover() {
      const before = all();
      figure.peek(figure.run.nearest(random() * figure.run.head.time));
      await figure.solver.settled();
      assert.equal(all(), before);
    },
    leave: () => figure.peek(undefined),
    pull: () =>
      pull(figure, side(), Math.floor(40 * random()), [within(-0.1, 0.1), within(-0.1, 0.1)]),
    draw: () =>
      gesture(figure, side(), pick(["draw", "add"]), [
        [within(0.2, 0.4), within(0.2, 0.8)],
        [within(0.6, 0.8), within(0.2, 0.8)],
      ]),
    remedy() {
      const remedy = figure.trouble?.remedy ?? pick(noticesOf(figure))?.remedy;
      // Ever finer meshes would only make the walk slow.
      const { mesh, dt } = remedy?.scenarios[0] ?? {};
      if (remedy && mesh.h > 0.07 && mesh.kind === "unfitted" && dt > 0.003)
        figure.applyRemedy(remedy);
    },
    compare: () =>
      figure.edit(
        figure.scenarios.length > 1 ? [figure.scenarios[1]] : compared(figure.scenarios[0]),
      ),
    tryOut() {
      const next = resolveScenario({ ...START, surfaceTension: pick([1, 2]) });
      figure.tryOut(withScenario(figure.scenarios, next), "Another");
      figure.pause();
    },
    update: () =>
      figure.update(pick([{}, { outside: { viscosity: within(1, 2) } }, { endTime: 3 }])),
    async wreck() {
      figure.update({ method: "explicit", inertia: false, dt: 1, endTime: 20 });
      await play(figure, 4);
    },
    layer: () => figure.setView(withEntry(figure.view, "layers", "start", random() < 0.5)),
    reset: () => figure.reset(),
    restore: () => figure.restore(),
    undo: () => figure.undo(),
  };
  const menu = [
    ...Object.keys(actions),
    ..."play play play play play edit edit edit undo".split(" "),
  ];

  const [done, met] = [[], {}];
  while (done.length < count) {
    const [name, before, { head }] = [pick(menu), settings(), figure.run];
    const [from, first] = [figure.run.current, figure.run.moments[0]];
    done.push(name);
    try {
      await actions[name]();
      await figure.solver.settled();
      const { moments, shown, current } = figure.run;
      if (name === "undo" && past.length > 0) assert.deepEqual(settings(), past.pop());
      else if (!same(settings(), before)) past.push(before);
      past.splice(0, past.length - 50);
      assert.notEqual(figure.trouble?.code, "crashed");
      assert.equal(moments[0].time, 0);
      // An edit that does not restart goes on from the timeline, and loses nothing before it.
      const edited = figure.run.head.epoch !== head.epoch && !figure.run.head.reports;
      const tuned = edited && moments[0] === first && ["slide", "pull", "draw"].includes(name);
      if (tuned) assert.equal(figure.run.head.time, from.time);
      given = given.filter((moment) =>
        moments.some(({ tallies }) => tallies[0].start === moment.states[0]),
      );
      const handmade = edited && ["pull", "draw"].includes(name);
      if (handmade || given.length === 0) given.push(handmade ? figure.run.head : moments[0]);
      // At the step of a pull, the record has the old shape and then the new.
      checkLoss(figure, given.findLast(({ step }) => step < shown.step + !shown.reports).states);
      checkFields(figure);
      checkTable(figure);
      await checkLink(figure, done.length % 10 === 0);
      for (const key of [name, ...noticesOf(figure).map(({ kind }) => kind)])
        met[key] = (met[key] ?? 0) + 1;
      if (figure.run.edits.length > 0 && current.step > 0) met.edited = (met.edited ?? 0) + 1;
    } catch (error) {
      const where = `Seed ${seed}, action ${done.length}, after ${done.slice(-12).join(" ")}`;
      throw new Error(`${where}: ${error.message}`, { cause: error });
    }
  }
  return met;
}
