// Going between a plane and a surface of revolution, in which x is the radius.

import type { Scenario } from "../../api/core.ts";

export type Drop = Scenario["drops"][number];
export type Point = [number, number];
export type Domain = Scenario["domain"];

export function isRevolved(domain: Domain): boolean {
  return domain.geometry === "axisymmetric";
}

export function isSpatial(domain: Domain): boolean {
  return domain.geometry === "3d";
}

/** Whether its drops have a volume and a surface, and not an area and a length. */
export function hasVolume(domain: Domain): boolean {
  return domain.geometry !== "planar";
}

/** How a box in three dimensions is first seen: radians about the vertical, and from above. */
export const BOX_TURN = [0.35, 0.22];

/** What a box in three dimensions covers when seen so. */
function shadow(domain: Domain, z: Point): Domain {
  const [c, s, cos, sin] = BOX_TURN.flatMap((angle) => [Math.cos(angle), Math.sin(angle)]);
  const [width, height, depth] = [domain.x, domain.y, z].map(([low, high]) => high - low);
  const about = ([low, high]: Point, size: number): Point => [
    (low + high - size) / 2,
    (low + high + size) / 2,
  ];
  const x = about(domain.x, c * width + s * depth);
  return { ...domain, x, y: about(domain.y, cos * height + sin * (s * width + c * depth)) };
}

/** The box that is drawn. */
export function unfoldedBox(domain: Domain): Domain {
  if (domain.z) return shadow(domain, domain.z);
  return isRevolved(domain) ? { ...domain, x: [-domain.x[1], domain.x[1]] } : domain;
}

export function inHole({ hole }: Domain, x: number, y: number): boolean {
  return !!hole && x > hole.x[0] && x < hole.x[1] && y > hole.y[0] && y < hole.y[1];
}

export function join(first: Float64Array, second: Float64Array): Float64Array {
  const both = new Float64Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

const reflect = ([x, y]: Point): Point => [-x, y];

/** What a plane through the axis cuts from a drop: one outline, or two from a ring. */
function section(drop: Drop): Drop[] {
  const { ellipse, polygon, nodes, coverage } = drop;
  // The poles are on both halves.
  const whole = { ...drop, ...(nodes && { nodes: 2 * nodes - 2 }) };
  if (Array.isArray(coverage)) whole.coverage = [...coverage, ...coverage.toReversed()];
  if (ellipse) {
    if (ellipse.center[0] === 0) return [whole];
    return [drop, { ...drop, ellipse: { ...ellipse, center: reflect(ellipse.center) } }];
  }
  const points = polygon ?? [];
  const mirrored = points.map(reflect).reverse();
  if (points[0][0] !== 0) return [drop, { ...drop, polygon: mirrored }];
  return [{ ...whole, polygon: [...points, ...mirrored.slice(1, -1)] }];
}

/** Walls that stretch the same way in the other geometry: a positive rate is along x in a plane, and along y revolved. */
function stretchingAlike({ walls }: Domain): Domain["walls"] {
  return typeof walls === "object" && "extension" in walls
    ? { extension: -walls.extension || 0 }
    : "no-slip";
}

/** The planar scenario that looks like a revolved one's section. */
export function planarTwin(scenario: Scenario): Scenario {
  const { domain, drops } = scenario;
  const slip = domain.slip.filter((wall) => wall !== "left");
  return {
    ...scenario,
    domain: {
      ...domain,
      geometry: "planar",
      walls: stretchingAlike(domain),
      x: [-domain.x[1], domain.x[1]],
      slip: slip.includes("right") ? ["left", ...slip] : slip,
    },
    drops: drops.flatMap(section),
  };
}

export function boundingEllipse(polygon: Point[]): NonNullable<Drop["ellipse"]> {
  const [[left, right], [bottom, top]] = [0, 1].map((axis) => {
    const values = polygon.map((point) => point[axis]);
    return [Math.min(...values), Math.max(...values)];
  });
  return {
    center: [(left + right) / 2, (bottom + top) / 2],
    semiAxes: [(right - left) / 2, (top - bottom) / 2],
  };
}

/** A tube as wide as the box, with the first drop as a spheroid on its axis. */
export function revolved(scenario: Scenario): Scenario {
  const { domain, drops, gravity } = scenario;
  const [{ ellipse, polygon, nodes = polygon?.length }] = drops;
  const { center, semiAxes } = ellipse ?? boundingEllipse(polygon ?? []);
  const drop = {
    ellipse: { center: [0, center[1]], semiAxes },
    nodes: Math.max(9, Math.round((nodes ?? 0) / 2) + 1),
  };
  return {
    ...scenario,
    domain: {
      ...domain,
      geometry: "axisymmetric",
      x: [0, (domain.x[1] - domain.x[0]) / 2],
      walls: stretchingAlike(domain),
      hole: null,
      slip: domain.slip.filter((wall) => wall !== "left"),
    },
    gravity: [0, gravity[1]],
    drops: [drop as Drop],
  };
}
