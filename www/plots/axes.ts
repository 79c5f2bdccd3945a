import { clamp, formatNumber, niceBelow, powerOfTen } from "../base/numbers.ts";
import { type Box, type Painter, polyline } from "../draw/painter.ts";
import type { Palette } from "../draw/palette.ts";
import type { Chart } from "./chart.ts";

/** A chart placed in a box on the page. */
export interface Axes {
  box: Box;
  x(time: number): number;
  y(value: number): number;
  time(x: number): number;
}

function linear([a, b]: number[], [c, d]: number[]): (value: number) => number {
  return (value) => c + ((d - c) * (value - a)) / (b - a);
}

function multiples(step: number, low: number, high: number): number[] {
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.max(0, Math.floor(high / step + 1e-9) - first + 1);
  return Array.from({ length: count }, (_, i) => (first + i) * step);
}

/** Round values at least `spacing` apart on an axis of the given length. */
function ticks([low, high]: [number, number], length: number, spacing: number): number[] {
  return multiples(
    niceBelow((2.2 * (high - low) * spacing) / Math.max(length, spacing)),
    low,
    high,
  );
}

function verticalTicks({ y, zeroRow }: Chart, height: number): number[] {
  if (zeroRow === undefined) return ticks(y, height, clamp(height / 6, 15, 40));
  const least = ((y[1] - y[0]) * 19) / Math.max(height, 19);
  const step = [1, 2, 4, 8, 16].find((decades) => decades >= least) ?? Math.ceil(least);
  const lowest = zeroRow + Math.max(0.65 * least, (y[1] - y[0]) / 11);
  return [zeroRow, ...multiples(step, lowest, y[1])];
}

function tickLabels(values: number[], zeroRow?: number): string[] {
  if (zeroRow !== undefined)
    return values.map((v) => (v === zeroRow ? "0" : v ? powerOfTen(v) : "1"));
  if (values.length === 1) return [formatNumber(Number(values[0].toPrecision(12)), 12)];
  const step = Math.abs(values[1] - values[0]);
  return values.map((value) => {
    const digits =
      1 + Math.floor(Math.log10(Math.abs(value)) + 1e-9) - Math.floor(Math.log10(step) + 1e-9);
    return formatNumber(value, Math.max(1, Math.min(15, digits)));
  });
}

/** Paints the rules and the numbers beside them, and returns where in `space` the curves go. */
export function paintAxes(painter: Painter, chart: Chart, space: Box, palette: Palette): Axes {
  const [top, height] = [space.y + 7, space.height - 26];
  const levels = verticalTicks(chart, height);
  const names = tickLabels(levels, chart.zeroRow);
  const left = space.x + Math.max(36, 10 + 6.2 * Math.max(...names.map((name) => name.length)));
  // Half of the last time label hangs over the right edge.
  const right = space.x + space.width - Math.max(12, 3.4 * formatNumber(chart.x[1], 2).length);
  const [x, y] = [linear(chart.x, [left, right]), linear(chart.y, [top + height, top])];
  const label = { color: palette.muted, size: 11 };
  for (const [i, level] of levels.map(y).entries()) {
    painter.path(polyline([left, level, right, level]), { stroke: palette.line });
    painter.text(names[i], left - 6, level, { ...label, align: "end" });
  }
  painter.path(polyline([left, top + height, right, top + height]), { stroke: palette.wall });
  const times = ticks(chart.x, right - left, 56);
  for (const [i, text] of tickLabels(times).entries())
    painter.text(i ? text : `t = ${text}`, x(times[i]), top + height + 12, {
      ...label,
      align: "center",
    });
  const box = { x: left, y: top, width: right - left, height };
  return { box, x, y, time: linear([left, right], chart.x) };
}
