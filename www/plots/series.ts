// The curves of each plot, and its words.

import type { Report, Scenario } from "../../api/core.ts";
import { t } from "../base/labels.ts";
import { along, channels, type Palette, sideLook } from "../draw/palette.ts";
import { sideNames } from "../messages/names.ts";
import type { Epoch, Moment } from "../run/history.ts";
import type { Tally } from "../run/tally.ts";
import { hasVolume } from "../scenario/geometry.ts";
import { mainOf, type Scenarios } from "../scenario/scenarios.ts";
import { PLOTS, type PlotName, SOLID_PLOTS } from "../scenario/view.ts";
import type { Reading, Series } from "./samples.ts";
import { theoryLines } from "./theory.ts";

export interface PlotKind {
  /** What it shows, in a few words. */
  help(scenario: Scenario): string;
  /** `residual` and `log` are logarithmic, `signed` shows zero, `grounded` starts there, and `free` is neither. */
  scale: "residual" | "log" | "signed" | "grounded" | "free";
  /** The least range to show, so that a constant's rounding error does not fill the plot. */
  least?: number;
  unit?: string;
  /** Those of a value in the legend, if not the usual. */
  digits?: number;
  /** Its value jumps where a step falls back. */
  jumps?: boolean;
  /** Whether it is worth offering for a scenario, if not for all. */
  suits?(scenario: Scenario): boolean;
  /** One curve for each side, or else `series`. */
  read?(side: number): Reading;
  series?(scenarios: Scenarios, palette: Palette, tallies: Tally[]): Series[];
  /** What theory expects, beside those. */
  theory?(epoch: Epoch, palette: Palette): Series[];
}

const PER_CENT = { scale: "signed", least: 1e-3, unit: " %" } as const;

function reported(pick: (report: Report) => number | null) {
  return (side: number): Reading =>
    ({ reports }) =>
      reports ? pick(reports[side]) : null;
}

function tallied(pick: (tally: Tally) => number | null) {
  return (side: number): Reading =>
    ({ tallies }) =>
      pick(tallies[side]);
}

function summed(name: keyof Tally["sums"], factor = 1) {
  return tallied(({ sums }) => factor * sums[name]);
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
    const { inertia } = mainOf(moment.epoch.scenarios);
    return (surface(side)(moment) ?? 0) - (inertia ? moment.tallies[side].start.energy : 0);
  };
}

function total(side: number): Reading {
  const spent = tallied(({ sums }) => sums.dissipated - sums.workDone - sums.adaptEnergy)(side);
  return (moment) => {
    const motion = kinetic(side)(moment);
    return motion === null
      ? null
      : (surfaceInBudget(side)(moment) ?? 0) + motion + (spent(moment) ?? 0);
  };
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
  const parts: [boolean, string, string, number[], (side: number) => Reading][] = [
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
function each(
  scenarios: Scenarios,
  palette: Palette,
  read: (side: number) => Reading,
  label?: string,
): Series[] {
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

const unaccounted = (): string => t("unaccounted for, each step");

export const KINDS: Record<PlotName, PlotKind> = {
  "energy-residual": {
    help: unaccounted,
    scale: "residual",
    jumps: true,
    read: reported((r) => r.energyResidual),
  },
  "volume-residual": {
    help: unaccounted,
    scale: "residual",
    read: reported((r) => r.volumeResidual),
  },
  energy: {
    help: energyHelp,
    scale: "free",
    read: surface,
  },
  "volume-drift": {
    help: () => t("per cent gained since the start"),
    ...PER_CENT,
    read: summed("volumeDrift", 100),
  },
  multipliers: {
    help: () => t("how hard each law is enforced"),
    scale: "log",
    jumps: true,
    series: multipliers,
  },
  budget: { help: budgetHelp, scale: "grounded", series: budget },
  kinetic: {
    help: () => t("of both fluids; zero without inertia"),
    scale: "grounded",
    read: kinetic,
  },
  circularity: {
    help: () => t("1 when round"),
    scale: "free",
    read: tallied(({ circularity }) => circularity),
  },
  "rise-speed": {
    help: () => t("of the drop’s centre, over each step"),
    scale: "signed",
    least: 1e-9,
    read: tallied(({ riseSpeed }) => riseSpeed),
  },
  waist: {
    help: () => t("half-width of the narrowest neck"),
    scale: "free",
    read: tallied(({ waist }) => waist),
  },
  deformation: {
    help: () => t("(length − breadth) / (length + breadth)"),
    scale: "grounded",
    least: 1e-6,
    read: tallied(({ deformation }) => deformation),
    theory: theoryLines,
  },
  height: {
    help: () => t("of the drop’s centre"),
    scale: "free",
    read: tallied(({ height }) => height),
  },
  leaks: {
    help: () => t("gained by flux through the outline, and the rest"),
    ...PER_CENT,
    series: leaks,
  },
  "edge-ratio": {
    help: () => t("longest segment over shortest; 1 when evenly spaced"),
    scale: "free",
    digits: 3,
    read: reported((r) => r.edgeRatio),
  },
  angle: {
    help: () => t("of the long axis to x, in degrees"),
    scale: "signed",
    digits: 3,
    // A round drop has no long axis.
    read: reported((r) => (r.deformation > 1e-6 ? r.angle : null)),
  },
  "surfactant-drift": {
    help: () => t("per cent gained since the start"),
    ...PER_CENT,
    suits: ({ surfactant }) => !!surfactant,
    read: summed("surfactantDrift", 100),
  },
  "length-drift": {
    help: () => t("per cent gained by the worst segment"),
    ...PER_CENT,
    suits: ({ membrane }) => !!membrane,
    read: summed("lengthDrift", 100),
  },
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
