// The words for schemes and results.

import type { Scenario } from "../../api/core.ts";
import { phrases, retell, t } from "../base/labels.ts";
import { formatField, formatNumber, formatTime } from "../base/numbers.ts";
import { isRevolved } from "./geometry.ts";
import type { DrawableMoment } from "./history.ts";
import { comparison, isClassical, mainOf, type Scenarios } from "./scenarios.ts";
import { ROUND_OFF } from "./tally.ts";

export const SCHEMES = phrases({ euler: "Euler", cn: "Crank–Nicolson", bdf2: "BDF2" });
export const CUT_CELLS = phrases({ layered: "Layered", fraction: "By fraction", mean: "By mean" });
export const GEOMETRIES = phrases({ planar: "Planar", axisymmetric: "Revolved" });

export function preservedNames(scenario: Scenario): Record<Scenario["preserve"], string> {
  const solid = isRevolved(scenario);
  return {
    both: solid ? t("Energy and volume") : t("Energy and area"),
    energy: t("Energy only"),
    volume: solid ? t("Volume only") : t("Area only"),
    none: t("No multipliers"),
  };
}

/** A `plain` name leaves out BGN, and a `short` one fits a legend on a phone. */
export type NameLength = "full" | "plain" | "short";

function family(scenario: Scenario, length: NameLength): string {
  if (isClassical(scenario)) return length === "full" ? t("Classical BGN") : t("Classical");
  return {
    none: t("Unconstrained"),
    both: length === "short" ? t("Preserving") : t("Structure-preserving"),
    energy: t("Energy-preserving"),
    volume: isRevolved(scenario) ? t("Volume-preserving") : t("Area-preserving"),
  }[scenario.preserve];
}

/** What each side is called: its family, or else whatever sets it apart from the other. */
export function sideNames(scenarios: Scenarios, length: NameLength = "full"): string[] {
  const { mesh, scheme, preserve, domain, ...rest } = comparison(scenarios) ?? {};
  const alike = !preserve && isClassical(scenarios[0]) === isClassical(mainOf(scenarios));
  return scenarios.map((scenario, side) => {
    const name = family(scenario, length);
    const { kind, xfem, pressure, cutCells, h } = scenario.mesh;
    const parts = [
      !alike && name,
      alike && scheme && SCHEMES[scenario.scheme],
      domain && GEOMETRIES[scenario.domain.geometry],
      mesh?.kind && (kind === "fitted" ? t("Fitted mesh") : t("Unfitted mesh")),
      mesh?.xfem !== undefined && (xfem ? t("XFEM on") : t("XFEM off")),
      mesh?.pressure && t("{space} pressure", { space: pressure }),
      mesh?.cutCells && t("Cut cells: {rule}", { rule: CUT_CELLS[cutCells] }),
      mesh?.h && `h = ${formatField(h, true)}`,
      rest.predictor &&
        t("{scheme} predictor", { scheme: scenario.predictor === "bgn" ? "BGN" : SCHEMES.euler }),
      rest.surfaceTension !== undefined && `γ = ${formatNumber(scenario.surfaceTension)}`,
      rest.inertia !== undefined && (scenario.inertia ? t("With inertia") : t("Without inertia")),
      rest.adapt !== undefined && (scenario.adapt ? t("Adapted nodes") : t("Fixed nodes")),
    ].filter(Boolean);
    if (parts.length > 0) return parts.join(", ");
    return scenarios.length > 1 ? `${name} ${"AB"[side]}` : name;
  });
}

/** `name`, and in a comparison which side it belongs to. */
export function onSide(name: string, side: number | undefined, { length }: Scenarios): string {
  if (side === undefined || length === 1) return name;
  return side ? t("{name}, right", { name }) : t("{name}, left", { name });
}

export interface Readout {
  label: string;
  value: string;
  roundOff: boolean;
}

/** The area, or volume, lost or gained since the baseline. Rounding error is left to the plots. */
export function readoutAt({ reports, step, epoch }: DrawableMoment, side: number): Readout {
  const drift = reports?.[side].volumeDrift ?? 0;
  const roundOff = Math.abs(drift) <= 10 * ROUND_OFF * Math.sqrt(step - epoch.states[side].step);
  const gained = drift > 0 && !roundOff;
  const scenario = epoch.scenarios[side];
  const { walls } = scenario.domain;
  // Beside a source the drop should grow, and the drift is what that does not explain.
  const [more, less] =
    typeof walls === "object" && "source" in walls
      ? [t("Area in excess"), t("Area missing")]
      : isRevolved(scenario)
        ? [t("Volume gained"), t("Volume lost")]
        : [t("Area gained"), t("Area lost")];
  const percent = roundOff ? 0 : 100 * Math.abs(drift);
  return { label: gained ? more : less, value: `${formatNumber(percent, 2)} %`, roundOff };
}

/** A solver's message, in the host's wording or else with its keys put as the Settings panel puts them. */
export function plainly(message: string): string {
  const retold = retell(message);
  if (retold !== message) return retold;
  return message
    .replace(/`?drops\[(\d+)\]`?(?!\.\w)/g, (_, index: string) => `drop ${Number(index) + 1}`)
    .replace(/`?\bmesh\.h\b`?/g, "cell size")
    .replace(/`?\bdt\b`?/g, "time step")
    .replace(/(reduce|increase) (?=time step|cell size)/gi, "$1 the ")
    .replace(/^(drop|time|cell) /, (word) => word[0].toUpperCase() + word.slice(1));
}

/** The state of one side in a sentence or two, for a screen reader. */
export function summary(moment: DrawableMoment, side: number): string {
  const { scenarios } = moment.epoch;
  const scenario = scenarios[side];
  const state = moment.states[side];
  const report = moment.reports?.[side];
  const size = (value: number): string =>
    value === 0 ? t("exactly 0") : Math.abs(value).toExponential(1);
  const count = state.drops.length;
  const facts = {
    name: sideNames(scenarios)[side],
    time: formatTime(moment.time, scenario.dt),
    step: moment.step,
    drops: count === 1 ? t("One drop") : t("{count} drops", { count }),
    measure: isRevolved(scenario) ? t("volume") : t("area"),
    size: Number(state.volume.toPrecision(3)),
    energy: Number(state.energy.toPrecision(3)),
  };
  const sentences = [
    t(
      "{name} at time {time}, step {step}. {drops} of {measure} {size} and surface energy {energy}.",
      facts,
    ),
  ];
  if (report) {
    const { label, value } = readoutAt(moment, side);
    const [energy, volume] = [report.energyResidual, report.volumeResidual].map(size);
    sentences.push(
      `${label}: ${value}.`,
      t("Energy residual {energy}, {measure} residual {volume}.", { ...facts, energy, volume }),
    );
    const laws = preservedNames(scenario)[report.enforced];
    if (report.fallBack) sentences.push(t("This step fell back to: {laws}.", { laws }));
  }
  return sentences.join(" ");
}
