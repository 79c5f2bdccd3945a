// The presets as the page offers them.

import { presets, resolveScenario, type Scenario, type ScenarioInput } from "../../api/core.ts";
import { phrases, t } from "../base/labels.ts";
import { niceBelow } from "../base/numbers.ts";
import type { Drop } from "./geometry.ts";
import { mainOf, modelOf, type Scenarios, same } from "./scenarios.ts";
import { content } from "./shapes.ts";
import { DEFAULT_VIEW, type PlotName, type View } from "./view.ts";

const GROUPS = phrases({
  plane: "In the plane",
  space: "In three dimensions",
  inertia: "With inertia",
  laws: "Soap and membranes",
  flows: "With no fluid",
  paper: "The paper’s runs",
});

/** Each group's presets, in the order of the menu. */
const TITLES: Record<keyof typeof GROUPS, Record<string, string>> = {
  plane: phrases({
    leak: "The leak",
    ellipse: "Ellipse",
    star: "Star",
    horseshoe: "Horseshoe",
    "two-drops": "Two drops",
    shear: "Shear",
    "rising-bubble": "Rising bubble",
    "expanding-bubble": "Expanding bubble",
    "static-drop": "Static drop",
  }),
  space: phrases({
    spheroid: "Spheroid",
    "tube-bubble": "Bubble in a tube",
    thread: "Breaking thread",
    ellipsoid: "3D ellipsoid",
    "sheared-drop": "3D shear",
  }),
  inertia: phrases({
    "ringing-drop": "Ringing drop",
    "water-drop": "Water drop",
    raindrop: "Raindrop",
    "taylor-bubble": "Taylor bubble",
    "hysing-1": "Hysing’s case 1",
    "hysing-2": "Hysing’s case 2",
  }),
  laws: phrases({
    "soapy-shear": "Soapy drop in shear",
    "soapy-bubble": "Soapy bubble",
    vesicle: "Vesicle",
    "tumbling-vesicle": "Tumbling vesicle",
    "red-cell": "Red cell",
  }),
  flows: phrases({
    "curve-shortening": "Curve shortening",
    "surface-diffusion": "Surface diffusion",
  }),
  paper: phrases({
    "paper/ellipse": "Paper: ellipse",
    "paper/rising-bubble": "Paper: rising bubble",
    "paper/expanding-bubble": "Paper: expanding bubble",
  }),
};

export function titleOf(preset = ""): string {
  return Object.values(TITLES).find((group) => preset in group)?.[preset] ?? t("Your own");
}

/** The menu's groups, by title. The paper's own runs are too slow for a student, unless one is `present`. */
export function menuOf(present: string): Record<string, Record<string, string>> {
  const names = Object.keys(GROUPS) as (keyof typeof GROUPS)[];
  const listed = names.filter((name) => name !== "paper" || present in TITLES.paper);
  return Object.fromEntries(listed.map((name) => [GROUPS[name], TITLES[name]]));
}

