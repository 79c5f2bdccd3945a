// The numbers in the lessons that go beyond plane Stokes flow.

import assert from "node:assert/strict";
import { below, between, lesson, run } from "./lesson-checks.mjs";

/** The radius at z = 0. */
function waist({ drops: [{ nodes }] }) {
  const above = nodes.findIndex((z, i) => i % 2 === 1 && z > 0) - 1;
  const [r0, z0, r1, z1] = nodes.subarray(above - 2);
  return r0 + ((r1 - r0) * z0) / (z0 - z1);
}

/** The planar scenario whose one drop is the whole section of this one's. */
function strip({ simulation, start }) {
  const { domain, ...scenario } = simulation.scenario();
  const { nodes } = start.drops[0];
  const half = Array.from({ length: nodes.length / 2 }, (_, k) => [nodes[2 * k], nodes[2 * k + 1]]);
  const polygon = [
    ...half,
    ...half
      .slice(1, -1)
      .map(([r, z]) => [-r, z])
      .reverse(),
  ];
  const box = { ...domain, geometry: "planar", x: [-domain.x[1], domain.x[1]] };
  return { ...scenario, domain: box, drops: [{ polygon }] };
}

lesson("threads", ({ figures: [first, second], says, press }) => {
  const thread = run(first.scenario);
  const flat = run(strip(thread));
  assert.equal(flat.end.drops.length, 1);
  below(1.3 * waist(flat.start), waist(flat.end));

  const split = thread.states.find(({ drops }) => drops.length > 1).time;
  between(3.15, split, 3.45);
  says("near $t = 3.3$");
  const [satellite, ...large] = thread.end.drops.toSorted((a, b) => a.volume - b.volume);
  assert.equal(large.length, 2);
  below(10 * satellite.volume, large[0].volume);
  below(Math.abs(satellite.centroid[1]), 0.05);
  assert.ok(thread.neverRises);
  below(Math.abs(thread.percentLost / 100), 1e-12);
  says("within $10^{-12}$");

  const a = 0.1;
  /** Checks that the thread is the one described, and gives how much its waist grew. */
  const growth = ({ start, end }, radii) => {
    const { nodes } = start.drops[0];
    for (let i = 0; i < nodes.length; i += 2) {
      const expected = a * (1 - 0.1 * Math.cos((2 * Math.PI * nodes[i + 1]) / (radii * a)));
      if (Math.abs(nodes[i + 1]) < 1) below(Math.abs(nodes[i] - expected), 0.02 * a);
    }
    return waist(end) - waist(start);
  };
  below(growth(run(second.scenario), 10), 0);
  says("$a = 0.1$, and a ripple a tenth as deep and $10a$ long");
  // Plateau's limit, which the lesson derives.
  const plateau = 2 * Math.PI;
  says("In the runs, the waist fills up to 6 radii and thins from 7 on");
  for (const radii of [4, 5, 6, 7, 8]) {
    const label = radii === 4 ? "A ripple 4 radii long" : `${radii} radii`;
    assert.equal(Math.sign(growth(press(label), radii)), Math.sign(plateau - radii), label);
    says(`[${label}]`);
  }
  says("$\\gamma \\varepsilon (k^2 - 1/a^2) \\cos kz$, which vanishes at $ka = 1$");
  says(`$2\\pi a \\approx ${plateau.toFixed(2)}a$`);
  says("lacks the term $1/a^2$");
});

lesson("inertia", ({ figures: [ringing, bubble], says, press }) => {
  const missing = ({ start }, r) => start.energy - r.energy - r.kineticEnergy - r.dissipated;
  const closes = (result) =>
    below(result.peak((r) => missing(result, r)) / result.start.energy, 1e-12);
  const lastSwing = ({ reports }) => {
    const energies = reports.map((report) => report.kineticEnergy);
    const peaks = energies.filter((k, m) => k > energies[m - 1] && k > energies[m + 1]);
    return ((100 * peaks.at(-1)) / peaks[0]).toFixed(0);
  };
  const [left, right] = [run(ringing.scenario, ringing.compare), run(ringing.scenario)];
  assert.deepEqual([right.fallBacks, right.simulation.warnings()], [[], []]);
  closes(right);
  says("the sum holds to $10^{-12}$");
  says(
    `has ${lastSwing(right)} % of the first one’s kinetic energy. On the left it has ${lastSwing(left)} %`,
  );
  const [less, more] = [left, right].map(({ last }) => last.dissipated.toFixed(2));
  below(+less, +more);
  says(`${less} against ${more}`);
  says(`Another ${missing(left, left.last).toFixed(2)} is in no account`);
  // With the area kept, what remains missing is the step's own loss.
  const euler = run(ringing.scenario, { scheme: "euler", preserve: "volume" });
  below(missing(left, left.last) / 2, missing(euler, euler.last));

  const half = press("Halve the step", ringing.compare);
  says(`still mislays ${missing(half, half.last).toFixed(2)}`);
  const thin = press("Thin both fluids");
  for (const fluid of ["inside", "outside"]) {
    between(
      999,
      ringing.scenario[fluid].viscosity / thin.simulation.scenario()[fluid].viscosity,
      1001,
    );
  }
  closes(thin);
  says(`falls only from ${more} to ${thin.last.dissipated.toFixed(2)}`);

  // Case 1 of Hysing et al., as computed with MooNMD.
  says("60, 2009");
  const published = [0.9013, 0.2417, 1.0817];
  const main = run(bubble.scenario);
  assert.deepEqual(main.fallBacks, []);
  const { dt, mesh } = bubble.scenario;
  const drops = main.states.map((state) => state.drops[0]);
  below(Math.abs(drops[0].area / (Math.PI * 0.25 ** 2) - 1), 1e-4);
  const found = [
    Math.min(...drops.map(({ area, perimeter }) => (2 * Math.sqrt(Math.PI * area)) / perimeter)),
    Math.max(...drops.slice(1).map(({ centroid }, m) => (centroid[1] - drops[m].centroid[1]) / dt)),
    drops.at(-1).centroid[1],
  ];
  says(`on ${1 / mesh.h} × ${2 / mesh.h} cells`);
  for (const [i, value] of found.entries()) {
    below(Math.abs(value / published[i] - 1), 0.003);
    says(`| ${published[i]} | ${value.toFixed(3)} |`);
  }
  const height = press("Run the classical scheme").end.drops[0].centroid[1];
  below(found[2], height);
  says(`too high, at ${height.toFixed(3)}`);
});
