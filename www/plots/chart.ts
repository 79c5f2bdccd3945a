// What each plot shows, as numbers ready to draw.

import { t } from "../base/labels.ts";
import { formatNumber } from "../base/numbers.ts";
import { dotKey, type Key, lineKey } from "../draw/legend.ts";
import type { Palette } from "../draw/palette.ts";
import type { EarlierRun } from "../run/earlier.ts";
import { MAX_MOMENTS, type Moment } from "../run/history.ts";
import type { Run } from "../run/record.ts";
import { mainOf } from "../scenario/scenarios.ts";
import type { PlotName } from "../scenario/view.ts";
import { type Published, publishedFor } from "./published.ts";
import { type Reading, type Samples, type Series, sample } from "./samples.ts";
import { KINDS, type PlotKind, plotHelp, plotTitle, seriesOf } from "./series.ts";
import { theoryLines } from "./theory.ts";
import { runLabels } from "./trials.ts";

/** An earlier run. */
export interface Trail extends Samples {
  label: string;
  /** Its curves, each with the value at which it ended. */
  series: (Series & { last: number | null })[];
}

/** Colour says what a run preserves, so earlier runs are told apart by their dashes. */
const TRAIL_DASHES = [
  [2, 3],
  [9, 3],
  [9, 3, 2, 3],
  [4, 6],
  [1, 6],
  [14, 3, 2, 3, 2, 3],
];

export interface Chart extends Samples {
  name: PlotName;
  title: string;
  help: string;
  unit: string;
  series: Series[];
  /** Each series' steps that fell back. Joined to its line, they would make a barcode of it. */
  loose: Samples["values"];
  trails: Trail[];
  /** What sets this run apart from the earlier ones. */
  runLabel?: string;
  published?: Published & { color: string };
  x: [number, number];
  y: [number, number];
  /** On a log plot, the height of the row for exact zeros. */
  zeroRow?: number;
  edits: number[];
  splits: number[];
  /** Spans of time in which some side fell back, often or always. */
  fallBacks: [number, number][];
}

/** Fall-backs less than `gap` apart share a span. */
function fallBacks(moments: Moment[], gap: number): [number, number][] {
  const spans: [number, number][] = [];
  for (const [i, { reports, time }] of moments.entries()) {
    if (!reports?.some((report) => report.fallBack)) continue;
    const from = moments[i - 1]?.time ?? time;
    const last = spans[spans.length - 1];
    if (last && from - last[1] <= gap) last[1] = time;
    else spans.push([from, time]);
  }
  return spans;
}

/** Always wide enough for every value: nothing is clipped to fit. */
function verticalRange({ scale, least }: PlotKind, values: Chart["values"]): [number, number] {
  const numbers = values.flat().filter((value) => value !== null);
  let [low, high] = [Math.min(...numbers), Math.max(...numbers)];
  if (scale === "residual") return [Math.min(-18, Math.floor(low)), Math.max(0, Math.ceil(high))];
  if (scale === "log") {
    return low > high ? [-6, 0] : [Math.min(Math.floor(low), Math.ceil(high) - 4), Math.ceil(high)];
  }
  if (scale !== "free") [low, high] = [Math.min(0, low), Math.max(0, high)];
  const margin = Math.max(0.1 * (high - low), least ?? 1e-4 * Math.max(high, -low)) || 1;
  return [low === 0 && scale !== "signed" ? 0 : low - margin, high + margin];
}

