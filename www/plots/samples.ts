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

/** The least and the greatest value in the order met, and whether a log plot has to show a zero. */
function extremes(
  batch: Moment[],
  read: Reading,
  log: boolean,
): { pair: (number | null)[]; zero: boolean } {
  let [low, high, rising, zero] = [Infinity, -Infinity, true, false];
  for (const moment of batch) {
    const signed = read(moment);
    if (signed === null) continue;
    const value = log ? Math.abs(signed) : signed;
    if (log && value === 0) {
      zero = true;
    } else if (value < low || value > high) {
      rising = value > high;
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
  }
  if (low > high) return { pair: [null, null], zero };
  const pair = rising ? [low, high] : [high, low];
  return { pair: log ? pair.map(Math.log10) : pair, zero };
}

/** Every step of a short run. A long one keeps each batch's extremes, so no spike is ever hidden. */
export function sample(moments: Moment[], readings: Reading[], log: boolean): Samples {
  const samples: Samples = {
    times: [],
    values: readings.map(() => []),
    zeroTimes: readings.map(() => []),
  };
  for (const batch of batches(moments)) {
    const times =
      batch.length > 1 ? [batch[0].time, batch[batch.length - 1].time] : [batch[0].time];
    samples.times.push(...times);
    for (const [s, read] of readings.entries()) {
      const { pair, zero } = extremes(batch, read, log);
      samples.values[s].push(...pair.slice(0, times.length));
      if (zero) samples.zeroTimes[s].push(times[0]);
    }
  }
  return samples;
}
