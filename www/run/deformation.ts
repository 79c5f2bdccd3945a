// Taylor's deformation D = (L - B) / (L + B) of a drop with longest axis L and shortest B, and the
// value at which it settles to first order in the capillary number, with no wall near.

import type { Scenario, State } from "../../api/core.ts";
import { isRevolved } from "../scenario/geometry.ts";

/** Beyond this, a theory of small deformations has nothing to say. */
const LARGEST = 0.5;

/** From the greatest and least second moments: an ellipse's go as the squares of its axes. */
function fromMoments(greatest: number, least: number): number {
  const aspect = Math.sqrt(Math.max(0, least) / greatest);
  return (1 - aspect) / (1 + aspect);
}

/** Of the ellipse with the second moments of the largest drop, or of its section. */
export function deformation({ drops }: State): number {
  const { nodes, centroid, onAxis } = drops.reduce((a, b) => (b.volume > a.volume ? b : a));
  const centre = [onAxis ? 0 : centroid[0], centroid[1]];
  const at = (i: number): number => nodes[i % nodes.length] - centre[i % 2];
  let [xx, yy, xy] = [0, 0, 0];
  for (let i = 0; i < nodes.length; i += 2) {
    const [x, y, p, q] = [at(i), at(i + 1), at(i + 2), at(i + 3)];
    const area = x * q - p * y;
    xx += area * (x * x + x * p + p * p);
    yy += area * (y * y + y * q + q * q);
    xy += area * (x * y + p * q + (x * q + p * y) / 2);
  }
  // The mirror image cancels the mixed moment.
  const [mean, spread] = [(xx + yy) / 2, Math.hypot((xx - yy) / 2, onAxis ? 0 : xy)];
  return fromMoments(mean + spread, mean - spread);
}

/**
 * The steady D of a lone, weightless drop between shearing or extensional walls; otherwise `null`.
 * With Ca = viscosity outside * rate * radius / tension, it is Ca in shear and 2 Ca in planar extension
 * for a plane drop, whatever its viscosity. A sphere in uniaxial extension has 3/2 Ca times
 * (19 ratio + 16) / (16 ratio + 16) (Taylor 1934).
 */
export function steadyDeformation(scenario: Scenario, { drops }: State): number | null {
  const { domain, inside, outside, surfaceTension, gravity } = scenario;
  const { walls } = domain;
  const [{ volume, onAxis }] = drops;
  const buoyant = inside.density !== outside.density && gravity.some(Boolean);
  if (typeof walls === "string" || "source" in walls) return null;
  if (drops.length > 1 || domain.hole || buoyant || isRevolved(domain) !== onAxis) return null;
  const ratio = inside.viscosity / outside.viscosity;
  const radius = onAxis ? Math.cbrt((0.75 * volume) / Math.PI) : Math.sqrt(volume / Math.PI);
  const sheared = "shear" in walls;
  const rate = Math.abs(sheared ? walls.shear : walls.extension);
  const capillary = (outside.viscosity * rate * radius) / surfaceTension;
  // A slipping wall does not shear, and a drop that turns faster than it relaxes stays rounder.
  if (sheared && (domain.slip.length > 0 || capillary * (1 + ratio) > 1)) return null;
  const factor = onAxis ? (1.5 * (19 * ratio + 16)) / (16 * ratio + 16) : sheared ? 1 : 2;
  return factor * capillary <= LARGEST ? factor * capillary : null;
}
