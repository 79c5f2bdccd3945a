// A figure that plays steps taken elsewhere, against the simulation that took them.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Simulation } from "../../api/core.ts";
import { historyCsv } from "../../www/export/text.ts";
import { sideNames } from "../../www/messages/names.ts";
import { readScenario } from "../../www/scenario/attributes.ts";
import { withMoves } from "../../www/scenario/recording.ts";
import { makeScenarios } from "../../www/scenario/scenarios.ts";
import { open, play, scrub, troubleOf } from "./figure.mjs";

const scenario = { preset: "ellipse", mesh: { h: 0.125 }, endTime: 0.04 };

/** Every second step inflates the drop by 1%, and the others are the scenario's own. */
async function recorded(t) {
  const sim = new Simulation(scenario);
  const [moves, reports] = [[], []];
  for (let m = 0; m < 4; m++) {
    const nodes = sim.state().drops[0].nodes.map((x) => 0.5 + (x - 0.5) * 1.01 ** 0.5);
    moves.push(m % 2 ? null : [nodes]);
    reports.push(m % 2 ? sim.step() : sim.advance(nodes));
  }
  const figure = await open(t, scenario);
  const given = readScenario({ getAttribute: () => null }, withMoves(sim.scenario(), moves));
  figure.load(makeScenarios(given, {}));
  return { figure, reports };
}

test("one side repeats the run, also on a new solver, and the other is the built-in scheme", async (t) => {
  const { figure, reports } = await recorded(t);
  await play(figure, 2);
  await scrub(figure, 0.01);
  figure.seek(undefined);
  figure.suspend();
  const head = await play(figure);
  assert.deepEqual(
    figure.run.moments.slice(1).map((moment) => moment.reports[1]),
    reports,
  );
  assert.ok(Math.abs(head.tallies[1].sums.volumeDrift - 0.0201) < 1e-12);
  assert.ok(Math.abs(head.tallies[0].sums.volumeDrift) < 1e-13);
  assert.equal(sideNames(figure.scenarios)[1], "Your run");
  await play(figure, 1);
  assert.match(troubleOf(figure).message, /ends here/);
  figure.reset();
  assert.deepEqual((await play(figure)).reports[1], reports[3]);
});

test("after an edit the side is solved and named as any other", async (t) => {
  const { figure } = await recorded(t);
  await play(figure, 2);
  figure.update({ surfaceTension: 4 });
  assert.ok(Math.abs((await play(figure)).reports[1].volumeResidual) < 1e-13);
  assert.ok(!sideNames(figure.scenarios).includes("Your run"));
});

test("the run's own columns follow ours in the CSV, and replace none", async (t) => {
  const sim = new Simulation(scenario);
  const own = { columns: { "my count": 2, dt: 7, "＝1": 8, constructor: 9 } };
  const moves = [[sim.state().drops[0].nodes, undefined, own], null];
  const figure = await open(t, scenario);
  const given = readScenario({ getAttribute: () => null }, withMoves(sim.scenario(), moves));
  figure.load(makeScenarios(given, {}));
  await play(figure, 2);
  const [head, ...rows] = historyCsv(figure.run.moments).trim().split("\r\n");
  assert.deepEqual(head.split(",").slice(-4).sort(), [
    "columns.dt",
    "columns.＝1",
    "constructor",
    "my count",
  ]);
  const cells = (name) => rows.map((row) => row.split(",")[head.split(",").indexOf(name)]);
  assert.deepEqual(cells("my count"), ["", "", "", "2", "", ""]);
  assert.deepEqual([cells("dt")[3], cells("columns.dt")[3]], ["0.01", "7"]);
});
