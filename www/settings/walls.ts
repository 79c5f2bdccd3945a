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

export function wallSettings({ domain }: Scenario): Setting[] {
  const { walls } = domain;
  const kind = typeof walls === "string" ? walls : Object.keys(walls)[0];
  const revolved = isRevolved(domain);
  const [rest, extension] = [{ "no-slip": t("At rest") }, t("Extension")];
  const choice: Setting = {
    id: "walls",
    label: t("Walls"),
    help: t("They rest, or set the velocity of the fluid all round the box."),
    choices: revolved
      ? { ...rest, extension }
      : { ...rest, shear: t("Shear"), extension, source: t("Source") },
    get: () => kind,
    set: (base, name) => ({ ...base, domain: { ...base.domain, walls: FIRST[String(name)] } }),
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
  if (!rate) return [choice];
  return [choice, { id: "wall-rate", live: true, ...rate, ...at("domain", "walls", kind) }];
}
