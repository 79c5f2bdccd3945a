// The lessons on the physics, and on where the method ends.

import assert from "node:assert/strict";
import { resolveScenario } from "../../dist/index.js";
import { atRoundOff, below, between, fallBacks, lesson, peakStep } from "./lesson-checks.mjs";

lesson("spurious-currents", async (says, figure, study) => {
  const { topSpeeds, jumps, lost } = await figure.play();
  const [off, on] = topSpeeds;
  says(`the top speed is ${off}, and the drop loses ${lost[0].fixed(1)} % of its area`);
  below(on, 1e-12);
  says("speed is below $10^{-12}$");
  const { surfaceTension, drops } = figure.scenario;
  const laplace = surfaceTension / drops[0].ellipse.semiAxes[0];
  const [, jump] = jumps;
  says(`jump is then ${jump}, against $\\gamma/R = ${laplace}$`);
  // A regular polygon's discrete curvature.
  below(jump - laplace / Math.cos(Math.PI / drops[0].nodes), 0.005);

  const fine = await figure.press("Refine the mesh");
  const [fineOff, fineOn] = fine.topSpeeds;
  below(fineOff, off);
  below(fineOn, 1e-12);
  says(`falls to ${fineOff}, but the loss is still ${fine.lost[0]} %`);

  const held = await figure.press("Switch it on");
  atRoundOff(held.leftSteps, "volumeResidual");
  const [still] = held.topSpeeds;
  between(0.85, still / off, 1.15);
  says(`the top speed is still ${still}`);

  const { slopes, floors } = await study.play();
  says(`slope of ${slopes[0]}, and one that may jump at the mesh’s edges ${slopes[1]}`);
  below(Math.max(slopes[0], slopes[1]), 0.5);
  assert.deepEqual([slopes[2], floors], ["round-off", []]);
});

lesson("breakdown", async (says, figure) => {
  const run = await figure.play();
  const [first] = fallBacks(run);
  const held = run.steps.slice(0, first.step - 1);
  const { plot } = await figure.at(held.length);
  const [area, energy] = [/^area/, /^energy/].map((label) => plot("multipliers", label));
  for (const step of held.slice(0, 10)) {
    below(50 * step.lambdaVolume[0], Math.abs(area));
    below(50 * step.lambdaEnergy, Math.abs(energy));
  }
  const radius = Math.sqrt(run.state.volume / Math.PI);
  between(0.92, (radius * area) / energy, 1.08);
  says(`nears $1/R = ${(1 / radius).toFixed(0)}$`);
  assert.ok(run.state.drops[0].curvature.every((curvature) => curvature < 0));

  between(0.8, first.time, 1);
  says("Between $t = 0.8$ and $t = 1$");
  assert.equal(held.length + fallBacks(run).length, run.steps.length);
  atRoundOff(held, "energyResidual");
  atRoundOff(run.steps, "volumeResidual");
  between(0.7e-4, Math.abs(run.plot("energy-residual")), 2e-4);
  says("from round-off to about $10^{-4}$");

  assert.deepEqual(fallBacks(await figure.press("Turn XFEM on")), []);
  const circle = await figure.press("Start from a circle");
  assert.equal(fallBacks(circle).length, circle.steps.length);
  const { curvature } = circle.state.drops[0];
  const jumps = curvature.slice(1).map((next, k) => Math.abs(next - curvature[k]));
  assert.ok(Math.max(...jumps) > 0.2 / radius);
});

lesson("rising-bubble", async (says, figure) => {
  const physics = (s) => [s.inside, s.outside, s.surfaceTension, s.gravity, s.drops[0].ellipse];
  const paper = resolveScenario({ preset: "paper/rising-bubble" });
  assert.deepEqual(physics(figure.scenario), physics(paper));
  const end = await figure.play();
  const start = await figure.at(0);
  const both = (name, label) => [start, end].map(({ plot }) => plot(name, label));
  assert.deepEqual(end.notices, ["inertia-matters"]);

  const work = end.plot("budget", /^work/);
  says(`done ${work.fixed(2)} units of work`);
  says(`has dissipated ${end.plot("budget", /^dissipated/).fixed(2)}`);
  const [from, to] = both("budget", /^surface/);
  says(`*rises* from ${from.fixed(2)} to ${to.fixed(2)}`);
  for (const total of both("budget", /^total/)) says(`flat line**, at ${total}`);

  const stiff = await figure.press("Raise the surface tension");
  says(`from ${figure.scenario.surfaceTension} to 2.`);
  below(stiff.plot("budget", /^surface/), (2 / figure.scenario.surfaceTension) * from);
  const classical = await figure.press("Run the classical scheme");
  says(`the total drifts to ${classical.plot("budget", /^total/)}`);

  const { inside, outside, gravity, drops } = figure.scenario;
  const [a, b] = drops[0].ellipse.semiAxes;
  const [low, high] = both("height");
  const [area, rise, g] = [Math.PI * a * b, high - low, -gravity[1]];
  says(`semi-axes ${a} and ${b}, so its area is ${area.toFixed(3)}`);
  says(`rises from ${low.fixed(1)} to ${high.fixed(3)}`);
  says(`are ${outside.density} and ${inside.density}, and $|g| = ${g}$`);
  const lighter = outside.density - inside.density;
  const factors = [lighter, g, area.toFixed(3), rise.toFixed(3)];
  const product = factors.reduce((x, y) => x * y);
  says(`$${factors.join(" \\times ")} \\approx ${product.toFixed(1)}$`);
  below(work / product - 1, 0.01);
  says("within 1 %");
});

