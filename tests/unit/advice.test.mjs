// Notices and their remedies. sliders.slow.mjs tries every slider of every preset.

import assert from "node:assert/strict";
import { test } from "node:test";
import { noticesOf, pressRemedy } from "../../www/run/notices.ts";
import { BGN } from "../../www/scenario/scenarios.ts";
import { open, play, set, troubleOf } from "./figure.mjs";
import { playUntilNotice, tryEnd } from "./sweep.mjs";

const circle = (y, r) => [{ ellipse: { center: [0.5, y], semiAxes: [r, r] } }];
const mesh = { h: 1 / 16 };

/** A scenario for each cause, and the remedy that it should be offered. */
const CASES = {
  "small-drop": [{ mesh, drops: circle(0.5, 0.03), preserve: "volume" }, "Refine the mesh"],
  "crowded-nodes": [
    { mesh, drops: [{ ...circle(0.5, 0.25)[0], nodes: 200 }] },
    "Let the nodes adapt",
  ],
  "coarse-corner": [
    { mesh, drops: [{ polygon: [0.3, 0.3, 0.7, 0.3, 0.7, 0.7, 0.3, 0.7] }] },
    "Let the nodes adapt",
  ],
  "viscous-drop": [
    { mesh, drops: circle(0.5, 0.15), inside: { viscosity: 1000, density: 100 }, gravity: [0, -1] },
    "Fit the mesh to the drop",
  ],
  "thin-film": [
    { mesh, drops: circle(0.77, 0.2), outside: { density: 100 }, gravity: [0, -1] },
    "Fit the mesh to the drop",
  ],
  "large-multipliers": [{ preset: "expanding-bubble", preserve: "energy" }, "Keep both laws"],
  "inertia-matters": [
    {
      mesh,
      drops: circle(0.4, 0.2),
      inside: { density: 500 },
      outside: { density: 5000 },
      gravity: [0, -1],
      surfaceTension: 200,
      dt: 0.001,
    },
    "Add inertia",
  ],
  "long-step": [
    { preset: "hysing-1", mesh, drops: circle(0.5, 0.25), dt: 0.5 },
    "Take shorter steps",
  ],
  "numerical-damping": [
    {
      preset: "ringing-drop",
      mesh: { h: 0.25, cutCells: "layered" },
      inside: { viscosity: 0.001 },
      outside: { viscosity: 0.0001 },
    },
    "Use the usual cut cells",
  ],
  "pinch-off": [{ preset: "thread" }, "Stop before the split"],
  "near-circle": [{ preset: "static-drop", preserve: "both" }, "Ask for the area only"],
  inertia: [{ preset: "ringing-drop", scheme: "euler" }, "Use Crank–Nicolson"],
  weightless: [{ mesh, drops: circle(0.5, 0.2), gravity: [0, -1] }, "Make the drop buoyant"],
};

for (const [cause, [scenario, label]] of Object.entries(CASES)) {
  test(`${cause} is put in plain words, and "${label}" cures it`, async (t) => {
    const figure = await open(t, scenario);
    const steps =
      { "large-multipliers": 100, "numerical-damping": 60, "pinch-off": 240 }[cause] ?? 10;
    const met = () => playUntilNotice(figure, steps, (found) => found === cause);
    const [notice] = await met();
    assert.ok(notice, `it has ${noticesOf(figure).map((other) => other.cause)}`);
    assert.doesNotMatch(notice.text, /[[`\d_]|\w\.\w|\bdt\b/);
    assert.equal(notice.remedy.label, label);
    figure.applyRemedy(notice.remedy);
    assert.deepEqual(await met(), []);
    assert.equal(troubleOf(figure), undefined);
  });
}

for (const [id, value] of [
  ["resolution", 0.4],
  ["dt", 0.5],
  ["surface-tension", 1.4],
  ["surface-tension", 140],
]) {
  test(`on the first screen with ${id} = ${value}, the caption is true and remedies work`, async (t) => {
    const outcomes = await tryEnd(t, "leak", id, value, 100);
    assert.deepEqual(
      outcomes.filter(({ cured }) => !cured),
      [],
    );
  });
}

test("cut cells that misjudge a drop's weight get their own sentence and remedy", async (t) => {
  const heavy = { drops: circle(0.5, 0.11), inside: { density: 10 }, gravity: [0, -1] };
  const figure = await open(t, { ...heavy, mesh: { ...mesh, cutCells: "mean" } });
  const met = () => playUntilNotice(figure, 5, (cause) => cause === "misweighed");
  const [{ text, remedy }] = await met();
  assert.match(text, /wrong weight/);
  figure.applyRemedy(remedy);
  assert.deepEqual(await met(), []);
});

// The classical side of the first screen, which is the one in trouble.
for (const [id, value, first] of [
  ["method", "explicit", "nodes-collide"],
  ["viscosity-inside", 0.01, "crowded-nodes"],
]) {
  test(`on the first screen with ${id} = ${value}, the buttons lead to the end and to no new failure`, async (t) => {
    const figure = await open(t, { preset: "leak", ...BGN });
    await set(figure, id, value);
    await play(figure);
    const [{ cause, remedy }] = noticesOf(figure);
    assert.equal(cause, first);
    figure.applyRemedy(remedy);
    assert.deepEqual([Math.round((await play(figure)).time), troubleOf(figure)], [8, undefined]);
    // A mesh that is fitted here would let the walls carry the drop off.
    assert.ok(noticesOf(figure).every((next) => next.remedy?.scenarios[0].mesh.kind !== "fitted"));
  });
}

test("a pressed button is first tried on a copy, and gives way to another if it would do harm", async (t) => {
  // Adapting would add short segments, on which this explicit step is unstable.
  const figure = await open(t, {
    drops: [{ ellipse: { center: [0.51, 0.5], semiAxes: [0.24, 0.3] }, nodes: 20 }],
    mesh: { h: 1 / 12, kind: "fitted" },
    inside: { viscosity: 340 },
    outside: { viscosity: 1 },
    surfaceTension: 90,
    method: "explicit",
    preserve: "none",
    dt: 2.8,
    endTime: 8.4,
  });
  await play(figure, 2);
  const [offered, { scenarios }] = [[], figure];
  while (figure.scenarios === scenarios && offered.length < 3) {
    const [notice] = noticesOf(figure);
    offered.push(notice.remedy.label);
    await pressRemedy(figure, notice);
  }
  assert.deepEqual(offered, ["Let the nodes adapt", "Use more nodes"]);
  assert.deepEqual([(await play(figure)).step, troubleOf(figure)], [3, undefined]);
});
