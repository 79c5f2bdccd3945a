// Every scenario setting as the page offers it.

import type { Scenario } from "../../api/core.ts";
import { t } from "../base/labels.ts";
import { CUT_CELLS, preservedNames, SCHEMES } from "../messages/names.ts";
import { hasVolume, isRevolved, isSpatial } from "../scenario/geometry.ts";
import { withCellSize, withInertia } from "../scenario/scenarios.ts";
import { schemeOf, schemes } from "../scenario/schemes.ts";
import { around, at, type Group, type Setting } from "./setting.ts";
import { box, drop } from "./shapes.ts";
import { forGeometry } from "./spatial.ts";

function physics(scenario: Scenario, anchor: Scenario): Setting[] {
  const gravity = Math.max(2 * Math.hypot(...anchor.gravity), 10);
  const heaviest = 2 * Math.max(anchor.inside.density, anchor.outside.density) || 100;
  const viscosity = (
    phase: "inside" | "outside",
  ): Pick<Setting, "id" | "slider" | "get" | "set"> => ({
    id: `viscosity-${phase}`,
    slider: around(anchor[phase].viscosity, 100),
    ...at(phase, "viscosity"),
  });
  const density = (phase: "inside" | "outside"): Omit<Setting, "label"> => ({
    id: `density-${phase}`,
    help: t("It matters only under gravity, or with inertia."),
    // Inertia needs some mass.
    slider: scenario.inertia ? around(anchor[phase].density, 10) : { min: 0, max: heaviest },
    ...at(phase, "density"),
  });
  const pull = { min: -gravity, max: gravity };
  const sideways = {
    id: "gravity-x",
    label: t("Gravity, sideways"),
    symbol: "g₁",
    help: t("Positive is to the right."),
    slider: pull,
    ...at("gravity", 0),
  };
  const live: Setting[] = [
    {
      id: "surface-tension",
      label: t("Surface tension"),
      symbol: "γ",
      help: t("Energy for each unit of interface. It pulls the drop round."),
      slider: around(anchor.surfaceTension, 10),
      ...at("surfaceTension"),
    },
    {
      label: t("Viscosity inside"),
      symbol: "μ₋",
      help: t("How strongly the drop resists shear."),
      ...viscosity("inside"),
    },
    {
      label: t("Viscosity outside"),
      symbol: "μ₊",
      help: t("How strongly the fluid around it resists shear."),
      ...viscosity("outside"),
    },
    { label: t("Density inside"), symbol: "ρ₋", ...density("inside") },
    { label: t("Density outside"), symbol: "ρ₊", ...density("outside") },
    {
      id: "gravity",
      label: t("Gravity"),
      symbol: "g₂",
      help: t("Positive is upward. It moves a drop only if the two densities differ."),
      slider: pull,
      ...at("gravity", 1),
    },
    ...(isRevolved(scenario.domain) ? [] : [sideways]),
  ];
  const inertia: Setting = {
    id: "inertia",
    label: t("Inertia"),
    help: t(
      "Navier–Stokes flow, from rest. Turning it on picks Crank–Nicolson, which keeps both laws.",
    ),
    get: (base) => base.inertia,
    set: (base, on, main) => (on ? withInertia(base, main) : { ...base, inertia: false }),
  };
  return [...live.map((setting) => ({ ...setting, live: true })), inertia];
}

/** The cell size nearest `h` that fits the box and puts the hole's sides on mesh lines. */
function snapCellSize({ x, hole }: Scenario["domain"], h: number): number {
  const width = x[1] - x[0];
  const fits = (cells: number): boolean =>
    (hole?.x ?? []).every(
      (side) => Math.abs(Math.sin((Math.PI * cells * (side - x[0])) / width)) < 1e-6,
    );
  const nearest = Math.max(4, Math.round(width / h));
  return width / (Array.from({ length: 64 }, (_, i) => nearest + i).find(fits) ?? nearest);
}