export function makeChart(
  name: PlotName,
  run: Run,
  palette: Palette,
  earlier: EarlierRun[] = [],
): Chart {
  const { moments } = run;
  const { epoch, time } = mainOf(moments);
  const scenario = mainOf(epoch.scenarios);
  const kind = KINDS[name];
  // The theory and the published values are those of a clean drop in a fluid.
  const clean = epoch.scenarios.every(
    (it) => it.flow === "stokes" && !it.surfactant && !it.membrane,
  );
  const theory = clean && name === "deformation" ? theoryLines(epoch, palette) : [];
  const series = [...seriesOf(name, mainOf(moments), palette), ...theory];
  const [log, jumps] = [kind.scale === "residual" || kind.scale === "log", !!kind.jumps];
  const readings = (fallen: boolean): Reading[] =>
    series.map(
      ({ read, side = 0 }) =>
        (moment) =>
          (jumps && !!moment.reports?.[side]?.fallBack) === fallen ? read(moment) : null,
    );
  const reads = [...readings(false), ...(jumps ? readings(true) : [])];
  const { times, values, zeroTimes } = sample(moments, reads, log);
  const names =
    earlier.length > 0 ? runLabels([...earlier, { ...epoch, name: mainOf(earlier).next }]) : [];
  const trails = earlier.map(({ moments, unfinished }, i): Trail => {
    const [end, dash] = [mainOf(moments), TRAIL_DASHES[i]];
    const own = seriesOf(name, end, palette).filter(({ side }) => side !== undefined);
    const label = unfinished ? t("{run} (unfinished)", { run: names[i] }) : names[i];
    const reads = own.map(({ read }) => read);
    const series = own.map((curve) => ({ ...curve, dash, last: curve.read(end) }));
    return { label, series, ...sample(moments, reads, log) };
  });
  const published = clean && epoch.states[0].step === 0 ? publishedFor(name, scenario) : undefined;
  const former = trails.flatMap((trail) => trail.values);
  const y = verticalRange(kind, [...values, ...former, [published?.value ?? null]]);
  const end = Math.max(
    time,
    times[0] + scenario.dt,
    Math.min(run.halted ? time : scenario.endTime, times[0] + MAX_MOMENTS * scenario.dt),
    ...trails.map((trail) => mainOf(trail.times)),
  );
  const gap = log ? (y[1] - y[0]) / 8 : 0;
  return {
    name,
    title: plotTitle(name, scenario),
    help: plotHelp(name, scenario),
    unit: kind.unit ?? "",
    series,
    times,
    values: values.slice(0, series.length),
    loose: values.slice(series.length),
    zeroTimes,
    trails,
    runLabel: mainOf(names),
    published: published && { ...published, color: palette.ink },
    x: [times[0], end],
    y: [y[0] - 1.6 * gap, y[1]],
    zeroRow: log ? y[0] - gap : undefined,
    edits: run.edits,
    splits: [...new Set(mainOf(moments).tallies.flatMap(({ splits }) => splits))],
    fallBacks: jumps ? fallBacks(moments, (end - times[0]) / 8) : [],
  };
}

/** The plot's legend: each series' value at `moment`, and each earlier run's at its end. */
export function chartKeys(chart: Chart, moment: Moment): Key[] {
  const { series, trails, runLabel, unit } = chart;
  const digits =
    KINDS[chart.name].digits ?? (chart.zeroRow !== undefined || unit ? 2 : chart.published ? 4 : 5);
  const text = (value: number | null): string =>
    value === null ? "–" : formatNumber(value, digits) + unit;
  const keys = series.map((own, s): Key => {
    const run = s === series.findLastIndex(({ side }) => side !== undefined) && runLabel;
    const enough = run && (s === 0 || run.startsWith(own.label));
    const label = enough ? run : run ? `${own.label} (${run})` : own.label;
    return { ...lineKey(label, own), value: text(own.read(moment)) };
  });
  for (const { label, series } of trails) {
    const own = series.map((curve) => ({ ...lineKey("", curve, 1.4), value: text(curve.last) }));
    keys.push({ ...own[0], label, others: own.slice(1) });
  }
  if (!chart.published) return keys;
  const { time, value, color, credit, extreme } = chart.published;
  const which = extreme ? { min: t("least"), max: t("greatest") }[extreme] : `t = ${time}`;
  // An extreme that was published stands beside this run's, which is not where the run ends.
  const ours = chart.values[series.length - 1].filter((one) => one !== null);
  if (extreme && ours.length > 0)
    keys.push({ ...lineKey(which, mainOf(series)), value: text(Math[extreme](...ours)) });
  const ring = dotKey(`${which}, ${credit}`, { stroke: color, width: 1.6 }, 4);
  return [...keys, { ...ring, value: String(value) }];
}
