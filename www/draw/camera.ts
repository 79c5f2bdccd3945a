// Parallel projection of a scene in three dimensions.

import type { Matrix, Painter, Trace } from "./painter.ts";

export type Vector = number[];

export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export class Camera {
  /** Unit vectors: to the right of the page, up it, and out of it. */
  readonly right: Vector;
  readonly up: Vector;
  readonly out: Vector;
  readonly #target: Vector;
  readonly #middle: Vector;
  readonly #scale: number;

  /** Puts the point `target` at `middle` on the page, with `scale` page units for each unit of length. */
  constructor([spin, tilt]: number[], target: Vector, middle: Vector, scale: number) {
    const [c, s, cos, sin] = [spin, tilt].flatMap((angle) => [Math.cos(angle), Math.sin(angle)]);
    this.right = [c, 0, s];
    this.up = [s * sin, cos, -c * sin];
    this.out = [-s * cos, sin, c * cos];
    [this.#target, this.#middle, this.#scale] = [target, middle, scale];
  }

  /** Places on the page, as x0, y0, x1, y1, ... */
  project(points: Vector[]): number[] {
    const [x, y, z] = this.#target;
    const places: number[] = [];
    for (const point of points) {
      const offset = [point[0] - x, point[1] - y, point[2] - z];
      const [across, up] = [dot(offset, this.right), dot(offset, this.up)];
      places.push(this.#middle[0] + this.#scale * across, this.#middle[1] - this.#scale * up);
    }
    return places;
  }

  /** Takes the page as it would be seen from the front, at `scale`, into the plane at this `z`, `shift` along x. */
  onto(z: number, shift = 0, scale = this.#scale): Matrix {
    const [a, b, c, d] = [this.right[0], -this.up[0], 0, this.up[1]].map(
      (entry) => (entry * this.#scale) / scale,
    );
    const [x, y] = this.project([[this.#target[0] + shift, this.#target[1], z]]);
    const [u, v] = this.#middle;
    return [a, b, c, d, x - a * u, y - b * u - d * v];
  }
}

/** Paints through `matrix`, at `opacity`, with lines as thick as ever. A path with no colour is left out. */
export function skewed(painter: Painter, matrix: Matrix, opacity: number): Painter {
  const [a, b, c, d, e, f] = matrix;
  const at = (x: number, y: number): [number, number] => [a * x + c * y + e, b * x + d * y + f];
  const moved =
    (trace: Trace): Trace =>
    (pen) =>
      trace({
        moveTo: (x, y) => pen.moveTo(...at(x, y)),
        lineTo: (x, y) => pen.lineTo(...at(x, y)),
        closePath: () => pen.closePath(),
        circle: (x, y, radius) => pen.circle(...at(x, y), radius),
      });
  const result: Painter = {
    weight: painter.weight,
    path(trace, style) {
      if (!style.fill && !style.stroke) return;
      painter.path(moved(trace), { ...style, alpha: opacity * (style.alpha ?? 1) });
    },
    text: (text, x, y, style) => painter.text(text, ...at(x, y), style),
    image: (source, box) => painter.image(source, box, matrix),
    clipped: (trace, paint) => painter.clipped(moved(trace), paint),
    kept: (_key, _inputs, _slack, paint) => paint(result),
  };
  return result;
}
