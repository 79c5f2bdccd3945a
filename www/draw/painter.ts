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
  stroke?: string;
  width?: number;
  dash?: number[];
  alpha?: number;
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
  /** For the one costly layer of a drawing, which depends only on `inputs` and so may be kept. */
  kept(inputs: unknown[], paint: (painter: Painter) => void): void;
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

/** Diagonal strokes across a box. */
export function hatching({ x, y, width, height }: Box, gap: number): Trace {
  return (pen) => {
    for (let along = gap; along < width + height; along += gap) {
      const [over, under] = [Math.max(0, along - width), Math.max(0, along - height)];
      pen.moveTo(x + along - over, y + over);
      pen.lineTo(x + under, y + along - under);
    }
  };
}

export function all(traces: Trace[]): Trace {
  return (pen) => {
    for (const trace of traces) trace(pen);
  };
}

const keptLayers = new WeakMap<
  HTMLCanvasElement,
  { inputs: unknown[]; image: HTMLCanvasElement }
>();

export class CanvasPainter implements Painter {
  readonly #context: CanvasRenderingContext2D;
  readonly #pen: Pen;
  readonly weight: number;

  constructor(context: CanvasRenderingContext2D, weight = 1) {
    this.weight = weight;
    this.#context = context;
    this.#pen = {
      moveTo: (x, y) => context.moveTo(x, y),
      lineTo: (x, y) => context.lineTo(x, y),
      closePath: () => context.closePath(),
      circle(x, y, radius) {
        context.moveTo(x + weight * radius, y);
        context.arc(x, y, weight * radius, 0, 2 * Math.PI);
      },
    };
  }

  path(trace: Trace, { fill, stroke, width = 1, dash = [], alpha = 1 }: Style): void {
    const context = this.#context;
    context.beginPath();
    trace(this.#pen);
    context.globalAlpha = alpha;
    if (fill) {
      context.fillStyle = fill;
      context.fill();
    }
    if (stroke) {
      context.strokeStyle = stroke;
      context.lineWidth = this.weight * width;
      context.lineJoin = "round";
      context.setLineDash(dash.map((piece) => this.weight * piece));
      context.stroke();
    }
    context.globalAlpha = 1;
  }

  text(text: string, x: number, y: number, style: TextStyle): void {
    const { color, size = 12, weight = 400, align = "start" } = style;
    const context = this.#context;
    context.font = `${weight} ${this.weight * size}px ${FONT}`;
    context.fillStyle = color;
    context.textAlign = align;
    context.textBaseline = "middle";
    context.fillText(text, x, y);
  }

  image(source: HTMLCanvasElement, { x, y, width, height }: Box, matrix?: Matrix): void {
    const context = this.#context;
    context.save();
    if (matrix) context.transform(...matrix);
    context.drawImage(source, x, y, width, height);
    context.restore();
  }

  clipped(trace: Trace, paint: () => void): void {
    const context = this.#context;
    context.save();
    context.beginPath();
    trace(this.#pen);
    context.clip();
    paint();
    context.restore();
  }

  kept(given: unknown[], paint: (painter: Painter) => void): void {
    const context = this.#context;
    const { canvas } = context;
    const { a, d, e, f } = context.getTransform();
    const inputs = [canvas.width, canvas.height, a, d, e, f, this.weight, ...given];
    const last = keptLayers.get(canvas);
    const image = last?.image ?? document.createElement("canvas");
    if (!inputs.every((input, i) => input === last?.inputs[i])) {
      const painter = paintOn(image, canvas.width, canvas.height, 1, this.weight);
      image.getContext("2d")?.setTransform(a, 0, 0, d, e, f);
      paint(painter);
      keptLayers.set(canvas, { inputs, image });
    }
    context.save();
    context.resetTransform();
    context.drawImage(image, 0, 0);
    context.restore();
  }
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
  return new CanvasPainter(context, weight);
}
