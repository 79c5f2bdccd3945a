// The sentence above a comparison. It reports what the residuals did, not what was asked for.

import { t } from "../base/labels.ts";
import { readoutAt, sideNames } from "./describe.ts";
import { isRevolved } from "./geometry.ts";
import type { DrawableMoment } from "./history.ts";
import { presetLike, WHAT_TO_WATCH } from "./presets.ts";
import { isClassical, mainOf, type Scenarios } from "./scenarios.ts";

function lawsKept({ tallies, epoch }: DrawableMoment, side: number): string {
  const { keptEnergy, keptVolume } = tallies[side];
  const words = {
    name: sideNames(epoch.scenarios, "plain")[side],
    measure: isRevolved(epoch.scenarios[side]) ? t("volume") : t("area"),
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
  const contrast = isClassical(scenarios[0]) && scenarios[1].preserve === "both";
  if (!moment.reports) {
    const [left, right] = sideNames(scenarios, "plain");
    return contrast
      ? t(
          "One drop, two schemes: a [classical] one side by side with a [structure-preserving] one.",
        )
      : t("One drop, computed twice: [{left}] beside [{right}].", { left, right });
  }
  const { keptEnergy, keptVolume } = moment.tallies[1];
  const leaks = moment.reports[0].volumeDrift < 0 && !readoutAt(moment, 0).roundOff;
  if (!contrast || !leaks || !keptVolume) return `${lawsKept(moment, 0)} ${lawsKept(moment, 1)}`;
  return keptEnergy
    ? t(
        "One drop, two schemes: the [classical] one leaks, the [structure-preserving] one does not.",
      )
    : t(
        "The [classical] scheme leaks. The [structure-preserving] one does not, but has missed the energy law.",
      );
}

/** What to watch in a preset. The first screen's leak is large on purpose, and says so even after an edit. */
export function guide(scenarios: Scenarios, original: Scenarios): string | undefined {
  const preset = presetLike(mainOf(scenarios));
  const sentence = preset && WHAT_TO_WATCH[preset];
  if ((preset ?? presetLike(mainOf(original))) !== "leak") return sentence;
  const stopped = mainOf(scenarios).domain.walls === "no-slip";
  const crude = scenarios.every(({ mesh }) => mesh.kind === "unfitted" && !mesh.xfem);
  const coarse = scenarios.every(({ mesh }) => mesh.h > 0.05);
  return [
    stopped ? t("The walls have stopped, so that your drop stays in the box.") : sentence,
    crude && coarse && t("The coarse mesh, with no XFEM, makes any leak large."),
    crude && !coarse && t("The mesh has no XFEM, which makes any leak larger."),
  ]
    .filter(Boolean)
    .join(" ");
}
