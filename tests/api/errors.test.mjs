// Each way to misuse the API ends in a StokesError that names the cause.

import assert from "node:assert/strict";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import { init, resolveScenario, Simulation, StokesError } from "../../dist/index.js";

await init();

function refused(action, code, message) {
  assert.throws(action, StokesError);
  assert.throws(action, { name: "StokesError", code, message });
}

test("use before init()", async () => {
  const fresh = await import("../../dist/index.js?not-loaded");
  for (const use of [
    () => new fresh.Simulation(),
    fresh.presets,
    () => fresh.resolveScenario({}),
  ]) {
    assert.throws(use, { code: "invalid-argument", message: /await init\(\)/ });
  }
  await Promise.all([fresh.init(), fresh.init()]);
  assert.ok(fresh.presets().includes("ellipse"));
});

test("use after free()", () => {
  const sim = new Simulation();
  sim.free();
  sim.free();
  for (const method of ["step", "state", "scenario", "update", "velocityAt", "mesh", "warnings"]) {
    refused(() => sim[method](), "invalid-argument", /freed/);
  }
});

test("values that JSON cannot carry", () => {
  const cycle = { mesh: {} };
  cycle.mesh.h = cycle;
  let deep = [];
  for (let i = 0; i < 100_000; i++) deep = [deep];
  for (const [scenario, message] of [
    [{ dt: Number.NaN }, /`dt` is NaN/],
    [{ gravity: [0, -Infinity] }, /`gravity\[1\]` is -Infinity/],
    [{ mesh: { h: undefined } }, /`mesh.h` is undefined/],
    [{ gravity: new Array(2) }, /`gravity\[0\]` is undefined/],
    [{ drops: [{ polygon: Float64Array.of(0, NaN) }] }, /`drops\[0\].polygon\[1\]` is NaN/],
    [{ drops: [{ polygon: new ArrayBuffer(48) }] }, /`drops\[0\].polygon` is an ArrayBuffer/],
    [{ dt: () => 1 }, /`dt` is a function/],
    [{ dt: 1n }, /`dt` is a bigint/],
    [{ mesh: new Map() }, /`mesh` is a Map/],
    [cycle, /`mesh.h` contains itself/],
    [{ drops: deep }, /nested deeper/],
    [null, /must be an object.*not null/],
    [[], /not an Array/],
    [Promise.resolve({}), /not a Promise/],
    ["ellipse", /not a string.*resolveScenario/],
  ]) {
    refused(() => new Simulation(scenario), "invalid-scenario", message);
  }
});

test("shared parts and objects of another frame are no error", () => {
  const fluid = { viscosity: 3 };
  assert.equal(resolveScenario({ inside: fluid, outside: fluid }).outside.viscosity, 3);
  const foreign = runInNewContext("({ gravity: [0, -1] })");
  assert.deepEqual(resolveScenario(foreign).gravity, [0, -1]);
});

test("file contents, as text or bytes", () => {
  const text = '{\r\n  // fine\r\n  "Mesh": { "h": "1/16", },\r\n}';
  const expected = resolveScenario({ mesh: { h: 0.0625 } });
  for (const file of [text, Buffer.from(text), Buffer.from(`\ufeff${text}`, "utf16le")]) {
    assert.deepEqual(resolveScenario(file), expected);
  }
  refused(
    () => resolveScenario(text.replace("Mesh", "mash")),
    "invalid-scenario",
    /Line 3.*`mesh`/,
  );
  const nested = `{"drops": ${"[".repeat(100_000)}`;
  refused(() => resolveScenario(nested), "invalid-scenario", /nests this deep/);
});

test("limits", () => {
  refused(() => new Simulation({ mesh: { h: 1e-6 } }), "too-large", /`mesh.h`.*65536/);
  const polygon = new Array(1e6).fill([0, 0]);
  refused(() => new Simulation({ drops: [{ polygon }] }), "too-large", /1 MB/);
  for (const file of [new Uint8Array(2 ** 20 + 1), " ".repeat(2 ** 20 + 1)]) {
    refused(() => resolveScenario(file), "too-large", /1 MB/);
  }
});

