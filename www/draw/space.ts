// The drawing of a moment in three dimensions: plates, shaded surfaces, and the plane drawing in a slice.

import { clamp } from "../base/numbers.ts";
import { BOX_TURN } from "../scenario/geometry.ts";
import { mainOf, toPoints } from "../scenario/scenarios.ts";
import { Camera, dot, skewed, type Vector } from "./camera.ts";
import { clip, type Facet, facetsOf, paintFacets, type Room, sectionsOf, wrap } from "./facets.ts";
import { paintFlat, shearOf } from "./flat.ts";
import { Frame } from "./frame.ts";
import { paintMark } from "./layers.ts";
import type { Outline } from "./mirror.ts";
import { all, type Painter, polyline, type Trace } from "./painter.ts";
import type { Scene, SideScene } from "./scene.ts";

/** How strongly the slice shows through the half of a drop that is in front of it. */
const GLASS = 0.45;
/** The corners of the unit square, in order. */
const ROUND = toPoints(Float64Array.of(0, 0, 1, 0, 1, 1, 0, 1));

/** The bottom plate, or with `top` 1 the top one. Chevrons show how it slides, unless arrows do. */
function paintPlate(painter: Painter, camera: Camera, room: Room, top: number, scene: Scene): void {
  const [{ wall, muted }, { domain, fields }] = [scene.palette, mainOf(scene.sides)];
  const at = (u: number, w: number): Vector =>
    [u, top, w].map((share, axis) => room[axis][0] + share * (room[axis][1] - room[axis][0]));
  const rim = polyline(camera.project(ROUND.map(([u, w]) => at(u, w))), true);
  painter.path(rim, { fill: wall, alpha: 0.2 });
  painter.path(rim, { stroke: wall, width: 1.5 });
  const way = Math.sign(shearOf(domain)) * (top ? 0.02 : -0.02);
  for (const u of way && !fields?.arrows ? [0.2, 0.4, 0.6, 0.8] : []) {
    const chevron = camera.project([at(u - way, 0.65), at(u + way, 0.78), at(u - way, 0.91)]);
    painter.path(polyline(chevron), { stroke: muted, width: 1.6, alpha: 0.8 });
  }
}

/** The lines of the uniform grid, in the plane of x and y. */
function gridOf({ domain: { x, y }, cell = 1 }: SideScene, frame: Frame): Trace {
  const lines = [x, y].flatMap(([low, high], axis) => {
    const count = Math.round((high - low) / cell);
    const levels = Array.from({ length: count }, (_, k) => low + (k * (high - low)) / count);
    return levels.map((at) => (axis ? [x[0], at, x[1], at] : [at, y[0], at, y[1]]));
  });
  return all(lines.map((line) => polyline(frame.project(line))));
}

/** The z of the slice. */
function depthOf([{ centroid }]: Outline[], room: Room): number {
  return wrap(centroid?.[2] ?? 0, room[2]);
}

/** A side as the plane drawing takes it. The plates' motion and the marks are drawn in space. */
function sectioned(side: SideScene, room: Room, z: number): SideScene {
  const { domain, drops, solved = drops, start, loss, companion } = side;
  return {
    ...side,
    domain: { ...domain, walls: "no-slip" },
    drops: sectionsOf(drops, room, z),
    solved: side.fields?.pressure && sectionsOf(solved, room, z),
    start: sectionsOf(start, room, depthOf(start, room)),
    loss: loss && { ...loss, ghosts: sectionsOf(loss.ghosts, room, z) },
    companion: companion && { ...companion, drops: sectionsOf(companion.drops, room, z) },
    marks: [],
  };
}

/** The periodic box has no true sides, so a view that follows the drops takes them along. */
function roomOf({ domain, window, drops }: SideScene): Room {
  const room = [domain.x, domain.y, domain.z] as Room;
  if (!window) return room;
  const [x, , z] = room.map(([low, high]) => (high - low) / 2);
  const [u, w] = [window.middle[0], drops[0].centroid?.[2] ?? 0];
  return [[u - x, u + x], domain.y, [w - z, w + z]];
}

