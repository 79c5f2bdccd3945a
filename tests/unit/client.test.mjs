// The page's line to the solver. Node has no Worker, so each side's host runs on this thread.

import assert from "node:assert/strict";
import { test } from "node:test";
import { resolveScenario, Simulation } from "../../api/core.ts";
import "./figure.mjs";

const { SolverClient } = await import("../../www/solver/client.ts");
const { CANCELLED } = await import("../../www/solver/lane.ts");

const wanted = { arrows: 9 };

const load = (client, starts) =>
  client.call(
    "load",
    starts.map((start) => ({ start })),
  );

/** Each side's progress, with the steps of all the batches that it took. */
async function advance(client, count, options, sides = 1) {
  const steps = Array.from({ length: sides }, () => []);
  for (;;) {
    const pace = { steps: count - steps[0].length, milliseconds: 24, wanted, ...options };
    const progress = await client.advance(pace);
    for (const [side, own] of progress.entries()) steps[side].push(...own.steps);
    if (progress.some(({ failure }) => failure) || steps[0].length === count)
      return progress.map((own, side) => ({ ...own, steps: steps[side] }));
  }
}

function open(t) {
  const client = new SolverClient();
  t.after(() => client.close());
  return client;
}

test("a cheap and a dear side stay in step, and each gives what it gives alone", async (t) => {
  const scenarios = [1 / 4, 1 / 32].map((h) =>
    resolveScenario({ preset: "ellipse", mesh: { h }, preserve: "volume" }),
  );
  const client = open(t);
  await load(client, scenarios);
  const sides = await advance(client, 20, {}, 2);
  for (const [side, scenario] of scenarios.entries()) {
    const [sim, { steps }] = [new Simulation(scenario), sides[side]];
    assert.deepEqual(
      steps.map(({ report }) => report),
      steps.map(() => sim.step()),
    );
  }
});

test("a failed step names its side, and no later step of the other is reported", async (t) => {
  // The radius is sqrt(0.25 + 2 a t), so with a = 0.2 it meets the walls at t = 1.875.
  const scenarios = [0.02, 0.2].map((source) =>
    resolveScenario({
      preset: "expanding-bubble",
      domain: { walls: { source } },
      mesh: { h: 0.1 },
      dt: 0.1,
    }),
  );
  const client = open(t);
  await load(client, scenarios);
  const sides = await advance(client, 40, { milliseconds: 1e4 }, 2);
  assert.deepEqual(
    sides.map(({ steps, failure }) => [steps.length, failure?.code]),
    [
      [18, undefined],
      [18, "contact"],
    ],
  );
});

test("with inertia an earlier moment has the flow that it had, and the run goes on from it", async (t) => {
  const client = open(t);
  await load(client, [resolveScenario({ preset: "ringing-drop", mesh: { h: 0.25 } })]);
  const live = [];
  for (let m = 0; m < 7; m++) live.push(...(await advance(client, 1, { snapshotEvery: 3 })));
  const kept = live.map(({ steps: [step] }) => step.snapshot);
  assert.deepEqual(kept.map(Boolean), [false, false, true, false, false, true, false]);
  for (const [index, steps] of [
    [2, 1],
    [2, 2],
    [2, 0],
    [5, 1],
  ]) {
    const [{ fields }] = await client.call("observe", [
      { from: { snapshot: kept[index], steps }, wanted },
    ]);
    const [{ arrows }, real] = [fields, live[index + steps].observed.fields.arrows.values];
    assert.ok(real.some((value) => Math.abs(value) > 0.01));
    assert.ok(real.every((value, i) => Math.abs(arrows.values[i] - value) < 1e-10));
  }
  await load(client, [{ snapshot: kept[2], steps: 2 }]);
  const [again, first] = [...(await advance(client, 1)), live[5]].map(
    ({ steps }) => steps[0].report,
  );
  assert.equal(again.step, 6);
  assert.ok(Math.abs(again.kineticEnergy - first.kineticEnergy) < 1e-10);
});

test("each side gets a worker, and both are asked before either has answered", async (t) => {
  const asked = [];
  globalThis.WORKER_SOURCE = "";
  globalThis.Worker = class {
    postMessage(message) {
      // The first message is the compiled solver. No call is ever answered.
      if (message?.method) asked.push(this);
      else queueMicrotask(() => this.onmessage({ data: { result: null } }));
    }
    terminate() {}
  };
  t.after(() => {
    delete globalThis.Worker;
  });
  const client = new SolverClient();
  const loading = load(client, [
    resolveScenario({ preset: "ellipse" }),
    resolveScenario({ preset: "ellipse" }),
  ]);
  await new Promise(setImmediate);
  assert.equal(new Set(asked).size, 2);
  client.close();
  await assert.rejects(loading, (reason) => reason === CANCELLED);
});

test("a run started over on the last one's factors equals a new one to the last bit", async (t) => {
  const client = open(t);
  const mesh = { h: 1 / 12 };
  for (const input of [
    { mesh },
    { mesh, dt: 0.02, scheme: "bdf2" },
    { mesh, inside: { viscosity: 0.2 } },
    { mesh, inside: { viscosity: 0.2 }, surfaceTension: 1 },
    { preset: "ringing-drop" },
    { preset: "ringing-drop", surfaceTension: 2 },
    { mesh: { ...mesh, kind: "fitted" } },
    { mesh: { ...mesh, kind: "fitted" }, dt: 0.02 },
  ]) {
    await load(client, [resolveScenario(input)]);
    const [{ steps }] = await advance(client, 4);
    const sim = new Simulation(input);
    for (const { report } of steps) assert.deepEqual(report, sim.step());
    sim.free();
  }
});
