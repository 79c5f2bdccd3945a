import type { MeshState } from "../../api/core.ts";
import {
  type Domain,
  inHole,
  isRevolved,
  isSpatial,
  join,
  unfoldedBox,
} from "../scenario/geometry.ts";
import { pressureJump, speeds, topSpeed } from "./gauges.ts";
import type { Fields, Grid, Wanted } from "./protocol.ts";
import type { PlaneFlow } from "./slice.ts";
import { streamlines } from "./streamlines.ts";

/** Samples of a colour map along the domain's longer side. */
const MAP_SAMPLES = 96;

/** The centres of a grid with `count` cells along the domain's longer side. */
export function gridPoints({ x, y }: Domain, count: number): Grid {
  const [width, height] = [x[1] - x[0], y[1] - y[0]];
  const spacing = Math.max(width, height) / count;
  const columns = Math.max(1, Math.round(width / spacing));
  const rows = Math.max(1, Math.round(height / spacing));
  const values = new Float64Array(2 * columns * rows);
  for (let k = 0; k < columns * rows; k++) {
    values[2 * k] = x[0] + (((k % columns) + 0.5) * width) / columns;
    values[2 * k + 1] = y[1] - ((Math.floor(k / columns) + 0.5) * height) / rows;
  }
  return { columns, rows, values };
}

/** The points, followed by their mirror images. */
export function withImages(points: Float64Array): Float64Array {
  return join(
    points,
    points.map((value, i) => (i % 2 ? value : -value)),
  );
}

function unfoldMesh(mesh: MeshState): MeshState {
  const { vertices, triangles, inside } = mesh;
  const count = triangles.length;
  const both = new Uint32Array(2 * count);
  both.set(triangles);
  // Each image is listed the other way round, to stay anticlockwise.
  for (let i = 0; i < count; i++)
    both[count + i] = triangles[i + 2 - 2 * (i % 3)] + vertices.length / 2;
  return { ...mesh, vertices: withImages(vertices), triangles: both, inside: join(inside, inside) };
}

/** Asks the solver for what the layers draw, over the whole section if the drops are revolved. */
export function sampleFields(simulation: PlaneFlow, domain: Domain, wanted: Wanted): Fields {
  const [box, revolved] = [unfoldedBox(domain), isRevolved(domain)];
  /** Turns round each x component that belongs to a point left of the axis. */
  const fold = (values: Float64Array, points = values): Float64Array =>
    revolved ? values.map((value, i) => (i % 2 === 0 && points[i] < 0 ? -value : value)) : values;
  const scaled = wanted.arrows || wanted.speed || wanted.streamlines;
  const fields: Fields = { fastest: scaled ? topSpeed(simulation) : 0 };
  if (wanted.arrows) {
    const grid = gridPoints(box, wanted.arrows);
    const values = fold(simulation.velocityAt(fold(grid.values)), grid.values);
    fields.arrows = { ...grid, values };
  }
  if (wanted.speed) {
    const grid = gridPoints(box, MAP_SAMPLES);
    fields.speed = { ...grid, values: speeds(simulation.velocityAt(fold(grid.values))) };
  }
  if (wanted.streamlines) fields.streamlines = streamlines(simulation, domain);
  if (wanted.pressure) {
    const { values: points, ...size } = gridPoints(box, MAP_SAMPLES);
    // The solver's zero in the hole is no pressure, and must not stretch the colour scale.
    const values = simulation
      .pressureAt(fold(points))
      .map((value, k) => (inHole(domain, points[2 * k], points[2 * k + 1]) ? Number.NaN : value));
    fields.pressure = { ...size, values };
    fields.jump = pressureJump(simulation);
  }
  // In three dimensions it is a plain grid, which the drawing knows.
  if (wanted.mesh && !isSpatial(domain))
    fields.mesh = revolved ? unfoldMesh(simulation.mesh()) : simulation.mesh();
  return fields;
}
