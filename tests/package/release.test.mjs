// What a release attaches. hosts.slow.mjs runs the wheel in real notebooks.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { parse } from "yaml";
import { ensurePython } from "../../scripts/python.mjs";
import { pack } from "../../scripts/release.mjs";
import { root } from "../../scripts/shell.mjs";
import { newConsumer } from "./consumer.mjs";

const WRAPPER = `
import array, traitlets, unittest
from stokes_lab import Options, StokesLab
raises = unittest.TestCase().assertRaisesRegex

state = StokesLab(preset="shear", compare=True, xfem=False, plots=["energy"]).get_state()
assert [state[key] for key in ("preset", "compare", "xfem", "plots", "history")] == ["shear", True, False, ["energy"], []]
assert "customElements.define" in state["_esm"]
assert all(StokesLab().get_state()[name] is None for name in Options.__annotations__)
assert StokesLab(scenario={"gravity": array.array("d", [0, -1])}).scenario == {"gravity": [0, -1]}
with raises(TypeError, "no option 'endTime'.*end_time"):
    StokesLab(endTime=1)
for name, value in {"scheme": "rk4", "dt": float("nan"), "scenario": {"drops": {1}}}.items():
    with raises(traitlets.TraitError, name):
        StokesLab(**{name: value})
`;

test("the zip holds the site, and the wheel a wrapper that checks its options", (t) => {
  const consumer = newConsumer(t);
  const { zip, wheel } = pack(consumer.folder);
  const python = ensurePython();
  for (const file of [zip, wheel])
    consumer.run([python, ["-m", "zipfile", "--extract", file, "."]]);
  assert.deepEqual(readdirSync(zip.replace(/\.zip$/, "")), readdirSync(join(root, "dist/site")));
  consumer.run([python, ["-c", WRAPPER]]);
  assert.ok(readdirSync(join(consumer.folder, "stokes_lab")).includes("py.typed"));
  const info = readdirSync(consumer.folder).find((name) => name.endsWith(".dist-info"));
  const metadata = readFileSync(join(consumer.folder, info, "METADATA"), "utf8");
  assert.match(metadata, /Description-Content-Type: text\/markdown[\s\S]*\n# /);
});

test("the workflows use no action that needs the runners' retired Node 20", () => {
  // The first major version of each that runs on Node 24.
  const least = {
    checkout: 5,
    "setup-node": 5,
    cache: 5,
    "upload-pages-artifact": 5,
    "deploy-pages": 5,
  };
  const folder = join(root, ".github/workflows");
  const used = readdirSync(folder)
    .flatMap((file) => Object.values(parse(readFileSync(join(folder, file), "utf8")).jobs))
    .flatMap(({ steps }) => steps.flatMap(({ uses }) => uses ?? []));
  assert.ok(used.length >= 5);
  for (const action of used) {
    const [, name, major] = /^actions\/(.+)@v(\d+)$/.exec(action);
    assert.ok(Number(major) >= least[name], action);
  }
});

test("the lock file names no registry's address", () => {
  assert.doesNotMatch(readFileSync(join(root, "package-lock.json"), "utf8"), /"resolved"/);
});
