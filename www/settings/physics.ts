// The settings of the interface and the two fluids.

import { mergeScenario, type Scenario, type ScenarioInput } from "../../api/core.ts";
import { t } from "../base/labels.ts";
import { niceBelow } from "../base/numbers.ts";
import { MODELS } from "../messages/names.ts";
import { isSpatial } from "../scenario/geometry.ts";
import { modelOf } from "../scenario/scenarios.ts";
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

/** A bending stiffness that moves a drop a tenth of the box in radius about as fast as the tension does. */
function stiffness({ surfaceTension, domain: { y } }: Scenario): number {
  return niceBelow((surfaceTension || 1) * ((y[1] - y[0]) / 10) ** 2);
}

/** `changes` over a scenario whose drops no longer have coverages of their own. */
function evenly(scenario: Scenario, changes: ScenarioInput): Scenario {
  const drops = scenario.drops.map(({ coverage, ...drop }) => drop);
  return mergeScenario(scenario, { ...changes, drops });
}

export function interfaceSettings(scenario: Scenario, anchor: Scenario): Setting[] {
  const { surfactant, membrane, domain } = scenario;
  const ofSoap = (key: keyof NonNullable<typeof surfactant>) => ({
    id: key,
    offered: !!surfactant,
    ...at("surfactant", key),
  });
  return [
    {
      id: "model",
      label: t("Model"),
      choices: MODELS,
      offered: !isSpatial(domain),
      get: modelOf,
      set: (base, name) =>
        evenly(base, {
          flow: name === "curve-shortening" || name === "surface-diffusion" ? name : "stokes",
          surfactant:
            name === "surfactant" ? { coverage: 0.3, elasticity: 0.3, diffusivity: 0 } : null,
          membrane: name === "membrane" ? { bending: stiffness(anchor) } : null,
        }),
    },
    {
      id: "surface-tension",
      label: t("Surface tension"),
      symbol: "γ",
      help: t("Energy for each unit of interface. It pulls the drop round."),
      offered: !membrane,
      slider: around(anchor.surfaceTension, 10),
      ...at("surfaceTension"),
    },
    {
      label: t("Coverage"),
      symbol: "c",
      help: t("The share of the interface that the surfactant covers at the start."),
      slider: { min: 0, max: 0.8 },
      ...ofSoap("coverage"),
      set: (base, coverage) => evenly(base, { surfactant: { coverage } } as ScenarioInput),
    },
    {
      label: t("Elasticity"),
      symbol: "b",
      help: t("How strongly it lowers the tension."),
      slider: { min: 0, max: Math.max(0.6, 2 * (anchor.surfactant?.elasticity ?? 0)) },
      ...ofSoap("elasticity"),
    },
    {
      label: t("Diffusivity"),
      symbol: "D",
      slider: around(anchor.surfactant?.diffusivity || 0.01, 100),
      ...ofSoap("diffusivity"),
    },
    {
      id: "bending",
      label: t("Bending stiffness"),
      symbol: "B",
      offered: !!membrane,
      slider: around(anchor.membrane?.bending ?? stiffness(anchor), 10),
      ...at("membrane", "bending"),
    },
  ];
}

export function fluidSettings(scenario: Scenario, anchor: Scenario): Setting[] {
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
      offered: !isSpatial(scenario.domain) && !scenario.membrane,
      get: (base) => base.inertia,
      set: (base, on, main) => (on ? withInertia(base, main) : { ...base, inertia: false }),
    },
  ];
}
