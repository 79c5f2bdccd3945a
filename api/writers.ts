// Results as files for other programs, shared by the page and the command line. Each number is the
// shortest that reads back exactly, and no text comes from a user.

import type { DropState, Matrices, Simulation, State } from "./core.ts";

function linesOf(...parts: (string | string[])[]): string {
  const texts = parts.filter((part) => part.length > 0);
  return `${texts.map((part) => (typeof part === "string" ? part : part.join("\n"))).join("\n")}\n`;
}

/** The items of a flat list, `width` at a time. */
function rowsOf(flat: ArrayLike<number>, width: number): number[][] {
  return Array.from({ length: flat.length / width }, (_, row) =>
    Array.from({ length: width }, (_, k) => flat[row * width + k]),
  );
}

/** VTK and OBJ want three components. */
function inSpace(flat: Float64Array, dimension = 2): string[] {
  const lines: string[] = [];
  for (let i = 0; i < flat.length; i += dimension) {
    lines.push(`${flat[i]} ${flat[i + 1]} ${dimension > 2 ? flat[i + 2] : 0}`);
  }
  return lines;
}

/** A row for each node. Drops count from 1. */
export function outlinesCsv({ drops }: State): string {
  const rows = drops.flatMap(({ nodes, curvature, centroid }, d) =>
    rowsOf(nodes, centroid.length).map((node, k) => [d + 1, ...node, curvature[k]].join()),
  );
  return linesOf(drops[0].triangles ? "drop,x,y,z,curvature" : "drop,x,y,curvature", rows);
}

/** The nodes of each triangle or segment, with the drop's own numbered from `first`. */
function cellsOf({ triangles, curvature: { length }, onAxis }: DropState, first: number): string[] {
  // From pole to pole there is no segment along the axis.
  const cells = triangles
    ? rowsOf(triangles, 3)
    : Array.from({ length: length - Number(onAxis) }, (_, k) => [k, (k + 1) % length]);
  return cells.map((cell) => cell.map((node) => first + node).join(" "));
}

/** The triangulated surfaces of a run in three dimensions, as one Wavefront object for each drop. */
export function surfacesObj({ time, drops }: State): string {
  let first = 1;
  const objects = drops.flatMap((drop, d) => {
    const faces = cellsOf(drop, first).map((face) => `f ${face}`);
    first += drop.curvature.length;
    return [`o drop${d + 1}`, ...inSpace(drop.nodes, 3).map((node) => `v ${node}`), ...faces];
  });
  return linesOf(`# stokes-lab, t = ${time}`, objects);
}

function vtkHeader(time: number, dataset: string): string[] {
  return ["# vtk DataFile Version 3.0", `stokes-lab, t = ${time}`, "ASCII", `DATASET ${dataset}`];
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
    ...vtkHeader(time, "UNSTRUCTURED_GRID"),
    `POINTS ${points.length} double`,
    points.join("\n"),
    `CELLS ${cells.length} ${cells.length * (corners + 1)}`,
    `${corners} ${cells.join(`\n${corners} `)}`,
    `CELL_TYPES ${cells.length}`,
    `${type}\n`.repeat(cells.length).trimEnd(),
  ];
}

function vtkScalars(name: string, values: ArrayLike<number>): string[] {
  return [`SCALARS ${name} double 1`, "LOOKUP_TABLE default", ...Array.from(values, String)];
}

/** Each segment's coverage and tension, where the law has them. */
function segmentFields(drops: DropState[], cells: number): string[] {
  const names = (["coverage", "tension"] as const).filter((name) => drops[0][name]);
  const arrays = names.flatMap((name) => [
    `${name} 1 ${cells} double`,
    ...drops.flatMap((drop) => Array.from(drop[name] ?? [], String)),
  ]);
  return names.length ? [`FIELD FieldData ${names.length}`, ...arrays] : [];
}

/** The interfaces as segments or triangles, with the curvature at each node and the drop of each cell. */
export function outlinesVtk({ time, drops }: State): string {
  const points = drops.flatMap(({ nodes, centroid }) => inSpace(nodes, centroid.length));
  const cells: string[] = [];
  const owners: number[] = [];
  let first = 0;
  for (const [d, drop] of drops.entries()) {
    for (const cell of cellsOf(drop, first)) {
      cells.push(cell);
      owners.push(d + 1);
    }
    first += drop.curvature.length;
  }
  return linesOf(
    drops[0].triangles ? vtkGrid(time, points, cells, 3, 5) : vtkGrid(time, points, cells, 2, 3),
    `POINT_DATA ${points.length}`,
    vtkScalars(
      "curvature",
      drops.flatMap(({ curvature }) => [...curvature]),
    ),
    `CELL_DATA ${cells.length}`,
    vtkScalars("drop", owners),
    segmentFields(drops, cells.length),
  );
}

/** In three dimensions: the fields at the corners of the grid's cells. */
function gridVtk(simulation: Simulation, sides: [number, number][], h: number): string {
  const axes = sides.map(([low, high]) => {
    const cells = Math.round((high - low) / h);
    return Array.from({ length: cells + 1 }, (_, k) => low + ((high - low) * k) / cells);
  });
  const [xs, ys, zs] = axes;
  const points = Float64Array.from(
    zs.flatMap((z) => ys.flatMap((y) => xs.flatMap((x) => [x, y, z]))),
  );
  return linesOf(
    vtkHeader(simulation.state().time, "STRUCTURED_POINTS"),
    `DIMENSIONS ${axes.map(({ length }) => length).join(" ")}`,
    `ORIGIN ${xs[0]} ${ys[0]} ${zs[0]}`,
    `SPACING ${sides.map(([low, high], k) => (high - low) / (axes[k].length - 1)).join(" ")}`,
    `POINT_DATA ${points.length / 3}`,
    "VECTORS velocity double",
    inSpace(simulation.velocityAt(points), 3),
    vtkScalars("pressure", simulation.pressureAt(points)),
  );
}

/**
 * The bulk mesh as quadratic triangles, which carry the velocity exactly. The pressure jumps between
 * triangles, so each gets the value at its centroid.
 */
export function fieldsVtk(simulation: Simulation): string {
  const { domain, mesh } = simulation.scenario();
  if (domain.z) return gridVtk(simulation, [domain.x, domain.y, domain.z], mesh.h);
  const { vertices, triangles, inside } = simulation.mesh();
  const places = Array.from(vertices);
  const midpoints = new Map<number, number>();
  const midpoint = (a: number, b: number): number => {
    const edge = Math.min(a, b) * vertices.length + Math.max(a, b);
    const known = midpoints.get(edge);
    if (known !== undefined) return known;
    midpoints.set(edge, places.length / 2);
    places.push((places[2 * a] + places[2 * b]) / 2, (places[2 * a + 1] + places[2 * b + 1]) / 2);
    return places.length / 2 - 1;
  };
  const centroids: number[] = [];
  const cells = Array.from(inside, (_, t) => {
    const [a, b, c] = [triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]];
    for (const i of [0, 1]) {
      centroids.push((places[2 * a + i] + places[2 * b + i] + places[2 * c + i]) / 3);
    }
    return `${a} ${b} ${c} ${midpoint(a, b)} ${midpoint(b, c)} ${midpoint(c, a)}`;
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
