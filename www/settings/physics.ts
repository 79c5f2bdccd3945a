// The settings of the interface and the two fluids.

import { mergeScenario, type Scenario } from "../../api/core.ts";
import { t } from "../base/labels.ts";
import { isSpatial } from "../scenario/geometry.ts";
import { around, at, type Setting } from "./setting.ts";

/**
 * Turns inertia on, with the unfitted mesh and positive densities that it needs. Only Crank-Nicolson
 * then keeps both laws; a classical scheme that is there to be compared with stays as it is.
 */
function withInertia(scenario: Scenario, main: boolean): Scenario {
  const { inside, outside, preserve } = scenario;
  const least = Math.max(inside.density, outside.density) / 1000 || 1;
  return mergeScenario(scenario, {
    inertia: true,
    mesh: { kind: "unfitted" },
    inside: { density: inside.density || least },
    outside: { density: outside.density || least },
    ...((main || preserve !== "none") && { method: "bgn", scheme: "cn", preserve: "both" }),
  });
}

export function physics(scenario: Scenario, anchor: Scenario): Setting[] {
  const gravity = Math.max(2 * Math.hypot(...anchor.gravity), 10);
  const heaviest = 2 * Math.max(anchor.inside.density, anchor.outside.density) || 100;
  const viscosity = (phase: "inside" | "outside", label: string, symbol: string): Setting => {
    const slider = around(anchor[phase].viscosity, 100);
    return { id: `viscosity-${phase}`, label, symbol, slider, ...at(phase, "viscosity") };
  };
  const density = (phase: "inside" | "outside", label: string, symbol: string): Setting => {
    // Inertia needs some mass.
    const slider = scenario.inertia ? around(anchor[phase].density, 10) : { min: 0, max: heaviest };
    return { id: `density-${phase}`, label, symbol, slider, ...at(phase, "density") };
  };
  return [
    {
      id: "surface-tension",
      label: t("Surface tension"),
      symbol: "γ",
      help: t("Energy for each unit of interface. It pulls the drop round."),
      slider: around(anchor.surfaceTension, 10),
      ...at("surfaceTension"),
    },
    viscosity("inside", t("Viscosity inside"), "μ₋"),
    viscosity("outside", t("Viscosity outside"), "μ₊"),
    density("inside", t("Density inside"), "ρ₋"),
    density("outside", t("Density outside"), "ρ₊"),
    {
      id: "gravity",
      label: t("Gravity"),
      symbol: "g₂",
      help: t("Positive is upward. It moves a drop only if the two densities differ."),
      slider: { min: -gravity, max: gravity },
      ...at("gravity", 1),
    },
    {
      id: "inertia",
      label: t("Inertia"),
      help: t(
        "Navier–Stokes flow, from rest. Turning it on picks Crank–Nicolson, which keeps both laws.",
      ),
      offered: !isSpatial(scenario.domain),
      get: (base) => base.inertia,
      set: (base, on, main) => (on ? withInertia(base, main) : { ...base, inertia: false }),
    },
  ];
}
