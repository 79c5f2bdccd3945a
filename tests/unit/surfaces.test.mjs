// Three dimensions in JavaScript, and its files: "VTK File Formats" (legacy) and Wavefront OBJ.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Simulation } from "../../api/core.ts";
import { fieldsVtk, outlinesCsv, outlinesVtk, surfacesObj } from "../../api/writers.ts";

const drops = [
  { ellipsoid: { center: [-2, 0.2, 0], semiAxes: [1.2, 0.9, 1] }, nodes: 92 },
  { ellipsoid: { center: [2, 0, 0.3], semiAxes: [0.8, 1, 1.1] }, nodes: 162 },
];
const start = () => new Simulation({ preset: "sheared-drop", mesh: { h: 0.5 }, drops });

const rows = (lines) => lines.map((line) => line.split(" ").map(Number));

function after(text, keyword, count) {
  const lines = text.split("\n");
  const at = lines.findIndex((line) => line.startsWith(keyword));
  return rows(lines.slice(at + 1, at + 1 + (count ?? Number(lines[at].split(" ")[1]))));
}

/** Expected value: that of the two ellipsoids. It is positive only if the faces point outwards. */
function assertVolume(points, faces) {
  const cone = ([a, b, c]) =>
    a.reduce(
      (sum, x, i) => sum + x * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]),
      0,
    );
  const volume = faces.reduce((sum, face) => sum + cone(face.map((k) => points[k])) / 6, 0);
  assert.ok(Math.abs(volume - (4 / 3) * Math.PI * (1.08 + 0.88)) < 1e-12, `${volume}`);
}

test("the saved surfaces enclose the drops' volume", () => {
  const simulation = start();
  simulation.step();
  const state = simulation.state();
  assert.ok(state.drops[1].triangles instanceof Uint32Array);
  assert.equal(state.drops[1].centroid.length, 3);

  const obj = surfacesObj(state);
  const marked = (mark) => rows(obj.match(new RegExp(`(?<=^${mark} ).*`, "gm")));
  assertVolume([[], ...marked("v")], marked("f"));
  const vtk = outlinesVtk(state);
  assertVolume(
    after(vtk, "POINTS"),
    after(vtk, "CELLS").map((cell) => cell.slice(1)),
  );
  assert.deepEqual(new Set(after(vtk, "CELL_TYPES").flat()), new Set([5]));
  const [header, first] = outlinesCsv(state).split("\n");
  assert.equal(header, "drop,x,y,z,curvature");
  assert.equal(first, [1, ...state.drops[0].nodes.slice(0, 3), state.drops[0].curvature[0]].join());
});

test("the saved fields are those at the grid's corners, with x running fastest", () => {
  const simulation = start();
  const text = fieldsVtk(simulation);
  assert.match(text, /DIMENSIONS 17 9 9\nORIGIN -4 -2 -2\nSPACING 0.5 0.5 0.5\nPOINT_DATA 1377\n/);
  const [index, point] = [3 + 17 * (5 + 9 * 4), [-2.5, 0.5, 0]];
  assert.deepEqual(after(text, "VECTORS", 1377)[index], [...simulation.velocityAt(point)]);
  assert.deepEqual(after(text, "LOOKUP_TABLE", 1377)[index], [...simulation.pressureAt(point)]);
});

test("there is no mesh and no matrix to give", () => {
  const simulation = start();
  for (const method of ["mesh", "matrices"]) {
    assert.throws(() => simulation[method](), { code: "invalid-argument", message: /splines/ });
  }
});
