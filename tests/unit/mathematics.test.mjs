// The chapter on the mathematics. Each identity that it proves is recomputed here from the nodes and the
// velocity field, with the chapter's own formula, on seeded random drops.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Simulation } from "../../api/core.ts";
import { atRoundOff, below, between, fallBacks, lesson, neverRises } from "./lesson-checks.mjs";
import { generator } from "./random.mjs";

const sum = (list, term = (x) => x) => list.reduce((total, x, k) => total + term(x, k), 0);
const minus = ([a, b], [c, d]) => [a - c, b - d];
const scaled = ([a, b], factor) => [a * factor, b * factor];
const dot = ([a, b], [c, d]) => a * c + b * d;
const size = (vector) => Math.hypot(...vector);
const pointsOf = (flat) =>
  Array.from({ length: flat.length / 2 }, (_, k) => [flat[2 * k], flat[2 * k + 1]]);
const next = (list, k) => list[(k + 1) % list.length];
const edges = (X) => X.map((node, j) => minus(next(X, j), node));
const length = (X) => sum(edges(X), size);
const area = (X) => sum(X, ([x, y], k) => x * next(X, k)[1] - y * next(X, k)[0]) / 2;

function near(found, expected, tolerance = 1e-9) {
  assert.ok(Math.abs(found - expected) < tolerance, `${found} is not ${expected}`);
}

/** Phi_k. On a fitted mesh the integrand is a cubic on each segment, so two Gauss points are exact. */
function fluxes(sim, X) {
  const Phi = X.map(() => 0);
  for (const [j, [dx, dy]] of edges(X).entries()) {
    for (const s of [0.5 - Math.sqrt(1 / 12), 0.5 + Math.sqrt(1 / 12)]) {
      const flux = dot(sim.velocityAt([X[j][0] + s * dx, X[j][1] + s * dy]), [dy, -dx]) / 2;
      Phi[j] += (1 - s) * flux;
      Phi[(j + 1) % X.length] += s * flux;
    }
  }
  return Phi;
}

/** The integrals over the box. The velocity is quadratic in a triangle, so differences and this rule are exact. */
function powers(sim, { inside, outside, gravity }) {
  const mesh = sim.mesh();
  const vertices = pointsOf(mesh.vertices);
  let [dissipation, work] = [0, 0];
  for (const [t, share] of mesh.inside.entries()) {
    const corners = [0, 1, 2].map((k) => vertices[mesh.triangles[3 * t + k]]);
    const { viscosity, density } = share > 0.5 ? inside : outside;
    const [weight, h] = [area(corners) / 3, 0.02 * Math.sqrt(area(corners))];
    for (const corner of corners) {
      const [x, y] = [0, 1].map((i) => corner[i] / 2 + sum(corners, (at) => at[i]) / 6);
      const [u, east, west, north, south] = pointsOf(
        sim.velocityAt([x, y, x + h, y, x - h, y, x, y + h, x, y - h]),
      );
      const [[ux, vx], [uy, vy]] = [minus(east, west), minus(north, south)].map((v) =>
        scaled(v, 0.5 / h),
      );
      dissipation += weight * 2 * viscosity * (ux ** 2 + vy ** 2 + (uy + vx) ** 2 / 2);
      work += weight * density * dot(gravity, u);
    }
  }
  return { dissipation, work };
}

