// The lesson in three dimensions.

import assert from "node:assert/strict";
import { atRoundOff, below, between, lesson } from "./lesson-checks.mjs";

lesson("taylor", async (says, shear, leak) => {
  const read = ({ plot, notices }) => {
    assert.deepEqual(notices, []);
    return [/./, /far walls/, /with the plates/].map((label) => plot("deformation", label));
  };
  const [drop, free, confined] = read(await shear.play());
  const capillary = shear.scenario.domain.walls.shear;
  says(`$\\mathrm{Ca} = ${capillary}$ the formula gives ${free.fixed(3)}`);
  says(`the drop settles at ${drop.fixed(3)}`);
  says(`the theory gives ${confined.fixed(3)}`);
  // The lesson's formula, for equal viscosities.
  below(free - (capillary * 35) / 32, 1e-4);
  between(0.5, (confined - free) / (drop - free), 1);
  says("only from $1$ to $19/16$");

  const [apart] = read(await shear.press("Move the plates apart"));
  says(`the drop settles at ${apart.fixed(3)}`);
  const [half] = read(await shear.press("Halve the shear"));
  between(0.49, half / drop, 0.51);
  says(`halves too, to ${half.fixed(3)}`);
  const [strong, , theory] = read(await shear.press("Triple it"));
  says(`passes ${Math.floor(100 * strong) / 100}, where`);
  says(`stops at ${theory.fixed(2)}`);

  const { lost, steps } = await leak.play();
  says(`loses ${lost[0]} % of its volume`);
  atRoundOff(steps, "energyResidual", "volumeResidual");
  says("below $10^{-13}$");
});
