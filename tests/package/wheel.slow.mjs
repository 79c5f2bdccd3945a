// `npm run test:install`: the wheel where there is nothing but Python, and in Pyodide.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { buildWheel, ensurePython, virtualEnvironment } from "../../scripts/python.mjs";
import { npm, root } from "../../scripts/shell.mjs";
import { assertEnergy, newConsumer, scenario } from "./consumer.mjs";

test("with only Python on the path, the README's lines give a table", (t) => {
  const consumer = newConsumer(t);
  const python = virtualEnvironment(join(consumer.folder, "venv"));
  const alone = { PATH: dirname(python) };
  const install = ["-m", "pip", "install", "--quiet", buildWheel(consumer.folder), "pandas"];
  consumer.run([python, install], alone);
  const [, lines] = /```python\r?\n(.*?)```/s.exec(readFileSync(join(root, "README.md"), "utf8"));
  assert.match(consumer.run([python, ["-c", lines]], alone), /time +energy +volume_drift/);
});

test("the notebooks run from the installed wheel, outside the checkout", (t) => {
  const consumer = newConsumer(t);
  const python = virtualEnvironment(join(consumer.folder, "venv"));
  const alone = { PATH: dirname(python) };
  const wheel = `${buildWheel(consumer.folder)}[plot]`;
  consumer.run(
    [python, ["-m", "pip", "install", "--quiet", wheel, "nbclient", "ipykernel"]],
    alone,
  );
  consumer.run([python, ["-m", "stokes_lab", "course", "."]], alone);
  const notebooks = readdirSync(join(consumer.folder, "examples")).map(
    (file) => `examples/${file}`,
  );
  assert.equal(notebooks.length, 5);
  consumer.run([python, ["-m", "jupyter", "execute", ...notebooks]], alone);
});

test("beside Colab's old traitlets it imports and exits in silence, and refuses real units", (t) => {
  const consumer = newConsumer(t);
  const python = virtualEnvironment(join(consumer.folder, "venv"));
  const others = [
    "traitlets==5.7.1",
    "anywidget==0.9.0",
    "ipython==7.34.0",
    "pint",
    "unyt",
    "astropy",
  ];
  consumer.run([
    python,
    ["-m", "pip", "install", "--quiet", buildWheel(consumer.folder), ...others],
  ]);
  const code = `
import astropy.units, pint, unyt
from stokes_lab import Simulation, StokesError, StokesLab
sim = Simulation()
sim.step()
lab = StokesLab(sim)
for second in astropy.units.s, pint.Unit("s"), unyt.s:
    for call in sim.run, lambda end: Simulation(end_time=end), lambda x: sim.advect([x, x], 1):
        try:
            call(1.0 * second)
        except StokesError as error:
            print(error)`;
  const { stdout, stderr } = spawnSync(python, ["-c", code], { encoding: "utf8" });
  assert.deepEqual([stdout.match(/has units/g).length, stderr], [9, ""]);
});

const IN_PYODIDE = `
import pickle, sys
import numpy as np
from stokes_lab import Simulation, StokesError

assert sys.platform == "emscripten"
sim = Simulation(scenario)
sim.step()
sim = pickle.loads(pickle.dumps(sim))
energy = float(sim.run()["energy"][-1])
assert sim.timings().solving > 0
try:
    sim.update(dt=-1)
except StokesError as error:
    assert error.values["key"] == "dt"
else:
    raise AssertionError("a negative step was taken")
nodes = sim.state().drops[0].nodes
assert sim.velocity_at(np.tile(nodes, (500, 1, 1))).shape == (500, *nodes.shape)
energy
`;

test("the wheel steps in Pyodide", (t) => {
  const consumer = newConsumer(t);
  consumer.run(npm(["install", "pyodide@314"]));
  // Pyodide's own NumPy is on no registry, and PyPI has one only from 2.6.
  const platform = ["--python-version", "3.14", "--platform", "pyemscripten_2026_0_wasm32"];
  const download = [
    "-m",
    "pip",
    "download",
    "--quiet",
    "--no-deps",
    ...platform,
    "numpy>=2.6.0rc1",
  ];
  consumer.run([ensurePython(), download]);
  buildWheel(consumer.folder);
  const wheels = readdirSync(consumer.folder).filter((file) => file.endsWith(".whl"));
  consumer.write(
    "main.js",
    `import { resolve } from "node:path";
    import { loadPyodide } from "pyodide";
    const pyodide = await loadPyodide();
    const wheels = ${JSON.stringify(wheels)}.map((file) => resolve(file));
    await pyodide.loadPackage(wheels, { messageCallback() {} });
    pyodide.globals.set("scenario", ${JSON.stringify(JSON.stringify(scenario))});
    console.log(pyodide.runPython(${JSON.stringify(IN_PYODIDE)}));`,
  );
  assertEnergy(consumer.run([process.execPath, ["main.js"]]));
});
