import type { Report, Scenario } from "../../api/core.ts";
import type { Moment } from "../model/history.ts";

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

/**
 * A row for each moment of each side; a baseline has only its energy and volume. Numbers are the
 * shortest that read back exactly. Every other cell is one of the solver's own keywords, so none
 * needs quoting and none can start a spreadsheet formula.
 */
export function historyCsv(moments: Moment[]): string {
  const drops = moments.reduce(
    (most, { epoch }) => Math.max(most, epoch.states[0].drops.length),
    0,
  );
  const multipliers = Array.from({ length: drops }, (_, i) => `lambdaVolume${i + 1}`);
  const rows = moments.flatMap(({ step, time, epoch, reports }) =>
    epoch.scenarios.map(({ scheme, preserve, dt }, side) => {
      const { energy, volume } = epoch.states[side];
      const report: Partial<Report> = reports?.[side] ?? { energy, volume };
      const run = side === epoch.scenarios.length - 1 ? "main" : "compared";
      const lambdas = multipliers.map((_, i) => report.lambdaVolume?.[i]);
      return [
        run,
        scheme,
        preserve,
        dt,
        step,
        time,
        reports ? 0 : 1,
        ...COLUMNS.map((key) => report[key]),
        ...lambdas,
      ];
    }),
  );
  const header = [
    "run",
    "scheme",
    "preserve",
    "dt",
    "step",
    "time",
    "baseline",
    ...COLUMNS,
    ...multipliers,
  ];
  return [header, ...rows].map((row) => `${row.join(",")}\r\n`).join("");
}
