// The lessons on the geometric flows.

import assert from "node:assert/strict";
import { atRoundOff, below, between, lesson } from "./lesson-checks.mjs";

lesson("curve-shortening", async (says, figure) => {
  const { surfaceTension: gamma, drops, endTime } = figure.scenario;
  const end = await figure.play();
  const { volume } = (await figure.at(0)).state;
  atRoundOff(end.steps, "energyResidual", "volumeResidual");
  below(end.state.volume - (volume - 2 * Math.PI * gamma * endTime), 1e-13);
  says(`ends with ${end.gained[0]} % of the starting area too much`);
  const [half] = (await figure.press("Halve the step")).gained;
  between(0.4, half / end.gained[0], 0.65);
  says(`excess falls to ${half} %`);

  const [a, b] = drops[0].ellipse.semiAxes;
  const [product, lifetime] = [a * b, (a * b) / (2 * gamma)].map((x) => Number(x.toFixed(6)));
  says(`semi-axes ${a} and ${b}, and $\\gamma = ${gamma}$`);
  says(`Its area is $${product}\\,\\pi$`);
  says(`until $t = ${lifetime}$`);
  const { state, scenario, notices } = await figure.press("Run on");
  below(state.time - lifetime, 1.01 * scenario.dt);
  assert.match(notices.join(), /vanish/);
});

lesson("surface-diffusion", async (says, figure) => {
  const { lost, steps, leftSteps, sides } = await figure.play();
  says(`The classical scheme loses ${lost[0]} % of the area`);
  atRoundOff(steps, "energyResidual", "volumeResidual");
  atRoundOff(leftSteps, "fluxDrift");
  const [half] = (await figure.press("Halve the step")).lost;
  between(0.4, half / lost[0], 0.75);
  says(`and the classical scheme loses ${half} %`);
  const small = (await figure.press("Half the size for a sixteenth of the time")).sides(
    "deformation",
  );
  below(small[1] - sides("deformation")[1], 1e-6);
  says(`ends at ${sides("deformation")[1].fixed(3)} in the figure`);
  says(`time] ends at ${small[1].fixed(3)} too`);
});
