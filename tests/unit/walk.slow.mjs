// The long form of walk.test.mjs. SEED repeats a walk, and WALKS sets how many follow it.

import { test } from "node:test";
import { walk } from "./walk.mjs";

const first = Number(process.env.SEED ?? Date.now() % 100_000);
for (let seed = first; seed < first + Number(process.env.WALKS ?? 10); seed++) {
  test(`5,000 random actions from seed ${seed}`, async (t) => {
    t.diagnostic(JSON.stringify(await walk(t, seed, 5000)));
  });
}
