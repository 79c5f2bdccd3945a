import { csvLine, type HistoryRecord, historyRecord } from "../../api/history.ts";
import type { Moment } from "../run/history.ts";

/** A record for each moment of each side, all with the same keys. */
export function historyRecords(moments: readonly Moment[]): HistoryRecord[] {
  // A split adds drops within an epoch.
  const counts = ({ epoch, reports }: Moment): number[] =>
    reports?.map((report) => report.lambdaVolume.length) ??
    epoch.states.map(({ drops }) => drops.length);
  const drops = moments.reduce((most, moment) => Math.max(most, ...counts(moment)), 0);
  const names = new Set(
    moments.flatMap(({ reports = [] }) =>
      reports.flatMap(({ columns }) => Object.keys(columns ?? {})),
    ),
  );
  return moments.flatMap(({ epoch: { scenarios, states }, reports }) =>
    (reports ?? states).map((report, side) => {
      const run = side === scenarios.length - 1 ? "main" : "compared";
      const record = historyRecord(run, scenarios[side], report, drops);
      const own = new Map(Object.entries(reports?.[side].columns ?? {}));
      for (const name of names) record[heading(name, record)] = own.get(name) ?? null;
      return record;
    }),
  );
}

/** A column of the user's own must not replace one of ours, nor look like a formula. */
function heading(name: string, record: HistoryRecord): string {
  return Object.hasOwn(record, name) || !/^\p{L}/u.test(name) ? `columns.${name}` : name;
}

export function historyCsv(moments: readonly Moment[]): string {
  const records = historyRecords(moments);
  return [Object.keys(records[0] ?? {}), ...records.map(Object.values)].map(csvLine).join("");
}