/** Where to look. None says what will happen, since a slider can change that. */
export const WHAT_TO_WATCH: Record<string, string> = phrases({
  leak: "Watch its size as the walls stir it.",
  ellipse: "Watch the tips, where the outline is most curved and surface tension pulls hardest.",
  star: "Watch the arms and the bays between them: surface tension works on the sharpest bends first.",
  horseshoe: "Watch the two arms, and the fluid in the gap between them.",
  "two-drops": "Watch each drop stir the other. Each has an area of its own to keep.",
  shear: "Watch the tug of war: sliding walls stretch the drop, and surface tension pulls it back.",
  "rising-bubble": "Watch the bubble’s underside, where the flow pushes against surface tension.",
  "expanding-bubble":
    "Watch the area: it should grow by exactly what the source in the hole pumps in.",
  "static-drop": "Watch for any flow at all. A round drop left alone should have none.",
  spheroid:
    "Watch a drop in three dimensions: what it keeps is its volume, not its section’s area.",
  "tube-bubble": "Watch the liquid squeeze between the bubble and the tube’s wall.",
  thread: "Watch the necks. In three dimensions, surface tension can pinch them off.",
  ellipsoid: "Watch its three axes, and drag the box to see it from another side.",
  "sheared-drop":
    "Watch the plates stretch and tilt the drop. Drag the box to see it from another side.",
  "ringing-drop":
    "Watch energy pass between the surface and the motion, and how long the swinging lasts.",
  "water-drop": "Watch a millimetre of water swing in air, in metres and seconds.",
  raindrop:
    "Watch the speed of two millimetres of water as they start to fall through air, in metres and seconds.",
  "taylor-bubble":
    "Watch a slug of air rise in a tube of olive oil, in metres and seconds, beside the speed that was measured.",
  "hysing-1":
    "Watch the bubble’s shape and speed: this is the benchmark by which two-phase codes are judged.",
  "hysing-2":
    "Watch the bubble’s lower edges. On the skirts that can form there, published codes disagree.",
  "soapy-shear": "Watch where the flow sweeps the soap. Where it gathers, the tension is weaker.",
  "soapy-bubble": "Watch the bubble’s speed, and the soap at its rear.",
  vesicle: "Watch the marked point. A membrane cannot stretch, so it has its length to keep too.",
  "tumbling-vesicle":
    "Watch the long axis of a vesicle that is far more viscous than its surroundings.",
  "red-cell": "Watch the flat sides, as the membrane bends as little as its length and area allow.",
  "curve-shortening": "Watch the area: it should fall at one steady rate, whatever the shape.",
  "surface-diffusion": "Watch the area: matter only moves along the curve, so none should go.",
  "paper/ellipse":
    "Watch the residuals: this is the paper’s convergence test, with its very short steps.",
  "paper/rising-bubble":
    "Watch the bubble’s underside. This is the paper’s own resolution, so it is slow.",
  "paper/expanding-bubble":
    "Watch the radius: the paper tests it against an exact solution, in very short steps.",
});

/** What the page does differently for a preset. */
export interface Habits {
  plots?: PlotName[];
  /** Changes that go with a drop shaped by hand. */
  byHand?(scenario: Scenario, drops: Drop[]): ScenarioInput | undefined;
  /** What a reader must know of these runs, even in a figure with no menu. */
  caveat?(scenarios: Scenarios): string | undefined;
}

const BENCHMARK: Habits = { plots: ["circularity", "rise-speed"] };
const TRAVELLING: Habits = { plots: ["rise-speed", "energy-residual"] };
const SWINGING: Habits = { plots: ["kinetic", "energy-residual"] };

/** A run from a hand's drops lasts this many of their relaxation times, and ends before they are circles. */
const RELAXATIONS = 5;
const STEPS_A_RELAXATION = 8;
const MOST_STEPS = 200;

/**
 * The first screen's walls would sweep any other drop out of the box within a second. Without XFEM
 * a drop at rest is stirred by false currents, and no step can then keep the energy law.
 */
function relax({ inside, outside, surfaceTension }: Scenario, drops: Drop[]): ScenarioInput {
  const calm = { domain: { walls: "no-slip" }, mesh: { xfem: true } } as const;
  const times = drops.map(({ polygon, ellipse }) => {
    const [a, b] = ellipse?.semiAxes ?? [1, Math.abs(content(polygon ?? [], false)) / Math.PI];
    return (Math.sqrt(a * b) * (inside.viscosity + outside.viscosity)) / surfaceTension;
  });
  if (!surfaceTension) return calm;
  const dt = niceBelow(Math.min(...times) / STEPS_A_RELAXATION);
  const steps = Math.min(MOST_STEPS, Math.ceil((RELAXATIONS * Math.max(...times)) / dt));
  return { ...calm, dt, endTime: Number((steps * dt).toPrecision(12)) };
}

