// Every scenario setting as the page offers it.

import type { Scenario } from "../../api/core.ts";
import { t } from "../base/labels.ts";
import { CUT_CELLS, preservedNames, SCHEMES } from "../messages/names.ts";
import { isSpatial } from "../scenario/geometry.ts";
import { withCellSize } from "../scenario/scenarios.ts";
import { keptMeasure, type Stepping, schemeOf, schemes } from "../scenario/schemes.ts";
import { fluidSettings, interfaceSettings } from "./physics.ts";
import { around, at, type Group, type Setting } from "./setting.ts";
import { box, drop } from "./shapes.ts";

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
      slider: around(anchor.dt, 10, 20),
      ...at("dt"),
    },
    {
      id: "end-time",
      label: t("End time"),
      symbol: "T",
      help: t("Playback stops with the first step that reaches it."),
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
      offered: !isSpatial(scenario.domain) && !scenario.membrane,
      ...at("adapt"),
    },
  ];
}

/** The one list of schemes: those of a lecture, and then every other rule in time with every multiplier. */
function scheme(scenario: Scenario): Setting {
  // The rivals are written for curves with a constant tension.
  const rivals = !isSpatial(scenario.domain) && !scenario.surfactant && !scenario.membrane;
  const named = schemes().filter(({ changes }) => rivals || changes.method === "bgn");
  const others = Object.entries(SCHEMES).flatMap(([scheme, rule]) =>
    Object.entries(preservedNames(scenario)).flatMap(([preserve, laws]) => {
      const changes = { method: "bgn", scheme, preserve } as Stepping;
      return schemeOf(changes)
        ? []
        : { id: `${scheme} ${preserve}`, name: `${rule}: ${laws}`, changes };
    }),
  );
  const listed = [...named, ...others];
  return {
    id: "method",
    label: t("Scheme"),
    choices: Object.fromEntries(listed.map(({ id, name }) => [id, name])),
    get: (base) => schemeOf(base)?.id ?? `${base.scheme} ${base.preserve}`,
    set: (base, chosen) => ({ ...base, ...listed.find(({ id }) => id === chosen)?.changes }),
    about: (base) => schemeOf(base, keptMeasure(base))?.keeps,
  };
}

/** One half of a scheme. A rival method has no such choice, so making one leaves it. */
function half(id: "scheme" | "preserve", label: string, choices: Setting["choices"]): Setting {
  const set: Setting["set"] = (base, value) => ({ ...base, method: "bgn", [id]: value });
  return { id, label, choices, ...at(id), set };
}

function mesh({ domain }: Scenario): Setting[] {
  const offered = !isSpatial(domain);
  return [
    {
      id: "mesh",
      label: t("Mesh"),
      help: t(
        "An unfitted mesh stands still and the interface cuts it. A fitted one moves with it.",
      ),
      choices: { unfitted: t("Unfitted"), fitted: t("Fitted") },
      offered,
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
      offered,
      ...at("mesh", "pressure"),
    },
    {
      id: "cut-cells",
      label: t("Cut cells"),
      help: t(
        "A cut cell holds thin layers of the two fluids, with or without the jump in stress, or mixes them by their areas, or half and half.",
      ),
      choices: CUT_CELLS,
      offered,
      ...at("mesh", "cutCells"),
    },
  ];
}

/** The settings that `scenario` has. Sliders are centred on `anchor`, the scenario as first loaded. */
export function settingGroups(scenario: Scenario, anchor: Scenario): Group[] {
  const group = (title: string, shown: Group["shown"], all: Setting[], perSide = false): Group => {
    const settings = all.flatMap((own) => (own.offered === false ? [] : { ...own, perSide }));
    return { title, shown, settings };
  };
  const fluid = scenario.flow === "stokes";
  const halves = [
    half("scheme", t("Time stepping"), SCHEMES),
    half("preserve", t("Preserve"), preservedNames(scenario)),
  ];
  return [
    group(t("Scheme"), "open", [scheme(scenario)], true),
    group("", "absent", halves, true),
    group(t("Time and resolution"), "open", discretisation(scenario, anchor)),
    group(t("Interface"), "open", interfaceSettings(scenario, anchor)),
    group(t("Fluids"), "folded", fluid ? fluidSettings(scenario, anchor) : []),
    group(t("Mesh"), "folded", fluid ? mesh(scenario) : [], true),
    group(t("Box"), "folded", box(scenario)),
    ...scenario.drops.map((spec, i) => ({
      ...group(t("Drop {n}", { n: i + 1 }), "folded", drop(spec, i)),
      drop: i,
    })),
  ].filter(({ settings }) => settings.length > 0);
}
