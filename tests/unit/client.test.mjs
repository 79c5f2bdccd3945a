// The page's line to the solver. Node has no Worker, so each side's host runs on this thread.

import assert from "node:assert/strict";
import { test } from "node:test";
import { resolveScenario, Simulation } from "../../api/core.ts";
import "./figure.mjs";

const { CANCELLED, SolverClient } = await import("../../www/solver/client.ts");

const wanted = { arrows: 9 };

async function advance(client, count, options) {
  const steps = [];
  while (steps.length < count) {
    const progress = await client.call("advance", {
      steps: count - steps.length,
      milliseconds: 24,
      wanted,
      ...options,
    });
    steps.push(...progress.steps);
    if (progress.failure || steps.length === count) return { ...progress, steps };
  }
}

function open(t) {
  const client = new SolverClient();
  t.after(() => client.close());
  return client;
}

test("a cheap and a dear side stay in step, and each gives what it gives alone", async (t) => {
  const scenarios = [1 / 4, 1 / 32].map((h) =>
    resolveScenario({ mesh: { h }, preserve: "volume" }),
  );
  const client = open(t);
  await client.call("load", { scenarios });
  const { steps } = await advance(client, 20);
  for (const [side, scenario] of scenarios.entries()) {
    const sim = new Simulation(scenario);
    assert.deepEqual(
      steps.map(({ reports }) => reports[side]),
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
  await client.call("load", { scenarios });
  const { steps, failure } = await advance(client, 40, { milliseconds: 1e4 });
  assert.deepEqual([steps.length, failure.code, failure.side], [18, "contact", 1]);
});

test("with inertia an earlier moment has the flow that it had, and the run goes on from it", async (t) => {
  const client = open(t);
  await client.call("load", {
    scenarios: [resolveScenario({ preset: "ringing-drop", mesh: { h: 0.25 } })],
  });
  const live = [];
  for (let m = 0; m < 7; m++) live.push(await advance(client, 1, { snapshotEvery: 3 }));
  const kept = live.map(({ steps: [step] }) => step.snapshots);
  assert.deepEqual(kept.map(Boolean), [false, false, true, false, false, true, false]);
  for (const [index, steps] of [
    [2, 1],
    [2, 2],
    [2, 0],
    [5, 1],
  ]) {
    const [{ arrows }] = await client.call("sample", {
      from: { snapshots: kept[index], steps },
      wanted,
    });
    const real = live[index + steps].fields[0].arrows.values;
    assert.ok(real.some((value) => Math.abs(value) > 0.01));
    assert.ok(real.every((value, i) => Math.abs(arrows.values[i] - value) < 1e-10));
  }
  await client.call("load", { from: { snapshots: kept[2], steps: 2 } });
  const [[again], [first]] = [
    (await advance(client, 1)).steps[0].reports,
    live[5].steps[0].reports,
  ];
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
  const loading = client.call("load", { scenarios: [resolveScenario({}), resolveScenario({})] });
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
    await client.call("load", { scenarios: [resolveScenario(input)] });
    const { steps } = await advance(client, 4);
    const sim = new Simulation(input);
    for (const { reports } of steps) assert.deepEqual(reports, [sim.step()]);
    sim.free();
  }
});
