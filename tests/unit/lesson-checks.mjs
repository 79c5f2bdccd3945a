// Plays a lesson's figures with the page's own code but no browser, and reads what they would show.
// `says` fails if the text and the figure disagree, and each test ends by looking for a number that it
// did not check and a button that it did not press. With REQUOTE=1, a sentence that differs from its
// figure only in its numbers is rewritten; every other claim must still hold.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../scripts/shell.mjs";
import { readLessons } from "../../site/lessons.mjs";
import { attribute, elements, textOf } from "../../site/markup.mjs";
import { formatNumber, formatTime } from "../../www/base/numbers.ts";
import { PALETTES } from "../../www/draw/palette.ts";
import { chartKeys, makeChart } from "../../www/plots/chart.ts";
import { noticesOf } from "../../www/run/notices.ts";
import { readoutAt } from "../../www/run/readout.ts";
import { wantedFor } from "../../www/run/wanted.ts";
import { makeScenarios } from "../../www/scenario/scenarios.ts";
import { schemes } from "../../www/scenario/schemes.ts";
import { DEFAULT_VIEW } from "../../www/scenario/view.ts";
import { open, play } from "./figure.mjs";

// After figure.mjs, which stands in for the loader of the wasm.
const { run } = await import("../../www/solver/run.ts");
const { analyse, floorOf, runsOf } = await import("../../site/page/study/analysis.ts");
const { summarise } = await import("../../site/page/study/outcome.ts");
const { reference, score } = await import("../../site/page/study/scores.ts");

const FOLDER = join(root, "site/lessons");
const lessons = readLessons(FOLDER);

export function below(value, bound) {
  assert.ok(Math.abs(value) < bound, `${+value} is not below ${+bound}`);
}

export function between(low, value, high) {
  assert.ok(low < value && value < high, `${+value} is not between ${+low} and ${+high}`);
}

/** A number on screen. In a sentence it is written as there, or rounded by `fixed`. */
function shown(text) {
  const [, mantissa, raised] = /([−\d.]+)(?:×10(\S+?))?(?:\s*%)?$/.exec(text.trim()) ?? [];
  const power = raised?.replace(/./g, (c) => "-0123456789"["⁻⁰¹²³⁴⁵⁶⁷⁸⁹".indexOf(c)]);
  const value = Number(`${mantissa?.replace("−", "-")}e${power ?? 0}`);
  const size = mantissa?.replace("−", "");
  return {
    valueOf: () => value,
    toString: () => (power ? `$${size} \\times 10^{${power}}$` : size),
    fixed: (decimals) => Math.abs(value).toFixed(decimals),
  };
}

const rounded = (value, digits = 2) => shown(formatNumber(value, digits));

/** What a figure shows at the moment where its timeline stands. */
function reading(figure, plots) {
  const { current: moment, fields, moments } = figure.run;
  const { scenarios } = moment.epoch;
  const legends = new Map(
    plots.map(([name]) => [name, chartKeys(makeChart(name, figure.run, PALETTES.light), moment)]),
  );
  const keysOf = (name) => legends.get(name) ?? assert.fail(`The figure has no plot "${name}".`);
  const readouts = scenarios.map((_, side) => readoutAt(moment, side));
  const change = (word) => readouts.map(({ label, value }) => shown(word.test(label) ? value : ""));
  const steps = (side) => moments.flatMap(({ reports }) => reports?.at(side) ?? []);
  const [split] = moment.tallies.at(-1).splits;
  return {
    /** By side. Not a number, if that side's readout says the other. */
    lost: change(/lost|missing/),
    gained: change(/gained|excess/),
    splitAt: split && formatTime(split, scenarios[0].dt),
    /** The legend's first value with such a label. */
    plot(name, label = /./) {
      const key = keysOf(name).find((found) => label.test(found.label));
      return shown((key ?? assert.fail(`No key of "${name}" matches ${label}.`)).value);
    },
    /** The values of the legend's first keys, which are the sides'. */
    sides: (name) => scenarios.map((_, side) => shown(keysOf(name)[side].value)),
    topSpeeds: fields.map(({ fastest }) => rounded(fastest)),
    jumps: fields.map(({ jump = Number.NaN }) => rounded(jump, 4)),
    /** The causes of the notices on show. */
    notices: noticesOf(figure).map(({ cause }) => cause),
    steps: steps(-1),
    leftSteps: steps(0),
    state: moment.states.at(-1),
    leftState: moment.states[0],
    scenario: scenarios.at(-1),
  };
}

/** Each action returns what is then on show. */
function driveFigure(t, { figure: block, before, after }, pressed) {
  let figure;
  const finish = async () => {
    // Only the last moment's fields are read, and sampling them on the way costs a tenth of the time.
    figure.solver.want({});
    await play(figure);
    const layers = block.view.layers?.split(" ") ?? DEFAULT_VIEW.layers;
    figure.solver.want(wantedFor({ ...DEFAULT_VIEW, layers }, figure.scenarios.at(-1)));
    await figure.solver.settled();
    return reading(figure, block.plots);
  };
  return {
    ...block,
    async play() {
      assert.equal(block.view.time, "end", "A figure prints the moment that its text speaks of.");
      figure = await open(t, block.scenario, block.compare ?? null);
      return finish();
    },
    press(name) {
      const button = [before, after]
        .flatMap(elements)
        .find((at) => at.tagName === "button" && textOf(at).replace(/\s+/g, " ") === name);
      const setup = attribute(button ?? assert.fail(`There is no button "${name}".`), "data-setup");
      const { scenario, compare = null } = JSON.parse(setup);
      pressed.add(setup);
      figure.load(makeScenarios(scenario, compare));
      return finish();
    },
    /** Drags the timeline. */
    async at(step) {
      figure.seek(figure.run.drawable().find((moment) => moment.step === step));
      await figure.solver.settled();
      return reading(figure, block.plots);
    },
  };
}

