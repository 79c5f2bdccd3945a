// The lessons on other laws of the interface.

import assert from "node:assert/strict";
import { atRoundOff, below, between, lesson } from "./lesson-checks.mjs";

lesson("soap", async (says, figure) => {
  const { sides, state, steps, notices } = await figure.play();
  assert.deepEqual(notices, []);
  says(`starts with the coverage ${figure.scenario.surfactant.coverage} all over`);
  // The outline runs from the lower pole, which is the rear, to the upper.
  const [{ coverage }] = state.drops;
  below(coverage.at(-1), 0.01);
  assert.equal(Math.max(...coverage), coverage[0]);
  says(`the coverage reaches ${coverage[0].toFixed(2)}.`);
  const [clean, soapy] = sides("rise-speed");
  below(soapy, 0.8 * clean);
  says(`the speed ${soapy.fixed(3)}, and the clean bubble at ${clean.fixed(3)}.`);
  atRoundOff(steps, "surfactantDrift");

  const more = await figure.press("Three times the soap");
  assert.ok(Math.min(...more.state.drops[0].coverage) > 0.1);
  below(more.sides("rise-speed")[1], soapy);
  says(`the speed falls to ${more.sides("rise-speed")[1].fixed(3)}.`);
  const [, diffusing] = (await figure.press("With fast diffusion")).sides("rise-speed");
  between(0.95 * clean, diffusing, clean);
  says(`and the speed is ${diffusing.fixed(3)}.`);
});

lesson("vesicle", async (says, swelling, tumbling) => {
  const { sides, gained, steps, leftSteps } = await swelling.play();
  says(`gains ${sides("length-drift")[0]} %, and the area ${gained[0]} %`);
  atRoundOff(steps, "lengthDrift", "volumeDrift");
  below(steps.at(-1).angle - steps.at(-20).angle, 0.1);
  assert.ok(
    leftSteps.every(({ lengthDrift }, m) => lengthDrift > (leftSteps[m - 1]?.lengthDrift ?? 0)),
  );
  // The lesson's formula, for the first segment in the classical scheme's tenth step.
  const segments = [];
  for (const step of [9, 10]) {
    const [x0, y0, x1, y1] = (await swelling.at(step)).leftState.drops[0].nodes;
    segments.push([x1 - x0, y1 - y0]);
  }
  const [[a, b], [c, d]] = segments;
  between(0.999, (c * c + d * d - a * a - b * b) / ((c - a) ** 2 + (d - b) ** 2), 1.001);
  says(`still gains ${(await swelling.press("Halve the step")).gained[0]} % of area`);

  const { inside, outside } = tumbling.scenario;
  says(`is ${inside.viscosity / outside.viscosity} times as viscous`);
  const angles = (await tumbling.play()).steps.map(({ angle }) => angle);
  assert.ok(Math.min(...angles) < -75 && Math.max(...angles) > 75);
  const tilt = async (button) => {
    const { steps, plot } = await tumbling.press(button);
    below(steps.at(-1).angle - steps.at(-20).angle, 0.2);
    return plot("angle");
  };
  const [steep, shallow] = [
    await tilt("With equal viscosities"),
    await tilt("at three times the viscosity"),
  ];
  between(0, shallow, steep);
  says(`viscosities] it is ${steep}°`);
  says(`viscosity] it is ${shallow}°`);
});
