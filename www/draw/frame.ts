import { type Domain, type Point, unfoldedBox } from "../scenario/geometry.ts";
import type { Box } from "./painter.ts";

/** Places the domain, undistorted and centred, in a box on the page. */
export class Frame {
  /** The domain on the page. */
  readonly box: Box;
  /** Page units for each unit of length. */
  readonly scale: number;
  readonly #left: number;
  readonly #top: number;

  constructor(domain: Domain, space: Box) {
    const { x, y } = unfoldedBox(domain);
    const margin = 2;
    const [wide, high] = [space.width, space.height].map((size) => Math.max(1, size - 2 * margin));
    this.scale = Math.min(wide / (x[1] - x[0]), high / (y[1] - y[0]));
    const [width, height] = [(x[1] - x[0]) * this.scale, (y[1] - y[0]) * this.scale];
    const corner = {
      x: space.x + (space.width - width) / 2,
      y: space.y + (space.height - height) / 2,
    };
    this.box = { ...corner, width, height };
    [this.#left, this.#top] = [x[0], y[1]];
  }

  /** From the domain to the page, for x0, y0, x1, y1, ... */
  project(points: ArrayLike<number>): Float64Array {
    const result = new Float64Array(points.length);
    for (let i = 0; i < points.length; i += 2) {
      result[i] = this.box.x + (points[i] - this.#left) * this.scale;
      result[i + 1] = this.box.y + (this.#top - points[i + 1]) * this.scale;
    }
    return result;
  }

  /** From the page to the domain. */
  locate(x: number, y: number): Point {
    return [this.#left + (x - this.box.x) / this.scale, this.#top - (y - this.box.y) / this.scale];
  }
}
