// What a drawing of the fluid at one moment shows.

import { type Domain, isRevolved, unfoldedBox } from "../scenario/geometry.ts";
import { mainOf } from "../scenario/scenarios.ts";
import type { LayerName } from "../scenario/view.ts";
import type { Fields } from "../solver/protocol.ts";
import type { ColorScale } from "./colormap.ts";
import type { Extent } from "./follow.ts";
import type { Loss } from "./loss.ts";
import type { Outline } from "./mirror.ts";
import type { Look, Palette } from "./palette.ts";
import type { Tint } from "./tint.ts";

/** Outlines are the solver's: for a drop of revolution, one side of the axis. */
export interface SideScene {
  domain: Domain;
  /** The side of a mesh cell. */
  cell?: number;
  /** Whether the nodes go with the interface's material, as a membrane's do. The first is then marked. */
  material?: boolean;
  look: Look;
  drops: Outline[];
  /** Those that the fields belong to, if `drops` are still gliding towards them. */
  solved?: Outline[];
  start: Outline[];
  /** What the view shows of the box, if it follows the drops. */
  window?: Extent;
  loss?: Loss;
  /** The run at another resolution, from which its error was estimated, and how many times as fine that is. */
  companion?: { drops: Outline[]; factor: number };
  /** For each step, the polygons of its moves. The last is the step on show. */
  swept?: Float64Array[][];
  fields: Fields | undefined;
  marks: { at: [number, number]; z?: number; label?: string; color: string }[];
}

/** The scales are common to both sides, so that they can be compared by eye. */
export interface Scene {
  sides: SideScene[];
  layers: LayerName[];
  /** Whether the sides share one drawing. */
  overlay: boolean;
  /** Whether the next frame follows at once. */
  playing: boolean;
  palette: Palette;
  speed: ColorScale;
  pressure: ColorScale;
  tint?: Tint;
  /** The largest size of curvature. */
  curvature: number;
  /** Radians by which the reader has turned a solid or a box: about the vertical, and towards them. */
  turn: number[];
}

export const START_DASH = [2, 3];

export const COMPANION_DASH = [6, 3, 1, 3];

export const GHOST_DASH = [5, 4];

/** The sides that each drawing shows. */
export function drawingsOf({ sides, overlay }: Scene): number[][] {
  return sides.length === 1 ? [[0]] : overlay ? [[0, 1]] : [[0], [1]];
}

export function hasSolid({ layers }: Scene, { domain }: SideScene): boolean {
  return layers.includes("solid") && isRevolved(domain);
}

/** The width of one side's drawing over its height. A solid stands beside its section. */
export function aspectOf(scene: Scene): number {
  const main = mainOf(scene.sides);
  const { x, y } = unfoldedBox(main.domain);
  return ((hasSolid(scene, main) ? 2 : 1) * (x[1] - x[0])) / (y[1] - y[0]);
}
