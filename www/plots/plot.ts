import uPlot from "uplot";
import { formatNumber } from "../base/numbers.ts";
import { CanvasPainter, type Painter } from "../draw/painter.ts";
import { FONT, type Palette } from "../draw/palette.ts";
import type { Moment } from "../model/history.ts";
import type { Chart } from "./chart.ts";
import { Axes, paintBands, paintMarks, tickLabels, ticks, verticalTicks } from "./marks.ts";

export const LINE_WIDTH = 1.7;

/** Room for the tick labels at the left of a chart. */
export function gutter(chart: Chart, height: number): number {
  const labels = tickLabels(verticalTicks(chart, height), chart.zeroRow);
  return Math.max(42, 10 + 6.2 * Math.max(...labels.map((label) => label.length)));
}

/** One live plot. */
export class Plot {
  readonly element = document.createElement("div");
  #plot: uPlot | undefined;
  /** What `#plot` was built for: uPlot cannot change its series or fonts afterwards. */
  #built = "";
  /**
   * All that uPlot's callbacks may hold. V8 can keep a destroyed plot in a cached object shape, and
   * through `this` that would keep a removed figure.
   */
  readonly #shown: { chart?: Chart; now?: Moment } = {};

  constructor() {
    this.element.className = "plot-area";
  }

  /**
   * `ratio` is the screen's pixels for each CSS pixel here, with any transforms. uPlot knows only the
   * device's share of that, so it is built larger by the rest and scaled back.
   */
  draw(chart: Chart, now: Moment, palette: Palette, ratio: number): void {
    const zoom = ratio / uPlot.pxRatio;
    const [width, height] = [this.element.clientWidth, this.element.clientHeight];
    if (width < 60 || height < 40) return;
    // Ticks and lines grow with the figure's text.
    const unit = (zoom * Number.parseFloat(getComputedStyle(this.element).fontSize)) / 14;
    const size = { width: Math.round(width * zoom), height: Math.round(height * zoom) };
    const built = JSON.stringify([
      chart.series.map(({ color, dash }) => [color, dash]),
      palette.ink,
      zoom,
      unit,
      uPlot.pxRatio,
    ]);
    const resized = this.#plot?.width !== size.width || this.#plot.height !== size.height;
    const shown = this.#shown;
    if (built === this.#built && !resized && chart === shown.chart && now === shown.now) return;
    shown.chart = chart;
    shown.now = now;
    if (built !== this.#built || !this.#plot) {
      this.close();
      this.#built = built;
      this.#plot = new uPlot(
        { ...size, ...this.#options(chart, palette, unit) },
        [[]],
        this.element,
      );
      this.#plot.root.style.transform = `scale(${1 / zoom})`;
    }
    // A batch draws at once, which printing needs.
    this.#plot.batch((plot: uPlot) => {
      if (resized) plot.setSize(size);
      plot.setData([chart.times, ...chart.values]);
    });
  }

  /** The time under a pointer. */
  timeAt({ clientX }: PointerEvent): number | undefined {
    if (!this.#plot || !this.#shown.chart) return undefined;
    const { left, width } = this.#plot.over.getBoundingClientRect();
    const [start, end] = this.#shown.chart.x;
    return start + ((clientX - left) / width) * (end - start);
  }

  close(): void {
    this.#plot?.destroy();
    this.#plot = undefined;
    this.#built = "";
  }

  /** `unit` is uPlot's CSS pixels for each of the chart's. */
  #options(first: Chart, palette: Palette, unit: number): Omit<uPlot.Options, "width" | "height"> {
    const shown = this.#shown;
    const chart = (): Chart => shown.chart ?? first;
    const inner = (plot: uPlot): number => plot.height / unit - 26;
    const hook = (paint: (painter: Painter, axes: Axes) => void) => (plot: uPlot) => {
      const ratio = unit * uPlot.pxRatio;
      const { left, top, width, height } = plot.bbox;
      const box = { x: left / ratio, y: top / ratio, width: width / ratio, height: height / ratio };
      plot.ctx.save();
      plot.ctx.scale(ratio, ratio);
      paint(new CanvasPainter(plot.ctx, 1), new Axes(chart(), box));
      plot.ctx.restore();
    };
    const axis: uPlot.Axis = {
      stroke: palette.muted,
      font: `${Math.round(11 * unit)}px ${FONT}`,
      gap: 5 * unit,
      ticks: { show: false },
      grid: { stroke: palette.line, width: unit },
    };
    return {
      // Half of the last time label hangs over the right edge.
      padding: [
        7 * unit,
        () => Math.max(12, 3.4 * formatNumber(chart().x[1], 2).length) * unit,
        0,
        0,
      ],
      cursor: { show: false },
      legend: { show: false },
      scales: { x: { time: false, range: () => chart().x }, y: { range: () => chart().y } },
      axes: [
        {
          ...axis,
          size: 19 * unit,
          grid: { show: false },
          border: { show: true, stroke: palette.wall, width: unit },
          splits: (plot) => ticks(chart().x, plot.width / unit - 54, 56),
          values: (_, splits) => tickLabels(splits).map((text, i) => (i ? text : `t = ${text}`)),
        },
        {
          ...axis,
          size: (plot) => gutter(chart(), inner(plot)) * unit,
          splits: (plot) => verticalTicks(chart(), inner(plot)),
          values: (_, splits) => tickLabels(splits, chart().zeroRow),
        },
      ],
      series: [
        {},
        ...first.series.map(({ color, dash }) => ({
          stroke: color,
          width: LINE_WIDTH * unit,
          dash: dash.map((length) => length * unit * uPlot.pxRatio),
          points: { show: false },
          pxAlign: 0,
        })),
      ],
      hooks: {
        drawAxes: [hook((painter, axes) => paintBands(painter, axes, palette))],
        draw: [hook((painter, axes) => shown.now && paintMarks(painter, axes, palette, shown.now))],
      },
    };
  }
}
