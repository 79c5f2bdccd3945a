// The one change that puts a trouble right. The solver proposes most, as changes to a scenario.

import {
  mergeScenario,
  type Scenario,
  type ScenarioInput,
  type State,
  type Warning,
} from "../../api/core.ts";
import { t } from "../base/labels.ts";
import { niceBelow } from "../base/numbers.ts";
import { hasVolume, isSpatial, unfoldedBox } from "../scenario/geometry.ts";
import {
  aligned,
  mainOf,
  type Scenarios,
  same,
  sizeOf,
  withCellSize,
  withInertia,
} from "../scenario/scenarios.ts";
import { BGN, STEPPING_KEYS, schemeOf } from "../scenario/schemes.ts";
import { finerSurface } from "../scenario/spatial.ts";

export interface Remedy {
  label: string;
  /** What to run in place of the present scenarios. */
  scenarios: Scenarios;
}

/** Beyond this, a finer mesh is too slow to be a remedy. */
const MAX_CELLS = { flat: 20_000, spatial: 48 ** 3 };

/** Names changes by their keys. */
export function remedyLabel(changes: ScenarioInput, { domain }: Scenario): string {
  const { mesh, preserve } = changes;
  if (changes.inertia) return t("Add inertia");
  if (changes.inertia === false) return t("Leave out inertia");
  if (changes.method)
    return t("Use “{scheme}”", {
      scheme: schemeOf({ ...BGN, method: changes.method })?.name ?? "",
    });
  if (changes.domain?.hole) return t("Cut a hole in the box");
  if (changes.domain?.geometry) return t("Go back to the plane");
  if (changes.domain?.walls) return t("Stop the walls");
  if (mesh?.kind === "fitted") return t("Fit the mesh to the drop");
  if (mesh?.kind) return t("Use an unfitted mesh");
  if (mesh?.cutCells) return t("Use layered cut cells");
  if (mesh?.h) return t("Refine the mesh");
  if (changes.adapt) return t("Let the nodes adapt");
  if (changes.scheme === "cn") return t("Use Crank–Nicolson");
  if (preserve === "both") return t("Keep both laws");
  if (preserve === "volume")
    return hasVolume(domain) ? t("Ask for the volume only") : t("Ask for the area only");
  if (changes.dt) return t("Take shorter steps");
  if (changes.endTime !== undefined) return t("Stop just before");
  if (changes.outside?.viscosity) return t("Make the fluids more viscous");
  if (changes.outside?.density) return t("Give both fluids a density");
  return t("Follow the solver’s advice");
}

/**
 * `changes` as a remedy, or nothing if they would change nothing or are not allowed. A change of
 * scheme is only for the `sides` in trouble.
 */
export function remedyOf(
  scenarios: Scenarios,
  changes: ScenarioInput,
  sides: number[] = [...scenarios.keys()],
  label = remedyLabel(changes, mainOf(scenarios)),
): Remedy | undefined {
  const own = STEPPING_KEYS.some((key) => key in changes);
  const apply = (scenario: Scenario, side: number): Scenario => {
    const { h } = changes.mesh ?? {};
    if (changes.inertia) return withInertia(scenario, side === scenarios.length - 1);
    if (own && !sides.includes(side)) return scenario;
    return mergeScenario(h ? withCellSize(scenario, Number(h), true) : scenario, changes);
  };
  try {
    const next = aligned(scenarios.map(apply));
    const most = MAX_CELLS[isSpatial(mainOf(next).domain) ? "spatial" : "flat"];
    const slow = changes.mesh?.h && sizeOf(mainOf(next)).cells > most;
    return slow || same(next, scenarios) ? undefined : { label, scenarios: next };
  } catch {
    return undefined;
  }
}

/** Changes that take back a longer step or a coarser mesh of the reader's, which are then the likely cause. */
export function takeBack(now: Scenario, original: Scenario): ScenarioInput[] {
  const dt = Math.min(now.dt / 4, original.dt);
  const h = Math.min(now.mesh.h / 2, original.mesh.h);
  return [
    ...(now.dt > original.dt ? [{ dt }] : []),
    ...(now.mesh.h > original.mesh.h ? [{ mesh: { h } }] : []),
  ];
}

/** A surface's nodes do not adapt, so the cure for too many or too few is to start with another number. */
export function recount(scenarios: Scenarios, warning: Warning): Remedy | undefined {
  const { domain, drops: given } = mainOf(scenarios);
  const { code, cause, drop: index, values } = warning;
  if (!isSpatial(domain) || !["crowded-nodes", "under-resolved"].includes(code)) return undefined;
  // More of them would be just as thin.
  if (cause === "thin-triangles") return undefined;
  const fewer = code === "crowded-nodes";
  const drops = given.map((drop, d) =>
    d === index
      ? finerSurface(drop, fewer ? 1.5 / Number(values.nodesPerCell) : 1.5, given.length)
      : drop,
  );
  return remedyOf(
    scenarios,
    { drops },
    undefined,
    fewer ? t("Use fewer nodes") : t("Use more nodes"),
  );
}

/**
 * A density that moves the drops half-way to the nearest wall by the end. The speed is Hadamard's,
 * slowed as the drop fills the box. Moving walls would sweep a drop that leaves the middle away.
 */
export function buoyant(scenario: Scenario, { drops }: State): ScenarioInput {
  const { domain, gravity, inside, outside, endTime } = scenario;
  const { x, y } = isSpatial(domain) ? domain : unfoldedBox(domain);
  const size = Math.max(...drops.map(({ volume }) => volume)) / Math.PI;
  const radius = hasVolume(domain) ? Math.cbrt(0.75 * size) : Math.sqrt(size);
  const ways = [x, y].flatMap(([low, high], axis) => {
    const places = drops.flatMap(({ nodes }) => [
      ...nodes.filter((_, i) => i % gravity.length === axis),
    ]);
    const room = places.reduce(
      (least, at) => Math.min(least, gravity[axis] < 0 ? high - at : at - low),
      Infinity,
    );
    return gravity[axis] ? room / Math.abs(gravity[axis]) : [];
  });
  const way = Math.min(...ways, (y[1] - y[0]) / Math.hypot(...gravity));
  const open = Math.max(0.3, 1 - (2 * radius) / Math.min(x[1] - x[0], y[1] - y[0])) ** 2;
  const speed = (open * radius ** 2) / (3 * outside.viscosity);
  const density = inside.density + niceBelow(way / (2 * speed * endTime));
  const moving = typeof domain.walls === "object" && !domain.hole;
  return { outside: { density }, ...(moving && { domain: { walls: "no-slip" } }) };
}
