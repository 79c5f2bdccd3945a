// The study's log-log plot. It is SVG so that it prints, follows the theme and labels its lines.

import { nothing, type SVGTemplateResult, svg } from "lit-html";
import { t } from "../../../www/base/labels.ts";
import { formatNumber } from "../../../www/base/numbers.ts";
import { type Line, measurable, type Plan } from "./analysis.ts";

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
const MARGIN = { left: 50, right: 58, top: 12, bottom: 44 };
const LABEL_HEIGHT = 18;
const TICK_WIDTH = 48;

function logScale([low, high]: number[], from: number, to: number): Scale {
  return (value) => from + ((to - from) * Math.log(value / low)) / Math.log(high / low);
}

export function marker(series: number, x: number, y: number, hollow = false): SVGTemplateResult {
  return svg`<path class="marker ${hollow ? "hollow" : ""}" d=${MARKERS[series]} transform="translate(${x} ${y})"/>`;
}

/** The powers of ten that enclose every error, and at least those where errors usually are. */
function decades(lines: Line[]): number[] {
  const logs = lines.flatMap(({ points }) => measurable(points).map((p) => Math.log10(p.error)));
  const low = Math.floor(Math.min(-6, ...logs));
  return Array.from({ length: Math.ceil(Math.max(-3, ...logs)) - low + 1 }, (_, i) => low + i);
}

/** The time steps themselves, as many as there is room to label. */
function ticks(steps: number[], x: Scale): number[] {
  const kept: number[] = [];
  for (const dt of [...steps].sort((a, b) => b - a)) {
    if (kept.every((other) => x(other) - x(dt) >= TICK_WIDTH)) kept.push(dt);
  }
  return kept;
}

function drawLines(lines: Line[], x: Scale, y: Scale): SVGTemplateResult[] {
  const ends = lines.map(({ points, fit }) => {
    if (!fit) return undefined;
    const steps = measurable(points).map(({ dt }) => dt);
    const at = (dt: number): number[] => [x(dt), y(Math.exp(fit.intercept) * dt ** fit.slope)];
    return { fine: at(Math.min(...steps) / 1.06), coarse: at(Math.max(...steps) * 1.06) };
  });
  // From the top down, each label gives way to the one above.
  const labelHeights = new Map<unknown, number>();
  let above = -Infinity;
  for (const end of ends.filter((end) => !!end).sort((a, b) => a.coarse[1] - b.coarse[1])) {
    above = Math.max(end.coarse[1], above + LABEL_HEIGHT);
    labelHeights.set(end, above);
  }
  return lines.map(({ points, fit }, i) => {
    const end = ends[i];
    const fitted =
      end &&
      svg`<path class="fit" d="M${end.fine}L${end.coarse}"/>
        <text class="slope" x=${end.coarse[0] + 8} y=${labelHeights.get(end)}>${fit?.slope.toFixed(2)}</text>`;
    const markers = measurable(points).map((p) => marker(i, x(p.dt), y(p.error), p.fellBack));
    return svg`<g class="series-${i}">${fitted ?? nothing}${markers}</g>`;
  });
}

export function chart(plan: Plan, lines: Line[], { width, height }: Size): SVGTemplateResult {
  const [left, right] = [MARGIN.left, width - MARGIN.right];
  const [top, bottom] = [MARGIN.top, height - MARGIN.bottom];
  const steps = plan.series.flatMap(({ scenario }) => plan.steps.map((n) => scenario.endTime / n));
  const range = [Math.min(...steps) / 1.12, Math.max(...steps) * 1.06];
  const powers = decades(lines);
  const x = logScale(range, left, right);
  const y = logScale([10 ** powers[0], 10 ** powers[powers.length - 1]], bottom, top);
  const edge = width - 8;
  const rows = powers.map((power, i) => {
    const minor = i === 0 ? [] : [2, 3, 4, 5, 6, 7, 8, 9].map((k) => y(k * 10 ** (power - 1)));
    return svg`<path class="grid minor" d=${minor.map((at) => `M${left} ${at}H${edge}`).join("")}/>
      <path class="grid" d="M${left} ${y(10 ** power)}H${edge}"/>
      <text x=${left - 8} y=${y(10 ** power) + 4} text-anchor="end">10<tspan dy="-5" font-size="0.78em">${String(power).replace("-", "−")}</tspan></text>`;
  });
  const columns = ticks(steps, x).map(
    (dt) => svg`<path class="grid" d="M${x(dt)} ${top}V${bottom + 4}"/>
      <text x=${x(dt)} y=${bottom + 18} text-anchor="middle">${formatNumber(dt, 2)}</text>`,
  );
  return svg`${rows}${columns}
    <text x=${(left + edge) / 2} y=${height - 6} text-anchor="middle">${t("time step Δt")}</text>
    ${drawLines(lines, x, y)}`;
}
