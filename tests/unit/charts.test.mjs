import assert from "node:assert/strict";
import { test } from "node:test";
import { resolveScenario } from "../../api/core.ts";
import { PALETTES } from "../../www/draw/palette.ts";
import { chartKeys, makeChart } from "../../www/plots/chart.ts";
import { paintChart } from "../../www/plots/paint.ts";
import { noticesOf } from "../../www/run/notices.ts";
import { BGN, toPoints } from "../../www/scenario/scenarios.ts";
import { PLOTS } from "../../www/scenario/view.ts";
import { recorder } from "./drawings.mjs";
import { open, play, setting } from "./figure.mjs";

const palette = PALETTES.light;
const chartOf = ({ run, earlier }, name) => makeChart(name, run, palette, earlier);
const COARSE = {
  preset: "ellipse",
  mesh: { h: 1 / 16 },
  drops: [{ ellipse: { center: [0.5, 0.5], semiAxes: [0.35, 0.15] }, nodes: 36 }],
};

function near(actual, expected, tolerance) {
  assert.ok(
    Math.abs(actual - expected) <= tolerance,
    `${actual} is not ${expected} ± ${tolerance}`,
  );
}

/** The budget's lines at the newest moment, by their labels. */
function budget(figure) {
  const { series } = chartOf(figure, "budget");
  return Object.fromEntries(series.map(({ label, read }) => [label, read(figure.run.head)]));
}

test("a long run's plot keeps the height of a brief spike", async (t) => {
  // Only the three large steps leak.
  const figure = await open(t, { ...COARSE, mesh: { h: 1 / 8 }, preserve: "none", dt: 1e-9 });
  const highest = () =>
    Math.max(...chartOf(figure, "volume-residual").values[0].map((v) => v ?? -99));
  await play(figure, 2);
  figure.update({ dt: 0.01 });
  await play(figure, 3);
  const spike = highest();
  figure.update({ dt: 1e-9 });
  await play(figure, 1500);
  assert.ok(spike > -6 && chartOf(figure, "volume-residual").times.length < 800);
  assert.equal(highest(), spike);
});

test("steps that fall back on and off are one band, and no line joins them to the others", async (t) => {
  const figure = await open(t, { ...COARSE, endTime: 0.4 });
  await play(figure);
  for (const { reports, step } of figure.run.moments.slice(10)) {
    if (step % 2) Object.assign(reports[0], { fallBack: "near-circle", energyResidual: 1e-4 });
  }
  const { fallBacks, values, loose } = chartOf(figure, "energy-residual");
  assert.equal(fallBacks.length, 1);
  assert.ok(values[0].every((value) => value === null || value < -12));
  assert.deepEqual(
    loose[0].filter((value) => value !== null),
    Array(15).fill(-4),
  );
  assert.deepEqual(chartOf(figure, "volume-residual").fallBacks, []);
});

test("a scheme has its colour in every plot, alone or compared", async (t) => {
  const [alone, pair] = [await open(t, { ...COARSE, ...BGN }), await open(t, COARSE, BGN)];
  for (const name of Object.keys(PLOTS)) {
    const colors = (figure) =>
      new Set(
        chartOf(figure, name)
          .series.filter(({ side }) => side !== undefined)
          // A side's second curve has a shade of its own.
          .flatMap(({ color }) => (color.startsWith("rgb") ? [] : color)),
      );
    assert.deepEqual([...colors(alone)], [palette.compared], name);
    assert.deepEqual(
      [...colors(pair)],
      name === "multipliers" ? [palette.main] : [palette.compared, palette.main],
    );
  }
});

