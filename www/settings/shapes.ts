// The settings of the box and of each drop.

import type { Scenario } from "../../api/core.ts";
import { t } from "../base/labels.ts";
import { GEOMETRIES } from "../messages/names.ts";
import { isRevolved, isSpatial, planarTwin, revolved } from "../scenario/geometry.ts";
import { deepened, flattened } from "../scenario/spatial.ts";
import { at, pair, type Setting } from "./setting.ts";
import { wallSettings } from "./walls.ts";

/** The middle two or three cells each way. */
export function centralHole({ domain, mesh }: Scenario): Scenario["domain"]["hole"] {
  const [x, y] = [domain.x, domain.y].map(([low, high]): [number, number] => {
    const cells = Math.round((high - low) / mesh.h);
    const inset = ((Math.floor(cells / 2) - 1) * (high - low)) / cells;
    return [low + inset, high - inset];
  });
  return { x, y };
}

function slipping(scenario: Scenario): Setting[] {
  const labels = {
    left: t("Left wall slips"),
    right: isRevolved(scenario.domain) ? t("Tube wall slips") : t("Right wall slips"),
    bottom: t("Bottom wall slips"),
    top: t("Top wall slips"),
  };
  const walls = (["left", "right", "bottom", "top"] as const).slice(
    isRevolved(scenario.domain) ? 1 : 0,
  );
  return walls.map((wall) => ({
    id: `slip-${wall}`,
    label: labels[wall],
    help:
      wall === "top"
        ? t("Fluid slides freely along such a wall, and sticks to the others.")
        : undefined,
    get: ({ domain }) => domain.slip.includes(wall),
    set(base, on) {
      const slip = walls.filter((name) => (name === wall ? on : base.domain.slip.includes(name)));
      return { ...base, domain: { ...base.domain, slip } };
    },
  }));
}

export function box(scenario: Scenario): Setting[] {
  const { hole } = scenario.domain;
  const geometry: Setting = {
    id: "geometry",
    label: t("Geometry"),
    help:
      t("Revolving makes the box a tube, and the first drop a spheroid on its axis.") +
      (scenario.drops.length > 1 ? ` ${t("It removes the other drops.")}` : ""),
    choices: GEOMETRIES,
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
  const height = pair(t("Box"), ["y₀", "y₁"], ["domain", "y"], t("The bottom and top walls."));
  if (isRevolved(scenario.domain)) {
    const radius = {
      id: "domain.x.1",
      label: t("Tube radius"),
      symbol: "R",
      ...at("domain", "x", 1),
    };
    return [geometry, ...wallSettings(scenario), radius, ...height, ...slipping(scenario)];
  }
  return [
    geometry,
    ...wallSettings(scenario),
    ...pair(t("Box"), ["x₀", "x₁"], ["domain", "x"], t("The left and right walls.")),
    ...height,
    ...slipping(scenario),
    {
      id: "hole",
      label: t("Hole"),
      help: t("A rectangle cut out of the box, with its sides on mesh lines."),
      get: ({ domain }) => !!domain.hole,
      set: (base, on) => ({
        ...base,
        domain: { ...base.domain, hole: on ? centralHole(base) : null },
      }),
    },
    ...(hole
      ? pair(t("Hole"), ["x₀", "x₁"], ["domain", "hole", "x"], t("Its left and right sides."))
      : []),
    ...(hole
      ? pair(t("Hole"), ["y₀", "y₁"], ["domain", "hole", "y"], t("Its bottom and top."))
      : []),
  ];
}

export function drop({ ellipse, polygon }: Scenario["drops"][number], index: number): Setting[] {
  const nodes: Setting = {
    id: `drops.${index}.nodes`,
    label: t("Nodes"),
    symbol: "K",
    help: t("Corners of the interface's polygon. About 1.5 a cell is best."),
    ...at("drops", index, "nodes"),
    get: ({ drops }) => drops[index].nodes ?? polygon?.length ?? 0,
  };
  if (!ellipse) return [nodes];
  return [
    ...pair(
      t("Centre"),
      ["x", "y"],
      ["drops", index, "ellipse", "center"],
      t("Where the drop starts."),
    ),
    ...pair(
      t("Semi-axis"),
      ["a", "b"],
      ["drops", index, "ellipse", "semiAxes"],
      t("Half its width and half its height."),
    ),
    nodes,
    {
      id: `drops.${index}.spacing`,
      label: t("Spacing"),
      help: t("How the nodes are first spread round the ellipse."),
      choices: { arclength: t("Equal chords"), angle: t("Equal angles") },
      ...at("drops", index, "spacing"),
    },
  ];
}