/** One step of a random drop on a fitted mesh, in the chapter's symbols. */
function randomStep(random, preserve) {
  const [K, waves, phase] = [
    20 + Math.floor(12 * random()),
    2 + Math.floor(2 * random()),
    6 * random(),
  ];
  const polygon = Array.from({ length: K }, (_, k) => {
    const angle = (2 * Math.PI * (k + 0.3 * random())) / K;
    const radius = 0.25 + 0.05 * Math.cos(waves * angle + phase);
    return [0.5 + radius * Math.cos(angle), 0.5 + radius * Math.sin(angle)];
  });
  const fluid = () => ({ viscosity: 0.5 + 2 * random(), density: 3 * random() });
  const [gamma, dt] = [0.5 + random(), preserve === "none" ? 10 ** (2.5 * random() - 2) : 0.05];
  const mesh = { kind: "fitted", h: 0.1 };
  const scenario = {
    mesh,
    drops: [{ polygon }],
    inside: fluid(),
    outside: fluid(),
    gravity: [0, -1],
  };
  const sim = new Simulation({
    preset: "ellipse",
    ...scenario,
    surfaceTension: gamma,
    dt,
    preserve,
  });
  const X = pointsOf(sim.state().drops[0].nodes);
  const report = sim.step();
  assert.equal(report.enforced, preserve);
  const Y = pointsOf(sim.state().drops[0].nodes);
  const [d, ell] = [Y.map((node, k) => minus(node, X[k])), edges(X).map(size)];
  const chords = X.map((_, k) => minus(next(X, k), X.at(k - 1)));
  const delta = sum(
    ell,
    (l, j) => (size(edges(d)[j]) ** 2 + (size(edges(Y)[j]) - l) ** 2) / (2 * l),
  );
  /** e_k(Z) / l_k - e_(k-1)(Z) / l_(k-1) */
  const bend = (Z, k) => minus(...[k, k - 1].map((j) => scaled(edges(Z).at(j), 1 / ell.at(j))));
  const w = chords.map(([x, y]) => [y / 2, -x / 2]);
  return {
    ...{ gamma, dt, X, Y, d, ell, chords, delta, bend, report },
    a: ell.map((l, k) => (ell.at(k - 1) + l) / 2),
    w,
    // The normal part of the nodal equation defines it. The tests check the other part.
    kappa: w.map((normal, k) => dot(bend(Y, k), normal) / dot(normal, normal)),
    Phi: fluxes(sim, X),
    ...powers(sim, scenario),
  };
}

const random = generator(33);
const stepsOf = (preserve) => Array.from({ length: 4 }, () => randomStep(random, preserve));
const [classical, both, volume] = ["none", "both", "volume"].map(stepsOf);

test("the flow's power is that of the tension, and its flux is zero", () => {
  for (const { gamma, kappa, Phi, dissipation, work } of [...classical, ...both]) {
    assert.ok(dissipation > 1e-4 && Math.abs(work) > 1e-7);
    near(gamma * sum(Phi, (flux, k) => kappa[k] * flux), dissipation - work);
    near(sum(Phi), 0);
  }
});

test("a step solves the chapter's equations for the curvature and the motion", () => {
  for (const { dt, Y, d, a, w, kappa, Phi, bend, report } of [...classical, ...both, ...volume]) {
    for (const k of Y.keys()) {
      near(size(minus(scaled(w[k], kappa[k]), bend(Y, k))), 0);
      const push = a[k] * (report.lambdaEnergy * kappa[k] + report.lambdaVolume[0]);
      near(dot(w[k], d[k]), dt * (Phi[k] + push));
    }
  }
});

test("the length and the area change by their gradients and a quadratic rest", () => {
  for (const { X, Y, d, w, kappa, delta } of [...classical, ...both]) {
    near(
      sum(w, (normal, k) => kappa[k] * dot(normal, d[k])),
      length(X) - length(Y) - delta,
      1e-12,
    );
    near(area(Y), area(X) + sum(w, (normal, k) => dot(normal, d[k])) + area(d), 1e-14);
  }
});

test("the classical step loses the energy gamma delta too much, and the area V(d)", () => {
  for (const { gamma, dt, X, Y, d, Phi, delta, dissipation, work } of classical) {
    assert.ok(delta > 1e-6 && Math.abs(area(d)) > 1e-8);
    near(gamma * (length(Y) - length(X)), dt * (work - dissipation) - gamma * delta);
    near(area(Y) - area(X), dt * sum(Phi) + area(d));
  }
});

