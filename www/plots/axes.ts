import { clamp, formatNumber, niceBelow, powerOfTen } from "../base/numbers.ts";
import type { Box } from "../draw/painter.ts";
import type { Chart } from "./chart.ts";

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

  time(x: number): number {
    const [low, high] = this.chart.x;
    return low + ((x - this.box.x) * (high - low)) / this.box.width;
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
  if (zeroRow === undefined) return ticks(y, height, clamp(height / 6, 15, 40));
  const least = ((y[1] - y[0]) * 19) / Math.max(height, 19);
  const step = [1, 2, 4, 8, 16].find((decades) => decades >= least) ?? Math.ceil(least);
  const lowest = zeroRow + Math.max(0.65 * least, (y[1] - y[0]) / 11);
  return [zeroRow, ...multiples(step, lowest, y[1])];
}

export function tickLabels(values: number[], zeroRow?: number): string[] {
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
