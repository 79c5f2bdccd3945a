// How the walls move, and how fast.

import type { Scenario } from "../../api/core.ts";
import { t } from "../base/labels.ts";
import { type Domain, isRevolved } from "../scenario/geometry.ts";
import { at, type Setting } from "./setting.ts";

/** Each kind of wall as it is when first chosen. */
const FIRST: Record<string, Domain["walls"]> = {
  "no-slip": "no-slip",
  shear: { shear: 1 },
  extension: { extension: 0.25 },
  source: { source: 0.01 },
};

/** The middle two or three cells each way. */
export function centralHole({ domain, mesh }: Scenario): Domain["hole"] {
  const [x, y] = [domain.x, domain.y].map(([low, high]): [number, number] => {
    const cells = Math.round((high - low) / mesh.h);
    const inset = ((Math.floor(cells / 2) - 1) * (high - low)) / cells;
    return [low + inset, high - inset];
  });
  return { x, y };
}

export function wallSettings({ domain }: Scenario): Setting[] {
  const { walls, geometry } = domain;
  const kind = typeof walls === "string" ? walls : Object.keys(walls)[0];
  const revolved = isRevolved(domain);
  const [shear, extension] = [t("Shear"), t("Extension")];
  const planar = { shear, extension, source: t("Source") };
  const moving: object = { planar, axisymmetric: { extension }, "3d": { shear } }[geometry];
  const choice: Setting = {
    id: "walls",
    label: t("Walls"),
    help: t("They rest, or set the velocity of the fluid at the edge of the box."),
    choices: { "no-slip": t("At rest"), ...moving },
    get: () => kind,
    set(base, name) {
      // A source needs a hole to flow from.
      const hole = base.domain.hole ?? (name === "source" ? centralHole(base) : null);
      return { ...base, domain: { ...base.domain, walls: FIRST[String(name)], hole } };
    },
  };
  const sides = revolved ? (["right"] as const) : (["left", "right"] as const);
  const slip: Setting = {
    id: "slip",
    label: t("Side walls slip"),
    help: t("Fluid slides freely along such a wall, and sticks to the others."),
    offered: geometry !== "3d",
    get: (base) => sides.every((side) => base.domain.slip.includes(side)),
    set(base, on) {
      const ends = base.domain.slip.filter((wall) => wall === "bottom" || wall === "top");
      return { ...base, domain: { ...base.domain, slip: on ? [...sides, ...ends] : ends } };
    },
  };
  const rate = {
    shear: {
      label: t("Shear rate"),
      symbol: "s",
      help: t("The walls move at s times their height above the middle."),
    },
    extension: {
      label: t("Extension rate"),
      symbol: "e",
      help: revolved
        ? t("Positive stretches the drop along the axis, and negative flattens it.")
        : t("Positive stretches the drop sideways, and negative upwards."),
    },
    source: {
      label: t("Source strength"),
      symbol: "a",
      help: t("Fluid leaves the hole at the speed a / r."),
    },
  }[kind];
  if (!rate) return [choice, slip];
  return [choice, { id: "wall-rate", ...rate, ...at("domain", "walls", kind) }, slip];
}
