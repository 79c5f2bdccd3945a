import { csvLine, type HistoryRecord, historyRecord } from "../../api/history.ts";
import type { Moment } from "../run/history.ts";

/** A record for each moment of each side, all with the same keys. */
export function historyRecords(moments: readonly Moment[]): HistoryRecord[] {
  // A split adds drops within an epoch.
  const counts = ({ epoch, reports }: Moment): number[] =>
    reports?.map((report) => report.lambdaVolume.length) ??
    epoch.states.map(({ drops }) => drops.length);
  const drops = moments.reduce((most, moment) => Math.max(most, ...counts(moment)), 0);
  return moments.flatMap(({ epoch: { scenarios, states }, reports = states }) =>
    reports.map((report, side) => {
      const run = side === scenarios.length - 1 ? "main" : "compared";
      return historyRecord(run, scenarios[side], report, drops);
    }),
  );
}

export function historyCsv(moments: readonly Moment[]): string {
  const records = historyRecords(moments);
  return [Object.keys(records[0] ?? {}), ...records.map(Object.values)].map(csvLine).join("");
}