test("trials keep the earlier curves, labelled, on one axis, and leave the sliders' ranges", async (t) => {
  const base = { ...COARSE, preserve: "none", dt: 0.05, endTime: 1 };
  const figure = await open(t, base);
  const { slider } = setting(figure, "dt");
  const lost = [];
  for (const changes of [{ dt: 0.2 }, { dt: 0.05, preserve: "both" }, { dt: 0.2 }]) {
    lost.push(100 * (await play(figure)).reports[0].volumeDrift);
    figure.tryOut([resolveScenario({ ...base, ...changes })]);
  }
  await play(figure, 1);
  const { trails, runLabel, y } = chartOf(figure, "volume-drift");
  // The run that is being repeated has left the earlier ones.
  assert.deepEqual(
    trails.map(({ label, values }) => [label, values[0].at(-1)]),
    [
      ["No multipliers, Δt = 0.05", lost[0]],
      ["Energy and area, Δt = 0.05", lost[2]],
    ],
  );
  assert.equal(runLabel, "No multipliers, Δt = 0.2");
  // The run that has taken one step is no result.
  figure.tryOut([resolveScenario({ ...base, dt: 0.1 })]);
  const moment = await play(figure, 1);
  assert.deepEqual(
    chartKeys(chartOf(figure, "volume-drift"), moment).map(({ label }) => label),
    ["No multipliers, Δt = 0.1", ...trails.map(({ label }) => label), `${runLabel} (unfinished)`],
  );
  assert.ok(y[0] < lost[0]);
  assert.deepEqual(setting(figure, "dt").slider, slider);
  figure.choosePreset("star");
  assert.deepEqual(figure.earlier, []);
});

test("every curve, of this run or an earlier one, has a key with its own colour and dashes", async (t) => {
  const figure = await open(t, { ...COARSE, endTime: 0.03 }, BGN);
  await play(figure);
  figure.tryOut(figure.scenarios.map((side) => ({ ...side, dt: 0.015 })));
  const moment = await play(figure);
  for (const name of Object.keys(PLOTS)) {
    const chart = chartOf(figure, name);
    const curves = [chart, ...chart.trails].flatMap(({ series }) => series);
    const keys = [];
    const painter = { path: (_, { stroke, dash }) => keys.push(`${stroke} ${dash}`) };
    for (const key of chartKeys(chart, moment).flatMap((key) => [key, ...(key.others ?? [])]))
      key.glyph(painter, 0, 0);
    assert.deepEqual(
      keys,
      curves.map(({ color, dash }) => `${color} ${dash}`),
      name,
    );
    assert.equal(new Set(keys).size, keys.length, name);
  }
});

// Expected value: the budget's total is the starting energy.
test("adapting has its own line in the budget, which still adds up", async (t) => {
  const figure = await open(t, { ...COARSE, dt: 0.01 });
  // As it rounds off, a slender drop has more nodes than it needs.
  figure.reshape([{ ellipse: { center: [0.5, 0.5], semiAxes: [0.4, 0.05] }, nodes: 64 }]);
  const { epoch, tallies } = await play(figure, 30);
  assert.deepEqual(tallies[0].fallBacks, {});
  assert.equal(epoch.scenarios[0].adapt, true);
  const { surface, dissipated, adapting, total } = budget(figure);
  assert.notEqual(adapting, 0);
  near(total, surface + dissipated - adapting, 1e-13);
  near(total, epoch.states[0].energy, 1e-11);
});

test("with inertia the budget has the kinetic energy, and adds up", async (t) => {
  const figure = await open(t, { preset: "ringing-drop" });
  const { epoch } = await play(figure, 5);
  const { kinetic, total } = budget(figure);
  assert.ok(kinetic > 0.01);
  // The surface energy counts from its starting value.
  near(total, 0, 1e-11 * epoch.states[0].energy);
});

