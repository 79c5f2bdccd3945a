import { isRevolved } from "../scenario/geometry.ts";
import { extentOf } from "./follow.ts";
import type { Frame } from "./frame.ts";
import { all, type Painter, polyline, type Trace } from "./painter.ts";
import type { Scene, SideScene } from "./scene.ts";

/** A line with an arrowhead where it comes nearest to `centre`, so that the heads stand in rows. */
function arrowed(line: Float64Array, [x, y]: Float64Array, size: number): Trace[] {
  let [nearest, least, length] = [0, Infinity, 0];
  for (let i = 2; i < line.length; i += 2) {
    // A little off the centre, or on a symmetric loop the head would jump from side to side.
    const distance =
      Math.hypot(line[i] - x, line[i + 1] - y) - 0.02 * (line[i] - x) - 0.01 * (y - line[i + 1]);
    if (distance < least) [nearest, least] = [i, distance];
    length += Math.hypot(line[i] - line[i - 2], line[i + 1] - line[i - 1]);
  }
  if (length < 8 * size) return [polyline(line)];
  const [before, after] = [nearest - 2, Math.min(nearest + 2, line.length - 2)];
  const angle = Math.atan2(line[after + 1] - line[before + 1], line[after] - line[before]);
  const barb = (turn: number): number[] => [
    line[nearest] - size * Math.cos(angle + turn),
    line[nearest + 1] - size * Math.sin(angle + turn),
  ];
  const head = [...barb(0.45), line[nearest], line[nearest + 1], ...barb(-0.45)];
  return [polyline(line), polyline(head)];
}

/** The lines fade as the flow dies away. */
export function paintStreamlines(
  painter: Painter,
  { palette, speed }: Scene,
  { fields, domain, drops, solved = drops }: SideScene,
  frame: Frame,
): void {
  if (!fields?.streamlines) return;
  const { lines, centre } = fields.streamlines;
  // They belong to the drops, and so glide with them.
  const [to, from] = [drops, solved].map((drops) => extentOf([{ domain, drops }]).middle);
  const alpha = Math.min(0.7, 3 * Math.sqrt(fields.fastest / speed.high));
  const traces = (isRevolved(domain) ? [1, -1] : [1]).flatMap((mirror) => {
    const place = (points: ArrayLike<number>): Float64Array =>
      frame.project(
        Array.from(points, (value, i) => (i % 2 ? 1 : mirror) * value + to[i % 2] - from[i % 2]),
      );
    return lines.flatMap((line) => arrowed(place(line), place(centre), 5 * painter.weight));
  });
  painter.path(all(traces), { stroke: palette.ink, width: 0.9, alpha });
}
