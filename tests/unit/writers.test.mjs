// The formats are those of "VTK File Formats" (legacy) and NIST's Matrix Market description.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Simulation } from "../../api/core.ts";
import { readOutlines } from "../../api/outline.ts";
import {
  fieldsVtk,
  matrixMarket,
  outlinesCsv,
  outlinesVtk,
  vectorMarket,
} from "../../api/writers.ts";

/** The `count` rows of numbers after the line that starts with `keyword`. */
function section(text, keyword, count) {
  const lines = text.split("\n").filter((line) => !line.startsWith("LOOKUP_TABLE"));
  const at = lines.findIndex((line) => line.startsWith(keyword));
  const rows = lines.slice(at + 1, at + 1 + (count ?? Number(lines[at].split(" ")[1])));
  return rows.map((line) => line.split(" ").map(Number));
}

test("outlines written as CSV read back exactly", () => {
  const state = new Simulation({ preset: "two-drops", mesh: { h: 0.125 } }).state();
  assert.deepEqual(
    readOutlines(outlinesCsv(state)).map((polygon) => polygon.flat()),
    state.drops.map(({ nodes }) => [...nodes]),
  );
});

test("the segments of a VTK outline add up to each drop's perimeter", () => {
  const state = new Simulation({ preset: "two-drops", mesh: { h: 0.125 } }).state();
  const text = outlinesVtk(state);
  const [points, cells] = [section(text, "POINTS"), section(text, "CELLS")];
  const owners = section(text, "SCALARS drop", cells.length).flat();
  for (const [d, { perimeter }] of state.drops.entries()) {
    const length = cells
      .filter((_, k) => owners[k] === d + 1)
      .reduce((sum, [, a, b]) => sum + Math.hypot(...points[a].map((x, i) => x - points[b][i])), 0);
    assert.ok(Math.abs(length - perimeter) < 1e-13);
  }
});

test("a VTK outline has each segment's coverage and tension, where the law has them", () => {
  for (const [preset, names] of [
    ["ellipse", []],
    ["soapy-bubble", ["coverage", "tension"]],
    ["vesicle", ["tension"]],
  ]) {
    const simulation = new Simulation({ preset });
    simulation.step();
    const state = simulation.state();
    const text = outlinesVtk(state);
    assert.deepEqual(text.match(/^(coverage|tension)(?= 1 )/gm) ?? [], names);
    for (const name of names) {
      const values = section(text, `${name} 1`, section(text, "CELLS").length).flat();
      assert.deepEqual(values, [...state.drops[0][name]]);
    }
  }
});

test("VTK fields hold plain shear at every point, and the Laplace jump in a resting drop", () => {
  const shear = fieldsVtk(
    new Simulation({ preset: "shear", mesh: { h: 0.25 }, surfaceTension: 0 }),
  );
  const [points, cells] = [section(shear, "POINTS"), section(shear, "CELLS")];
  assert.deepEqual([points.length, cells.length], [25 * 17, 2 * 12 * 8]);
  for (const [k, [u, v]] of section(shear, "VECTORS velocity", points.length).entries()) {
    assert.ok(Math.hypot(u - (points[k][1] - 1), v) < 1e-10, `at ${points[k]}`);
  }
  // A quadratic triangle lists its corners, and then the midpoints of sides 01, 12 and 20.
  for (const [, ...ids] of cells) {
    for (const side of [0, 1, 2]) {
      const [a, b, middle] = [side, (side + 1) % 3, side + 3].map((i) => points[ids[i]]);
      assert.deepEqual(
        middle,
        a.map((x, i) => (x + b[i]) / 2),
      );
    }
  }

  const resting = fieldsVtk(new Simulation({ preset: "static-drop", mesh: { h: 0.125 } }));
  // VTK's legacy reader skips every SCALARS block after the first, by default.
  assert.deepEqual(resting.split("CELL_DATA")[1].match(/^(SCALARS|FIELD) .*/gm), [
    "SCALARS pressure double 1",
    "FIELD FieldData 1",
  ]);
  const [pressure, inside] = ["SCALARS pressure", "inside 1 128 double"].map((start) =>
    section(resting, start, 128).flat(),
  );
  const jump = pressure[inside.indexOf(1)] - pressure[inside.indexOf(0)];
  assert.ok(Math.abs(jump - 5 / 0.25) < 0.05, `the jump is ${jump}`);
});

test("Matrix Market counts from one and passes over empty rows", () => {
  const matrix = {
    rows: 4,
    columns: 3,
    indptr: [0, 0, 2, 2, 3],
    indices: [0, 2, 1],
    data: [0.1, -2, 1e-20],
  };
  assert.equal(
    matrixMarket(matrix),
    "%%MatrixMarket matrix coordinate real general\n4 3 3\n2 1 0.1\n2 3 -2\n4 2 1e-20\n",
  );
  assert.equal(
    vectorMarket(Float64Array.of(1, 0.5)),
    "%%MatrixMarket matrix array real general\n2 1\n1\n0.5\n",
  );
});
