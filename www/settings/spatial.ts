// The settings of a scenario in three dimensions, where they differ from the plane's.

import type { Scenario } from "../../api/core.ts";
import { t } from "../base/labels.ts";
import { isSpatial } from "../scenario/geometry.ts";
import { at, type Group, pair, type Setting } from "./setting.ts";

/** The solver refuses other values of these, or they would change nothing. */
const PLANAR_ONLY = /^(inertia|adapt|mesh|pressure|cut-cells|hole|slip-.*)$/;

function ellipsoid(index: number): Setting[] {
  const path = ["drops", index, "ellipsoid"];
  return [
    ...pair(t("Centre"), ["x", "y", "z"], [...path, "center"], t("Where the drop starts.")),
    ...pair(t("Semi-axis"), ["a", "b", "c"], [...path, "semiAxes"], t("Along x, y and z.")),
  ];
}

/** What takes the place of one of the plane's settings. */
function instead(setting: Setting, drop: number | undefined): Setting[] {
  const { id, choices } = setting;
  if (PLANAR_ONLY.test(id)) return [];
  if (drop !== undefined) {
    const help = t(
      "Corners of the triangles: the nearest of 12, 42, 92, 162, 252, 362, 492, 642, …",
    );
    return [...ellipsoid(drop), { ...setting, help }];
  }
  if (id === "walls" && choices) {
    const help = t("The two plates. The box repeats along them, so no other flow fits.");
    return [{ ...setting, help, choices: { "no-slip": choices["no-slip"], shear: choices.shear } }];
  }
  if (id === "domain.x.1")
    return [{ ...setting, help: t("What leaves by one side comes in by the other.") }];
  if (id === "domain.y.1") {
    return [
      setting,
      ...pair(t("Box"), ["z₀", "z₁"], ["domain", "z"], t("The back and the front.")),
    ];
  }
  if (id !== "gravity-x") return [setting];
  const forward = { id: "gravity-z", symbol: "g₃", help: t("Positive is to the front.") };
  return [setting, { ...setting, ...forward, ...at("gravity", 2) }];
}

/** `groups` as `scenario` can use them. */
export function forGeometry({ domain }: Scenario, groups: Group[]): Group[] {
  if (!isSpatial(domain)) return groups;
  return groups.map((group) => ({
    ...group,
    settings: group.settings.flatMap((setting) => instead(setting, group.drop)),
  }));
}
