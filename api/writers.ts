// Results as files for other programs, shared by the page and the command line. Each number is the
// shortest that reads back exactly, and no text comes from a user.

import type { Matrices, Simulation, State } from "./core.ts";

function linesOf(...parts: (string | string[])[]): string {
  return `${parts.flat().join("\n")}\n`;
}

/** VTK wants three components. */
function inSpace(pairs: Float64Array): string[] {
  return Array.from(
    { length: pairs.length / 2 },
    (_, k) => `${pairs[2 * k]} ${pairs[2 * k + 1]} 0`,
  );
}

/** A row for each node. Drops count from 1. */
export function outlinesCsv({ drops }: State): string {
  const rows = drops.flatMap(({ nodes, curvature }, d) =>
    Array.from(curvature, (bend, k) => [d + 1, nodes[2 * k], nodes[2 * k + 1], bend].join()),
  );
  return linesOf("drop,x,y,curvature", rows);
}

/** The start of a legacy VTK file, whose `cells` all have `corners` points and the VTK `type`. */
function vtkGrid(
  time: number,
  points: string[],
  cells: string[],
  corners: number,
  type: number,
): string[] {
  return [
    "# vtk DataFile Version 3.0",
    `stokes-lab, t = ${time}`,
    "ASCII",
    "DATASET UNSTRUCTURED_GRID",
    `POINTS ${points.length} double`,
    ...points,
    `CELLS ${cells.length} ${cells.length * (corners + 1)}`,
    ...cells.map((cell) => `${corners} ${cell}`),
    `CELL_TYPES ${cells.length}`,
    ...cells.map(() => `${type}`),
  ];
}

function vtkScalars(name: string, values: ArrayLike<number>): string[] {
  return [`SCALARS ${name} double 1`, "LOOKUP_TABLE default", ...Array.from(values, String)];
}

/** The interfaces as line segments, with the curvature at each node and the drop of each segment. */
export function outlinesVtk({ time, drops }: State): string {
  const points = drops.flatMap(({ nodes }) => inSpace(nodes));
  const segments: string[] = [];
  const owners: number[] = [];
  let first = 0;
  for (const [d, drop] of drops.entries()) {
    const count = drop.curvature.length;
    // From pole to pole there is no segment along the axis.
    for (let k = 0; k < count - Number(drop.onAxis); k++) {
      segments.push(`${first + k} ${first + ((k + 1) % count)}`);
      owners.push(d + 1);
    }
    first += count;
  }
  return linesOf(
    vtkGrid(time, points, segments, 2, 3),
    `POINT_DATA ${points.length}`,
    vtkScalars(
      "curvature",
      drops.flatMap(({ curvature }) => [...curvature]),
    ),
    `CELL_DATA ${segments.length}`,
    vtkScalars("drop", owners),
  );
}

/**
 * The bulk mesh as quadratic triangles, which carry the velocity exactly. The pressure jumps between
 * triangles, so each gets the value at its centroid.
 */
export function fieldsVtk(simulation: Simulation): string {
  const { vertices, triangles, inside } = simulation.mesh();
  const places = Array.from(vertices);
  const midpoints = new Map<number, number>();
  const midpoint = (a: number, b: number): number => {
    const edge = Math.min(a, b) * vertices.length + Math.max(a, b);
    if (!midpoints.has(edge)) {
      midpoints.set(edge, places.length / 2);
      for (const axis of [0, 1]) places.push((places[2 * a + axis] + places[2 * b + axis]) / 2);
    }
    return midpoints.get(edge) as number;
  };
  const centroids: number[] = [];
  const cells = Array.from(inside, (_, t) => {
    const [a, b, c] = triangles.subarray(3 * t);
    for (const i of [0, 1]) {
      centroids.push((places[2 * a + i] + places[2 * b + i] + places[2 * c + i]) / 3);
    }
    return [a, b, c, midpoint(a, b), midpoint(b, c), midpoint(c, a)].join(" ");
  });
  const points = Float64Array.from(places);
  return linesOf(
    vtkGrid(simulation.state().time, inSpace(points), cells, 6, 22),
    `POINT_DATA ${points.length / 2}`,
    "VECTORS velocity double",
    inSpace(simulation.velocityAt(points)),
    `CELL_DATA ${cells.length}`,
    vtkScalars("pressure", simulation.pressureAt(centroids)),
    // VTK's own reader takes only the first SCALARS unless it is told otherwise, but every FIELD.
    "FIELD FieldData 1",
    `inside 1 ${inside.length} double`,
    Array.from(inside, String),
  );
}

export function matrixMarket({ rows, columns, indptr, indices, data }: Matrices["stokes"]): string {
  let row = 0;
  const entries = Array.from(data, (value, k) => {
    while (indptr[row] <= k) row++;
    return `${row} ${indices[k] + 1} ${value}`;
  });
  const banner = "%%MatrixMarket matrix coordinate real general";
  return linesOf(banner, `${rows} ${columns} ${data.length}`, entries);
}

export function vectorMarket(values: Float64Array): string {
  const banner = "%%MatrixMarket matrix array real general";
  return linesOf(banner, `${values.length} 1`, Array.from(values, String));
}

/** What each column of the matrices stands for, and where. */
export function unknownsCsv({ kind, at }: Matrices["unknowns"]): string {
  return linesOf(
    "kind,x,y",
    kind.map((name, k) => [name, at[2 * k], at[2 * k + 1]].join()),
  );
}
