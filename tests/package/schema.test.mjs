// What scripts/schema adds to the generated schema: the rules of a drop.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import Ajv from "ajv";
import { init, resolveScenario } from "../../dist/index.js";

await init();
const schema = readFileSync(new URL("../../dist/scenario.schema.json", import.meta.url));
const validate = new Ajv({ allowUnionTypes: true }).compile(JSON.parse(schema));
const ellipse = { center: [0.5, 0.5], semiAxes: [0.2, 0.1] };
const polygon = [
  [0.3, 0.3],
  [0.7, 0.3],
  [0.7, 0.7],
  [0.3, 0.7],
];

test("the schema and the reader agree that a drop has exactly one shape", () => {
  for (const drop of [
    {},
    { nodes: 32 },
    { ellipse: null },
    { ellipse, polygon },
    { polygon: ["a"] },
  ]) {
    assert.equal(validate({ drops: [drop] }), false, JSON.stringify(drop));
    assert.throws(() => resolveScenario({ drops: [drop] }), { code: "invalid-scenario" });
  }
  for (const shape of [
    { ellipse },
    { ellipse, polygon: null },
    { polygon },
    { polygon: polygon.flat() },
  ]) {
    const scenario = { drops: [{ ...shape, nodes: 32 }] };
    assert.ok(validate(scenario) && resolveScenario(scenario), JSON.stringify(shape));
  }
});
