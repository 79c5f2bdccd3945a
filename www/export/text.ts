import type { Report, Scenario } from "../../api/core.ts";
import type { Moment as WholeMoment } from "../model/history.ts";

type Moment = Omit<WholeMoment, "tallies">;

/** Indented JSON, with each pair of numbers on one line. */
export function scenarioFile(scenario: Scenario): string {
  return `${JSON.stringify(scenario, null, 2).replace(/\[\s+([^\s[{]+),\s+(\S+)\s+\]/g, "[$1, $2]")}\n`;
}

const COLUMNS = [
  "energy",
  "volume",
  "dissipation",
  "work",
  "dissipated",
  "workDone",
  "energyResidual",
  "volumeResidual",
  "volumeDrift",
  "lambdaEnergy",
  "newtonIterations",
  "enforced",
] as const satisfies (keyof Report)[];
/** After the multipliers, because scripts read the columns before them by position. */
const LAST_COLUMNS = ["fallBack", "kineticEnergy", "adaptEnergy"] as const;

/**
 * A record for each moment of each side, all with the same keys. A baseline has only its energy and
 * volume, and `null` for the rest.
 */
export function historyRecords(moments: Moment[]): Record<string, number | string | null>[] {
  // A split adds drops within an epoch.
  const drops = moments.reduce(
    (most, { epoch, reports = [] }) =>
      Math.max(
        most,
        ...epoch.states.map((state) => state.drops.length),
        ...reports.map((report) => report.lambdaVolume.length),
      ),
    0,
  );
  return moments.flatMap(({ step, time, epoch, reports }) =>
    epoch.scenarios.map(({ scheme, preserve, dt }, side) => {
      const { energy, volume } = epoch.states[side];
      const report: Partial<Report> = reports?.[side] ?? { energy, volume };
      const run = side === epoch.scenarios.length - 1 ? "main" : "compared";
      const record: Record<string, number | string | null> = {
        run,
        scheme,
        preserve,
        dt,
        step,
        time,
        baseline: reports ? 0 : 1,
      };
      for (const key of COLUMNS) record[key] = report[key] ?? null;
      for (let i = 0; i < drops; i++)
        record[`lambdaVolume${i + 1}`] = report.lambdaVolume?.[i] ?? null;
      for (const key of LAST_COLUMNS) record[key] = report[key] ?? null;
      return record;
    }),
  );
}

/**
 * Numbers are the shortest that read back exactly. Every other cell is one of the solver's own
 * keywords, so none needs quoting and none can start a spreadsheet formula.
 */
export function historyCsv(moments: Moment[]): string {
  const records = historyRecords(moments);
  const rows = [Object.keys(records[0] ?? {}), ...records.map(Object.values)];
  return rows.map((row) => `${row.join(",")}\r\n`).join("");
}