test("malformed points and durations", () => {
  const sim = new Simulation();
  for (const method of ["velocityAt", "pressureAt", "advect"]) {
    refused(() => sim[method]([0.5], 1), "invalid-argument", /pairs/);
    refused(() => sim[method]([0.5, Number.NaN], 1), "invalid-argument", /points\[1\]/);
    for (const points of [undefined, [[0.5, 0.5]], ["0.5", "0.5"], "0.5"]) {
      refused(() => sim[method](points, 1), "invalid-argument", /flat array/);
    }
  }
  for (const duration of [undefined, "1", Number.NaN]) {
    refused(() => sim.advect([0.5, 0.5], duration), "invalid-argument", /duration/);
  }
});

test("a refused update changes nothing", () => {
  const sim = new Simulation();
  const before = [sim.state(), sim.scenario()];
  refused(() => sim.update({ dt: -1 }), "invalid-scenario", /`dt`/);
  refused(() => sim.update({ domain: { x: [0, 0.5] } }), "invalid-scenario", /wall/);
  assert.deepEqual([sim.state(), sim.scenario()], before);
  assert.deepEqual(sim.step(), new Simulation().step());
});

test("a contact has a place, and leaves the last good state", () => {
  // The radius is sqrt(0.25 + 0.4 t), so it meets the walls at t = 1.875.
  const sim = new Simulation({ preset: "expanding-bubble", dt: 0.1 });
  for (let m = 0; m < 18; m++) sim.step();
  const before = sim.state();
  assert.throws(
    () => sim.step(),
    ({ code, at }) => code === "contact" && Math.max(...at.map(Math.abs)) > 0.99,
  );
  assert.deepEqual(sim.state(), before);
});

test("an error is data, and its remedy is a change that the solver takes", () => {
  const thrown = (action) => {
    try {
      action();
    } catch (error) {
      return { ...error };
    }
  };
  assert.deepEqual(
    thrown(() => new Simulation({ dt: Number.NaN })),
    {
      name: "StokesError",
      code: "invalid-scenario",
      cause: "input",
      drop: null,
      values: {},
      remedies: [],
      remedyNames: [],
    },
  );
  const bad = thrown(() => new Simulation({ dt: -1 }));
  assert.deepEqual([bad.cause, bad.values.key, "at" in bad], ["bad-value", "dt", false]);
  const sim = new Simulation({ preset: "expanding-bubble", mesh: { h: 0.1 }, dt: 0.1 });
  const { cause, drop, values, remedies } = thrown(() => {
    for (;;) sim.step();
  });
  assert.deepEqual([cause, drop, values.with], ["source-exhausted", 0, "wall"]);
  const before = sim.scenario();
  sim.update(remedies[0]);
  assert.notDeepEqual(sim.scenario(), before);
});

test("a trap loses the simulations of its instance, and later ones get a fresh one", async () => {
  const api = await import("../../dist/index.js?to-be-crashed");
  await api.init();
  const [victim, bystander] = [new api.Simulation(), new api.Simulation()];
  const expected = new api.Simulation().step();
  // The solver calls this as it builds a state, so the error leaves its frames just as a trap does.
  const [real, trap] = [Float64Array, new WebAssembly.RuntimeError("unreachable")];
  const construct = () => {
    globalThis.Float64Array = real;
    throw trap;
  };
  globalThis.Float64Array = new Proxy(real, { construct });
  assert.throws(() => victim.state(), { code: "crashed", message: /unexpectedly \(unreachable/ });
  const fresh = new api.Simulation();
  for (const lost of [victim, bystander]) {
    assert.throws(() => lost.step(), { code: "crashed", message: /Create a new one/, cause: trap });
    lost.free();
  }
  assert.deepEqual(fresh.step(), expected);
});
