// Legends as data, so that the page and the exported figure show the same ones.

import { t } from "../base/labels.ts";
import { formatNumber, niceBelow } from "../base/numbers.ts";
import { isSpatial } from "../scenario/geometry.ts";
import type { ColorScale } from "./colormap.ts";
import { ARROW_REACH, arrow, COMB_REACH, dots } from "./layers.ts";
import { MAGNIFICATION } from "./loss.ts";
import { type Box, hatching, type Painter, polyline, rectangle, type Style } from "./painter.ts";
import { along, channels, type Look } from "./palette.ts";
import { GHOST_DASH, type Scene, START_DASH } from "./scene.ts";

export interface Key {
  /** Text before the glyph. */
  lead?: string;
  label: string;
  /** A number that changes as the run goes on. */
  value?: string;
  width: number;
  /** Paints the glyph, from `x` and centred on `y`. */
  glyph(painter: Painter, x: number, y: number): void;
}

function strokeKey(label: string, style: Style, width = 22): Key {
  return { label, width, glyph: (p, x, y) => p.path(polyline([x, y, x + width, y]), style) };
}

export function lineKey(label: string, { color, dash }: Look, width = 2.2): Key {
  return strokeKey(label, { stroke: color, width, dash }, 17);
}

export function patchKey(label: string, fill: string, alpha: number): Key {
  const glyph: Key["glyph"] = (painter, x, y) =>
    painter.path(rectangle({ x, y: y - 5, width: 12, height: 10 }), { fill, alpha });
  return { label, width: 12, glyph };
}

function dotKey(label: string, fill: string, radius: number): Key {
  return { label, width: 8, glyph: (p, x, y) => p.path(dots([x + 4, y], radius), { fill }) };
}

function colorKey(name: string, { colors, low, high }: ColorScale): Key {
  const map = colors.map(channels);
  const glyph: Key["glyph"] = (painter, x, y) => {
    for (let i = 0; i < 24; i++) {
      const box = { x: x + 3 * i, y: y - 5, width: i < 23 ? 4 : 3, height: 10 };
      painter.path(rectangle(box), { fill: `rgb(${along(map, i / 23)})` });
    }
  };
  return { lead: `${name} ${formatNumber(low)}`, label: formatNumber(high), width: 72, glyph };
}

/** A key for each layer on show. Lengths are to the scale of a domain drawn in `box`. */
export function sceneKeys(scene: Scene, box: Box): Key[] {
  const { palette, layers, sides } = scene;
  const { fields, look } = sides[sides.length - 1];
  const keys: Key[] = [];
  if (fields?.arrows) {
    const speed = niceBelow(scene.speed.high);
    const length = (((ARROW_REACH * box.width) / fields.arrows.columns) * speed) / scene.speed.high;
    const glyph: Key["glyph"] = (painter, x, y) =>
      painter.path((pen) => arrow(pen, x + length / 2, y, length, 0), {
        stroke: palette.ink,
        width: 1.2,
      });
    keys.push({
      label: t("velocity {size}", { size: formatNumber(speed) }),
      width: Math.ceil(length) + 1,
      glyph,
    });
  }
  if (fields?.streamlines)
    keys.push(strokeKey(t("streamlines, seen from the drop"), { stroke: palette.ink, alpha: 0.7 }));
  if (fields?.pressure) keys.push(colorKey(t("pressure"), scene.pressure));
  if (fields?.speed) keys.push(colorKey(t("speed"), scene.speed));
  if (layers.includes("nodes") && !isSpatial(sides[0].domain))
    keys.push(dotKey(t("nodes"), sides.length > 1 ? palette.muted : look.color, 2.6));
  if (layers.includes("start"))
    keys.push(strokeKey(t("start"), { stroke: palette.muted, dash: START_DASH }));
  const leaking = sides.find((side) => side.loss);
  if (leaking) {
    const { color } = leaking.look;
    const glyph: Key["glyph"] = (painter, x, y) =>
      painter.path(hatching({ x, y: y - 5, width: 14, height: 10 }, 4), { stroke: color });
    keys.push(
      leaking.loss?.shrunk
        ? { label: t("what leaked"), width: 14, glyph }
        : strokeKey(t("size with no leak"), { stroke: color, width: 1.4, dash: GHOST_DASH }),
    );
  }
  if (layers.includes("swept")) {
    const label = t("Q: each step’s moves, enlarged {times} times", { times: MAGNIFICATION });
    keys.push(strokeKey(label, { stroke: look.color }, 14));
  }
  if (layers.includes("tracers")) keys.push(dotKey(t("tracers"), palette.good, 1.8));
  if (layers.includes("mesh")) {
    keys.push(strokeKey(t("mesh"), { stroke: palette.muted, width: 0.7 }, 14));
    const cut = sides.some((side) =>
      side.fields?.mesh?.inside.some((share) => share > 0 && share < 1),
    );
    if (cut) keys.push(patchKey(t("cut cells"), palette.violet, 0.35));
  }
  if (layers.includes("curvature")) {
    const size = niceBelow(scene.curvature);
    const length = (COMB_REACH * Math.min(box.width, box.height) * size) / scene.curvature;
    keys.push(
      strokeKey(
        t("curvature {size}", { size: formatNumber(size) }),
        { stroke: palette.violet },
        Math.ceil(length),
      ),
    );
  }
  return keys;
}
