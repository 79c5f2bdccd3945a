// The settings of the box and of each drop.

import type { Scenario } from "../../api/core.ts";
import { t } from "../base/labels.ts";
import { GEOMETRIES } from "../messages/names.ts";
import { type Drop, isRevolved, isSpatial, planarTwin, revolved } from "../scenario/geometry.ts";
import { deepened, flattened } from "../scenario/spatial.ts";
import { at, pair, type Setting } from "./setting.ts";
import { centralHole, wallSettings } from "./walls.ts";

export function box(scenario: Scenario): Setting[] {
  const geometry: Setting = {
    id: "geometry",
    label: t("Geometry"),
    help:
      t("Revolving makes the box a tube, and the first drop a spheroid on its axis.") +
      (scenario.drops.length > 1 ? ` ${t("It removes the other drops.")}` : ""),
    choices: GEOMETRIES,
    offered: scenario.flow === "stokes" && !scenario.membrane,
    get: ({ domain }) => domain.geometry,
    set(base, name) {
      if (name === base.domain.geometry) return base;
      const { domain } = base;
      const flat = isRevolved(domain)
        ? planarTwin(base)
        : isSpatial(domain)
          ? flattened(base)
          : base;
      return name === "planar" ? flat : name === "3d" ? deepened(flat) : revolved(flat);
    },
  };
  const { domain } = scenario;
  const sides = (axis: "x" | "y" | "z", help: string): Setting[] =>
    domain[axis] ? pair(t("Box"), [`${axis}₀`, `${axis}₁`], ["domain", axis], help) : [];
  const radius = {
    id: "domain.x.1",
    label: t("Tube radius"),
    symbol: "R",
    ...at("domain", "x", 1),
  };
  const across = isSpatial(domain)
    ? t("What leaves by one side comes in by the other.")
    : t("The left and right walls.");
  return [
    geometry,
    ...(scenario.flow === "stokes" ? wallSettings(scenario) : []),
    ...(isRevolved(domain) ? [radius] : sides("x", across)),
    ...sides("y", t("The bottom and top walls.")),
    ...sides("z", t("The back and the front.")),
    {
      id: "hole",
      label: t("Hole"),
      help: t("A rectangle cut out of the box, with its sides on mesh lines."),
      offered: domain.geometry === "planar",
      get: (base) => !!base.domain.hole,
      set: (base, on) => ({
        ...base,
        domain: { ...base.domain, hole: on ? centralHole(base) : null },
      }),
    },
  ];
}

export function drop({ ellipsoid, polygon }: Drop, index: number): Setting[] {
  const nodes: Setting = {
    id: `drops.${index}.nodes`,
    label: t("Nodes"),
    symbol: "K",
    help: ellipsoid
      ? t("Corners of the triangles: the nearest of 12, 42, 92, 162, 252, 362, 492, 642, …")
      : t("Corners of the interface's polygon. About 1.5 a cell is best."),
    ...at("drops", index, "nodes"),
    get: ({ drops }) => drops[index].nodes ?? polygon?.length ?? 0,
  };
  if (polygon) return [nodes];
  const [shape, axes] = ellipsoid ? ["ellipsoid", 3] : ["ellipse", 2];
  return [
    ...pair(t("Centre"), ["x", "y", "z"].slice(0, axes), ["drops", index, shape, "center"]),
    ...pair(t("Semi-axis"), ["a", "b", "c"].slice(0, axes), ["drops", index, shape, "semiAxes"]),
    nodes,
  ];
}
