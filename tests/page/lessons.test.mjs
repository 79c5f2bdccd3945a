// The numbers of the first seven lessons.

import assert from "node:assert/strict";
import { Simulation } from "../../dist/index.js";
import { below, between, keepsBothLaws, lesson, run } from "./lesson-checks.mjs";

lesson("two-laws", ({ figure, says, press }) => {
  const main = run(figure.scenario);
  const { start, last } = main;
  const [from, to, dissipated] = [start.energy, last.energy, last.dissipated].map((value) =>
    value.toFixed(1),
  );
  says(`falls from ${from} to ${to} while the dissipated energy climbs to ${dissipated}`);
  const imbalance = (report) =>
    (report.energy + report.dissipated - report.adaptEnergy) / start.energy - 1;
  between(
    0,
    main.peak((report) => report.adaptEnergy),
    0.002 * start.energy,
  );
  below(main.peak(imbalance), 1e-12);
  says("stays within $10^{-12}$");
  keepsBothLaws(main);
  says("both stay below $10^{-13}$");

  says(`total sinks by ${(-100 * imbalance(press("Run the classical scheme").last)).toFixed(1)} %`);

  const viscous = press("Double the viscosity");
  assert.equal(
    viscous.simulation.scenario().inside.viscosity,
    2 * figure.scenario.inside.viscosity,
  );
  says(`the same ${viscous.last.dissipated.toFixed(1)} takes twice as long`);
  const halfway = ({ reports }) => reports.find((r) => r.dissipated > last.dissipated / 2).time;
  between(1.95, halfway(viscous) / halfway(main), 2.05);
});

lesson("leak", ({ figure, says, press }) => {
  const main = run(figure.scenario);
  says(`With $\\Delta t = ${figure.scenario.dt}$ this drop loses ${main.percentLost.toFixed(1)} %`);
  const firstThird = main.reports[Math.floor(main.reports.length / 3)];
  between(0.5, firstThird.volumeDrift / main.last.volumeDrift, 1.1);

  // The whole leak is Q, the shoelace area of the displacements.
  const [old, moved] = main.states.slice(0, 2).map(({ drops }) => drops[0].nodes);
  const d = (i) => moved[i % old.length] - old[i % old.length];
  let q = 0;
  for (let i = 0; i < old.length; i += 2) q += (d(i) * d(i + 3) - d(i + 2) * d(i + 1)) / 2;
  between(0.9999, (main.states[1].volume - main.start.volume) / q, 1.0001);

  const [half, quarter, huge] = ["Halve the step", "Halve it again", "Take huge steps"].map(
    (label) => press(label),
  );
  says(`[Halve the step] and it loses ${half.percentLost.toFixed(1)} %`);
  says(`[Halve it again] and it loses ${quarter.percentLost.toFixed(1)} %`);
  says(`it loses ${huge.percentLost.toFixed(0)} %, yet the energy still never rises`);
  assert.ok([main, half, quarter, huge].every((result) => result.neverRises));
  between(3.6, half.reports[0].volumeDrift / quarter.reports[0].volumeDrift, 4.4);
  says("each step leaks in proportion to $\\Delta t^2$");

  const [n1, n2, n3] = [main, half, quarter].map(({ reports, percentLost }) => {
    between(0.9, (percentLost / 100) * reports.length, 1.1);
    return reports.length;
  });
  says(`with ${n1}, ${n2} and ${n3} steps each lost close to $1/N$`);
  says("it takes $10^{12}$ steps");
  const preserving = press(`does it in ${n1}`);
  assert.equal(preserving.reports.length, n1);
  below(Math.abs(preserving.percentLost / 100), 1e-12);
  says("one part in $10^{12}$");
  says(`does it in ${n1}`);
});

