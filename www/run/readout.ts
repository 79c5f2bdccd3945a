// The numbers and sentences beside the drops. They report what the residuals did, not what was asked for.

import { t } from "../base/labels.ts";
import { formatNumber, formatTime } from "../base/numbers.ts";
import { preservedNames, sideNames } from "../messages/names.ts";
import { hasVolume } from "../scenario/geometry.ts";
import { habitsOf, presetLike, WHAT_TO_WATCH } from "../scenario/presets.ts";
import { movesOf } from "../scenario/recording.ts";
import { isClassical, mainOf, type Scenarios } from "../scenario/scenarios.ts";
import { keptMeasure } from "../scenario/schemes.ts";
import type { DrawableMoment } from "./history.ts";
import { ROUND_OFF } from "./tally.ts";

export interface Readout {
  label: string;
  value: string;
  roundOff: boolean;
}

/** The area, or volume, lost or gained since the shapes were given. Rounding error is left to the plots. */
export function readoutAt({ tallies, step, epoch }: DrawableMoment, side: number): Readout {
  const { sums, start } = tallies[side];
  const drift = sums.volumeDrift;
  const roundOff = Math.abs(drift) <= 10 * ROUND_OFF * Math.sqrt(step - start.step);
  const gained = drift > 0 && !roundOff;
  const scenario = epoch.scenarios[side];
  const { walls } = scenario.domain;
  // A source should make a drop grow, and curve shortening make it shrink, so the drift is the rest.
  const [more, less] =
    scenario.flow === "curve-shortening" || (typeof walls === "object" && "source" in walls)
      ? [t("Area in excess"), t("Area missing")]
      : hasVolume(scenario.domain)
        ? [t("Volume gained"), t("Volume lost")]
        : [t("Area gained"), t("Area lost")];
  const percent = roundOff ? 0 : 100 * Math.abs(drift);
  return { label: gained ? more : less, value: `${formatNumber(percent, 2)} %`, roundOff };
}

function lawsKept({ tallies, epoch }: DrawableMoment, side: number): string {
  const { keptEnergy, keptVolume } = tallies[side];
  const words = {
    name: sideNames(epoch.scenarios, "plain")[side],
    measure: keptMeasure(epoch.scenarios[side]),
  };
  if (keptEnergy && keptVolume) return t("[{name}] keeps both laws to round-off.", words);
  if (keptVolume) return t("[{name}] keeps the {measure}, but has missed the energy law.", words);
  if (keptEnergy) return t("[{name}] keeps the energy law, but not the {measure}.", words);
  return t("[{name}] has missed both laws.", words);
}

/** The words in the first pair of brackets name the left side, and those in the second the right. */
export function verdict(moment: DrawableMoment): string | undefined {
  const { scenarios } = moment.epoch;
  if (scenarios.length < 2) return undefined;
  const contrast =
    isClassical(scenarios[0]) && scenarios[1].preserve === "both" && !movesOf(scenarios[1]);
  if (moment.step === moment.tallies[0].start.step) {
    const [left, right] = sideNames(scenarios, "plain");
    return contrast
      ? t(
          "One drop, two schemes: a [classical] one side by side with a [structure-preserving] one.",
        )
      : t("One drop, computed twice: [{left}] beside [{right}].", { left, right });
  }
  const { keptEnergy, keptVolume } = moment.tallies[1];
  const leaks = moment.tallies[0].sums.volumeDrift < 0 && !readoutAt(moment, 0).roundOff;
  if (!contrast || !leaks || !keptVolume) return `${lawsKept(moment, 0)} ${lawsKept(moment, 1)}`;
  return keptEnergy
    ? t(
        "One drop, two schemes: the [classical] one leaks, the [structure-preserving] one does not.",
      )
    : t(
        "The [classical] scheme leaks. The [structure-preserving] one does not, but has missed the energy law.",
      );
}

/** What to watch in a preset, if there is a `menu` of them, and any caveat. */
export function guide(
  scenarios: Scenarios,
  original: Scenarios | undefined,
  menu: boolean,
): string {
  const caveat = habitsOf(scenarios, original).caveat?.(scenarios);
  const preset = presetLike(mainOf(scenarios));
  return [preset && (menu || caveat) && WHAT_TO_WATCH[preset], (menu || preset) && caveat]
    .filter(Boolean)
    .join(" ");
}

/** What a link to the moment on show opens. It holds settings, and no edits. */
export function linkPromise(moment: DrawableMoment | undefined): string {
  const [{ step = 0, time = 0 } = {}] = moment?.epoch.states ?? [];
  if (step === 0) return t("Opens this run, with its comparison and view, from the start.");
  return t(
    "Opens another run: one that has, from the start, the settings that this one got at t = {time}.",
    { time: formatNumber(time) },
  );
}

/** The state of one side in a sentence or two, for a screen reader. */
export function summary(moment: DrawableMoment, side: number): string {
  const { scenarios } = moment.epoch;
  const scenario = scenarios[side];
  const state = moment.states[side];
  const report = moment.reports?.[side];
  const size = (value: number): string =>
    value === 0 ? t("exactly 0") : Math.abs(value).toExponential(1);
  const count = state.drops.length;
  const facts = {
    name: sideNames(scenarios)[side],
    time: formatTime(state.time, scenario.dt),
    step: state.step,
    drops: count === 1 ? t("One drop") : t("{count} drops", { count }),
    measure: hasVolume(scenario.domain) ? t("volume") : t("area"),
    size: Number(state.volume.toPrecision(3)),
    energy: Number(state.energy.toPrecision(3)),
  };
  const sentences = [
    t(
      "{name} at time {time}, step {step}. {drops} of {measure} {size} and surface energy {energy}.",
      facts,
    ),
  ];
  if (report) {
    const { label, value } = readoutAt(moment, side);
    const [energy, volume] = [report.energyResidual, report.volumeResidual].map(size);
    sentences.push(
      `${label}: ${value}.`,
      t("Energy residual {energy}, {measure} residual {volume}.", { ...facts, energy, volume }),
    );
    const laws = preservedNames(scenario)[report.enforced];
    if (report.fallBack) sentences.push(t("This step fell back to: {laws}.", { laws }));
  }
  return sentences.join(" ");
}
