// `npm run test:walk` is the long form.

import assert from "node:assert/strict";
import { test } from "node:test";
import { walk } from "./walk.mjs";

test("through 2,000 random actions the fields, plots, CSV and link agree with the run", async (t) => {
  const met = await walk(t, 1, 2000);
  for (const state of ["error", "warning", "fall-back", "edited"])
    assert.ok(met[state] > 10, JSON.stringify(met));
});
