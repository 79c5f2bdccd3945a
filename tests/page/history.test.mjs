// The history's memory bound, which a run in the page would take minutes to reach.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { build } from "esbuild";
import { root } from "../../scripts/shell.mjs";

const { outputFiles } = await build({
  entryPoints: [join(root, "www/model/history.ts")],
  format: "esm",
  write: false,
});
const { History } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);

// Expected value: docs/element.md promises 32 MB of outlines, and every step's numbers.
test("outlines of the largest size are thinned to 32 MB, and the ends keep theirs", () => {
  const drop = { nodes: new Float64Array(8192), curvature: new Float64Array(4096) };
  const history = new History();
  for (let step = 0; step <= 3000; step++) {
    history.add({ step, time: step, reports: [], states: [{ drops: [drop] }] });
  }
  const kept = history.moments.filter(({ states }) => states).map(({ step }) => step);
  assert.equal(history.moments.length, 3001);
  assert.ok(kept.length > 100 && kept.length * 12_288 * 8 <= 32 * 2 ** 20, `${kept.length} kept`);
  assert.deepEqual([kept[0], kept.at(-1)], [0, 3000]);
  const gaps = kept.slice(1).map((step, index) => step - kept[index]);
  assert.ok(Math.max(...gaps) <= 32, `scrubbing skips ${Math.max(...gaps)} steps`);
});
