import { paintOn } from "../draw/painter.ts";
import type { Palette } from "../draw/palette.ts";
import type { Moment } from "../run/history.ts";
import type { Axes } from "./axes.ts";
import type { Chart } from "./chart.ts";
import { paintChart } from "./paint.ts";

/** One live plot. */
export class Plot {
  readonly canvas = document.createElement("canvas");
  #axes: Axes | undefined;
  #drawn: unknown[] = [];
  #width = 1;

  /** `ratio` is the screen's pixels for each CSS pixel here, with any transforms. */
  draw(chart: Chart, now: Moment, palette: Palette, ratio: number): void {
    const { canvas } = this;
    // Ticks and lines grow with the figure's text.
    const unit = Number.parseFloat(getComputedStyle(canvas).fontSize) / 14;
    const [width, height] = [canvas.clientWidth / unit, canvas.clientHeight / unit];
    const inputs = [chart, now, palette, ratio, unit, width, height];
    if (width < 60 || height < 36 || inputs.every((input, i) => input === this.#drawn[i])) return;
    [this.#drawn, this.#width] = [inputs, width];
    const painter = paintOn(canvas, width, height, ratio * unit);
    this.#axes = paintChart(painter, chart, now, { x: 0, y: 0, width, height }, palette);
  }

  /** The time under a pointer. */
  timeAt({ clientX }: PointerEvent): number | undefined {
    const { left, width } = this.canvas.getBoundingClientRect();
    return this.#axes?.time(((clientX - left) * this.#width) / width);
  }
}
