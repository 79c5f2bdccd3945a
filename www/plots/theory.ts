// The value at which Taylor's deformation D settles, to first order in the capillary number
// Ca = viscosity outside * rate of the walls * radius / tension. `ratio` is the viscosity inside
// over that outside.

import type { Scenario, State } from "../../api/core.ts";
import { t } from "../base/labels.ts";
import { type Palette, sideLook } from "../draw/palette.ts";
import type { Epoch } from "../run/history.ts";
import { isRevolved, isSpatial } from "../scenario/geometry.ts";
import type { Series } from "./samples.ts";

/** Beyond this, a theory of small deformations has nothing to say. */
const LARGEST = 0.5;
/** Walls are far from this many radii on. Only the plates of three dimensions have a correction. */
const FAR = 3;
/** A sphere that is more viscous than this turns too much for Taylor's formula. */
const VISCOUS = 2;
/** Between far plates, runs stay within 8 % of Taylor's and of Cox's formula up to these capillary numbers. */
const [TAYLOR_HOLDS, COX_HOLDS] = [0.31, 0.21];

/** A line of the legend. One with no value says why there is none. */
interface Prediction {
  label: string;
  value: number | null;
}

/**
 * A plane drop has D = 2 Ca in extension, whatever its viscosity. In shear it turns while it relaxes,
 * at rates in the ratio Ca (1 + ratio), which leaves D = Ca / sqrt(1 + (Ca (1 + ratio))^2). A sphere has
 * Taylor's Ca (19 ratio + 16) / (16 ratio + 16) in shear, and 3/2 of that in uniaxial extension. A
 * viscous one relaxes at 20 / (19 ratio Ca) times the rate at which it turns, as in Cox's formula.
 */
function predictions(scenario: Scenario, { drops }: State): Prediction[] {
  const { domain, inside, outside, surfaceTension, gravity } = scenario;
  const { walls } = domain;
  if (typeof walls === "string" || "source" in walls) return [];
  const [{ volume, onAxis, centroid }] = drops;
  const sheared = "shear" in walls;
  const buoyant = inside.density !== outside.density && gravity.some(Boolean);
  const alone = drops.length === 1 && !domain.hole && isRevolved(domain) === onAxis;
  if (!alone || buoyant || (sheared && domain.slip.length > 0))
    return [{ label: t("no theory for this set-up"), value: null }];

  const ratio = inside.viscosity / outside.viscosity;
  const sphere = onAxis || isSpatial(domain);
  const radius = sphere ? Math.cbrt((0.75 * volume) / Math.PI) : Math.sqrt(volume / Math.PI);
  const gaps = [domain.x, domain.y].flatMap((ends, i) =>
    ends.map((at) => Math.abs(at - centroid[i])),
  );
  if (!isSpatial(domain) && Math.min(...gaps.slice(Number(onAxis))) < FAR * radius)
    return [{ label: t("no theory for walls so near"), value: null }];
  const rate = Math.abs(sheared ? walls.shear : walls.extension);
  const capillary = (outside.viscosity * rate * radius) / surfaceTension;
  const turns = sheared && (!sphere || ratio > VISCOUS);
  const turning = turns ? capillary * (sphere ? (19 * ratio) / 20 : 1 + ratio) : 0;
  const stretch = sheared ? 1 : sphere ? 1.5 : 2;
  const factor = stretch * (sphere ? (19 * ratio + 16) / (16 * ratio + 16) : 1);
  const value = (factor * capillary) / Math.hypot(1, turning);
  // Turning alone would keep a thin drop's D below the limit, in however strong a flow.
  const strong = capillary > LARGEST && value > LARGEST / 2;
  const beyond = sheared && sphere && capillary > (turns ? COX_HOLDS : TAYLOR_HOLDS);
  if (!(value <= LARGEST) || strong || beyond)
    return [{ label: t("no theory for so strong a flow"), value: null }];

  const named = turns ? t("Taylor and Cox: far walls") : t("Taylor: weak flow, far walls");
  const free = { label: sphere ? named : t("theory: weak flow, far walls"), value };
  const [bottom, top] = domain.y;
  const midway = Math.abs(centroid[1] - (bottom + top) / 2) <= 0.02 * (top - bottom);
  if (!isSpatial(domain) || !midway) return [free];
  // The correction of Shapira and Haber (1990).
  const plates = 1 + (5.6996 * (radius / (top - bottom)) ** 3 * (1 + 2.5 * ratio)) / (1 + ratio);
  return [free, { label: t("with the plates"), value: value * plates }];
}

const DASHES = [
  [2, 3],
  [8, 3, 2, 3],
];

/** The lines of small-deformation theory: one set for both sides, if they agree. */
export function theoryLines({ scenarios, states }: Epoch, palette: Palette): Series[] {
  const sides = scenarios.map((scenario, side) => predictions(scenario, states[side]));
  const [first, second = first] = sides.map((lines) => lines[0]?.value ?? 0);
  // Two schemes leak differently, so after an edit their drops differ a little in size.
  const shared = Math.abs(first - second) <= 0.01 * second;
  return sides.flatMap((lines, side) =>
    (shared && side < sides.length - 1 ? [] : lines).map(({ label }, k) => ({
      label,
      color: shared ? palette.ink : sideLook(palette, scenarios, side).color,
      dash: DASHES[k],
      read: ({ epoch, tallies }) =>
        tallies[side].splits.length === 0
          ? (predictions(epoch.scenarios[side], epoch.states[side])[k]?.value ?? null)
          : null,
    })),
  );
}
