import { type Domain, type Point, unfoldedBox } from "../scenario/geometry.ts";
import type { Extent } from "./follow.ts";
import type { Box } from "./painter.ts";

/** Places the domain, undistorted, in a box on the page: whole and centred, or as `window` fills the box. */
export class Frame {
  readonly space: Box;
  /** The domain on the page. */
  readonly box: Box;
  /** As much of that as there is room for. */
  readonly seen: Box;
  /** Page units for each unit of length. */
  readonly scale: number;
  readonly #left: number;
  readonly #top: number;

  constructor(domain: Domain, space: Box, window?: Extent, margin = 2) {
    const { x, y } = unfoldedBox(domain);
    const [wide, high] = [space.width, space.height].map((size) => Math.max(1, size - 2 * margin));
    const fit = (across: number, up: number): number => Math.min(wide / across, high / up);
    const closer = window ? fit(...window.half) / 2 : 0;
    this.scale = Math.max(fit(x[1] - x[0], y[1] - y[0]), closer);
    const [width, height] = [(x[1] - x[0]) * this.scale, (y[1] - y[0]) * this.scale];
    const middle = window?.middle ?? [(x[0] + x[1]) / 2, (y[0] + y[1]) / 2];
    const corner = {
      x: space.x + space.width / 2 - (middle[0] - x[0]) * this.scale,
      y: space.y + space.height / 2 - (y[1] - middle[1]) * this.scale,
    };
    this.box = { ...corner, width, height };
    const [left, top] = [Math.max(corner.x, space.x), Math.max(corner.y, space.y)];
    this.seen = {
      x: left,
      y: top,
      width: Math.min(corner.x + width, space.x + space.width) - left,
      height: Math.min(corner.y + height, space.y + space.height) - top,
    };
    [this.space, this.#left, this.#top] = [space, x[0], y[1]];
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
