// One drawing of a scene, whatever its geometry, on the page or in a saved picture.

import { isSpatial } from "../scenario/geometry.ts";
import { mainOf } from "../scenario/scenarios.ts";
import { paintFlat } from "./flat.ts";
import { Frame } from "./frame.ts";
import type { Box, Painter } from "./painter.ts";
import { hasSolid, type Scene, type SideScene } from "./scene.ts";
import { paintSolid } from "./solid.ts";
import { paintSpace } from "./space.ts";

/** Draws `sides` in one box, with the fields of the last, and returns where the domain lies. */
export function paintDrawing(painter: Painter, scene: Scene, sides: SideScene[], room: Box): Frame {
  const last = mainOf(sides);
  const solid = hasSolid(scene, last);
  const space = solid ? { ...room, width: room.width / 2 } : room;
  const frame = new Frame(last.domain, space, last.window);
  (isSpatial(last.domain) ? paintSpace : paintFlat)(painter, scene, sides, frame);
  if (solid) paintSolid(painter, scene, last, { ...space, x: room.x + space.width });
  return frame;
}
