import { t } from "../base/labels.ts";
import { type Palette, sideLook } from "../draw/palette.ts";
import { confinedDeformation, steadyDeformation } from "../run/deformation.ts";
import type { Epoch } from "../run/history.ts";
import type { Series } from "./series.ts";

/** One line for both sides if they agree, and none where the `theory` does not apply. */
function linesOf(
  { scenarios, states }: Epoch,
  palette: Palette,
  theory: typeof steadyDeformation,
  label: string,
  dash: number[],
): Series[] {
  const values = scenarios.map((scenario, side) => theory(scenario, states[side]));
  const [first, second = first] = values;
  // Two schemes leak differently, so after an edit their drops differ a little in size.
  const shared = !!first && !!second && Math.abs(first / second - 1) < 0.01;
  return values.flatMap((value, side): Series[] => {
    if (!value || (shared && side < values.length - 1)) return [];
    return [
      {
        label,
        color: shared ? palette.ink : sideLook(palette, scenarios, side).color,
        dash,
        read: ({ epoch, tallies }) =>
          tallies[side].splitAt === undefined
            ? theory(epoch.scenarios[side], epoch.states[side])
            : null,
      },
    ];
  });
}

/** The lines of small-deformation theory. */
export function theoryLines(epoch: Epoch, palette: Palette): Series[] {
  return [
    ...linesOf(epoch, palette, steadyDeformation, t("theory: weak flow, far walls"), [2, 3]),
    ...linesOf(epoch, palette, confinedDeformation, t("with the plates"), [8, 3, 2, 3]),
  ];
}
