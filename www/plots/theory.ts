import { t } from "../base/labels.ts";
import { type Palette, sideLook } from "../draw/palette.ts";
import { steadyDeformation } from "../run/deformation.ts";
import type { Epoch } from "../run/history.ts";
import type { Series } from "./series.ts";

/** The lines of small-deformation theory: one for both sides if they agree, and none where none applies. */
export function theoryLines({ scenarios, states }: Epoch, palette: Palette): Series[] {
  const values = scenarios.map((scenario, side) => steadyDeformation(scenario, states[side]));
  const [first, second = first] = values;
  // Two schemes leak differently, so after an edit their drops differ a little in size.
  const shared = !!first && !!second && Math.abs(first / second - 1) < 0.01;
  return values.flatMap((value, side): Series[] => {
    if (!value || (shared && side < values.length - 1)) return [];
    return [
      {
        label: t("theory: weak flow, far walls"),
        color: shared ? palette.ink : sideLook(palette, scenarios, side).color,
        dash: [2, 3],
        read: ({ epoch, tallies }) =>
          tallies[side].splitAt === undefined
            ? steadyDeformation(epoch.scenarios[side], epoch.states[side])
            : null,
      },
    ];
  });
}