test("unequal neighbours make a node slide", () => {
  for (const { X, d, ell, chords, bend } of [...classical, ...both]) {
    const tau = edges(X).map((edge, j) => scaled(edge, 1 / ell[j]));
    const left = ell.map((l, k) => (ell.at(k - 1) - l) * (1 - dot(tau.at(k - 1), tau[k])));
    assert.ok(Math.max(...left) > 1e-4);
    for (const k of X.keys()) near(left[k], dot(bend(d, k), chords[k]), 1e-12);
  }
});

test("each law holds exactly when the multipliers solve its equation", () => {
  for (const step of [...both, ...volume]) {
    const { gamma, dt, X, Y, d, a, kappa, Phi, delta, dissipation, work, report } = step;
    const [kk, k1, one] = [2, 1, 0].map((power) => sum(a, (mass, k) => mass * kappa[k] ** power));
    const [ofEnergy, [ofVolume]] = [report.lambdaEnergy, report.lambdaVolume];
    const residual = gamma * (length(Y) - length(X)) - dt * (work - dissipation);
    near(ofEnergy * kk + ofVolume * k1 + delta / dt, -residual / (gamma * dt), 1e-7);
    assert.equal(Math.abs(residual) < 1e-9, both.includes(step));
    near(ofEnergy * k1 + ofVolume * one, -sum(Phi) - area(d) / dt, 1e-8);
    near(area(Y), area(X), 1e-14);
    assert.ok(kk * one - k1 ** 2 > 1);
  }
});

lesson("mathematics", async (says, circle, energy, flux, inequality, spread, multipliers) => {
  const rest = await circle.play();
  const { surfaceTension, drops } = circle.scenario;
  const laplace = surfaceTension / drops[0].ellipse.semiAxes[0];
  says(`Here $\\gamma/R = ${laplace}$. The computed jump is ${rest.jumps[0]}`);
  // A regular polygon's curvature, by the chapter's nodal equation.
  below(rest.jumps[0] - laplace / Math.cos(Math.PI / drops[0].nodes), 0.005);
  below(rest.topSpeeds[0], 1e-11);
  says(`the top speed is ${(await circle.press("Start from an ellipse")).topSpeeds[0]}.`);

  const surface = ({ plot }) => plot("budget", /^surface/);
  const relaxed = await energy.play();
  const start = surface(await energy.at(0));
  assert.ok(neverRises(relaxed.steps));
  below(start - surface(relaxed) - relaxed.plot("budget", /^dissipated/), 2e-4);
  says(`energy falls by ${(start - surface(relaxed)).toFixed(3)}, and`);
  const rise = surface(await energy.press("Let the walls slide")) - start;
  assert.ok(rise > 0);
  says(`*rises*, by ${rise.toFixed(3)}.`);

  atRoundOff((await flux.play()).steps, "fluxDrift");
  const leak = (await flux.press("Forbid the jump")).plot("leaks", /^flux/);
  assert.ok(leak < 0);
  says(`the flux takes ${leak} % of the area`);

  const stable = await inequality.play();
  assert.ok(neverRises(stable.steps));
  atRoundOff(stable.steps, "fluxDrift");
  says(`the drop loses ${stable.lost[0]} % of its area`);
  const explicit = await inequality.press("Take the force at the old nodes");
  assert.ok(!neverRises(explicit.steps) && explicit.state.time < inequality.scenario.endTime);

  const even = (await spread.play()).plot("edge-ratio");
  between(0.999, even, 1.1);
  says(`falls from ${(await spread.at(1)).plot("edge-ratio")} to ${even}.`);
  const riding = (await spread.press("Let them ride with the fluid")).plot("edge-ratio");
  assert.ok(riding > 2);
  says(`the ratio ends at ${riding}.`);

  atRoundOff((await multipliers.play()).steps, "energyResidual", "volumeResidual");
  const round = await multipliers.press("Start from a circle");
  assert.equal(fallBacks(round).length, round.steps.length);
  atRoundOff(round.steps, "volumeResidual");
});