// Expected values: Hysing et al. (2009), and the bubble starts round and at rest.
test("the benchmark's plots show the published values, and only for the benchmark", async (t) => {
  const figure = await open(t, {});
  figure.choosePreset("hysing-1");
  const moment = await play(figure, 2);
  const keys = figure.view.plots.map((name) => chartKeys(chartOf(figure, name), moment));
  assert.deepEqual(
    keys.map(([, , { label, value }]) => `${label} ${value}`),
    ["least, Hysing et al. (2009) 0.9013", "greatest, Hysing et al. (2009) 0.2417"],
  );
  // Beside a published extreme stands the run's own, whichever moment is on show.
  const [start, fastest] = chartKeys(chartOf(figure, "rise-speed"), figure.run.moments[1]);
  assert.deepEqual([fastest.label, fastest.value], ["greatest", keys[1][0].value]);
  assert.notEqual(start.value, fastest.value);
  const { circularity, riseSpeed, waist } = moment.tallies[0];
  near(circularity, 1, 1e-3);
  near(waist, 0.25, 1e-3);
  // Free fall bounds it: the added mass of a cylinder leaves 900 / 1100 of g.
  assert.ok(riseSpeed > 0 && riseSpeed < (0.98 * 9 * moment.time) / 11, String(riseSpeed));
  figure.load([resolveScenario({ preset: "hysing-1", surfaceTension: 20 })]);
  await figure.solver.settled();
  assert.equal(chartOf(figure, "circularity").published, undefined);
  figure.choosePreset("taylor-bubble");
  await figure.solver.settled();
  const { value, credit } = chartOf(figure, figure.view.plots[0]).published;
  assert.deepEqual([value, credit], [0.131, "Bugg and Saad (2002)"]);
});

test("a revolved run speaks of volume, and marks its split, measures its necks and names why steps fell back", async (t) => {
  const figure = await open(t, { preset: "thread" });
  let moment;
  do moment = await play(figure, 1);
  while (moment.states[0].drops.length === 1 && figure.run.stepsLeft > 0);
  const chart = chartOf(figure, "volume-residual");
  assert.deepEqual([chart.title, chart.splits], ["Volume residual", [moment.time]]);
  assert.match(chartOf(figure, "energy").help, /surface area/);

  // Just before the split the necks are far from half-way up, and far thinner than the middle.
  const before = figure.run.moments.at(-2);
  const inner = toPoints(before.states[0].drops[0].nodes).filter(([, z]) => Math.abs(z) < 0.7);
  const neck = Math.min(...inner.map(([r]) => r));
  const [middle] = inner.reduce((a, b) => (Math.abs(b[1]) < Math.abs(a[1]) ? b : a));
  assert.equal(chartOf(figure, "waist").series[0].read(before), neck);
  assert.notEqual(neck, middle);

  await play(figure);
  const reasons = figure.run.moments.flatMap(({ reports }) => reports?.[0].fallBack ?? []);
  const count = (reason) => reasons.filter((other) => other === reason).length;
  const notice = noticesOf(figure).find(({ kind }) => kind === "fall-back");
  assert.equal(count(notice.cause), Math.max(...reasons.map(count)));
  assert.match(notice.aside, new RegExp(`^${reasons.length} of 240 steps, from t = `));
});

test("no word inside a plot lies on a curve, however small the plot", async (t) => {
  const figure = await open(t, { ...COARSE, dt: 0.2, endTime: 4 }, BGN);
  await play(figure, 5);
  figure.update({ surfaceTension: 4 });
  const moment = await play(figure);
  const seen = new Set();
  for (const [width, height] of [
    [170, 75],
    [170, 110],
    [400, 200],
  ]) {
    const [painter, words] = [recorder(), []];
    painter.text = (text, x, y, { size }) => size < 11 && words.push({ text, x, y });
    paintChart(
      painter,
      chartOf(figure, "energy-residual"),
      moment,
      { x: 0, y: 0, width, height },
      palette,
    );
    const points = painter.paths
      .filter((path) => path.width === 1.7)
      .flatMap((path) => path.points);
    for (const { text, x, y } of words) {
      seen.add(text);
      const under = ([u, v]) => u > x && u < x + 5.5 * text.length && Math.abs(v - y) < 5;
      assert.deepEqual(points.filter(under), [], `${text} at ${width} by ${height}`);
    }
  }
  assert.deepEqual([...seen].sort(), ["edit", "fall-back", "rounding error"]);
});
