// The words for schemes and results.

import type { Report, Scenario } from "../../api/core.ts";
import type { DrawableMoment } from "./history.ts";
import { formatField, formatNumber, formatTime } from "./numbers.ts";
import { comparison, mainOf, type Scenarios } from "./scenarios.ts";

/** Below this a relative residual is rounding error. */
export const ROUND_OFF = 1e-13;

export const SCHEMES = { euler: "Euler", cn: "Crank–Nicolson", bdf2: "BDF2" };
export const PRESERVED = {
  both: "Energy and area",
  energy: "Energy only",
  volume: "Area only",
  none: "No multipliers",
};

function family({ scheme, preserve }: Scenario): string {
  if (preserve === "none") return scheme === "euler" ? "Classical BGN" : "Unconstrained";
  return `${{ both: "Structure", energy: "Energy", volume: "Area" }[preserve]}-preserving`;
}

/** What each side is called: its family, or else whatever sets it apart from the other. */
export function sideNames(scenarios: Scenarios): string[] {
  const { mesh, scheme, ...rest } = comparison(scenarios) ?? {};
  const alike = family(scenarios[0]) === family(mainOf(scenarios));
  return scenarios.map((scenario, side) => {
    const parts = [
      !alike && family(scenario),
      alike && scheme && SCHEMES[scenario.scheme],
      mesh?.kind && (scenario.mesh.kind === "fitted" ? "Fitted mesh" : "Unfitted mesh"),
      mesh?.xfem !== undefined && `XFEM ${scenario.mesh.xfem ? "on" : "off"}`,
      mesh?.pressure && `${scenario.mesh.pressure} pressure`,
      mesh?.cutCells && `Cut cells by ${scenario.mesh.cutCells}`,
      mesh?.h && `h = ${formatField(scenario.mesh.h, true)}`,
      rest.predictor && `${scenario.predictor === "bgn" ? "BGN" : "Euler"} predictor`,
      rest.surfaceTension !== undefined && `γ = ${formatNumber(scenario.surfaceTension)}`,
    ].filter(Boolean);
    if (parts.length > 0) return parts.join(", ");
    return scenarios.length > 1 ? `${family(scenario)} ${"AB"[side]}` : family(scenario);
  });
}

export function presetTitle(name: string): string {
  const words = name.replace("paper/", "Paper: ").replaceAll("-", " ");
  return words[0].toUpperCase() + words.slice(1);
}

export interface Readout {
  label: string;
  value: string;
  roundOff: boolean;
}

/** The area lost or gained since the baseline. */
export function readoutAt({ reports, step, epoch }: DrawableMoment, side: number): Readout {
  const drift = reports?.[side].volumeDrift ?? 0;
  const roundOff = Math.abs(drift) < ROUND_OFF * Math.sqrt(step - epoch.states[side].step);
  // Rounding error keeps its sign in the number, so that the words do not flicker.
  const gained = drift > 0 && !roundOff;
  const { walls } = epoch.scenarios[side].domain;
  // Beside a source the drop should grow, and the drift is what that does not explain.
  const fed = typeof walls === "object" && "source" in walls;
  const [more, less] = fed ? ["in excess", "missing"] : ["gained", "lost"];
  return {
    label: `Area ${gained ? more : less}`,
    value: `${formatNumber((gained ? 100 : -100) * drift, 2)} %`,
    roundOff,
  };
}

/** A solver's message about a run, with its scenario keys put as the Settings panel puts them. */
export function plainly(message: string): string {
  return message
    .replace(/`?drops\[(\d+)\]`?(?!\.\w)/g, (_, index: string) => `drop ${Number(index) + 1}`)
    .replace(/`?\bmesh\.h\b`?/g, "cell size")
    .replace(/`?\bdt\b`?/g, "time step")
    .replace(/(reduce|increase) (?=time step|cell size)/gi, "$1 the ")
    .replace(/^d/, "D");
}

export function isFallBack(report: Report, scenario: Scenario): boolean {
  return report.enforced !== scenario.preserve;
}

/** The state of one side in a sentence or two, for a screen reader. */
export function summary(moment: DrawableMoment, side: number): string {
  const { scenarios } = moment.epoch;
  const { drops, energy, volume } = moment.states[side];
  const report = moment.reports?.[side];
  const spoken = (value: number): string => String(Number(value.toPrecision(3)));
  const size = (value: number): string =>
    value === 0 ? "exactly 0" : Math.abs(value).toExponential(1);
  const sentences = [
    `${sideNames(scenarios)[side]} at time ${formatTime(moment.time, scenarios[side].dt)}, step ${moment.step}`,
    `${drops.length === 1 ? "One drop" : `${drops.length} drops`} of area ${spoken(volume)} and surface energy ${spoken(energy)}`,
  ];
  if (report) {
    sentences.push(
      `Area ${report.volumeDrift > 0 ? "gained" : "lost"}: ${size(100 * report.volumeDrift)} per cent`,
      `Energy residual ${size(report.energyResidual)}, area residual ${size(report.volumeResidual)}`,
    );
    if (isFallBack(report, scenarios[side])) {
      sentences.push(`This step fell back to: ${PRESERVED[report.enforced].toLowerCase()}`);
    }
  }
  return `${sentences.join(". ")}.`;
}
