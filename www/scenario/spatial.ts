// Scenarios in three dimensions: the ways in and out, and what a slice of one can show.

import { maxNodes, type Scenario } from "../../api/core.ts";
import { clamp } from "../base/numbers.ts";
import { boundingEllipse, type Drop, isRevolved, isSpatial } from "./geometry.ts";
import type { LayerName, View } from "./view.ts";

/** A step with this many cells takes a fraction of a second. */
const LIVE_CELLS = 24 ** 3;

/** A surface has 10 k² + 2 nodes. This multiplies its k by about `factor`, within the solver's limit. */
export function finerSurface(drop: Drop, factor: number, drops: number): Drop {
  const arcs = factor * Math.sqrt(((drop.nodes ?? 2) - 2) / 10);
  const most = Math.floor(Math.sqrt((maxNodes() / drops - 2) / 10));
  return { ...drop, nodes: 10 * clamp(Math.round(arcs), 2, most) ** 2 + 2 };
}

/** A planar scenario with a depth, each drop as an ellipsoid, and nothing that three dimensions refuse. */
export function deepened(scenario: Scenario): Scenario {
  const { domain, mesh, drops } = scenario;
  const { x, y, walls } = domain;
  const [width, height] = [x[1] - x[0], y[1] - y[0]];
  const depth = Math.min(width, height);
  const h = Math.max(mesh.h, Math.cbrt((width * height * depth) / LIVE_CELLS));
  return {
    ...scenario,
    domain: {
      x,
      y,
      z: [-depth / 2, depth / 2],
      geometry: "3d",
      walls: typeof walls === "object" && "shear" in walls ? walls : "no-slip",
      hole: null,
      slip: [],
    },
    mesh: {
      ...mesh,
      h: depth / Math.round(depth / h),
      kind: "unfitted",
      pressure: "P1+P0",
      cutCells: "jump",
    },
    drops: drops.map(({ ellipse, polygon }) => {
      const { center, semiAxes } = ellipse ?? boundingEllipse(polygon ?? []);
      const ellipsoid = { center: [...center, 0], semiAxes: [...semiAxes, Math.min(...semiAxes)] };
      return { ellipsoid } as Drop;
    }),
    inertia: false,
    adapt: false,
    method: "bgn",
  };
}

/** The planar scenario that looks like this one from the front. */
export function flattened(scenario: Scenario): Scenario {
  const { z: _, ...domain } = scenario.domain;
  return {
    ...scenario,
    domain: { ...domain, geometry: "planar" },
    gravity: [scenario.gravity[0], scenario.gravity[1]],
    drops: scenario.drops.map(({ ellipsoid }) => {
      const [center, semiAxes] = [ellipsoid?.center.slice(0, 2), ellipsoid?.semiAxes.slice(0, 2)];
      return { ellipse: { center, semiAxes } } as Drop;
    }),
  };
}

/** The layers that this scenario cannot show, or has no use for. */
export function withheldLayers(scenario: Scenario): LayerName[] {
  const { domain, drops, gravity, surfactant, flow } = scenario;
  const spatial = isSpatial(domain);
  const depths = new Set(drops.map(({ ellipsoid }) => ellipsoid?.center[2]));
  const rules: [boolean, LayerName[]][] = [
    [!isRevolved(domain), ["solid"]],
    [flow !== "stokes", ["arrows", "pressure", "speed", "streamlines", "tracers", "mesh"]],
    [!surfactant, ["tension"]],
    [spatial, ["swept", "streamlines"]],
    // Fluid stays in the slice only if that is a mirror plane.
    [spatial && (depths.size > 1 || !!gravity[2]), ["tracers"]],
  ];
  return rules.flatMap(([applies, names]) => (applies ? names : []));
}

export function layersFor({ layers }: View, scenario: Scenario): LayerName[] {
  const withheld = withheldLayers(scenario);
  return layers.filter((name) => !withheld.includes(name));
}
