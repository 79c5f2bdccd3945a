// Everything is drawn through a Painter, so that screen, PNG and SVG share one description.

import { FONT } from "./palette.ts";

export interface Pen {
  moveTo(x: number, y: number): void;
  lineTo(x: number, y: number): void;
  closePath(): void;
  circle(x: number, y: number, radius: number): void;
}

export type Trace = (pen: Pen) => void;

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Takes (x, y) to (a x + c y + e, b x + d y + f). */
export type Matrix = [a: number, b: number, c: number, d: number, e: number, f: number];

export interface Style {
  fill?: string;
  /** Fills with diagonal lines of that colour, and not solidly. */
  hatched?: boolean;
  stroke?: string;
  width?: number;
  dash?: number[];
  alpha?: number;
  /** On a canvas. Round corners cost more. */
  join?: CanvasLineJoin;
}

export interface TextStyle {
  color: string;
  size?: number;
  weight?: number;
  align?: "start" | "center" | "end";
}

export interface Painter {
  /** How much larger than usual its lines, dots and text are. */
  readonly weight: number;
  path(trace: Trace, style: Style): void;
  /** `y` is the middle of the line. */
  text(text: string, x: number, y: number, style: TextStyle): void;
  image(source: HTMLCanvasElement, box: Box, matrix?: Matrix): void;
  clipped(trace: Trace, paint: () => void): void;
  /** For the one costly layer of a drawing, which is kept until its `key` changes, or an input by more than `slack`. */
  kept(key: string, inputs: Float64Array, slack: number, paint: (painter: Painter) => void): void;
}

export function rectangle({ x, y, width, height }: Box): Trace {
  return polyline([x, y, x + width, y, x + width, y + height, x, y + height], true);
}

/** Through x0, y0, x1, y1, ... */
export function polyline(points: ArrayLike<number>, closed = false): Trace {
  return (pen) => {
    if (points.length === 0) return;
    pen.moveTo(points[0], points[1]);
    for (let i = 2; i < points.length; i += 2) pen.lineTo(points[i], points[i + 1]);
    if (closed) pen.closePath();
  };
}

export function dots(points: ArrayLike<number>, radius: number): Trace {
  return (pen) => {
    for (let i = 0; i < points.length; i += 2) pen.circle(points[i], points[i + 1], radius);
  };
}

export function all(traces: Trace[]): Trace {
  return (pen) => {
    for (const trace of traces) trace(pen);
  };
}

/** The side of a square tile of hatching, and its lines, which reach past its corners to meet the next tile's. */
export const TILE = 5;
export const HATCHING = all([0, 1, 2].map((k) => polyline([k * TILE + 1, -1, -1, k * TILE + 1])));

/** What a canvas keeps from one painting to the next. */
type Kept = { key: string; inputs: Float64Array; image: HTMLCanvasElement };
const layers = new WeakMap<HTMLCanvasElement, Kept>();
const patterns: Record<string, CanvasPattern> = {};

/** Lines that are clipped to a shape cost five times as much as this pattern. */
function hatching(context: CanvasRenderingContext2D, stroke: string, ratio: number): CanvasPattern {
  const tile = document.createElement("canvas");
  paintOn(tile, TILE, TILE, ratio).path(HATCHING, { stroke });
  return context.createPattern(tile, "repeat") as CanvasPattern;
}

/** Clears a canvas and gives it `ratio` pixels for each of `width` by `height` units. */
export function paintOn(
  canvas: HTMLCanvasElement,
  width: number,
  height: number,
  ratio: number,
  weight = 1,
): Painter {
  const [columns, rows] = [width, height].map((size) => Math.max(1, Math.round(size * ratio)));
  if (canvas.width !== columns) canvas.width = columns;
  if (canvas.height !== rows) canvas.height = rows;
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  context.setTransform(columns / width, 0, 0, rows / height, 0, 0);
  context.clearRect(0, 0, width, height);
  const pen: Pen = {
    moveTo: (x, y) => context.moveTo(x, y),
    lineTo: (x, y) => context.lineTo(x, y),
    closePath: () => context.closePath(),
    circle(x, y, radius) {
      context.moveTo(x + weight * radius, y);
      context.arc(x, y, weight * radius, 0, 2 * Math.PI);
    },
  };
  const painter: Painter = {
    weight,
    path(trace, { fill, hatched, stroke, width: thick = 1, dash = [], alpha = 1, join }) {
      context.beginPath();
      trace(pen);
      context.globalAlpha = alpha;
      if (fill && hatched) {
        const name = `${fill} ${ratio * weight}`;
        patterns[name] ??= hatching(context, fill, ratio * weight);
        patterns[name].setTransform({ a: width / columns, d: height / rows });
        // A tile lies on whole pixels, where smoothing changes nothing but the cost.
        Object.assign(context, { fillStyle: patterns[name], imageSmoothingEnabled: false }).fill();
      } else if (fill) Object.assign(context, { fillStyle: fill }).fill();
      if (stroke) {
        context.strokeStyle = stroke;
        context.lineWidth = weight * thick;
        context.lineJoin = join ?? "round";
        context.setLineDash(dash.map((piece) => weight * piece));
        context.stroke();
      }
      context.globalAlpha = 1;
    },
    text(text, x, y, { color, size = 12, weight: boldness = 400, align = "start" }) {
      const font = `${boldness} ${weight * size}px ${FONT}`;
      Object.assign(context, { font, fillStyle: color, textAlign: align, textBaseline: "middle" });
      context.fillText(text, x, y);
    },
    image(source, box, matrix) {
      context.save();
      context.imageSmoothingEnabled = source.width !== columns || source.height !== rows;
      if (matrix) context.transform(...matrix);
      context.drawImage(source, box.x, box.y, box.width, box.height);
      context.restore();
    },
    clipped(trace, paint) {
      context.save();
      context.beginPath();
      trace(pen);
      context.clip();
      paint();
      context.restore();
    },
    kept(name, inputs, slack, paint) {
      const [last, key] = [layers.get(canvas), [name, columns, rows, ratio, weight].join()];
      const image = last?.image ?? document.createElement("canvas");
      if (last?.key !== key || inputs.some((own, i) => Math.abs(own - last.inputs[i]) > slack)) {
        layers.set(canvas, { key, inputs, image });
        paint(paintOn(image, width, height, ratio, weight));
      }
      painter.image(image, { x: 0, y: 0, width, height });
    },
  };
  return painter;
}
