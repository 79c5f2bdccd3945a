// Each kind of trouble in plain words, with the one change that puts it right.

import type { Report, Scenario, Warning } from "../../api/core.ts";
import type { Failure } from "../base/failure.ts";
import { phrases, t } from "../base/labels.ts";
import type { Controller } from "./controller.ts";
import { sideNames } from "./describe.ts";
import { isRevolved } from "./geometry.ts";
import type { Moment } from "./history.ts";
import {
  hasSlidingWalls,
  mainOf,
  merge,
  type Scenarios,
  same,
  sizeOf,
  withCellSize,
  withInertia,
} from "./scenarios.ts";

export interface Remedy {
  label: string;
  /** What to run in place of the present scenarios, from the start. */
  scenarios: Scenarios;
}

interface Advice {
  text: string;
  remedy?: Remedy;
  /** Offered beside the remedy, since an extreme setting can be more than any remedy can mend. */
  retreat?: Remedy;
}

export interface Notice extends Advice {
  kind: "error" | "warning" | "question" | "fall-back";
  /** The solver's code for it, or a narrower name. */
  cause: string;
  /** The solver's own account. */
  detail?: string;
  /** A running count. It stays out of `text`, which a screen reader reads again at each change. */
  aside?: string;
}

interface Situation {
  scenarios: Scenarios;
  /** As they were loaded, before the reader's changes. */
  original: Scenarios;
  /** How long the run has lasted without failing. */
  time: number;
  head: Moment;
  moments: Moment[];
}

/** Gives nothing where it would change nothing, or is not allowed. */
type Cure = (situation: Situation) => Remedy | undefined;

/** Beyond this, a finer mesh is too slow to be a remedy. */
const MAX_CELLS = 20_000;

function cure(
  { scenarios }: Situation,
  label: string,
  change: (scenario: Scenario, main: boolean) => Scenario,
): Remedy | undefined {
  try {
    const next = scenarios.map((old) => merge(change(old, old === mainOf(scenarios)), {}));
    return same(next, scenarios) ? undefined : { label, scenarios: next };
  } catch {
    return undefined;
  }
}

const adapt: Cure = (now) => cure(now, t("Let the nodes adapt"), (s) => ({ ...s, adapt: true }));

const fit: Cure = (now) =>
  cure(now, t("Fit the mesh to the drop"), (s) =>
    merge(s, { mesh: { kind: "fitted" }, adapt: true }),
  );

const layer: Cure = (now) =>
  cure(now, t("Use layered cut cells"), (s) => merge(s, { mesh: { cutCells: "layered" } }));

const refine: Cure = (now) => {
  const h = Math.min(mainOf(now.scenarios).mesh.h / 2, mainOf(now.original).mesh.h);
  const remedy = cure(now, t("Refine the mesh"), (s) => withCellSize(s, h, true));
  return remedy && sizeOf(mainOf(remedy.scenarios)).cells <= MAX_CELLS ? remedy : undefined;
};

const shorten: Cure = (now) => {
  const dt = Math.min(mainOf(now.scenarios).dt / 4, mainOf(now.original).dt);
  return cure(now, t("Take shorter steps"), (s) => ({ ...s, dt }));
};

/** Only where the reader has lengthened the step, which is then the likely cause. */
const shortenAgain: Cure = (now) =>
  mainOf(now.scenarios).dt > mainOf(now.original).dt ? shorten(now) : undefined;

const refineAgain: Cure = (now) =>
  mainOf(now.scenarios).mesh.h > mainOf(now.original).mesh.h ? refine(now) : undefined;

const preserve =
  (from: Scenario["preserve"], to: Scenario["preserve"], label: (solid: boolean) => string): Cure =>
  (now) =>
    cure(now, label(isRevolved(mainOf(now.scenarios))), (s) =>
      s.preserve === from ? { ...s, preserve: to } : s,
    );

const bothLaws = preserve("energy", "both", () => t("Keep both laws"));
const volumeOnly = preserve("both", "volume", (solid) =>
  solid ? t("Ask for the volume only") : t("Ask for the area only"),
);

