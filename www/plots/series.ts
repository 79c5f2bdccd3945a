// The curves of each plot, and its words.

import type { Report, Scenario } from "../../api/core.ts";
import { phrases, t } from "../base/labels.ts";
import { along, channels, type Palette, sideLook } from "../draw/palette.ts";
import { sideNames } from "../messages/names.ts";
import type { Moment } from "../run/history.ts";
import type { Tally } from "../run/tally.ts";
import { hasVolume } from "../scenario/geometry.ts";
import { mainOf, type Scenarios } from "../scenario/scenarios.ts";
import { PLOTS, type PlotName, SOLID_PLOTS } from "../scenario/view.ts";
import type { Reading, Series } from "./samples.ts";

export interface PlotKind {
  /** `residual` and `log` are logarithmic, `signed` shows zero, `grounded` starts there, and `free` is neither. */
  scale: "residual" | "log" | "signed" | "grounded" | "free";
  /** The least range to show, so that a constant's rounding error does not fill the plot. */
  least?: number;
  unit?: string;
  /** Those of a value in the legend, if not the usual. */
  digits?: number;
  /** Its value jumps where a step falls back. */
  jumps?: boolean;
  /** It is offered only for a scenario that has this. */
  needs?: "surfactant" | "membrane";
  /** One curve for each side, or else `series`. */
  read?(side: number): Reading;
  series?(scenarios: Scenarios, palette: Palette, tallies: Tally[]): Series[];
}

const PER_CENT = { scale: "signed", least: 1e-3, unit: " %" } as const;

/** A reading for each side. */
type Readings = (side: number) => Reading;

function reported(pick: (report: Report) => number | null): Readings {
  return (side) => (moment) => (moment.reports ? pick(moment.reports[side]) : null);
}

function tallied(pick: (tally: Tally) => number | null): Readings {
  return (side) => (moment) => pick(moment.tallies[side]);
}

const measured = (name: "circularity" | "riseSpeed" | "waist" | "deformation" | "height") =>
  tallied((tally) => tally[name]);

const summed = (name: keyof Tally["sums"], factor = 1) => tallied((it) => factor * it.sums[name]);

function surface(side: number): Reading {
  return ({ reports, epoch }) => (reports ?? epoch.states)[side].energy;
}

function kinetic(side: number): Reading {
  return ({ reports, epoch }) => (reports ?? epoch.states)[side].kineticEnergy;
}

/** With inertia, a drop's own surface energy would dwarf what it trades with the flow. */
function surfaceInBudget(side: number): Reading {
  return (moment) => {
    const { inertia } = mainOf(moment.epoch.scenarios);
    return (surface(side)(moment) ?? 0) - (inertia ? moment.tallies[side].start.energy : 0);
  };
}

function total(side: number): Reading {
  const spent = tallied(({ sums }) => sums.dissipated - sums.workDone - sums.adaptEnergy)(side);
  const parts = [surfaceInBudget(side), kinetic(side), spent];
  return (moment) => parts.reduce((sum, read) => sum + (read(moment) ?? 0), 0);
}

function storedName({ inertia, membrane }: Scenario): string {
  return membrane ? t("bending") : inertia ? t("surface change") : t("surface");
}

/** The main side's parts, and each side's total. */
function budget(scenarios: Scenarios, palette: Palette, tallies: Tally[]): Series[] {
  const main = scenarios.length - 1;
  const { gravity, domain, inertia, adapt } = scenarios[main];
  // An edit may have ended what an earlier part of the run had.
  const { workDone, adaptEnergy } = tallies[main].sums;
  const forced = domain.walls !== "no-slip" || gravity.some(Boolean) || workDone !== 0;
  const parts: [boolean, string, string, number[], Readings][] = [
    [true, storedName(scenarios[main]), palette.good, [10, 3], surfaceInBudget],
    [inertia, t("kinetic"), palette.danger, [4, 2], kinetic],
    [true, t("dissipated"), palette.violet, [2, 2], summed("dissipated")],
    [forced, t("work"), palette.warn, [7, 2, 2, 2], summed("workDone")],
    [adapt || adaptEnergy !== 0, t("adapting"), palette.muted, [1, 3], summed("adaptEnergy")],
  ];
  const shown = parts.flatMap(([used, label, color, dash, read]) =>
    used ? { label, color, dash, read: read(main) } : [],
  );
  const [left] = each(scenarios, palette, summed("dissipated"), t("dissipated"));
  const other = main
    ? [{ label: left.label, color: left.color, dash: [3, 5], read: left.read }]
    : [];
  return [...shown, ...other, ...each(scenarios, palette, total, t("total"))];
}

function largestMultiplier({ lambdaVolume }: Report): number {
  return lambdaVolume.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a), 0);
}

/** A curve for each side, which in a comparison is named after `label`. */
function each(scenarios: Scenarios, palette: Palette, read: Readings, label?: string): Series[] {
  return sideNames(scenarios, "short").map((name, side) => ({
    ...sideLook(palette, scenarios, side),
    label: label ? (scenarios.length > 1 ? `${label}, ${name}` : label) : name,
    read: read(side),
    side,
  }));
}

