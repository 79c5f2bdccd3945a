// What a plot has beyond axes and lines, painted alike on the page and in an export.

import { dots } from "../draw/layers.ts";
import { all, type Box, type Painter, polyline, rectangle, type Trace } from "../draw/painter.ts";
import type { Palette } from "../draw/palette.ts";
import { ROUND_OFF } from "../model/describe.ts";
import type { Moment } from "../model/history.ts";
import { formatNumber, niceBelow, powerOfTen } from "../model/numbers.ts";
import { type Chart, isResidual } from "./chart.ts";

/** A chart placed in a box on the page. */
export class Axes {
  readonly chart: Chart;
  readonly box: Box;

  constructor(chart: Chart, box: Box) {
    this.chart = chart;
    this.box = box;
  }

  x(time: number): number {
    const [low, high] = this.chart.x;
    return this.box.x + (this.box.width * (time - low)) / (high - low);
  }

  y(value: number): number {
    const [low, high] = this.chart.y;
    return this.box.y + (this.box.height * (high - value)) / (high - low);
  }
}

function multiples(step: number, low: number, high: number): number[] {
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.max(0, Math.floor(high / step + 1e-9) - first + 1);
  return Array.from({ length: count }, (_, i) => (first + i) * step);
}

/** Round values at least `spacing` apart on an axis of the given length. */
export function ticks([low, high]: [number, number], length: number, spacing: number): number[] {
  return multiples(
    niceBelow((2.2 * (high - low) * spacing) / Math.max(length, spacing)),
    low,
    high,
  );
}

export function verticalTicks({ y, zeroRow }: Chart, height: number): number[] {
  if (zeroRow === undefined) return ticks(y, height, 22);
  const least = ((y[1] - y[0]) * 19) / Math.max(height, 19);
  const step = [1, 2, 4, 8, 16].find((decades) => decades >= least) ?? Math.ceil(least);
  const lowest = zeroRow + Math.max(0.65 * least, (y[1] - y[0]) / 11);
  return [zeroRow, ...multiples(step, lowest, y[1])];
}

export function tickLabels(values: number[], zeroRow?: number): string[] {
  if (zeroRow !== undefined)
    return values.map((v) => (v === zeroRow ? "0" : v ? powerOfTen(v) : "1"));
  const step = Math.abs(values[1] - values[0]) || 1;
  return values.map((value) => {
    const digits =
      1 + Math.floor(Math.log10(Math.abs(value)) + 1e-9) - Math.floor(Math.log10(step) + 1e-9);
    return formatNumber(value, Math.max(1, Math.min(15, digits)));
  });
}

const SMALL = 10.5;

/** Behind the lines: the band of rounding error, and the steps that fell back. */
export function paintBands(painter: Painter, axes: Axes, palette: Palette): void {
  const { chart, box } = axes;
  const right = box.x + box.width;
  if (isResidual(chart.name)) {
    const y = axes.y(Math.log10(ROUND_OFF));
    painter.path(rectangle({ ...box, y, height: box.y + box.height - y }), {
      fill: palette.good,
      alpha: 0.09,
    });
    // Inside the band if there is room under the usual residuals, and otherwise just above it.
    const [usual, zero] = [axes.y(-17), axes.y(chart.zeroRow ?? -17)];
    painter.text("round-off", right - 4, zero - usual > 17 ? zero - 9 : y - 7, {
      color: palette.good,
      size: SMALL,
      weight: 500,
      align: "end",
    });
  }
  if (chart.fallBacks.length === 0) return;
  const spans = chart.fallBacks.map(([from, to]) => {
    return { ...box, x: axes.x(from), width: Math.max(1, axes.x(to) - axes.x(from)) };
  });
  painter.path(all(spans.map(rectangle)), { fill: palette.warn, alpha: 0.1 });
  painter.path(all(spans.map((span) => rectangle({ ...span, height: 2.5 }))), {
    fill: palette.warn,
  });
  const x = Math.min(spans[0].x + 4, right - 50);
  painter.text("fall-back", x, box.y + 11, { color: palette.warn, size: SMALL, weight: 500 });
}

/** The points of a series, thinned to those that a reader could tell apart. */
function apart(axes: Axes, points: Iterable<[time: number, value: number]>, gap: number): number[] {
  const kept: number[] = [];
  for (const [time, value] of points) {
    const x = axes.x(time);
    if (!(x - kept[kept.length - 2] < gap)) kept.push(x, axes.y(value));
  }
  return kept;
}

function squares(points: number[], half: number): Trace {
  return (pen) => {
    for (let i = 0; i < points.length; i += 2) {
      rectangle({
        x: points[i] - half,
        y: points[i + 1] - half,
        width: 2 * half,
        height: 2 * half,
      })(pen);
    }
  };
}

/** In front of the lines: exact zeros, lone values, edits, and the moment on show. */
export function paintMarks(painter: Painter, axes: Axes, palette: Palette, now: Moment): void {
  const { chart, box } = axes;
  const upright = (time: number): Trace =>
    polyline([axes.x(time), box.y, axes.x(time), box.y + box.height]);
  painter.path(all(chart.edits.map(upright)), { stroke: palette.muted, dash: [3, 3] });
  const labels = apart(
    axes,
    chart.edits.map((time) => [time, 0]),
    30,
  );
  for (let i = 0; i < labels.length; i += 2) {
    const x = Math.min(labels[i] + 3, box.x + box.width - 20);
    painter.text("edit", x, box.y + 0.42 * box.height, { color: palette.muted, size: SMALL });
  }
  painter.path(upright(now.time), { stroke: palette.ink, alpha: 0.45 });

  for (const [s, { color, dash, read }] of chart.series.entries()) {
    const values = chart.values[s];
    const shape = dash.length > 0 ? squares : dots;
    const { zeroRow } = chart;
    if (zeroRow !== undefined) {
      const row = apart(
        axes,
        chart.zeroTimes[s].map((time) => [time, zeroRow]),
        7,
      );
      painter.path(shape(row, dash.length > 0 ? 2.4 : 1.8), { stroke: color });
    }
    // A value between two gaps belongs to no line.
    const lone = chart.times.flatMap((time, i): [number, number][] => {
      const value = values[i];
      return value !== null && (values[i - 1] ?? values[i + 1] ?? null) === null
        ? [[time, value]]
        : [];
    });
    painter.path(shape(apart(axes, lone, 1), 1.4), { fill: color });
    const value = read(now);
    if (value === null) continue;
    const height = zeroRow === undefined ? value : value ? Math.log10(Math.abs(value)) : zeroRow;
    const point = [axes.x(now.time), axes.y(height)];
    painter.path(shape(point, 3.6), { fill: color, stroke: palette.paper, width: 1.5 });
  }
}
