// The one change that puts a trouble right. The solver decides on it, as changes to a scenario.

import {
  type RemedyName,
  resolveScenario,
  type Scenario,
  type ScenarioInput,
  type State,
} from "../../api/core.ts";
import type { Failure } from "../base/failure.ts";
import { phrases, t } from "../base/labels.ts";
import { niceBelow } from "../base/numbers.ts";
import { hasVolume, isSpatial } from "../scenario/geometry.ts";
import { changeSides, mainOf, type Scenarios, same, sizeOf } from "../scenario/scenarios.ts";

export interface Remedy {
  label: string;
  /** What to run in place of the present scenarios. */
  scenarios: Scenarios;
}

/** Beyond this, a finer mesh is too slow to watch. */
const MAX_CELLS = { flat: 20_000, spatial: 48 ** 3 };

const LABELS: Partial<Record<RemedyName, string>> = phrases({
  "shorter-step": "Take shorter steps",
  "finer-mesh": "Refine the mesh",
  "more-nodes": "Use more nodes",
  "fewer-nodes": "Use fewer nodes",
  adapt: "Let the nodes adapt",
  "no-adapt": "Keep the nodes as they are",
  "fitted-mesh": "Fit the mesh to the drop",
  "unfitted-mesh": "Use an unfitted mesh",
  "default-cut-cells": "Use the usual cut cells",
  "default-pressure": "Use the usual pressure space",
  "stop-earlier": "Stop just before",
  "stop-before-split": "Stop before the split",
  "add-inertia": "Add inertia",
  "no-inertia": "Leave out inertia",
  "positive-densities": "Give both fluids a density",
  "lighter-fluids": "Make the fluids lighter, and gravity stronger",
  "more-viscous": "Make the fluids more viscous",
  "crank-nicolson": "Use Crank–Nicolson",
  bdf2: "Use BDF2",
  euler: "Use Euler steps",
  "preserve-both": "Keep both laws",
  "preserve-volume": "Ask for the area only",
  "preserve-none": "Leave out the multipliers",
  "method-bgn": "Use “Classical BGN”",
  "method-dziuk": "Use “Semi-implicit (Dziuk)”",
  "no-surfactant": "Leave out the surfactant",
  "weaker-surfactant": "Weaken the surfactant",
  "no-membrane": "Leave out the membrane",
  "stokes-flow": "Go back to Stokes flow",
  "no-gravity": "Turn gravity off",
  "resting-walls": "Stop the walls",
  "planar-geometry": "Go back to the plane",
});

export function remedyLabel(name: RemedyName, { domain }: Scenario): string {
  if (name === "preserve-volume" && hasVolume(domain)) return t("Ask for the volume only");
  return LABELS[name] ?? t("Follow the solver’s advice");
}

/** `changes` as a remedy for the `sides` in trouble, unless they change nothing, are refused or are too slow. */
export function remedyOf(
  scenarios: Scenarios,
  changes: ScenarioInput,
  label: string,
  sides?: number[],
): Remedy | undefined {
  try {
    const next = changeSides(scenarios, changes, sides);
    const most = MAX_CELLS[isSpatial(mainOf(next).domain) ? "spatial" : "flat"];
    const slow = changes.mesh?.h && sizeOf(mainOf(next)).cells > most;
    return slow || same(next, scenarios) ? undefined : { label, scenarios: next };
  } catch {
    return undefined;
  }
}

/** Those of the solver's remedies that this figure can take, in the solver's order. */
export function remediesFor(
  scenarios: Scenarios,
  { remedies = [], remedyNames = [] }: Pick<Failure, "remedies" | "remedyNames">,
  sides?: number[],
): Remedy[] {
  return remedies.flatMap(
    (changes, i) =>
      remedyOf(scenarios, changes, remedyLabel(remedyNames[i], mainOf(scenarios)), sides) ?? [],
  );
}

const choices = new WeakMap<Scenarios, Remedy | undefined>();

/** The mesh, nodes and step that the solver would choose for this problem. It takes a trial solve to say. */
export function solversChoice(scenarios: Scenarios): Remedy | undefined {
  const label = t("Choose the numerics for me");
  if (!choices.has(scenarios)) {
    const { version, dt, adapt, mesh: _, drops: given, ...rest } = mainOf(scenarios);
    try {
      const shapes = given.map(({ nodes, ...shape }) => shape);
      const { mesh, drops, dt, adapt } = resolveScenario({ ...rest, drops: shapes });
      choices.set(scenarios, remedyOf(scenarios, { mesh, drops, dt, adapt }, label));
    } catch {
      // No mesh within the solver's limits resolves it.
      choices.set(scenarios, undefined);
    }
  }
  const choice = choices.get(scenarios);
  return choice && { ...choice, label };
}

/**
 * A density that moves the largest drop by its width before the end, at Hadamard's speed, which
 * walls only lessen. Moving walls would sweep a drop that leaves the middle away.
 */
export function buoyant(scenario: Scenario, { drops }: State): ScenarioInput {
  const { domain, gravity, inside, outside, endTime } = scenario;
  const size = Math.max(...drops.map(({ volume }) => volume)) / Math.PI;
  const radius = hasVolume(domain) ? Math.cbrt(0.75 * size) : Math.sqrt(size);
  const speed = (Math.hypot(...gravity) * radius ** 2) / (3 * outside.viscosity);
  const density = inside.density + niceBelow((2 * radius) / (speed * endTime));
  const moving = typeof domain.walls === "object" && !domain.hole;
  return { outside: { density }, ...(moving && { domain: { walls: "no-slip" } }) };
}