const thicken: Cure = (now) =>
  cure(now, t("Make the fluids more viscous"), (s) => {
    const thicker = (phase: "inside" | "outside"): { viscosity: number } => ({
      viscosity: Math.max(10 * s[phase].viscosity, mainOf(now.original)[phase].viscosity),
    });
    return merge(s, { inside: thicker("inside"), outside: thicker("outside") });
  });

const addInertia: Cure = (now) => cure(now, t("Add inertia"), withInertia);

const crankNicolson: Cure = (now) =>
  cure(now, t("Use Crank–Nicolson"), (s) => (s.preserve === "none" ? s : { ...s, scheme: "cn" }));

/** Shear carries a drop that is off its centre line into a side wall. */
const stopWalls: Cure = (now) =>
  hasSlidingWalls(mainOf(now.scenarios))
    ? cure(now, t("Stop the walls"), (s) => merge(s, { domain: { walls: "no-slip" } }))
    : undefined;

const stopEarlier: Cure = (now) =>
  now.time > 0 ? cure(now, t("Stop just before"), (s) => ({ ...s, endTime: now.time })) : undefined;

const hasSplit = ({ tallies }: Moment): boolean =>
  tallies.some(({ splitAt }) => splitAt !== undefined);

/** A neck is too sharp for the last few steps before it splits. */
const stopBeforeSplit: Cure = (now) => {
  const { time } = (hasSplit(now.head) && now.moments.find(hasSplit)) || now.head;
  return cure(now, t("Stop before the split"), (s) => ({
    ...s,
    endTime: s.dt * Math.floor((0.95 * time) / s.dt),
  }));
};

const undo: Cure = ({ scenarios, original }) =>
  same(scenarios, original) ? undefined : { label: t("Undo my changes"), scenarios: original };

type FallBack = NonNullable<Report["fallBack"]>;

const WARNINGS: Record<Warning["code"], string> = phrases({
  "small-drop": "A drop is smaller than a cell of the mesh, so the flow cannot see it.",
  "crowded-nodes": "The outline has more nodes than the mesh can keep smooth.",
  "under-resolved": "The outline is too sharp or too stretched for its nodes to follow.",
  "viscous-drop": "The drop is so viscous that this mesh makes it move too slowly.",
  "thin-film": "A film of fluid has become too thin for the mesh, so it drains at the wrong speed.",
  "large-multipliers":
    "The multipliers have grown so large that they, not the flow, move the drop.",
  "inertia-matters":
    "This flow is fast enough for inertia to matter, and Stokes flow leaves it out.",
  "long-step": "The drop changes faster than the time step can follow.",
  "numerical-damping":
    "These fluids are so thin that the mesh damps the drop’s swinging more than their viscosity does.",
});

const FALL_BACKS: Record<FallBack, string> = phrases({
  "near-circle":
    "On a drop this round the two multipliers do the same thing, so some steps fell back and gave up the energy law.",
  "no-solution":
    "Some steps had no solution that keeps both laws, so they fell back and gave up the energy law.",
  contact:
    "Keeping both laws would have pushed the drop into something, so some steps fell back and gave up the energy law.",
  distortion:
    "Keeping both laws would have distorted the drop, so some steps fell back and gave up the energy law.",
  inertia:
    "With inertia, only Crank–Nicolson can keep the energy law, so these steps fell back and gave it up.",
});

/** The first that applies is offered. */
const CURES: Record<Warning["code"], Cure[]> = {
  "small-drop": [refine],
  "crowded-nodes": [adapt, refine],
  "under-resolved": [shortenAgain, refineAgain, adapt, refine],
  "viscous-drop": [fit, refine],
  "thin-film": [shortenAgain, refineAgain, stopWalls, fit, refine],
  "large-multipliers": [bothLaws, shorten],
  "inertia-matters": [addInertia],
  "long-step": [shorten],
  "numerical-damping": [thicken],
};

function advise(text: string, cures: Cure[], situation: Situation): Advice {
  for (const candidate of [...cures, undo]) {
    const remedy = candidate(situation);
    if (!remedy) continue;
    const retreat = undo(situation);
    return {
      text,
      remedy,
      retreat: same(retreat?.scenarios, remedy.scenarios) ? undefined : retreat,
    };
  }
  return { text };
}

