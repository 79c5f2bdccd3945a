// The one list of schemes, as a lecture would go through them. The site's scoreboard reads it too.

import type { Scenario } from "../../api/core.ts";
import { t } from "../base/labels.ts";
import { hasVolume } from "./geometry.ts";

/** The keys that say how a run steps. They are always changed together. */
export type Stepping = Pick<Scenario, "method" | "scheme" | "preserve">;

export interface Scheme {
  id: string;
  name: string;
  /** What it keeps, in a line. */
  keeps: string;
  changes: Stepping;
}

export const STEPPING_KEYS = ["method", "scheme", "preserve"] as const;

export const BGN: Stepping = { method: "bgn", scheme: "euler", preserve: "none" };

/** What the volume multiplier keeps. Under curve shortening that is the rate at which the area falls. */
export function keptMeasure({ flow, domain }: Scenario): string {
  if (flow === "curve-shortening") return t("area law");
  return hasVolume(domain) ? t("volume") : t("area");
}

/** In the reader's language. */
export function schemes(measure = t("area")): Scheme[] {
  const words = { measure };
  const plain = (method: Scenario["method"], name: string, keeps: string): Scheme => {
    return { id: method, name, keeps, changes: { ...BGN, method } };
  };
  const exact = (scheme: Scenario["scheme"], name: string, order: string): Scheme => {
    const keeps = `${t("Keeps the {measure} and the energy law exactly.", words)} ${order}`;
    return { id: scheme, name, keeps, changes: { method: "bgn", scheme, preserve: "both" } };
  };
  return [
    plain("explicit", t("Explicit Euler"), t("Keeps nothing, and long steps blow up.")),
    plain(
      "dziuk",
      t("Semi-implicit (Dziuk)"),
      t("Keeps long steps stable, but not the {measure} or the nodes’ spacing.", words),
    ),
    plain(
      "bgn",
      t("Classical BGN"),
      t("Keeps long steps stable and the nodes evenly spaced, but not the {measure}.", words),
    ),
    plain(
      "rescaled",
      t("BGN, rescaled"),
      t("Keeps the {measure} by scaling the drop back up, but not the energy law.", words),
    ),
    plain(
      "weighted-normals",
      t("Weighted normals"),
      t("Keeps the {measure}, unless the computed flow leaks through the outline.", words),
    ),
    exact("euler", t("Multipliers, Euler"), t("First order.")),
    exact("cn", t("Multipliers, Crank–Nicolson"), t("Second order.")),
    exact("bdf2", t("Multipliers, BDF2"), t("Second order.")),
  ];
}

/** The entry of the list that a scenario uses. One multiplier alone, for one, has none. */
export function schemeOf(scenario: Stepping, measure?: string): Scheme | undefined {
  return schemes(measure).find(({ changes }) =>
    STEPPING_KEYS.every((key) => changes[key] === scenario[key]),
  );
}