function discretisation(scenario: Scenario, anchor: Scenario): Setting[] {
  return [
    {
      id: "dt",
      label: t("Time step"),
      symbol: "Δt",
      help: t("Larger steps are cheaper, and the classical scheme leaks more."),
      live: true,
      slider: around(anchor.dt, 10, 20),
      ...at("dt"),
    },
    {
      id: "end-time",
      label: t("End time"),
      symbol: "T",
      help: t("Where playback stops."),
      live: true,
      ...at("endTime"),
    },
    {
      id: "resolution",
      label: t("Cell size"),
      symbol: "h",
      help: t("The side of a mesh cell. The number of nodes follows it."),
      slider: { ...around(anchor.mesh.h, 2.5, 3), snap: (h) => snapCellSize(scenario.domain, h) },
      get: ({ mesh }) => mesh.h,
      set: (base, h) => withCellSize(base, Number(h), true),
    },
    {
      id: "adapt",
      label: t("Adapt the nodes"),
      help: t("Adds and removes nodes as the outline changes, and lets a neck on the axis split."),
      live: true,
      ...at("adapt"),
    },
  ];
}

/** A rival method has no such choice, so making one leaves it. */
function ofBgn(key: "scheme" | "preserve"): Pick<Setting, "get" | "set"> {
  return { ...at(key), set: (base, value) => ({ ...base, method: "bgn", [key]: value }) };
}

function method(scenario: Scenario): Setting[] {
  // The rivals are written for curves.
  const listed = schemes().filter(
    ({ changes }) => changes.method === "bgn" || !isSpatial(scenario.domain),
  );
  const settings: Setting[] = [
    {
      id: "method",
      label: t("Scheme"),
      choices: Object.fromEntries(listed.map(({ id, name }) => [id, name])),
      get: (base) => schemeOf(base)?.id ?? "",
      set: (base, chosen) => ({ ...base, ...listed.find(({ id }) => id === chosen)?.changes }),
      about: (base) => schemeOf(base, hasVolume(base.domain))?.keeps,
    },
    {
      id: "scheme",
      label: t("Time stepping"),
      help: t("Euler is of first order, the other two of second."),
      choices: SCHEMES,
      ...ofBgn("scheme"),
    },
    {
      id: "preserve",
      label: t("Preserve"),
      help: t(
        "The laws that Lagrange multipliers enforce. Euler with none is the classical BGN scheme.",
      ),
      choices: preservedNames(scenario),
      ...ofBgn("preserve"),
    },
    {
      id: "predictor",
      label: t("Predictor"),
      help: t("The step that guesses the curve for a second-order scheme."),
      choices: { bgn: "BGN", euler: SCHEMES.euler },
      ...at("predictor"),
    },
    {
      id: "mesh",
      label: t("Mesh"),
      help: t(
        "An unfitted mesh stands still and the interface cuts it. A fitted one moves with it.",
      ),
      choices: { unfitted: t("Unfitted"), fitted: t("Fitted") },
      ...at("mesh", "kind"),
    },
    {
      id: "xfem",
      label: t("XFEM"),
      help: t("Lets the pressure jump at the interface, inside cut cells."),
      ...at("mesh", "xfem"),
    },
    {
      id: "pressure",
      label: t("Pressure space"),
      help: t("Continuous linear (P1), constant in each triangle (P0), or their sum."),
      choices: { "P1+P0": "P1 + P0", P1: "P1", P0: "P0" },
      ...at("mesh", "pressure"),
    },
    {
      id: "cut-cells",
      label: t("Cut cells"),
      help: t(
        "How a cut cell mixes the two fluids: as thin layers, by their areas, or half and half.",
      ),
      choices: CUT_CELLS,
      ...at("mesh", "cutCells"),
    },
  ];
  return settings.map((setting) => ({ ...setting, perSide: true }));
}

/** The settings that `scenario` has. Sliders are centred on `anchor`, the scenario as first loaded. */
export function settingGroups(scenario: Scenario, anchor: Scenario): Group[] {
  const methods = method(scenario);
  return forGeometry(scenario, [
    { title: t("Scheme"), settings: methods.slice(0, 1) },
    { title: t("Time and resolution"), settings: discretisation(scenario, anchor) },
    { title: t("Fluids"), settings: physics(scenario, anchor) },
    { title: t("Method"), settings: methods.slice(1) },
    { title: t("Box"), settings: box(scenario) },
    ...scenario.drops.map((spec, i) => ({
      title: t("Drop {n}", { n: i + 1 }),
      settings: drop(spec, i),
      drop: i,
    })),
  ]);
}
