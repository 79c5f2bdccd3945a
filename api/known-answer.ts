// A test that the engine has compiled the solver rightly.

import { Simulation } from "./core.ts";

/**
 * Some Safari releases miscompiled SIMD. With XFEM a regular polygon of K nodes is exactly at rest,
 * and its pressure jumps by gamma / (R cos(pi / K)), which only a sound solve finds.
 */
export function givesKnownAnswer(): boolean {
  try {
    const simulation = new Simulation({
      version: 1,
      mesh: { h: 0.25, xfem: true },
      drops: [
        { ellipse: { center: [0.5, 0.5], semiAxes: [0.3, 0.3] }, nodes: 8, spacing: "angle" },
      ],
      surfaceTension: 1,
      preserve: "none",
    });
    simulation.step();
    const [inside, outside] = simulation.pressureAt([0.52, 0.51, 0.05, 0.1]);
    simulation.free();
    return Math.abs((inside - outside) * 0.3 * Math.cos(Math.PI / 8) - 1) < 1e-8;
  } catch {
    return false;
  }
}
