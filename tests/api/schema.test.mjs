// The published JSON Schema agrees with the reader about which keys and types there are.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import Ajv from "ajv";
import { init, presets, resolveScenario } from "../../dist/index.js";

await init();
const schema = JSON.parse(
  readFileSync(new URL("../../dist/scenario.schema.json", import.meta.url)),
);
const validate = new Ajv({ allowUnionTypes: true }).compile(schema);

test("the schema accepts every preset, by name and resolved", () => {
  assert.deepEqual(schema.properties.preset.enum, presets());
  for (const preset of presets()) {
    for (const scenario of [{ $schema: "x", preset }, resolveScenario({ preset })]) {
      assert.ok(validate(scenario), JSON.stringify(validate.errors));
    }
  }
});

test("the schema and the reader refuse the same mistakes", () => {
  for (const scenario of [
    { version: 2 },
    { preset: "elipse" },
    { mesh: { size: 0.1 } },
    { scheme: "rk4" },
    { gravity: [0] },
    { domain: { walls: {} } },
    { drops: [{ ellipse: { center: [0, 0] } }] },
  ]) {
    assert.equal(validate(scenario), false, JSON.stringify(scenario));
    assert.throws(() => resolveScenario(scenario), { code: "invalid-scenario" });
  }
});

test("the manual's scenarios are valid, and it names every key and preset", () => {
  const manual = readFileSync(new URL("../../docs/scenario.md", import.meta.url), "utf8");
  const examples = [...manual.matchAll(/```json\r?\n(.*?)```/gs)].map(([, json]) =>
    JSON.parse(json),
  );
  assert.deepEqual(examples[1], resolveScenario({ preset: "ellipse" }));
  for (const example of examples) assert.ok(validate(example) && resolveScenario(example));
  const objects = [schema, ...Object.values(schema.definitions)];
  const keys = objects.flatMap(({ properties = {} }) => Object.keys(properties));
  const named = new Set(manual.split(/[`.]/));
  assert.deepEqual(
    [...keys, ...presets()].filter((name) => !named.has(name)),
    [],
  );
});