const outcomes = new Map();
const outcomeOf = (scenario) => outcomes.get(JSON.stringify(scenario));

async function runAll(scenarios) {
  for (const scenario of scenarios) {
    if (!outcomeOf(scenario))
      outcomes.set(JSON.stringify(scenario), summarise(await run(scenario)));
  }
}

function driveStudy(plan) {
  /** After that many presses of "Finer". */
  const play = async (finer = 0) => {
    const more = Array.from({ length: finer }, (_, k) => plan.counts.at(-1) * 2 ** (k + 1));
    const whole = { ...plan, counts: [...plan.counts, ...more] };
    await runAll(runsOf(whole));
    const lines = analyse(whole, outcomeOf);
    const row = (k) => lines.map(({ points }) => rounded(points[k].error));
    return {
      slopes: lines.map(({ exact, fit }) =>
        exact ? "round-off" : shown(fit?.slope.toFixed(2) ?? ""),
      ),
      floors: lines.filter((line) => floorOf(line).length > 0).map(({ name }) => name),
      fellBack: lines.some(({ points }) => points.some((point) => point.fellBack)),
      /** By count, and then by scheme. */
      errors: Object.fromEntries(whole.counts.map((count, k) => [count, row(k)])),
    };
  };
  return { ...plan, play };
}

function driveScoreboard({ scenario }) {
  const play = async () => {
    const rows = schemes().map(({ name, changes }) => ({ name, own: { ...scenario, ...changes } }));
    return async (label) => {
      const { own } = rows.find(({ name }) => label.test(name));
      await runAll([own, reference(own)]);
      const { area, energy, mesh, error } = score(own, outcomeOf);
      return [area, energy, mesh, error].map((value) => rounded(value));
    };
  };
  return { scenario, play };
}

/** The step at which `key` is largest in size. */
export function peakStep({ steps }, key) {
  return steps.reduce((a, b) => (Math.abs(b[key]) > Math.abs(a[key]) ? b : a)).step;
}

export function atRoundOff(steps, ...keys) {
  assert.ok(steps.length > 0);
  for (const step of steps) for (const key of keys) below(step[key], 1e-13);
}

export const fallBacks = ({ steps }) => steps.filter((step) => step.fallBack);

export const neverRises = (steps) =>
  steps.slice(1).every(({ energy }, i) => energy <= steps[i].energy);

const NUMBER = /\$[\d.]+ \\times 10\^\{-?\d+\}\$|\d+(?:\.\d+)?/g;

/** `source` with the numbers of `phrase` in the one place that has its words. */
function requoted(source, phrase) {
  const words = phrase.split(NUMBER).map((piece) =>
    piece
      .replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")
      .replaceAll("\\]", "\\](?:\\([^)]*\\))?")
      .replaceAll(" ", "\\s+"),
  );
  const pattern = new RegExp(words.map((piece) => `(${piece})`).join(`(?:${NUMBER.source})`), "g");
  const found = [...source.matchAll(pattern)];
  if (found.length !== 1) return source;
  const numbers = phrase.match(NUMBER) ?? [];
  return source.replace(pattern, () =>
    words.map((_, k) => found[0][k + 1] + (numbers[k] ?? "")).join(""),
  );
}

/** `check` gets `says`, and then each figure of the lesson. */
export function lesson(slug, check) {
  test(`the lesson "${slug}" quotes what its figures show`, async (t) => {
    let { file, source, parts, warnings } = lessons.find((found) => found.slug === slug);
    assert.deepEqual(warnings, []);
    const prose = () =>
      source.replace(/```[^`]*```|\$\$[^$]*\$\$|(?<=\])\([^)]*\)/g, "").replace(/\s+/g, " ");
    const [said, pressed] = [[], new Set()];
    const says = (phrase) => {
      said.push(phrase);
      if (process.env.REQUOTE && !prose().includes(phrase)) {
        source = requoted(source, phrase);
        writeFileSync(join(FOLDER, file), source);
      }
      if (!prose().includes(phrase)) t.diagnostic(`The lesson should say: ${phrase}`);
    };
    const drivers = parts.flatMap((part) => {
      const drive = { study: driveStudy, scoreboard: driveScoreboard }[part.figure?.kind];
      return !part.figure ? [] : drive ? drive(part.figure) : driveFigure(t, part, pressed);
    });
    await check(says, ...drivers);
    assert.deepEqual(
      said.filter((phrase) => !prose().includes(phrase)),
      [],
    );
    // In a formula, a small whole number is algebra.
    const unchecked = said
      .reduce((text, phrase) => text.replace(phrase, ""), prose())
      .replace(/\$[^$]*\$/g, (formula) => (/\d[.\d]/.test(formula) ? formula : ""));
    assert.deepEqual(unchecked.replaceAll("BDF2", "").match(/.{0,30}\d.{0,30}/g), null);
    assert.equal(pressed.size, parts.flatMap(({ trials }) => Object.keys(trials)).length);
  });
}