lesson("multipliers", ({ figure, says, press }) => {
  const area = run(figure.scenario);
  below(area.areaResidual, 1e-13);
  between(0.7e-4, area.energyResidual, 2e-4);
  says("energy residual reaches $10^{-4}$");

  const energy = press("Energy only");
  below(energy.energyResidual, 1e-13);
  between(1e-5, energy.areaResidual, 1e-3);
  says(`*gains* ${(-energy.percentLost).toFixed(2)} %`);

  const [both, half] = [press("Both multipliers"), press("Both, with half the step")];
  keepsBothLaws(both);
  keepsBothLaws(half);
  says("both residuals below $10^{-13}$");
  const [[a, e], [halfA, halfE]] = [both, half].map(({ peak }) => [
    peak((report) => report.lambdaVolume[0]),
    peak((report) => report.lambdaEnergy),
  ]);
  says(`$|\\lambda_A|$ peaks at ${a.toFixed(4)} and $|\\lambda_E|$ at ${e.toFixed(4)}`);
  says(`down to ${halfA.toFixed(4)} and ${halfE.toFixed(4)}`);
  between(1.8, a / halfA, 2.2);
  between(1.8, e / halfE, 2.2);
  // The limit of that proportion.
  says("$\\lambda_E = \\lambda_A = 0$");
});

lesson("second-order", ({ figures: [study, figure], says, press }) => {
  const changes = (scenario, counts, check = () => {}) => {
    const perimeters = new Map();
    for (const count of new Set(counts.flatMap((n) => [n, 2 * n]))) {
      const result = run({ ...scenario, dt: scenario.endTime / count });
      check(result);
      perimeters.set(count, result.end.drops[0].perimeter);
    }
    return counts.map((count) => perimeters.get(2 * count) - perimeters.get(count));
  };
  const [bgn, euler, cn, bdf2] = study.series.map(({ scenario }, i) => {
    const errors = changes(scenario, study.counts, i > 0 ? keepsBothLaws : undefined);
    const xs = study.counts.map((count) => -Math.log(count));
    const centre = xs.reduce((a, b) => a + b) / xs.length;
    const moment = (values) => values.reduce((sum, value, k) => sum + (xs[k] - centre) * value, 0);
    return { errors, slope: moment(errors.map((e) => Math.log(Math.abs(e)))) / moment(xs) };
  });
  between(0.9, bgn.slope, 1.1);
  between(0.9, euler.slope, 1.1);
  says("has a slope near 1");
  says(`slopes are ${cn.slope.toFixed(1)} and ${bdf2.slope.toFixed(1)}`);

  const finest = study.counts.at(-1);
  for (const change of changes(study.series[2].scenario, [2 * finest, 4 * finest])) {
    between(0.4e-6, -change, 2.5e-6);
  }
  assert.ok(cn.errors.every((change) => change > 0));
  says("shortens the polygon by about $10^{-6}$");

  const [first, second] = [run(figure.scenario, figure.compare), run(figure.scenario)];
  keepsBothLaws(first);
  keepsBothLaws(second);
  says(`in only ${first.reports.length} steps`);
  const finer = press("Quarter the step");
  const reference = finer.end.energy;
  says(`off by ${(100 * (first.end.energy / reference - 1)).toFixed(1)} %`);
  below(Math.abs(second.end.energy / reference - 1), 1e-4);
  says("by less than 0.01 %");
  const gap = run(finer.simulation.scenario(), figure.compare).end.energy - finer.end.energy;
  says(`shrinks about ${((first.end.energy - second.end.energy) / gap).toFixed(0)} times`);
});

lesson("spurious-currents", ({ figure, says, press }) => {
  const grid = Array.from({ length: 99 ** 2 }, (_, k) => [k % 99, Math.floor(k / 99)])
    .flat()
    .map((index) => (index + 1) / 100);
  const topSpeed = ({ simulation }) => {
    const u = simulation.velocityAt(grid);
    return Math.max(
      ...Array.from({ length: 99 ** 2 }, (_, k) => Math.hypot(u[2 * k], u[2 * k + 1])),
    );
  };
  const [off, on] = [run(figure.scenario, figure.compare), run(figure.scenario)];
  between(1e-2, topSpeed(off), 1e-1);
  says("top speed is above $10^{-2}$");
  says(`loses ${off.percentLost.toFixed(1)} % of its area`);
  below(topSpeed(on), 1e-12);
  says("speed is below $10^{-12}$");

  const { surfaceTension, drops } = figure.scenario;
  const [{ ellipse, nodes }] = drops;
  const [inside, outside] = on.simulation.pressureAt([...ellipse.center, 0.02, 0.02]);
  const laplace = surfaceTension / ellipse.semiAxes[0];
  says(`jump is then ${(inside - outside).toFixed(2)}, against $\\gamma/R = ${laplace}$`);
  below(Math.abs(inside - outside - laplace / Math.cos(Math.PI / nodes)), 1e-9);
  const pressures = off.simulation.pressureAt(grid);
  below(1.1 * laplace, Math.max(...pressures) - Math.min(...pressures));

  const fineOn = press("Refine the mesh");
  const fineOff = run(fineOn.simulation.scenario(), figure.compare);
  below(1.3 * topSpeed(fineOff), topSpeed(off));
  says(`the loss is still ${fineOff.percentLost.toFixed(1)} %`);
  below(topSpeed(fineOn), 1e-12);

  const held = press("Switch it on", figure.compare);
  below(held.areaResidual, 1e-13);
  below(0.9 * topSpeed(off), topSpeed(held));
  says("more than 90 % of their speed");
});