/** A side's second curve has a shade of its colour, by which it is known in earlier runs too. */
function second(series: Series, { ink }: Palette): Series {
  const color = `rgb(${along([series.color, ink].map(channels), 0.65)})`;
  return { ...series, color, dash: series.dash.length > 0 ? [7, 2, 2, 2] : [13, 2] };
}

function multipliers(scenarios: Scenarios, palette: Palette): Series[] {
  const measure = hasVolume(mainOf(scenarios).domain) ? t("volume") : t("area");
  const [onEnergy, onArea] = [reported((r) => r.lambdaEnergy), reported(largestMultiplier)];
  const ofEnergy = each(scenarios, palette, onEnergy, t("energy"));
  const ofArea = each(scenarios, palette, onArea, measure).map((own) => second(own, palette));
  const enforcing = (law: string) => (_: Series, side: number) =>
    ["both", law].includes(scenarios[side].preserve);
  // A multiplier that a side does not have is no result; with none at all, their zeros are shown.
  const used = [...ofEnergy.filter(enforcing("energy")), ...ofArea.filter(enforcing("volume"))];
  return used.length > 0 ? used : [mainOf(ofEnergy), mainOf(ofArea)];
}

/** The drift in two parts: the pressure space's, and the time step's with what a scheme does about it. */
function leaks(scenarios: Scenarios, palette: Palette): Series[] {
  const unexplained = tallied(({ sums }) => 100 * (sums.volumeDrift - sums.fluxDrift));
  const rest = each(scenarios, palette, unexplained, t("rest"));
  const flux = each(scenarios, palette, summed("fluxDrift", 100), t("flux"));
  return flux.flatMap((own, side) => [own, second(rest[side], palette)]);
}

function budgetHelp(scenario: Scenario): string {
  const { inertia, adapt } = scenario;
  const held = storedName(scenario) + (inertia ? ` + ${t("kinetic")}` : "");
  return `${t("total")} = ${held} + ${t("dissipated")} − ${t("work")}${adapt ? ` − ${t("adapting")}` : ""}`;
}

function energyHelp({ domain, surfactant, membrane }: Scenario): string {
  if (membrane) return t("half the modulus × ∫ curvature²");
  const plain = hasVolume(domain)
    ? t("surface tension × surface area")
    : t("surface tension × length");
  return surfactant ? `${plain} + ${t("mixing")}` : plain;
}

/** What each plot shows, in a few words, where that does not depend on the scenario. */
const GLOSSES = phrases({
  "energy-residual": "unaccounted for, each step",
  "volume-residual": "unaccounted for, each step",
  "volume-drift": "per cent gained since the start",
  multipliers: "how hard each law is enforced",
  kinetic: "of both fluids; zero without inertia",
  circularity: "1 when round",
  "rise-speed": "of the drop’s centre, over each step",
  waist: "half-width of the narrowest neck",
  deformation: "(length − breadth) / (length + breadth)",
  height: "of the drop’s centre",
  leaks: "gained by flux through the outline, and the rest",
  "edge-ratio": "longest segment over shortest; 1 when evenly spaced",
  angle: "of the long axis to x, in degrees",
  "surfactant-drift": "per cent gained since the start",
  "length-drift": "per cent gained by the worst segment",
});

export function plotHelp(name: PlotName, scenario: Scenario): string {
  if (name === "energy") return energyHelp(scenario);
  return name === "budget" ? budgetHelp(scenario) : GLOSSES[name];
}

/** A round drop has no long axis. */
const angle = reported((r) => (r.deformation > 1e-6 ? r.angle : null));

export const KINDS: Record<PlotName, PlotKind> = {
  "energy-residual": { scale: "residual", jumps: true, read: reported((r) => r.energyResidual) },
  "volume-residual": { scale: "residual", read: reported((r) => r.volumeResidual) },
  energy: { scale: "free", read: surface },
  "volume-drift": { ...PER_CENT, read: summed("volumeDrift", 100) },
  multipliers: { scale: "log", jumps: true, series: multipliers },
  budget: { scale: "grounded", series: budget },
  kinetic: { scale: "grounded", read: kinetic },
  circularity: { scale: "free", read: measured("circularity") },
  "rise-speed": { scale: "signed", least: 1e-9, read: measured("riseSpeed") },
  waist: { scale: "free", read: measured("waist") },
  deformation: { scale: "grounded", least: 1e-6, read: measured("deformation") },
  height: { scale: "free", read: measured("height") },
  leaks: { ...PER_CENT, series: leaks },
  "edge-ratio": { scale: "free", digits: 3, read: reported((r) => r.edgeRatio) },
  angle: { scale: "signed", digits: 3, read: angle },
  "surfactant-drift": { ...PER_CENT, needs: "surfactant", read: summed("surfactantDrift", 100) },
  "length-drift": { ...PER_CENT, needs: "membrane", read: summed("lengthDrift", 100) },
};

export function plotTitle(name: PlotName, { domain, membrane }: Scenario): string {
  if (membrane && name === "energy") return t("Bending energy");
  return (hasVolume(domain) && SOLID_PLOTS[name]) || PLOTS[name];
}

/** The curves of a run whose newest moment this is. */
export function seriesOf(name: PlotName, { epoch, tallies }: Moment, palette: Palette): Series[] {
  const [{ read, series }, { scenarios }] = [KINDS[name], epoch];
  return read ? each(scenarios, palette, read) : (series?.(scenarios, palette, tallies) ?? []);
}