const HABITS: Record<string, Habits> = {
  leak: {
    byHand: relax,
    caveat: (scenarios) =>
      scenarios.every(({ mesh }) => mesh.kind === "unfitted" && !mesh.xfem)
        ? t("The usual guard against this leak (XFEM) is off on purpose, on both sides.")
        : scenarios.every(({ domain, adapt }) => domain.walls === "no-slip" && adapt)
          ? t("For your shape the walls rest and the pressure is less crude, so any leak is small.")
          : undefined,
  },
  "sheared-drop": { plots: ["deformation", "volume-residual"] },
  "ringing-drop": SWINGING,
  "water-drop": SWINGING,
  raindrop: TRAVELLING,
  "taylor-bubble": TRAVELLING,
  "soapy-shear": { plots: ["energy-residual", "surfactant-drift"] },
  "soapy-bubble": TRAVELLING,
  vesicle: { plots: ["length-drift", "volume-drift"] },
  "tumbling-vesicle": { plots: ["angle", "length-drift"] },
  "red-cell": { plots: ["energy", "length-drift"] },
  "hysing-1": BENCHMARK,
  "hysing-2": BENCHMARK,
};

/** Those of the preset on show, or if the reader has changed its drops, of the one that was loaded. */
export function habitsOf(scenarios: Scenarios, original: Scenarios = scenarios): Habits {
  return HABITS[presetLike(mainOf(scenarios)) ?? presetLike(mainOf(original)) ?? ""] ?? {};
}

/** `view` with the plots that suit a preset, unless the reader or the host has chosen others. */
export function viewFor(preset: string, view: View): View {
  const unchosen = [DEFAULT_VIEW, ...Object.values(HABITS)].some(({ plots }) =>
    same(plots, view.plots),
  );
  return unchosen ? { ...view, plots: HABITS[preset]?.plots ?? DEFAULT_VIEW.plots } : view;
}

const catalogue: Record<string, Scenario> = {};
/** The presets that figures have named. One that fits in every part spares resolving the rest. */
export const named = new Set<unknown>(["ellipse"]);

function fluids({ inside, outside, surfaceTension, gravity, inertia }: Scenario): unknown {
  return [inside, outside, surfaceTension, gravity, inertia];
}

/** The presets with this model and box, whose drops' coordinates are within `share` of these. */
function alike(scenario: Scenario, share: number, among = presets()): [string, Scenario][] {
  const sizes = ({ drops }: Scenario): number[] =>
    drops
      .flatMap((drop) => Object.values(drop.ellipse ?? drop.ellipsoid ?? drop.polygon ?? []))
      .flat();
  const layout = (own: Scenario): unknown => [modelOf(own), own.domain, sizes(own).length];
  const [wanted, given] = [layout(scenario), sizes(scenario)];
  const near = (size: number, i: number) => Math.abs(given[i] - size) <= share * Math.abs(size);
  for (const preset of among) catalogue[preset] ??= resolveScenario({ preset });
  const all = among.map((preset): [string, Scenario] => [preset, catalogue[preset]]);
  return all.filter(([, known]) => same(layout(known), wanted) && sizes(known).every(near));
}

const recognised = new WeakMap<Scenario, string | undefined>();

/** The preset that has these drops in this box, if any has; of several, the closest. */
export function presetLike(scenario: Scenario): string | undefined {
  if (recognised.has(scenario)) return recognised.get(scenario);
  const parts = [(own: Scenario) => own.drops, (own: Scenario) => own.inside, fluids];
  const misses = ([, known]: [string, Scenario]): number =>
    parts.filter((part) => !same(part(known), part(scenario))).length;
  const likely = presets().filter((name) => named.has(name));
  const exact = alike(scenario, 0, likely).find((own) => misses(own) === 0);
  const closest = exact ?? alike(scenario, 0).sort((a, b) => misses(a) - misses(b))[0];
  return recognised.set(scenario, closest?.[0]).get(scenario);
}

/**
 * The preset that poses the same physical problem, however it is discretised. An ellipse may be
 * half a per cent off, as one is that gives a coarse polygon the exact area.
 */
export function presetPosing(scenario: Scenario): string | undefined {
  return alike(scenario, 0.005).find(([, own]) => same(fluids(own), fluids(scenario)))?.[0];
}
