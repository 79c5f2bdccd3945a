// The lessons on the schemes: what they keep, and how accurate they are.

import assert from "node:assert/strict";
import { atRoundOff, below, between, lesson, neverRises, peakStep } from "./lesson-checks.mjs";

const [FLUX, REST] = [/^flux/, /^rest/];

lesson("two-laws", async (says, figure) => {
  const end = await figure.play();
  const start = await figure.at(0);
  const [from, to] = [start, end].map(({ plot }) => plot("budget", /^surface/).fixed(2));
  const dissipated = end.plot("budget", /^dissipated/);
  says(`falls from ${from} to ${to} while the dissipated energy climbs to ${dissipated.fixed(2)}`);
  assert.equal(+end.plot("budget", /^total/), +start.plot("budget", /^total/));
  says(`loses ${end.lost[0]} % of its area`);
  atRoundOff(end.steps, "energyResidual");
  says("stays below $10^{-13}$");

  const classical = await figure.press("Run the classical scheme");
  says(`total sinks from ${from} to ${classical.plot("budget", /^total/).fixed(2)}`);

  const viscous = await figure.press("Double the viscosity");
  says(`the same ${viscous.plot("budget", /^dissipated/).fixed(2)} takes twice as long`);
  const halfway = ({ steps }) => steps.find((step) => step.dissipated > dissipated / 2).time;
  between(1.95, halfway(viscous) / halfway(end), 2.05);
});

lesson("leak", async (says, first, second) => {
  const { lost, plot } = await first.play();
  says(`It loses ${lost[0]} % of its area`);
  between(0.97, plot("leaks", FLUX) / -lost[0], 1.03);
  says(`is flux**, and the rest is only ${plot("leaks", REST)} %`);
  says(`it still loses ${(await first.press("Halve the time step")).lost[0]} %`);
  const xfem = await first.press("Let the pressure jump");
  atRoundOff(xfem.steps, "fluxDrift");
  says(`the loss to ${xfem.lost[0]} %`);

  const main = await second.play();
  says(`In ${main.steps.length} steps this drop loses ${main.lost[0]} %`);
  const early = await second.at(Math.floor(main.steps.length / 3));
  between(0.5, early.lost[0] / main.lost[0], 1.1);
  // The whole leak is V(d), the shoelace area of the displacements.
  const [before, after] = [await second.at(0), await second.at(1)];
  const [old, moved] = [before, after].map(({ state }) => state.drops[0].nodes);
  const d = (i) => moved[i % old.length] - old[i % old.length];
  let q = 0;
  for (let i = 0; i < old.length; i += 2) q += (d(i) * d(i + 3) - d(i + 2) * d(i + 1)) / 2;
  between(0.9999, (after.state.volume - before.state.volume) / q, 1.0001);

  const half = await second.press("Halve the step");
  const quarter = await second.press("Halve it again");
  says(`[Halve the step] and it loses ${half.lost[0]} %`);
  says(`[Halve it again] and it loses ${quarter.lost[0]} %`);
  says(`steps] and it loses ${(await second.press("Take huge steps")).lost[0]} %`);
  between(3.6, half.steps[0].volumeDrift / quarter.steps[0].volumeDrift, 4.4);
  says("each step leaks in proportion to $\\Delta t^2$");
  const [n1, n2, n3] = [main, half, quarter].map(({ steps, lost }) => {
    between(0.9, (lost[0] / 100) * steps.length, 1.1);
    return steps.length;
  });
  says(`with ${n1}, ${n2} and ${n3} steps each lost close to $1/N$`);
  says("one part in $10^{12}$");
  says("it takes $10^{12}$ steps");
});

lesson("why-not", async (says, first, second) => {
  const explicit = await first.play();
  const settled = explicit.plot("energy").fixed(2);
  says(`With $\\Delta t = ${first.scenario.dt}$ it works, and the energy settles at ${settled}`);
  assert.deepEqual(explicit.notices, []);
  const unstable = await first.press("take steps five times as long");
  assert.ok(
    unstable.plot("energy") > 1.05 * settled && unstable.state.time < first.scenario.endTime,
  );
  assert.equal(unstable.notices.length, 1);
  const dziuk = await first.press("Dziuk’s scheme");
  assert.ok(neverRises(dziuk.steps));
  says(`But it loses ${dziuk.lost[0]} %`);
  says(`too, and loses ${(await first.press("The classical scheme")).lost[0]} %`);

  const { lost, plot } = await second.play();
  says(`It loses ${lost[0]} %. Yet the flux has carried off ${plot("leaks", FLUX)} %`);
  says(`starting energy, ends at ${plot("energy-residual")}`);
  says(`still loses ${(await second.press("Weighted normals")).lost[0]} %`);
  const xfem = await second.press("With XFEM as well");
  says(`it loses ${xfem.lost[0]} %. The energy residual ends at ${xfem.plot("energy-residual")}`);
  const both = await second.press("With two multipliers");
  atRoundOff(both.steps, "energyResidual", "volumeResidual");
  says(`loses ${both.lost[0]} %, and the energy residual stays below $10^{-13}$`);
});

