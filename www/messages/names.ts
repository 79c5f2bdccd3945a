// The words for schemes.

import type { Scenario } from "../../api/core.ts";
import { phrases, t } from "../base/labels.ts";
import { formatField, formatNumber } from "../base/numbers.ts";
import { hasVolume } from "../scenario/geometry.ts";
import { movesOf } from "../scenario/recording.ts";
import { comparison, isClassical, mainOf, modelOf, type Scenarios } from "../scenario/scenarios.ts";
import { schemeOf } from "../scenario/schemes.ts";

export const SCHEMES = phrases({ euler: "Euler", cn: "Crank–Nicolson", bdf2: "BDF2" });
export const CUT_CELLS = phrases({
  jump: "Stress jump",
  layered: "Layered",
  fraction: "By fraction",
  mean: "By mean",
});
export const MODELS = phrases({
  clean: "Clean drop",
  surfactant: "With a surfactant",
  membrane: "Membrane",
  "curve-shortening": "Curve shortening",
  "surface-diffusion": "Surface diffusion",
});
export const GEOMETRIES = phrases({
  planar: "Planar",
  axisymmetric: "Revolved",
  "3d": "Three dimensions",
});

export function preservedNames(scenario: Scenario): Record<Scenario["preserve"], string> {
  const solid = hasVolume(scenario.domain);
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
  if (scenario.method !== "bgn") return schemeOf(scenario)?.name ?? scenario.method;
  if (isClassical(scenario)) return length === "full" ? t("Classical BGN") : t("Classical");
  return {
    none: t("Unconstrained"),
    both: length === "short" ? t("Preserving") : t("Structure-preserving"),
    energy: t("Energy-preserving"),
    volume: hasVolume(scenario.domain) ? t("Volume-preserving") : t("Area-preserving"),
  }[scenario.preserve];
}

/** A side's model or, if the other has it too, its values. */
function model(scenario: Scenario, [left, right]: Scenarios): string {
  if (modelOf(left) !== modelOf(right)) return MODELS[modelOf(scenario)];
  const { coverage, elasticity, diffusivity } = scenario.surfactant ?? {};
  return scenario.membrane
    ? `B = ${scenario.membrane.bending}`
    : `c = ${coverage}, b = ${elasticity}, D = ${diffusivity}`;
}

/** What each side is called: its family, or else whatever sets it apart from the other. */
export function sideNames(scenarios: Scenarios, length: NameLength = "full"): string[] {
  if (scenarios.some(movesOf)) {
    return scenarios.map((side) => (movesOf(side) ? t("Your run") : sideNames([side], length)[0]));
  }
  const { mesh, scheme, preserve, domain, ...rest } = comparison(scenarios) ?? {};
  const alike =
    !preserve && !rest.method && isClassical(scenarios[0]) === isClassical(mainOf(scenarios));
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
      ["surfactant", "membrane", "flow"].some((key) => key in rest) && model(scenario, scenarios),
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