lesson("threads", async (says, first, second) => {
  const thread = await first.play();
  const [strip] = thread.sides("waist");
  assert.ok(strip > 1.3 * (await first.at(0)).sides("waist")[0]);
  says(`pinches off at $t = ${thread.splitAt}$`);
  const [satellite, ...large] = thread.state.drops.toSorted((a, b) => a.volume - b.volume);
  assert.equal(large.length, 2);
  below(10 * satellite.volume, large[0].volume);
  below(satellite.centroid[1], 0.05);
  says(`have lost ${thread.lost[1]} % of the volume`);
  assert.deepEqual(fallBacks(thread), []);

  const a = 0.1;
  /** Checks that the thread is the one described, and gives how much its waist grew. */
  const growth = async (end, radii) => {
    const start = await second.at(0);
    const { nodes } = start.state.drops[0];
    for (let i = 0; i < nodes.length; i += 2) {
      const expected = a * (1 - 0.1 * Math.cos((2 * Math.PI * nodes[i + 1]) / (radii * a)));
      if (Math.abs(nodes[i + 1]) < 1) below(nodes[i] - expected, 0.02 * a);
    }
    return end.plot("waist") - start.plot("waist");
  };
  assert.ok((await growth(await second.play(), 10)) < 0);
  says("$r_0 = 0.1$");
  // Plateau's limit, which the lesson derives.
  const plateau = 2 * Math.PI;
  says("In the runs, the waist fills up to 6 radii and thins from 7 on");
  for (const radii of [4, 5, 6, 7, 8]) {
    const label = radii === 4 ? "A ripple 4 radii long" : `${radii} radii`;
    const grown = await growth(await second.press(label), radii);
    assert.equal(Math.sign(grown), Math.sign(plateau - radii), label);
    says(`[${label}]`);
  }
  says(`$l = 2\\pi r_0 \\approx ${plateau.toFixed(2)}\\,r_0$`);
});

lesson("inertia", async (says, ringing, bubble) => {
  const [LEFT, RIGHT] = [", Classical", "(?!, Classical)"];
  const account = ({ plot }, part, side) => plot("budget", new RegExp(`^${part}${side}`));
  const main = await ringing.play();
  assert.deepEqual(fallBacks(main), []);
  below(account(main, "total", RIGHT), 1e-11);
  assert.deepEqual(main.notices, ["long-step"]);
  says("the total stays at zero, to round-off");
  const lastSwing = (steps) => {
    const energies = steps.map((step) => step.kineticEnergy);
    return 1 + energies.findLastIndex((k, m) => k > energies[m - 1] && k > energies[m + 1]);
  };
  const swing = async (step, side) => (await ringing.at(step)).sides("kinetic")[side].fixed(3);
  says(`first swing has a kinetic energy of ${await swing(peakStep(main, "kineticEnergy"), 1)}`);
  says(`and the last ${await swing(lastSwing(main.steps), 1)}.`);
  says(`the last has ${await swing(lastSwing(main.leftSteps), 0)}.`);
  const [less, more] = [LEFT, RIGHT].map((side) => account(main, "dissipated", side).fixed(2));
  below(less, more);
  says(`${less} against ${more}`);
  says(`Another ${account(main, "total", LEFT).fixed(2)} is in no account`);

  const half = await ringing.press("Halve the step");
  for (const { fallBack } of fallBacks(half)) assert.equal(fallBack, "near-circle");
  between(0, fallBacks(half).length, 5);
  says(`still mislays ${account(half, "total", LEFT).fixed(2)}`);
  const thin = await ringing.press("Thin both fluids");
  assert.ok(!thin.notices.includes("numerical-damping"));
  const [slight, crude] = [thin, await ringing.press("Treat them more crudely")].map((run) => {
    below(account(run, "total", RIGHT), 1e-11);
    return account(run, "dissipated", RIGHT);
  });
  below(slight, 0.05 * thin.steps[peakStep(thin, "kineticEnergy") - 1].kineticEnergy);
  below(5 * slight, crude);
  says(`falls from ${more} to ${slight.fixed(3)}.`);
  says(`and ${crude.fixed(2)} is dissipated`);

  // Case 1 of Hysing et al., as computed with MooNMD.
  says("60, 2009");
  const end = await bubble.play();
  assert.deepEqual(fallBacks(end), []);
  const { mesh, dt } = bubble.scenario;
  says(`on ${1 / mesh.h} × ${2 / mesh.h} cells`);
  // The published times of the least circularity and the top speed.
  const flattest = await bubble.at(Math.round(1.9 / dt));
  const fastest = await bubble.at(Math.round(0.92 / dt));
  says("Circularity at $t = 1.9$");
  for (const [row, published, found] of [
    ["least", 0.9013, flattest.plot("circularity")],
    ["speed", 0.2417, fastest.plot("rise-speed")],
    ["end", 1.0817, end.plot("height")],
  ]) {
    // On cells twice as large as those at which the solver is held to 0.2%.
    below(found / published - 1, 0.01);
    says(`${row} | ${published} | ${found.fixed(3)} |`);
  }
  const height = (await bubble.press("Run the classical scheme")).plot("height");
  assert.ok(height > end.plot("height"));
  says(`too high, at ${height.fixed(3)}`);
});
