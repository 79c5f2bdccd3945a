import {
  maxNodes,
  mergeScenario,
  resolveScenario,
  type Scenario,
  type ScenarioInput,
} from "../../api/core.ts";
import { invalid } from "../base/failure.ts";
import { clamp } from "../base/numbers.ts";
import { isRevolved, isSpatial, type Point, planarTwin } from "./geometry.ts";
import { BGN, STEPPING_KEYS } from "./schemes.ts";
import { finerSurface } from "./spatial.ts";

/** What a figure solves: one scenario, or the compared one and then the main one. */
export type Scenarios = readonly Scenario[];

type Tree = Record<string, unknown>;

export { BGN };

const PLANAR = { domain: { geometry: "planar" } } as const;
/** Two runs are in step only if they agree on these. */
const SHARED = ["preset", "domain", "drops", "dt", "endTime"];

export function isTree(value: unknown): value is Tree {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function mainOf<T>(sides: readonly T[]): T {
  return sides[sides.length - 1];
}

export function same(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

function difference(from: Tree, to: Tree): Tree {
  const changed = Object.entries(to).filter(([key, value]) => !same(from[key], value));
  return Object.fromEntries(
    changed.map(([key, value]) => {
      const old = from[key];
      return [key, isTree(old) && isTree(value) ? difference(old, value) : value];
    }),
  );
}

function differInGeometry(scenarios: Scenarios): boolean {
  return isRevolved(scenarios[0].domain) !== isRevolved(mainOf(scenarios).domain);
}

/** How the compared side differs from the main one, or `null` if there is none. */
export function comparison(scenarios: Scenarios): ScenarioInput | null {
  if (scenarios.length < 2) return null;
  const [compared, main] = scenarios;
  if (!differInGeometry(scenarios)) return difference({ ...main }, { ...compared });
  return { ...difference({ ...planarTwin(main) }, { ...compared }), ...PLANAR };
}

/** A planar side beside a revolved one takes its box and drops from it, whatever was done to both. */
export function aligned(scenarios: Scenarios): Scenarios {
  // Nothing in the plane is the twin of a run in three dimensions.
  if (isSpatial(scenarios[0].domain) !== isSpatial(mainOf(scenarios).domain))
    return compared(mainOf(scenarios));
  if (!differInGeometry(scenarios)) return scenarios;
  const [twin, main] = scenarios;
  const { domain, drops } = planarTwin(main);
  if (same([domain, drops], [twin.domain, twin.drops])) return scenarios;
  return [resolveScenario({ ...twin, domain, drops }), main];
}

/** `changes` on every side. One of scheme is only for `sides`, and never makes a comparison's sides equal. */
export function changeSides(
  scenarios: Scenarios,
  changes: ScenarioInput,
  sides = [...scenarios.keys()],
): Scenarios {
  const { method, scheme, preserve, ...shared } = changes;
  const next = scenarios.map((scenario, side) => {
    const own: ScenarioInput = sides.includes(side) ? changes : shared;
    const { domain, drops, ...rest } = own;
    return mergeScenario(scenario, side === 0 && differInGeometry(scenarios) ? rest : own);
  });
  return sides.length > 1 && same(next[0], next[1]) && !same(scenarios[0], scenarios[1])
    ? changeSides(scenarios, changes, [1])
    : aligned(next);
}

export function makeScenarios(scenario: Scenario, compare: unknown): Scenarios {
  if (compare === null) return [scenario];
  if (!isTree(compare)) throw invalid('compare: give "bgn", or an object like {"scheme": "cn"}.');
  const { domain, ...rest } = compare;
  const flattened = same({ domain }, PLANAR);
  const shared = SHARED.find((key) =>
    Object.keys(flattened ? rest : compare).some(
      (name) => name.toLowerCase() === key.toLowerCase(),
    ),
  );
  if (shared) throw invalid(`compare: both sides share \`${shared}\`. Set it in the scenario.`);
  const base = flattened && isRevolved(scenario.domain) ? planarTwin(scenario) : scenario;
  // Only the released method has a choice of time rules and multipliers.
  const implied = ("scheme" in rest || "preserve" in rest) && { method: BGN.method };
  return [mergeScenario(base, { ...implied, ...rest }), scenario];
}

/**
 * `scenario` in the place of the main one, with the comparison kept. The classical scheme stays
 * classical. With `distinct`, sides that would be equal, or refused, become the usual comparison.
 */
export function withScenario(
  scenarios: Scenarios | undefined,
  scenario: Scenario,
  distinct = false,
): Scenarios {
  if (!scenarios || scenarios.length < 2) return [scenario];
  const classical = isClassical(scenarios[0]) && !isClassical(scenarios[1]);
  const differences = { ...comparison(scenarios), ...(classical && BGN) };
  // A rival goes with one time rule and no multipliers, so the left side then says all three.
  const { method, scheme, preserve } = scenarios[0];
  const rival = [method, scenario.method].some((name) => name !== "bgn");
  const own = rival && STEPPING_KEYS.some((key) => key in differences);
  try {
    const next = makeScenarios(scenario, {
      ...differences,
      ...(own && { method, scheme, preserve }),
    });
    return distinct && same(next[0], next[1]) ? compared(scenario) : next;
  } catch (error) {
    if (distinct) return compared(scenario);
    throw error;
  }
}

/** `scenario` beside the classical scheme or, if it is that, beside the preserving one. */
export function compared(scenario: Scenario): Scenarios {
  return makeScenarios(scenario, isClassical(scenario) ? { preserve: "both" } : BGN);
}

/** What moves the interface, and what it is made of. */
export function modelOf({ flow, surfactant, membrane }: Scenario) {
  if (flow !== "stokes") return flow;
  return membrane ? "membrane" : surfactant ? "surfactant" : "clean";
}

export function isClassical({ method, scheme, preserve }: Scenario): boolean {
  return method === "bgn" && scheme === "euler" && preserve === "none";
}

/**
 * Changes the cell size, and each drop's node count with it. With `symmetric`, an even count stays
 * even: in shear, a lopsided outline drifts into a wall.
 */
export function withCellSize(scenario: Scenario, h: number, symmetric = false): Scenario {
  const mesh = mergeScenario(scenario, { mesh: { h } }).mesh;
  const drops = scenario.drops.map((drop) => {
    if (drop.ellipsoid) return finerSurface(drop, scenario.mesh.h / h, scenario.drops.length);
    const before = drop.nodes ?? drop.polygon?.length ?? 0;
    const unit = symmetric && before % 2 === 0 ? 2 : 1;
    const nodes = unit * Math.round((before * (scenario.mesh.h / h)) / unit);
    return h === scenario.mesh.h ? drop : { ...drop, nodes: nodeCount(nodes) };
  });
  return { ...scenario, mesh, drops };
}

export function nodeCount(wanted: number): number {
  return clamp(Math.round(wanted), 8, maxNodes());
}

export function toPoints(nodes: Float64Array): Point[] {
  return Array.from({ length: nodes.length / 2 }, (_, k) => [nodes[2 * k], nodes[2 * k + 1]]);
}

export function sizeOf({
  domain: { x, y, z },
  mesh,
  drops,
}: Scenario): Record<"cells" | "nodes", number> {
  return {
    cells: [x, y, z].reduce(
      (all, side) => all * (side ? Math.round((side[1] - side[0]) / mesh.h) : 1),
      1,
    ),
    nodes: drops.reduce((sum, drop) => sum + (drop.nodes ?? drop.polygon?.length ?? 0), 0),
  };
}

/** Enough work to warm a phone, which a stranger's link should not do unasked. */
export function isHeavy(scenario: Scenario): boolean {
  const { cells, nodes } = sizeOf(scenario);
  return isSpatial(scenario.domain) ? cells > 16_384 || nodes > 1024 : cells > 4096 || nodes > 400;
}
