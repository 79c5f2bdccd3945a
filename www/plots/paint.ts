// A plot, painted alike on the page and in an export.

import { t } from "../base/labels.ts";
import { type Box, dots, type Painter, polyline, rectangle } from "../draw/painter.ts";
import type { Palette } from "../draw/palette.ts";
import type { Moment } from "../run/history.ts";
import { ROUND_OFF } from "../run/tally.ts";
import { type Axes, paintAxes } from "./axes.ts";
import type { Chart } from "./chart.ts";
import { KINDS } from "./series.ts";

/** Exact zeros that are closer than this on the page get one mark. */
const ZERO_GAP = 7;

/** The unbroken stretches of a curve, each as x0, y0, x1, y1, ... on the page. */
function stretches({ x, y }: Axes, times: number[], values: (number | null)[] = []): number[][] {
  const found: number[][] = [];
  for (const [i, value] of values.entries()) {
    if (value === null) continue;
    if ((values[i - 1] ?? null) === null) found.push([]);
    found[found.length - 1].push(x(times[i]), y(value));
  }
  return found;
}

/** Whether a line may pass through a box: one of its segments has a bounding box that does. */
function crosses(line: number[], { x, y, width, height }: Box): boolean {
  const meets = (i: number, from: number, size: number): boolean =>
    Math.max(line[i], line[i - 2] ?? line[i]) > from &&
    Math.min(line[i], line[i - 2] ?? line[i]) < from + size;
  return line.some((_, i) => i % 2 === 0 && meets(i, x, width) && meets(i + 1, y, height));
}

/** Paints the axes and curves into `space`, with `now` marked. */
export function paintChart(
  painter: Painter,
  chart: Chart,
  now: Moment,
  space: Box,
  palette: Palette,
): Axes {
  const axes = paintAxes(painter, chart, space, palette);
  const { box, x, y } = axes;
  const [right, bottom] = [box.x + box.width, box.y + box.height];
  const [lines, loose] = [chart.values, chart.loose].map((all) =>
    all.map((values) => stretches(axes, chart.times, values)),
  );
  const trails = chart.trails.flatMap(({ times, values, series }) =>
    series.flatMap((look, s) =>
      stretches(axes, times, values[s]).map((line) => ({ ...look, line })),
    ),
  );

  const taken = [...lines.flat(), ...loose.flat(), ...trails.map(({ line }) => line)];
  /** Writes at the first of these places that no curve or word has taken, or else nowhere. */
  const write = (word: string, color: string, xs: number[], ys: number[]): void => {
    const width = 5.9 * word.length;
    const places = ys.flatMap((level) =>
      xs.map((left) => ({
        x: Math.min(left + 4, right - width - 4),
        y: level - 7,
        width,
        height: 14,
      })),
    );
    const free = places.find(
      (place) => place.y > box.y - 7 && !taken.some((line) => crosses(line, place)),
    );
    if (!free) return;
    painter.text(word, free.x, free.y + 7, { color, size: 10.5, weight: 500 });
    taken.push([free.x, free.y + 3, free.x + width, free.y + 11]);
  };
  const levels = [0.4, 0.15, 0.6, 0.85].map((share) => box.y + share * box.height);
  const upright = (time: number) => polyline([x(time), box.y, x(time), bottom]);

  if (KINDS[chart.name].scale === "residual") {
    const [top, zero] = [y(Math.log10(ROUND_OFF)), y(chart.zeroRow ?? 0)];
    const band = rectangle({ ...box, y: top, height: bottom - top });
    painter.path(band, { fill: palette.good, alpha: 0.09 });
    // Inside the band if there is room under the usual residuals, and otherwise just above it.
    const inside = zero - y(-17) > 18 ? [zero - 9] : [];
    write(t("rounding error"), palette.good, [right, box.x], [...inside, top - 7, top - 18]);
  }
  for (const [i, [from, to]] of chart.fallBacks.entries()) {
    const span = { ...box, x: x(from), width: Math.max(1, x(to) - x(from)) };
    painter.path(rectangle(span), { fill: palette.warn, alpha: 0.07 });
    painter.path(rectangle({ ...span, height: 2.5 }), { fill: palette.warn });
    if (i === 0) write(t("fall-back"), palette.warn, [span.x, right], [box.y + 11, ...levels]);
  }
  for (const [times, word, color] of [
    [chart.edits, t("edit"), palette.muted],
    [chart.splits, t("split"), palette.ink],
  ] as const) {
    for (const [i, time] of times.entries()) {
      painter.path(upright(time), { stroke: color, dash: [3, 3] });
      // A dragged slider makes many edits, which share one word.
      if (!(x(time) - x(times[i - 1]) < 30)) write(word, color, [x(time)], levels);
    }
  }
  for (const { line, color, dash } of trails)
    painter.path(polyline(line), { stroke: color, dash, width: 1.3, alpha: 0.75 });
  if (chart.published && chart.published.time <= chart.x[1]) {
    const { time, value, color } = chart.published;
    painter.path(dots([x(time), y(value)], 5), { stroke: color, width: 1.6 });
  }
  painter.path(upright(now.time), { stroke: palette.ink, alpha: 0.45 });

  const { zeroRow, zeroTimes, series } = chart;
  for (const [s, { color, dash, read }] of series.entries()) {
    for (const line of lines[s]) painter.path(polyline(line), { stroke: color, width: 1.7, dash });
    // A value between two gaps belongs to no line.
    const lone = [...lines[s].filter((line) => line.length === 2), ...(loose[s] ?? [])];
    painter.path(dots(lone.flat(), 1.3), { fill: color });
    // A dashed side's marks are larger rings, through which the other side's show.
    const size = dash.length > 0 ? 1.5 : 1;
    const zeros = [...zeroTimes[s], ...(zeroTimes[series.length + s] ?? [])];
    const slots = new Map(
      zeros.map((time) => [Math.floor(x(time) / ZERO_GAP), [x(time), y(zeroRow ?? 0)]]),
    );
    painter.path(dots([...slots.values()].flat(), 1.8 * size), { stroke: color });
    const value = read(now);
    if (value === null) continue;
    const height = zeroRow === undefined ? value : value ? Math.log10(Math.abs(value)) : zeroRow;
    const look = size > 1 ? { stroke: color } : { fill: color, stroke: palette.paper };
    painter.path(dots([x(now.time), y(height)], 3.6), { ...look, width: 1.5 });
  }
  return axes;
}
