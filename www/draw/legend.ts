// Legends as data, so that the page and the exported figure show the same ones.

import { t } from "../base/labels.ts";
import { formatNumber, niceBelow } from "../base/numbers.ts";
import { isSpatial } from "../scenario/geometry.ts";
import type { Fields } from "../solver/protocol.ts";
import type { ColorScale } from "./colormap.ts";
import { ARROW_REACH, arrow, COMB_REACH } from "./layers.ts";
import { MAGNIFICATION } from "./loss.ts";
import {
  type Box,
  dots,
  type Painter,
  polyline,
  rectangle,
  type Style,
  type Trace,
} from "./painter.ts";
import { along, channels, type Look } from "./palette.ts";
import { COMPANION_DASH, GHOST_DASH, type Scene, START_DASH } from "./scene.ts";
import { TINTS } from "./tint.ts";

export interface Key {
  /** Text before the glyph. */
  lead?: string;
  label: string;
  /** A number that changes as the run goes on. */
  value?: string;
  /** For the other side, or another curve of the same run. They stay together with this one. */
  others?: Key[];
  width: number;
  /** Paints the glyph, from `x` and centred on `y`. */
  glyph(painter: Painter, x: number, y: number): void;
}

/** Its glyph is `shape`, in a box that is 10 high. */
function shapeKey(label: string, width: number, style: Style, shape: (box: Box) => Trace): Key {
  const glyph: Key["glyph"] = (painter, x, y) =>
    painter.path(shape({ x, y: y - 5, width, height: 10 }), style);
  return { label, width, glyph };
}

function strokeKey(label: string, style: Style, width = 22): Key {
  return shapeKey(label, width, style, ({ x, y }) => polyline([x, y + 5, x + width, y + 5]));
}

/** Long enough for a whole period of its dashes. */
export function lineKey(label: string, { color, dash }: Look, width = 2.2): Key {
  const period = dash.reduce((sum, piece) => sum + piece, dash[0] ?? 0);
  return strokeKey(label, { stroke: color, width, dash }, Math.max(16, period));
}

export function dotKey(label: string, style: Style, radius: number): Key {
  return shapeKey(label, 2 * radius + 2, style, ({ x, y }) =>
    dots([x + radius + 1, y + 5], radius),
  );
}

function colorKey(name: string, { colors, low, high }: ColorScale): Key {
  const map = colors.map(channels);
  const glyph: Key["glyph"] = (painter, x, y) => {
    for (let i = 0; i < 24; i++) {
      const box = { x: x + 3 * i, y: y - 5, width: i < 23 ? 4 : 3, height: 10 };
      painter.path(rectangle(box), { fill: `rgb(${along(map, i / 23)})` });
    }
  };
  // Enough digits to tell the two ends apart.
  const digits = high - low < 0.01 * Math.abs(high) ? 4 : 3;
  const [from, to] = [low, high].map((end) => formatNumber(end, digits));
  return { lead: `${name} ${from}`, label: to, width: 72, glyph };
}

/** A key for each layer on show, and the gauges. Lengths are to the scale of a domain drawn in `box`. */
export function sceneKeys(scene: Scene, box: Box): Key[] {
  const { palette, layers, sides } = scene;
  const { fields, look, domain } = sides[sides.length - 1];
  const { ink, muted, violet } = palette;
  const [speed, bend] = [scene.speed.high, scene.curvature].map(niceBelow);
  const reach =
    (((ARROW_REACH * box.width) / (fields?.arrows?.columns ?? 1)) * speed) / scene.speed.high;
  const tooth = (COMB_REACH * Math.min(box.width, box.height) * bend) / scene.curvature;
  const { loss, look: leaking } = sides.find((side) => side.loss) ?? sides[0];
  const cut = sides.some((side) => side.fields?.mesh?.inside.some((part) => part > 0 && part < 1));
  const nodes = layers.includes("nodes") && !isSpatial(domain);
  const factors = new Set(sides.flatMap((side) => side.companion?.factor ?? []));
  const companion = [...factors]
    .map((factor) => (factor < 1 ? t("twice as coarse") : t("twice as fine")))
    .join(" / ");
  const moves = t("V(d): each step’s moves, enlarged {times} times", { times: MAGNIFICATION });
  const velocity = t("velocity {size}", { size: formatNumber(speed) });
  const pointer = ({ x, y }: Box): Trace => arrow(x + reach / 2, y + 5, reach, 0);
  return [
    fields?.arrows && shapeKey(velocity, reach + 1, { stroke: ink, width: 1.2 }, pointer),
    fields?.streamlines &&
      strokeKey(t("streamlines, seen from the drop"), { stroke: ink, alpha: 0.7 }),
    scene.tint && colorKey(TINTS[scene.tint.name], scene.tint),
    sides.some((side) => side.material) &&
      dotKey(t("one point of the membrane"), { stroke: ink, width: 2 }, 4),
    fields?.pressure && colorKey(t("pressure"), scene.pressure),
    fields?.speed && colorKey(t("speed"), scene.speed),
    nodes && dotKey(t("nodes"), { fill: sides.length > 1 ? muted : look.color }, 2.6),
    layers.includes("start") && strokeKey(t("start"), { stroke: muted, dash: START_DASH }),
    loss?.shrunk &&
      shapeKey(t("what leaked"), 14, { fill: leaking.color, hatched: true }, rectangle),
    loss?.shrunk === false &&
      lineKey(t("size with no leak"), { ...leaking, dash: GHOST_DASH }, 1.4),
    factors.size > 0 && strokeKey(companion, { stroke: ink, dash: COMPANION_DASH }),
    layers.includes("swept") && strokeKey(moves, { stroke: look.color }, 14),
    layers.includes("tracers") && dotKey(t("tracers"), { fill: palette.good }, 1.8),
    layers.includes("mesh") && strokeKey(t("mesh"), { stroke: muted, width: 0.7 }, 14),
    cut && shapeKey(t("cut cells"), 12, { fill: violet, alpha: 0.35 }, rectangle),
    layers.includes("curvature") &&
      strokeKey(t("curvature {size}", { size: formatNumber(bend) }), { stroke: violet }, tooth),
    ...gaugeKeys(scene),
  ].filter((key) => !!key);
}

/** What the solver measured in the fields on show. Each gauge has a value for each side. */
function gaugeKeys({ sides }: Scene): Key[] {
  const gauge = (lead: string, digits: number, read: (fields: Fields) => number | undefined) => {
    const keys = sides.flatMap(({ fields, look }, side): Key | [] => {
      const measured = fields && read(fields);
      if (measured === undefined) return [];
      const value = formatNumber(measured, digits);
      const key = sides.length > 1 ? lineKey("", look) : { label: "", width: 0, glyph() {} };
      return { ...key, lead: side ? "" : lead, value };
    });
    return keys.length === sides.length ? [{ ...keys[0], others: keys.slice(1) }] : [];
  };
  // Where walls move, the top speed is little more than theirs.
  const still = sides.every(({ domain }) => domain.walls === "no-slip");
  const speed = isSpatial(sides[0].domain) ? t("top speed in the slice") : t("top speed");
  return [
    ...gauge(speed, 2, (seen) => (still && (seen.arrows || seen.speed) ? seen.fastest : undefined)),
    ...gauge(t("pressure jump"), 4, ({ jump }) => jump),
  ];
}