function onWarning({ code, message }: Warning, situation: Situation): Advice & { cause?: string } {
  // These causes share their codes with others.
  if (message.includes("pinch-off")) {
    const text = t("A neck that pinches off is sharper than any mesh, so the split is only rough.");
    return { cause: "pinch-off", ...advise(text, [stopBeforeSplit], situation) };
  }
  if (code === "under-resolved" && message.includes('"layered"')) {
    const text = t("Mixing the cut cells half and half gives the drop the wrong weight.");
    return advise(text, [layer], situation);
  }
  return advise(WARNINGS[code], CURES[code], situation);
}

function onFallBack(reason: FallBack, situation: Situation): Advice {
  // A drop that comes to rest, or swings through a circle, gets there whatever the step.
  const round = reason === "near-circle" || mainOf(situation.scenarios).inertia;
  const cures =
    reason === "inertia" ? [crankNicolson] : round ? [volumeOnly] : [shortenAgain, volumeOnly];
  return advise(FALL_BACKS[reason], cures, situation);
}

/** For a step that failed. */
function onFailure({ code }: Failure, situation: Situation): Advice {
  if (code === "contact") {
    const text = t(
      "A drop is about to touch a wall, another drop or itself, and this model cannot follow that.",
    );
    return advise(text, [shortenAgain, refineAgain, stopWalls, stopEarlier], situation);
  }
  const text = t("The solver found no way to take the next step.");
  return advise(text, [bothLaws, shortenAgain, refineAgain, shorten], situation);
}

/** Most presets have no density, and their gravity slider would seem broken. */
function onWeightless(situation: Situation): Advice | undefined {
  const { gravity, inside, outside } = mainOf(situation.scenarios);
  if (!gravity.some(Boolean) || inside.density !== outside.density) return undefined;
  const density = 1.4 * inside.density || 20;
  return {
    text: t("Gravity moves nothing while the two densities are equal."),
    remedy: cure(situation, t("Make the drop buoyant"), (s) => merge(s, { outside: { density } })),
  };
}

/** What there is to say about the run. One failure or warning at a time: its remedy often cures the rest. */
export function noticesOf({ runner, trouble, original }: Controller): Notice[] {
  const {
    scenarios,
    history: { head, moments },
    warnings,
  } = runner;
  if (!scenarios || !head) return [];
  const time = head.time - head.epoch.states[0].time;
  const situation = { scenarios, original: original ?? scenarios, time, head, moments };
  const names = sideNames(head.epoch.scenarios, "plain");
  /** Names the side that it is about, if the other is not affected. */
  const about = (sides: number[], advice: Advice): Advice =>
    sides.length < names.length
      ? { ...advice, text: `${names[sides[0]]}: ${advice.text}` }
      : advice;
  const notices: Notice[] = [];
  const [warning] = warnings.flat();
  const weightless = onWeightless(situation);
  if (trouble?.side !== undefined && trouble.code !== "crashed") {
    const advice = about([trouble.side], onFailure(trouble, situation));
    notices.push({ kind: "error", cause: trouble.code, detail: trouble.message, ...advice });
  } else if (warning) {
    const { code, message } = warning;
    const sides = [...names.keys()].filter((side) => warnings[side]?.some((w) => w.code === code));
    notices.push({
      kind: "warning",
      cause: code,
      detail: message,
      ...about(sides, onWarning(warning, situation)),
    });
  }
  if (weightless) notices.push({ kind: "question", cause: "weightless", ...weightless });
  const tally = head.tallies.findLast(({ fallBack }) => fallBack);
  if (tally?.fallBack && notices[0]?.kind !== "error") {
    const { text, remedy } = onFallBack(tally.fallBack, situation);
    const share = { count: tally.fallBacks, steps: head.step - head.epoch.states[0].step };
    const aside = t("{count} of {steps} steps", share);
    notices.push({ kind: "fall-back", cause: tally.fallBack, text, remedy, aside });
  }
  return notices;
}