lesson("breakdown", ({ figure, says, press }) => {
  const { reports, fallBacks, end } = run(figure.scenario);
  const held = reports.slice(0, fallBacks[0].step - 1);
  const early = held.slice(0, 10);
  for (const read of [(r) => r.lambdaEnergy, (r) => r.lambdaVolume[0]]) {
    below(50 * Math.max(...early.map((r) => Math.abs(read(r)))), Math.abs(read(held.at(-1))));
  }
  says("more than fiftyfold");
  const radius = Math.sqrt(end.volume / Math.PI);
  between(0.98, (radius * held.at(-1).lambdaVolume[0]) / held.at(-1).lambdaEnergy, 1.02);
  says(`nears $1/R = ${(1 / radius).toFixed(0)}$`);
  for (const curvature of end.drops[0].curvature) below(curvature, 0);
  says("$\\kappa = -1/R$");

  between(0.8, fallBacks[0].time, 1);
  says("Between $t = 0.8$ and $t = 1$");
  assert.equal(held.length + fallBacks.length, reports.length);
  for (const report of held) below(Math.abs(report.energyResidual), 1e-13);
  for (const report of fallBacks) between(0.7e-4, Math.abs(report.energyResidual), 2e-4);
  for (const report of reports) below(Math.abs(report.volumeResidual), 1e-13);
  says("from round-off to $10^{-4}$");

  assert.deepEqual(press("Turn XFEM on").fallBacks, []);
  const circle = press("Start from a circle");
  assert.equal(circle.fallBacks.length, circle.reports.length);
  below(circle.start.energy * (1 + 1e-6), circle.end.energy);
});

lesson("rising-bubble", ({ figure, says, press }) => {
  const main = run(figure.scenario);
  const { start, end, last } = main;
  const paper = new Simulation({ preset: "paper/rising-bubble" }).scenario();
  const physics = (s) => [s.inside, s.outside, s.surfaceTension, s.gravity, s.drops[0].ellipse];
  assert.deepEqual(physics(figure.scenario), physics(paper));
  assert.deepEqual(main.simulation.warnings(), []);

  says(`done ${last.workDone.toFixed(2)} units of work`);
  says(`has dissipated ${last.dissipated.toFixed(2)}`);
  says(`*rises* from ${start.energy.toFixed(2)} to ${end.energy.toFixed(2)}`);
  below(
    main.peak((r) => (r.energy + r.dissipated - r.workDone) / start.energy - 1),
    1e-11,
  );
  keepsBothLaws(main);
  says("stays below $10^{-13}$");

  const stiff = press("Raise the surface tension");
  says(`from ${figure.scenario.surfaceTension} to ${stiff.simulation.scenario().surfaceTension}.`);
  below(stiff.end.energy, stiff.start.energy);
  between(1e-5, press("Run the classical scheme").energyResidual, 1e-4);
  says("passes $10^{-5}$");

  const { inside, outside, gravity } = figure.scenario;
  const rise = end.drops[0].centroid[1] - start.drops[0].centroid[1];
  const [area, height, g] = [start.volume.toFixed(3), rise.toFixed(3), -gravity[1]];
  const lighter = outside.density - inside.density;
  says(`has area ${area}, and its centre rises by ${height}`);
  says(`are ${outside.density} and ${inside.density}, and $|\\mathbf{g}| = ${g}$`);
  const work = lighter * g * start.volume * rise;
  says(`$${[lighter, g, area, height].join(" \\times ")} \\approx ${work.toFixed(1)}$`);
  below(Math.abs(last.workDone / work - 1), 0.01);
  says("within 1 %");
});
