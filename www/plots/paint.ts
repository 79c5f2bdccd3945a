// A plot, painted alike on the page and in an export.

import { t } from "../base/labels.ts";
import { formatNumber } from "../base/numbers.ts";
import {
  all,
  type Box,
  dots,
  type Painter,
  polyline,
  rectangle,
  type Trace,
} from "../draw/painter.ts";
import type { Palette } from "../draw/palette.ts";
import type { Moment } from "../run/history.ts";
import { ROUND_OFF } from "../run/tally.ts";
import { Axes, tickLabels, ticks, verticalTicks } from "./axes.ts";
import type { Chart } from "./chart.ts";
import { KINDS } from "./series.ts";

const SMALL = 10.5;

/** The line through the values, broken where there is none. */
function curve(axes: Axes, times: number[], values: (number | null)[]): Trace {
  return (pen) => {
    for (const [i, value] of values.entries()) {
      const starts = (values[i - 1] ?? null) === null;
      if (value !== null) pen[starts ? "moveTo" : "lineTo"](axes.x(times[i]), axes.y(value));
    }
  };
}

/** Writes at the first of these places that no curve passes through, or else nowhere. */
function paintWord(
  painter: Painter,
  axes: Axes,
  word: string,
  xs: number[],
  ys: number[],
  color: string,
): void {
  const [{ box, chart }, width] = [axes, 5.9 * word.length];
  const curves = [chart, { ...chart, values: chart.loose }, ...chart.trails].flatMap(
    ({ times, values }) => values.map((own) => ({ times, values: own })),
  );
  const crossed = (x: number, y: number): boolean =>
    curves.some(({ times, values }) =>
      values.some((value, i) => {
        if (value === null || axes.x(times[i]) < x || axes.x(times[i - 1] ?? times[i]) > x + width)
          return false;
        const ends = [value, values[i - 1] ?? value].map((end) => axes.y(end) - y);
        return Math.min(...ends) < 7 && Math.max(...ends) > -7;
      }),
    );
  const lefts = xs.map((x) => Math.min(x + 4, box.x + box.width - width - 4));
  const place = ys
    .flatMap((y) => lefts.map((x) => [x, y]))
    .find(([x, y]) => y > box.y && !crossed(x, y));
  if (place) painter.text(word, place[0], place[1], { color, size: SMALL, weight: 500 });
}

/** Behind the lines: earlier runs, the band of rounding error, and the steps that fell back. */
function paintBands(painter: Painter, axes: Axes, palette: Palette): void {
  const { chart, box } = axes;
  const right = box.x + box.width;
  for (const { times, values, series } of chart.trails) {
    for (const [s, { color, dash }] of series.entries())
      painter.path(curve(axes, times, values[s]), { stroke: color, dash, width: 1.3, alpha: 0.75 });
  }
  if (KINDS[chart.name].scale === "residual") {
    const y = axes.y(Math.log10(ROUND_OFF));
    painter.path(rectangle({ ...box, y, height: box.y + box.height - y }), {
      fill: palette.good,
      alpha: 0.09,
    });
    // Inside the band if there is room under the usual residuals, and otherwise just above it.
    const [usual, zero] = [axes.y(-17), axes.y(chart.zeroRow ?? -17)];
    const level = zero - usual > 24 ? zero - 9 : y - 7;
    paintWord(
      painter,
      axes,
      t("rounding error"),
      [right, box.x],
      [level, y - 7, y - 18],
      palette.good,
    );
  }
  if (chart.fallBacks.length === 0) return;
  const spans = chart.fallBacks.map(([from, to]) => {
    return { ...box, x: axes.x(from), width: Math.max(1, axes.x(to) - axes.x(from)) };
  });
  painter.path(all(spans.map(rectangle)), { fill: palette.warn, alpha: 0.07 });
  painter.path(all(spans.map((span) => rectangle({ ...span, height: 2.5 }))), {
    fill: palette.warn,
  });
  const levels = [box.y + 11, box.y + 0.45 * box.height];
  paintWord(painter, axes, t("fall-back"), [spans[0].x, right], levels, palette.warn);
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
function paintMarks(painter: Painter, axes: Axes, palette: Palette, now: Moment): void {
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
      const levels = [height, 0.15, 0.6, 0.85].map((share) => box.y + share * box.height);
      paintWord(painter, axes, word, [places[i]], levels, color);
    }
  }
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

/** Paints the axes and curves into `space`, with `now` marked. */
export function paintChart(
  painter: Painter,
  chart: Chart,
  now: Moment,
  space: Box,
  palette: Palette,
): Axes {
  const [y, height] = [space.y + 7, space.height - 26];
  const levels = verticalTicks(chart, height);
  const names = tickLabels(levels, chart.zeroRow);
  const left = Math.max(36, 10 + 6.2 * Math.max(...names.map((name) => name.length)));
  // Half of the last time label hangs over the right edge.
  const right = Math.max(12, 3.4 * formatNumber(chart.x[1], 2).length);
  const box = { x: space.x + left, y, width: space.width - left - right, height };
  const axes = new Axes(chart, box);
  const label = { color: palette.muted, size: 11 };
  const rule = (at: number): Trace => polyline([box.x, at, box.x + box.width, at]);
  painter.path(all(levels.map((level) => rule(axes.y(level)))), { stroke: palette.line });
  painter.path(rule(y + height), { stroke: palette.wall });
  for (const [i, text] of names.entries()) {
    painter.text(text, box.x - 6, axes.y(levels[i]), { ...label, align: "end" });
  }
  const times = ticks(chart.x, box.width, 56);
  for (const [i, text] of tickLabels(times).entries()) {
    painter.text(i ? text : `t = ${text}`, axes.x(times[i]), y + height + 12, {
      ...label,
      align: "center",
    });
  }
  paintBands(painter, axes, palette);
  for (const [s, { color, dash }] of chart.series.entries()) {
    painter.path(curve(axes, chart.times, chart.values[s]), { stroke: color, width: 1.7, dash });
  }
  paintMarks(painter, axes, palette, now);
  return axes;
}
