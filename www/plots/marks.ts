// What a plot has beyond axes and lines, painted alike on the page and in an export.

import { t } from "../base/labels.ts";
import { formatNumber, niceBelow, powerOfTen } from "../base/numbers.ts";
import { dots } from "../draw/layers.ts";
import { all, type Box, type Painter, polyline, rectangle, type Trace } from "../draw/painter.ts";
import type { Palette } from "../draw/palette.ts";
import type { Moment } from "../model/history.ts";
import { ROUND_OFF } from "../model/tally.ts";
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

function paintTrails(painter: Painter, axes: Axes): void {
  for (const { times, values, color, dash } of axes.chart.trails) {
    const points = values.flatMap((value, i) =>
      value === null ? [] : [axes.x(times[i]), axes.y(value)],
    );
    if (points.length > 0)
      painter.path(polyline(points), { stroke: color, dash, width: 1.3, alpha: 0.5 });
  }
}

/** Each run's name at the end of its curve, moved aside where two would collide. */
function paintRunLabels(painter: Painter, axes: Axes, { paper }: Palette): void {
  const { box, chart } = axes;
  const own = chart.series.findIndex(({ side }) => side !== undefined);
  const now = {
    ...chart.series[own],
    label: chart.runLabel,
    times: chart.times,
    values: chart.values[own],
  };
  const ends = [...chart.trails, now].flatMap((curve) => {
    const last = curve.values.findLastIndex((value) => value !== null);
    if (!curve.label || last < 0) return [];
    const [x, y] = [axes.x(curve.times[last]), axes.y(curve.values[last] ?? 0) - 8];
    return [{ x, y, text: curve.label, color: curve.color, weight: curve === now ? 700 : 400 }];
  });
  let ceiling = box.y + box.height + 6;
  for (const [i, { x, y, text, color, weight }] of ends.sort((a, b) => b.y - a.y).entries()) {
    const highest = box.y + 5 + 12 * (ends.length - 1 - i);
    ceiling = Math.min(ceiling - 12, Math.max(y, highest));
    const width = 5.8 * text.length;
    const right = Math.max(x - 6, box.x + width + 4);
    painter.path(rectangle({ x: right - width, y: ceiling - 5.5, width, height: 11 }), {
      fill: paper,
      alpha: 0.8,
    });
    painter.text(text, right, ceiling, { color, weight, size: SMALL, align: "end" });
  }
}

/** Behind the lines: earlier runs, the band of rounding error, and the steps that fell back. */
export function paintBands(painter: Painter, axes: Axes, palette: Palette): void {
  const { chart, box } = axes;
  const right = box.x + box.width;
  paintTrails(painter, axes);
  if (isResidual(chart.name)) {
    const y = axes.y(Math.log10(ROUND_OFF));
    painter.path(rectangle({ ...box, y, height: box.y + box.height - y }), {
      fill: palette.good,
      alpha: 0.09,
    });
    // Inside the band if there is room under the usual residuals, and otherwise just above it.
    const [usual, zero] = [axes.y(-17), axes.y(chart.zeroRow ?? -17)];
    painter.text(t("round-off"), right - 4, zero - usual > 17 ? zero - 9 : y - 7, {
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
  painter.path(all(spans.map(rectangle)), { fill: palette.warn, alpha: 0.07 });
  painter.path(all(spans.map((span) => rectangle({ ...span, height: 2.5 }))), {
    fill: palette.warn,
  });
  const x = Math.min(spans[0].x + 4, right - 6 * t("fall-back").length);
  painter.text(t("fall-back"), x, box.y + 11, { color: palette.warn, size: SMALL, weight: 500 });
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

/** In front of the lines: exact zeros, lone values, edits, splits, and the moment on show. */
export function paintMarks(painter: Painter, axes: Axes, palette: Palette, now: Moment): void {
  const { chart, box } = axes;
  const upright = (time: number): Trace =>
    polyline([axes.x(time), box.y, axes.x(time), box.y + box.height]);
  for (const [times, word, color, height] of [
    [chart.edits, t("edit"), palette.muted, 0.42],
    [chart.splits, t("split"), palette.ink, 0.3],
  ] as const) {
    if (times.length === 0) continue;
    painter.path(all(times.map(upright)), { stroke: color, dash: [3, 3] });
    const width = 6 * word.length;
    const places = apart(
      axes,
      times.map((time) => [time, 0]),
      width + 6,
    );
    for (let i = 0; i < places.length; i += 2) {
      const x = Math.min(places[i] + 3, box.x + box.width - width);
      painter.text(word, x, box.y + height * box.height, { color, size: SMALL });
    }
  }
  paintRunLabels(painter, axes, palette);
  if (chart.published && chart.published.time <= chart.x[1]) {
    const { time, value, color } = chart.published;
    painter.path(dots([axes.x(time), axes.y(value)], 5), { stroke: color, width: 1.6 });
  }
  painter.path(upright(now.time), { stroke: palette.ink, alpha: 0.45 });

  for (const [s, { color, dash, read }] of chart.series.entries()) {
    const values = chart.values[s];
    const shape = dash.length > 0 ? squares : dots;
    const { zeroRow } = chart;
    if (zeroRow !== undefined) {
      const row = apart(
        axes,
        [...chart.zeroTimes[s], ...(chart.zeroTimes[chart.series.length + s] ?? [])]
          .sort((a, b) => a - b)
          .map((time) => [time, zeroRow]),
        7,
      );
      painter.path(shape(row, dash.length > 0 ? 2.4 : 1.8), { stroke: color });
    }
    // A value between two gaps belongs to no line.
    const lone = chart.times.flatMap((time, i): [number, number][] => {
      const joined = (values[i - 1] ?? values[i + 1] ?? null) !== null;
      const shown = [joined ? null : values[i], chart.loose[s]?.[i] ?? null];
      return shown.flatMap((value) => (value === null ? [] : [[time, value]]));
    });
    painter.path(shape(apart(axes, lone, 0), 1.3), { fill: color });
    const value = read(now);
    if (value === null) continue;
    const height = zeroRow === undefined ? value : value ? Math.log10(Math.abs(value)) : zeroRow;
    const point = [axes.x(now.time), axes.y(height)];
    painter.path(shape(point, 3.6), { fill: color, stroke: palette.paper, width: 1.5 });
  }
}
