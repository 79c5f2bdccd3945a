// A plot, painted alike on the page and in an export.

import { t } from "../base/labels.ts";
import { formatNumber } from "../base/numbers.ts";
import { dots } from "../draw/layers.ts";
import { all, type Box, type Painter, polyline, rectangle, type Trace } from "../draw/painter.ts";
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
function paintBands(painter: Painter, axes: Axes, palette: Palette): void {
  const { chart, box } = axes;
  const right = box.x + box.width;
  for (const { times, values, color, dash } of chart.trails) {
    painter.path(curve(axes, times, values), { stroke: color, dash, width: 1.3, alpha: 0.5 });
  }
  if (KINDS[chart.name].scale === "residual") {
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
