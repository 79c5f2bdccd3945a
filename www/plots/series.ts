// The curves of each plot, and its words.

import type { Report, Scenario } from "../../api/core.ts";
import { t } from "../base/labels.ts";
import { type Look, type Palette, sideLook } from "../draw/palette.ts";
import { sideNames } from "../model/describe.ts";
import { isRevolved } from "../model/geometry.ts";
import { mainOf, type Scenarios } from "../model/scenarios.ts";
import { PLOTS, type PlotName } from "../model/view.ts";
import type { Reading } from "./samples.ts";

export interface Series extends Pick<Look, "color" | "dash"> {
  label: string;
  read: Reading;
  /** The run that it stands for. The parts of a budget have none. */
  side?: number;
}

export function plotTitle(name: PlotName, scenario: Scenario): string {
  const solid: Partial<Record<PlotName, string>> = {
    "volume-residual": t("Volume residual"),
    "volume-drift": t("Volume drift"),
    circularity: t("Sphericity"),
  };
  return (isRevolved(scenario) && solid[name]) || PLOTS[name];
}

export function plotHelp(name: PlotName, scenario: Scenario): string {
  const solid = isRevolved(scenario);
  const sum = [
    ...(scenario.inertia ? [t("surface change"), t("kinetic")] : [t("surface")]),
    `${t("dissipated")} − ${t("work")}`,
  ].join(" + ");
  return {
    "energy-residual": t("error in the energy law, each step"),
    "volume-residual": solid
      ? t("error in the volume law, each step")
      : t("error in the area law, each step"),
    energy: solid ? t("surface tension × surface area") : t("surface tension × length"),
    "volume-drift": t("per cent gained since the start"),
    multipliers: t("how hard each law is enforced"),
    budget: `${t("total")} = ${sum}${scenario.adapt ? ` − ${t("adapting")}` : ""}`,
    kinetic: t("of both fluids; zero without inertia"),
    circularity: t("1 when round"),
    "rise-speed": t("of the drop’s centre, over each step"),
    waist: t("half-width, half-way up the box"),
  }[name];
}

function reported(
  side: number,
  pick: (report: Report) => number,
  atBaseline: number | null = null,
): Reading {
  return ({ reports }) => (reports ? pick(reports[side]) : atBaseline);
}

function surface(side: number): Reading {
  return ({ reports, epoch }) => (reports ?? epoch.states)[side].energy;
}

/** A run starts from rest. After an edit the fluid is moving, and the next step reports how much. */
function kinetic(side: number): Reading {
  return ({ reports, epoch, step }) =>
    reports?.[side].kineticEnergy ?? (step > 0 && epoch.scenarios[side].inertia ? null : 0);
}

/** With inertia, a drop's own surface energy would dwarf what it trades with the flow. */
function surfaceInBudget(side: number): Reading {
  return (moment) => {
    const { scenarios, states } = moment.epoch;
    return (surface(side)(moment) ?? 0) - (mainOf(scenarios).inertia ? states[side].energy : 0);
  };
}

function total(side: number): Reading {
  const spent = reported(side, (r) => r.dissipated - r.workDone - r.adaptEnergy, 0);
  return (moment) => {
    const motion = kinetic(side)(moment);
    return motion === null
      ? null
      : (surfaceInBudget(side)(moment) ?? 0) + motion + (spent(moment) ?? 0);
  };
}

function budgetParts(scenarios: Scenarios, palette: Palette): Series[] {
  const main = scenarios.length - 1;
  const { gravity, domain, inertia, adapt } = scenarios[main];
  const part = (label: string, color: string, dash: number[], read: Reading): Series => ({
    label,
    color,
    dash,
    read,
  });
  const forced = domain.walls !== "no-slip" || gravity.some(Boolean);
  return [
    part(
      inertia ? t("surface change") : t("surface"),
      palette.good,
      [10, 3],
      surfaceInBudget(main),
    ),
    inertia && part(t("kinetic"), palette.danger, [4, 2], kinetic(main)),
    part(
      t("dissipated"),
      palette.violet,
      [2, 2],
      reported(main, (r) => r.dissipated, 0),
    ),
    forced &&
      part(
        t("work"),
        palette.warn,
        [7, 2, 2, 2],
        reported(main, (r) => r.workDone, 0),
      ),
    adapt &&
      part(
        t("adapting"),
        palette.muted,
        [1, 3],
        reported(main, (r) => r.adaptEnergy, 0),
      ),
  ].filter((series) => series !== false);
}

function largestMultiplier({ lambdaVolume }: Report): number {
  return lambdaVolume.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a), 0);
}

export function seriesOf(name: PlotName, scenarios: Scenarios, palette: Palette): Series[] {
  const names = sideNames(scenarios, "short");
  const each = (read: (side: number) => Reading, label?: string): Series[] =>
    scenarios.map((_, side) => ({
      ...sideLook(palette, scenarios, side),
      label: label ? (scenarios.length > 1 ? `${label}, ${names[side]}` : label) : names[side],
      read: read(side),
      side,
    }));
  switch (name) {
    case "energy-residual":
      return each((side) => reported(side, (report) => report.energyResidual));
    case "volume-residual":
      return each((side) => reported(side, (report) => report.volumeResidual));
    case "energy":
      return each(surface);
    case "kinetic":
      return each(kinetic);
    case "volume-drift":
      return each((side) => reported(side, (report) => 100 * report.volumeDrift, 0));
    case "circularity":
      return each((side) => (moment) => moment.tallies[side].circularity);
    case "rise-speed":
      return each((side) => (moment) => moment.tallies[side].riseSpeed);
    case "waist":
      return each((side) => (moment) => moment.tallies[side].waist);
    case "budget":
      return [...budgetParts(scenarios, palette), ...each(total, t("total"))];
    case "multipliers": {
      const uses = (side: number, law: string): boolean =>
        ["both", law].includes(scenarios[side].preserve);
      const measure = isRevolved(mainOf(scenarios)) ? t("volume") : t("area");
      const ofEnergy = each((side) => reported(side, (report) => report.lambdaEnergy), t("energy"));
      // A side's multipliers share its colour.
      const ofArea = each((side) => reported(side, largestMultiplier), measure).map((series) => ({
        ...series,
        dash: series.dash.length > 0 ? [7, 2, 2, 2] : [2, 2],
      }));
      // A multiplier that a side does not have is no result; with none at all, their zeros are shown.
      const used = [
        ...ofEnergy.filter((_, i) => uses(i, "energy")),
        ...ofArea.filter((_, i) => uses(i, "volume")),
      ];
      return used.length > 0 ? used : [mainOf(ofEnergy), mainOf(ofArea)];
    }
  }
}