/** Draws the surfaces of the last of `sides`, and in the slice all their sections and its fields. */
export function paintSpace(painter: Painter, scene: Scene, sides: SideScene[], frame: Frame): void {
  const { palette, layers } = scene;
  const side = sides[sides.length - 1];
  const { domain, drops, look, fields, window } = side;
  const { scale } = frame;
  const room = roomOf(side);
  const target = room.map(([low, high], axis) => window?.middle[axis] ?? (low + high) / 2);
  const angles = scene.turn.map((angle, i) => angle + BOX_TURN[i]);
  // The frame fits the box as it is first seen. Turned, it may have to stand further off.
  const sizes = room.map(([low, high]) => high - low);
  const { right, up } = new Camera(angles, target, [0, 0], 1);
  const [wide, high] = [right, up].map((way) => dot(way.map(Math.abs), sizes));
  const fit = Math.min((frame.space.width - 4) / wide, (frame.space.height - 4) / high);
  const middle = [...frame.project(target.slice(0, 2))];
  const camera = new Camera(angles, target, middle, window ? scale : Math.min(scale, fit));
  const z = depthOf(drops, room);

  const facets = drops.flatMap((drop) => facetsOf(drop, room, camera.out));
  const half = (sign: number): Facet[] =>
    facets
      .map(({ corners, normal }) => ({ corners: clip(corners, 2, z, sign), normal }))
      .filter(({ corners }) => corners.length > 2);
  const [far, near] = (camera.out[2] < 0 ? [1, -1] : [-1, 1]).map(half);
  // The edges of tiny triangles would only darken the surface.
  const [a, b] = facets[0]?.corners ?? [target, target];
  const edge = (scale * Math.hypot(...a.map((value, c) => value - b[c]))) / painter.weight;
  const edges = layers.includes("nodes") ? clamp(edge / 7, 0.4, 1) : 0;

  const sections = sides.map((own) => sectioned(own, [domain.x, room[1], room[2]], z));
  const flat: Scene = {
    ...scene,
    layers: layers.filter((name) => name !== "nodes"),
    palette: { ...palette, fluid: "", wall: "" },
  };
  // Seen at a slant, more of the slice is in view than from the front.
  const whole = new Frame(domain, frame.box, undefined, 0);
  const slice = (xs: number[]): Trace =>
    polyline(camera.project(ROUND.map(([i, j]) => [xs[i], room[1][j], z])), true);
  // The fields are sampled in the scenario's own box, and the room may reach into the next.
  const paintSlice = (opacity: number): void => {
    for (const period of [-1, 0, 1]) {
      const shift = period * (domain.x[1] - domain.x[0]);
      const [from, to] = domain.x.map((x) => clamp(x + shift, ...room[0]));
      if (scale * (to - from) < 0.5) continue;
      const skew = skewed(painter, camera.onto(z, shift, scale), opacity);
      painter.clipped(slice([from, to]), () => {
        paintFlat(skew, flat, sections, whole);
        const grid = { stroke: palette.muted, width: 0.5, alpha: 0.4 };
        if (layers.includes("mesh")) skew.path(gridOf(side, whole), grid);
      });
    }
  };
  const posts = ROUND.map(([i, k]) =>
    polyline(camera.project(room[1].map((y) => [room[0][i], y, room[2][k]]))),
  );
  const farPlate = Number(camera.out[1] < 0);

  paintPlate(painter, camera, room, farPlate, scene);
  painter.path(all(posts), { stroke: palette.wall, dash: [3, 4] });
  painter.path(slice(room[0]), { fill: palette.fluid, stroke: palette.wall, alpha: 0.6 });
  paintFacets(painter, camera, far, look.color, palette, edges);
  paintSlice(1);
  if (fields?.pressure || fields?.speed) {
    // A colour map is for looking inside, so the near half is only a cage.
    const cage = near.map(({ corners }) => polyline(camera.project(corners), true));
    if (edges) painter.path(all(cage), { stroke: look.color, width: 0.5, alpha: 0.45 * edges });
  } else {
    paintFacets(painter, camera, near, look.color, palette, edges);
    paintSlice(GLASS);
  }
  paintPlate(painter, camera, room, 1 - farPlate, scene);
  for (const { at, z: depth = z, label, color } of sides.flatMap(({ marks }) => marks)) {
    const place = camera.project([[wrap(at[0], room[0]), at[1], wrap(depth, room[2])]]);
    paintMark(painter, Float64Array.from(place), frame.seen, label, color, palette.paper);
  }
}
