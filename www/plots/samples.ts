import type { Look } from "../draw/palette.ts";
import type { Moment } from "../run/history.ts";

/** `null` where there is no such number, as for a residual at a baseline. */
export type Reading = (moment: Moment) => number | null;

export interface Series extends Pick<Look, "color" | "dash"> {
  label: string;
  read: Reading;
  /** The run that it stands for. The parts of a budget have none. */
  side?: number;
}

export interface Samples {
  times: number[];
  /** For each series. On a log plot these are exponents, and an exact zero is `null`. */
  values: (number | null)[][];
  /** For each series of a log plot, when it was exactly zero. */
  zeroTimes: number[][];
}

/** More points than this are more than a plot has pixels for, and slow to draw. */
const MAX_POINTS = 600;

/** Runs of consecutive steps, cut by step number so that they stay put as the history grows. */
function batches(moments: Moment[]): Moment[][] {
  const excess = moments.length / MAX_POINTS;
  const size = excess > 1 ? 2 ** Math.ceil(1 + Math.log2(excess)) : 1;
  const result: Moment[][] = [];
  for (const [i, moment] of moments.entries()) {
    const joins = moment.reports && moments[i - 1]?.reports && moment.step % size !== 0;
    if (joins) result[result.length - 1].push(moment);
    else result.push([moment]);
  }
  return result;
}

/** The least and the greatest value, in the order met. */
function extremes(values: number[]): (number | null)[] {
  if (values.length === 0) return [null, null];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  return values.indexOf(low) < values.indexOf(high) ? [low, high] : [high, low];
}

/** Every step of a short run. A long one keeps each batch's extremes, so no spike is ever hidden. */
export function sample(moments: Moment[], readings: Reading[], log: boolean): Samples {
  const times: number[] = [];
  const values: Samples["values"] = readings.map(() => []);
  const zeroTimes: number[][] = readings.map(() => []);
  for (const batch of batches(moments)) {
    const ends = batch.length > 1 ? [batch[0], batch[batch.length - 1]] : batch;
    times.push(...ends.map(({ time }) => time));
    for (const [s, read] of readings.entries()) {
      const found = batch.map(read).filter((value) => value !== null);
      const heights = log ? found.filter(Boolean).map((size) => Math.log10(Math.abs(size))) : found;
      values[s].push(...extremes(heights).slice(0, ends.length));
      if (heights.length < found.length) zeroTimes[s].push(batch[0].time);
    }
  }
  return { times, values, zeroTimes };
}
