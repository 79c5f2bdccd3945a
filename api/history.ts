// The table of a run's history, shared by the page's export and the command line.

import type { Report, Scenario } from "./core.ts";

/** @internal */
export type HistoryRecord = Record<string, number | string | null>;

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
const LAST_COLUMNS = [
  "fallBack",
  "kineticEnergy",
  "adaptEnergy",
  "fluxDrift",
  "edgeRatio",
  "lambdaKinetic",
  "deformation",
  "angle",
  "surfactantDrift",
  "lengthDrift",
] as const;

/**
 * One row, with columns for the multipliers of `drops` drops. `moment` is a step's report, or the
 * state at a baseline, which has only its energy and volume and `null` for the rest.
 * @internal
 */
export function historyRecord(
  run: "main" | "compared",
  { method, scheme, preserve, dt }: Scenario,
  moment: Report | Pick<Report, "step" | "time" | "energy" | "volume">,
  drops: number,
): HistoryRecord {
  const { step, time, energy, volume } = moment;
  const stepped = "enforced" in moment;
  const report: Partial<Report> = stepped ? moment : { energy, volume };
  const record: HistoryRecord = { run, scheme, preserve, dt, step, time, baseline: +!stepped };
  for (const key of COLUMNS) record[key] = report[key] ?? null;
  for (let i = 0; i < drops; i++) record[`lambdaVolume${i + 1}`] = report.lambdaVolume?.[i] ?? null;
  for (const key of LAST_COLUMNS) record[key] = report[key] ?? null;
  return { ...record, method };
}

/**
 * Numbers are the shortest that read back exactly. Every other cell is one of the solver's own
 * keywords or a plain name that it has checked, so none needs quoting and none can start a spreadsheet formula.
 * @internal
 */
export function csvLine(cells: HistoryRecord[string][]): string {
  return `${cells.join(",")}\r\n`;
}
