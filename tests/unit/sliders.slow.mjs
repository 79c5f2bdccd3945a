// Every preset with each slider at each end, played to its end: the caption is true, and any notice
// has a remedy that works. It takes long, so `npm test` has only the sample in advice.test.mjs.
// The paper's presets are cut short, since each has thousands of steps.

import assert from "node:assert/strict";
import { test } from "node:test";
import { presets } from "../../api/core.ts";
import { sliderEnds, tryEnd } from "./sweep.mjs";

const STEPS = Number(process.env.STEPS ?? Infinity);

for (const preset of presets()) {
  test(preset, async (t) => {
    const uncured = [];
    const all = [];
    for (const [id, value] of await sliderEnds(t, preset)) {
      const outcomes = await tryEnd(t, preset, id, value, preset.startsWith("paper/") ? 5 : STEPS);
      all.push(...outcomes);
      for (const { cause, remedy, cured, undone } of outcomes) {
        if (!cured && !undone) uncured.push(`${id} = ${value}: ${cause} outlasts "${remedy}"`);
      }
    }
    t.diagnostic(
      `${all.length} notices, ${all.filter(({ cured }) => cured).length} cured by their first remedy`,
    );
    assert.deepEqual(uncured, []);
  });
}