lesson("multipliers", async (says, figure) => {
  says(`The drop loses ${(await figure.play()).lost[0]} % of its area`);
  says(`of the first step is ${(await figure.at(1)).plot("energy-residual")}`);

  const energy = await figure.press("Energy only");
  atRoundOff(energy.steps, "energyResidual");
  says(`*gains* ${energy.gained[0]} %`);

  const peaks = async (button) => {
    const run = await figure.press(button);
    atRoundOff(run.steps, "energyResidual", "volumeResidual");
    const ofArea = await figure.at(peakStep(run, "lambdaVolume"));
    const ofEnergy = await figure.at(peakStep(run, "lambdaEnergy"));
    return [ofArea.plot("multipliers", /^area/), ofEnergy.plot("multipliers", /^energy/)];
  };
  const [a, e] = await peaks("Both multipliers");
  const [halfA, halfE] = await peaks("Both, with half the step");
  says(`$|\\lambda_V|$ peaks at ${a} and $|\\lambda_E|$ at ${e}`);
  says(`down to ${halfA} and ${halfE}`);
  between(1.75, a / halfA, 2.25);
  between(1.75, e / halfE, 2.25);

  const [whole, half] = [
    await figure.press("the leaking drop"),
    await figure.press("with half its step"),
  ].map(({ plot }) => plot("multipliers", /^area/));
  between(0.95, half / whole, 1.05);
  says(`$\\lambda_V$ ends at ${whole}, and [with half its step] at ${half}.`);
});

lesson("nodes", async (says, figure) => {
  const ratios = ({ sides }) => sides("edge-ratio");
  const main = await figure.play();
  const [dziuk, classical] = ratios(main);
  says(`the ratio ends at ${dziuk}.`);
  says(`gains ${main.gained[0]} % in area`);
  assert.match(main.notices.join(), /node|segment/);
  says(`ends at ${classical}, with no remeshing`);
  says(`fluid, and ends at ${ratios(await figure.press("The explicit scheme"))[0]}.`);
  const uneven = await figure.press("Start unevenly");
  const [grown, fallen] = ratios(uneven);
  between(fallen, uneven.steps[0].edgeRatio, grown);
  says(`grows to ${grown}, while the classical one falls to ${fallen}`);
  const [shorter] = ratios(await figure.press("With a quarter of the step"));
  assert.ok(+shorter > +dziuk);
  says(`Dziuk’s ratio is ${shorter}`);
});

lesson("second-order", async (says, halving, exact) => {
  const { slopes, floors, fellBack } = await halving.play();
  for (const slope of slopes.slice(0, 2)) between(0.9, slope, 1.1);
  says("has a slope near 1");
  between(2, slopes[2], 2.7);
  between(1.75, slopes[3], 2.25);
  says(`slopes are ${slopes[2].fixed(1)} and ${slopes[3].fixed(1)}`);
  assert.deepEqual([floors, fellBack], [[], false]);
  const finer = await halving.play(2);
  assert.deepEqual(finer.floors, ["Crank–Nicolson"]);
  assert.equal(+finer.slopes[2], +slopes[2]);
  for (const count of [32, 64]) between(0.4e-6, finer.errors[count][2], 2.5e-6);
  says("length by about $10^{-6}$");

  const truth = await exact.play();
  says(`falls with a slope of ${truth.slopes[0].fixed(1)}`);
  assert.deepEqual(truth.floors, ["Crank–Nicolson"]);
  says(`**floor** near ${truth.errors[16][1].fixed(3)} from the start`);
  assert.ok((await exact.play(2)).floors.includes("Classical BGN"));
});

lesson("accuracy", async (says, board, figure, harm, study) => {
  const score = await board.play();
  const scores = (...labels) => Promise.all(labels.map(score));
  says(`in ${board.scenario.endTime / board.scenario.dt} steps`);
  const [explicit, classical, euler, cn] = await scores(
    /^Explicit/,
    /^Classical/,
    /, Euler/,
    /Crank/,
  );
  for (const [area, energy] of [euler, cn]) below(Math.max(Math.abs(area / 100), energy), 1e-13);
  assert.ok(classical[0] < -0.1 && classical[1] > 1e-6);
  says(`and an error of ${euler[3]}.`);
  says(`its error is ${classical[3]}.`);
  says(`Crank–Nicolson’s error is ${cn[3]}.`);
  for (const other of await scores(/Dziuk/, /^Classical/, /escale/, /Weighted/, /, Euler/)) {
    assert.ok(explicit[3] < other[3]);
  }

  const coarse = await figure.play();
  atRoundOff([...coarse.steps, ...coarse.leftSteps], "energyResidual", "volumeResidual");
  says(`in only ${coarse.steps.length} steps`);
  const energies = ({ sides }) => sides("energy").map((energy) => energy.fixed(2));
  const [[e1, c1], [e2, c2]] = [coarse, await figure.press("Quarter the step")].map(energies);
  says(`an energy of ${e1}, and Crank–Nicolson’s with ${c1}`);
  says(`moves to ${e2}, while Crank–Nicolson’s stays at ${c2}`);
  assert.equal(c1, c2);

  const [rescaled, kept] = (await harm.play()).sides("deformation");
  says(`Rescaling ends at ${rescaled.fixed(3)} and the multipliers at ${kept.fixed(3)}`);
  const fine = (await harm.press("With XFEM and cells half as large")).sides("deformation");
  for (const value of fine) says(`both end at ${value.fixed(2)}.`);
  const [, alone] = (await harm.press("Keep the area alone")).sides("deformation");
  says(`and it ends at ${alone.fixed(3)}`);
  for (const better of [rescaled, alone]) below(better - fine[1], (fine[1] - kept) / 2);

  const { errors } = await study.play();
  says(`after 4 steps is ${errors[4][1]}.`);
  says(`after 16 is still ${errors[16][0]}`);
  assert.ok(errors[4][1] < errors[16][0]);
});
