// What each plot shows, as numbers ready to draw.

import type { Report } from "../../api/core.ts";
import { type Key, lineKey } from "../draw/legend.ts";
import { type Look, type Palette, sideLook } from "../draw/palette.ts";
import { sideNames } from "../model/describe.ts";
import { MAX_MOMENTS, type Moment } from "../model/history.ts";
import { formatNumber } from "../model/numbers.ts";
import type { Runner } from "../model/runner.ts";
import { mainOf, type Scenarios } from "../model/scenarios.ts";
import { PLOTS, type PlotName } from "../model/view.ts";
import { type Reading, type Samples, sample } from "./samples.ts";

export interface Series extends Look {
  label: string;
  read: Reading;
}

export interface Chart extends Samples {
  name: PlotName;
  title: string;
  unit: string;
  series: Series[];
  x: [number, number];
  y: [number, number];
  /** On a log plot, the height of the row for exact zeros. */
  zeroRow?: number;
  edits: number[];
  /** Spans of time in which some side fell back. */
  fallBacks: [number, number][];
}

const LOGARITHMIC: PlotName[] = ["energy-residual", "volume-residual", "multipliers"];

export function isResidual(name: PlotName): boolean {
  return name.endsWith("-residual");
}

function seriesOf(name: PlotName, scenarios: Scenarios, palette: Palette): Series[] {
  // Short enough for two to share a line on a phone.
  const names = sideNames(scenarios).map((name) =>
    name.replace(" BGN", "").replace("Structure-p", "P"),
  );
  const main = scenarios.length - 1;
  const reported =
    (
      side: number,
      pick: (report: Report) => number,
      atBaseline: number | null = null,
    ): Series["read"] =>
    ({ reports }) =>
      reports ? pick(reports[side]) : atBaseline;
  const energy =
    (side: number): Series["read"] =>
    ({ reports, epoch }) =>
      (reports ?? epoch.states)[side].energy;
  const each = (read: (side: number) => Series["read"], label?: string): Series[] =>
    scenarios.map((_, side) => ({
      ...sideLook(palette, scenarios, side),
      label: label ? (main ? `${label}, ${side ? "right" : "left"}` : label) : names[side],
      read: read(side),
    }));
  switch (name) {
    case "energy-residual":
      return each((side) => reported(side, (report) => report.energyResidual));
    case "volume-residual":
      return each((side) => reported(side, (report) => report.volumeResidual));
    case "energy":
      return each(energy);
    case "volume-drift":
      return each((side) => reported(side, (report) => 100 * report.volumeDrift, 0));
    case "multipliers": {
      const largest = ({ lambdaVolume }: Report): number =>
        lambdaVolume.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a), 0);
      const uses = (side: number, law: string): boolean =>
        ["both", law].includes(scenarios[side].preserve);
      const ofEnergy = each((side) => reported(side, (report) => report.lambdaEnergy), "energy");
      const ofArea = each((side) => reported(side, largest), "area").map((series, side) => {
        return {
          ...series,
          color: side === main ? palette.violet : palette.warn,
          dash: side === main ? [2, 2] : [7, 2, 2, 2],
        };
      });
      // A multiplier that a side does not have is no result; with none at all, their zeros are shown.
      const used = [
        ...ofEnergy.filter((_, i) => uses(i, "energy")),
        ...ofArea.filter((_, i) => uses(i, "volume")),
      ];
      return used.length > 0 ? used : [mainOf(ofEnergy), mainOf(ofArea)];
    }
    case "budget": {
      const total = (side: number): Series["read"] => {
        const spent = reported(side, (report) => report.dissipated - report.workDone, 0);
        return (moment) => (energy(side)(moment) ?? 0) + (spent(moment) ?? 0);
      };
      const { gravity, domain } = scenarios[main];
      const forced = domain.walls !== "no-slip" || gravity.some(Boolean);
      const work = {
        label: "work",
        color: palette.warn,
        dash: [7, 2, 2, 2],
        read: reported(main, (r) => r.workDone, 0),
      };
      return [
        { label: "surface", color: palette.good, dash: [10, 3], read: energy(main) },
        {
          label: "dissipated",
          color: palette.violet,
          dash: [2, 2],
          read: reported(main, (r) => r.dissipated, 0),
        },
        ...(forced ? [work] : []),
        ...each(total, "total"),
      ];
    }
  }
}

function fallBacks(moments: Moment[]): [number, number][] {
  const spans: [number, number][] = [];
  for (const [i, { fellBack, time }] of moments.entries()) {
    if (!fellBack) continue;
    const from = moments[i - 1]?.time ?? time;
    const last = spans[spans.length - 1];
    if (last?.[1] === from) last[1] = time;
    else spans.push([from, time]);
  }
  return spans;
}

/** Always wide enough for every value: nothing is clipped to fit. */
function verticalRange(name: PlotName, values: Chart["values"]): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const series of values) {
    for (const value of series) {
      if (value !== null) [low, high] = [Math.min(low, value), Math.max(high, value)];
    }
  }
  if (isResidual(name)) return [Math.min(-18, Math.floor(low)), Math.max(0, Math.ceil(high))];
  if (name === "multipliers") {
    return low > high ? [-6, 0] : [Math.min(Math.floor(low), Math.ceil(high) - 4), Math.ceil(high)];
  }
  if (name !== "energy") [low, high] = [Math.min(0, low), Math.max(0, high)];
  // A constant has no range of its own, and its rounding error should not fill the plot.
  const least = name === "volume-drift" ? 1e-3 : 1e-4 * Math.abs(high);
  const margin = Math.max(0.1 * (high - low), least) || 1;
  return [name === "budget" && low === 0 ? 0 : low - margin, high + margin];
}

export function makeChart(name: PlotName, runner: Runner, palette: Palette): Chart {
  const { moments } = runner.history;
  const { epoch, time } = mainOf(moments);
  const series = seriesOf(name, epoch.scenarios, palette);
  const log = LOGARITHMIC.includes(name);
  const samples = sample(
    moments,
    series.map(({ read }) => read),
    log,
  );
  const { times } = samples;
  const y = verticalRange(name, samples.values);
  const { dt } = mainOf(epoch.scenarios);
  const end = Math.max(
    time,
    times[0] + dt,
    Math.min(runner.halted ? time : runner.stopTime, times[0] + MAX_MOMENTS * dt),
  );
  const chart: Chart = {
    name,
    title: PLOTS[name],
    unit: name === "volume-drift" ? " %" : "",
    series,
    ...samples,
    x: [times[0], end],
    y,
    edits: moments
      .filter((moment) => !moment.reports && moment.step > 0)
      .map((moment) => moment.time),
    fallBacks: log ? fallBacks(moments) : [],
  };
  if (log) {
    const gap = (y[1] - y[0]) / 8;
    chart.zeroRow = y[0] - gap;
    chart.y = [y[0] - 1.6 * gap, y[1]];
  }
  return chart;
}

/** The plot's legend, with each series' value at `moment`. */
export function chartKeys(chart: Chart, moment: Moment): Key[] {
  return chart.series.map((series) => {
    const value = series.read(moment);
    const digits = chart.zeroRow !== undefined || chart.unit ? 2 : 5;
    const text = value === null ? "–" : formatNumber(value, digits) + chart.unit;
    return { ...lineKey(series.label, series), value: text };
  });
}
