// The study's log-log plot. It is SVG so that it prints, follows the theme and labels its lines.

import { html } from "htm/preact";
import type { VNode } from "preact";
import { t } from "../../../www/base/labels.ts";
import { formatNumber } from "../../../www/base/numbers.ts";
import { floorOf, type Line, measurable, type Plan, type Point, stepOf } from "./analysis.ts";

export interface Size {
  width: number;
  height: number;
}

type Scale = (value: number) => number;

/** One for each series, so that they differ by more than colour. */
const MARKERS = [
  "M-4.5-4.5h9v9h-9z",
  "M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0",
  "M0-6.5 6.5 0 0 6.5-6.5 0z",
  "M0-6.5 6 4.5H-6z",
];
const MARGIN = { left: 44, right: 12, top: 8, bottom: 36 };
const TICK_HEIGHT = 20;
const TICK_WIDTH = 48;

function logScale([low, high]: number[], from: number, to: number): Scale {
  return (value) => from + ((to - from) * Math.log(value / low)) / Math.log(high / low);
}

export function marker(series: number, x: number, y: number, look = ""): VNode {
  return html`<path class="marker ${look}" d=${MARKERS[series]} transform="translate(${x} ${y})"/>`;
}

/** The powers of ten that enclose every error, or before the first those where errors usually are. */
function decades(points: Point[]): number[] {
  const logs = points.length > 0 ? points.map(({ error }) => Math.log10(error)) : [-6, -3];
  const low = Math.floor(Math.min(...logs));
  const high = Math.max(low + 1, Math.ceil(Math.max(...logs)));
  return Array.from({ length: high - low + 1 }, (_, i) => low + i);
}

/** As many of `values` as there is room to label. */
function ticks(values: number[], x: Scale): number[] {
  const kept: number[] = [];
  for (const value of [...values].sort((a, b) => b - a)) {
    if (kept.every((other) => x(other) - x(value) >= TICK_WIDTH)) kept.push(value);
  }
  return kept;
}

interface Axis {
  title: string;
  read: (point: Point) => number;
  /** What may be labelled. They span the axis. */
  values: number[];
}

function horizontalAxis(plan: Plan, points: Point[]): Axis {
  if (plan.axis === "step") {
    return {
      title: plan.refine === "steps" ? t("time step Δt") : t("cell size h"),
      read: ({ step }) => step,
      values: plan.series.flatMap(({ scenario }) =>
        plan.counts.map((count) => stepOf(plan, scenario, count)),
      ),
    };
  }
  // A browser may round its clock to milliseconds.
  const read = ({ cost }: Point): number => Math.max(cost, 1);
  const costs = points.length > 0 ? points.map(read) : [10, 100];
  const round = Array.from({ length: 27 }, (_, k) => [1, 2, 5][k % 3] * 10 ** Math.floor(k / 3));
  const first = round.findLastIndex((value) => value <= Math.min(...costs));
  const last = round.findIndex((value) => value > Math.max(...costs));
  return { title: t("milliseconds on this device"), read, values: round.slice(first, last + 1) };
}

function drawLine(line: Line, i: number, plan: Plan, x: (point: Point) => number, y: Scale) {
  const [points, floor, { fit }] = [measurable(line.points), floorOf(line), line];
  // The fit is a straight line only against the step.
  const fitted = plan.axis === "step" && fit;
  const through = (fitted ? points.slice(0, line.converging) : points).map((point) => [
    x(point),
    y(fitted ? Math.exp(fitted.intercept) * point.step ** fitted.slope : point.error),
  ]);
  const markers = points.map((point) => {
    const look = `${point.fellBack ? "hollow" : ""} ${floor.includes(point) ? "faint" : ""}`;
    return marker(i, x(point), y(point.error), look);
  });
  const path = through.length > 1 ? html`<path class="fit" d="M${through.join("L")}"/>` : null;
  return html`<g class="series-${i}">${path}${markers}</g>`;
}

export function chart(plan: Plan, lines: Line[], { width, height }: Size): VNode {
  const [left, right] = [MARGIN.left, width - MARGIN.right];
  const [top, bottom] = [MARGIN.top, height - MARGIN.bottom];
  const points = lines.flatMap((line) => measurable(line.points));
  const { title, read, values } = horizontalAxis(plan, points);
  const powers = decades(points);
  const x = logScale([Math.min(...values) / 1.12, Math.max(...values) * 1.12], left, right);
  const y = logScale([10 ** powers[0], 10 ** powers[powers.length - 1]], bottom, top);
  const decade = y(1) - y(10);
  const rows = powers.map((power, i) => {
    if (i % Math.ceil(TICK_HEIGHT / decade) !== 0) return null;
    const between = i > 0 && decade > 2 * TICK_HEIGHT ? [2, 3, 4, 5, 6, 7, 8, 9] : [];
    const minor = between.map((k) => `M${left} ${y(k * 10 ** (power - 1))}H${right}`);
    return html`<path class="grid minor" d=${minor.join("")}/>
      <path class="grid" d="M${left} ${y(10 ** power)}H${right}"/>
      <text x=${left - 6} y=${y(10 ** power) + 4} text-anchor="end">10<tspan dy="-5" font-size="0.78em">${String(power).replace("-", "−")}</tspan></text>`;
  });
  const columns = ticks(values, x).map(
    (value) => html`<path class="grid" d="M${x(value)} ${top}V${bottom + 4}"/>
      <text x=${x(value)} y=${bottom + 17} text-anchor="middle">${formatNumber(value, 2)}</text>`,
  );
  return html`${rows}${columns}
    <text x=${(left + right) / 2} y=${height - 3} text-anchor="middle">${title}</text>
    ${lines.map((line, i) => drawLine(line, i, plan, (point) => x(read(point)), y))}`;
}
