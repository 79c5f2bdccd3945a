// Gathers what a drawing needs from the state of a figure.

import { t } from "../base/labels.ts";
import type { Controller } from "../run/controller.ts";
import type { DrawableMoment } from "../run/history.ts";
import type { Run } from "../run/record.ts";
import { mainOf } from "../scenario/scenarios.ts";
import { layersFor } from "../scenario/spatial.ts";
import { extent } from "./colormap.ts";
import { windowsOf } from "./follow.ts";
import { lossAt, sweptUpTo } from "./loss.ts";
import type { Outline } from "./mirror.ts";
import { type Palette, sideLook } from "./palette.ts";
import type { Scene, SideScene } from "./scene.ts";
import { tintOf } from "./tint.ts";

type Mark = SideScene["marks"][0];

/** What a scene is made from: a controller, or a film's copy of one. */
type Source = Pick<Controller, "view"> &
  Partial<Pick<Controller, "trouble" | "playback" | "check">> & {
    run: Pick<Run, "moments" | "fields" | "fastest">;
  };

/** Scales never shrink below this share of the scenario's own, or round-off would look like flow. */
const QUIET = 1e-6;

/** In play the outlines glide through the steps, this many behind the newest. */
export function lagOf({ run: { shown, head }, view, playback }: Controller): number {
  // The mesh is tied to the outline of a whole step.
  return shown === head && !view.layers.includes("mesh") ? playback.lag : 0;
}

/** The drops of `lag` steps before `moment`, which is the newest. */
function glide({ run }: Source, moment: DrawableMoment, side: number, lag: number): Outline[] {
  const [{ drops }, whole] = [moment.states[side], Math.floor(lag)];
  const [from, to] = [2, 1].map((back) => run.moments.at(-back - whole)?.states?.[side]?.drops);
  if (!lag || !from || !to) return drops;
  // Nodes that were added or removed have no place to glide from.
  const alike = (own: Outline[]): boolean =>
    drops.every(({ nodes }, d) => own[d]?.nodes.length === nodes.length);
  if (!alike(from) || !alike(to)) return drops;
  return to.map(({ nodes, ...rest }, d) => {
    const old = from[d].nodes;
    return { ...rest, nodes: nodes.map((value, i) => value + (lag - whole) * (old[i] - value)) };
  });
}

/** Where a step failed, or else the place of the first warning. */
function marks(
  { trouble }: Source,
  moment: DrawableMoment,
  side: number,
  palette: Palette,
): Mark[] {
  const failure = moment.failures[side] ?? trouble;
  const { at, cause, values } = (failure?.at ? failure : moment.warnings[side]?.[0]) ?? {};
  const contact = failure?.code === "contact" ? t("contact") : undefined;
  const label = cause === "blow-up" ? t("blow-up") : contact;
  const look = failure?.at ? { label, color: palette.danger } : { color: palette.warn };
  return at ? [{ at, z: values?.z as number, ...look }] : [];
}

export function composeScene(
  source: Source,
  moment: DrawableMoment,
  palette: Palette,
  lag = 0,
): Scene {
  const { view, run } = source;
  const { scenarios } = moment.epoch;
  const start = moment.tallies.map((tally) => tally.start);
  const { surfaceTension, outside, domain: box } = mainOf(scenarios);
  const quiet = QUIET * (surfaceTension || 1);
  const [low, high] = extent(run.fields.map((side) => side?.pressure?.values));
  const [first, now] = [start, moment.states].map((states) => states.flatMap(({ drops }) => drops));
  const bends = extent([...first, ...now].map((drop) => drop.curvature));
  const layers = layersFor(view, mainOf(scenarios));
  const sides = scenarios.map(({ domain, mesh, membrane }, side) => {
    const drops = glide(source, moment, side, lag);
    const other = source.check?.moment === moment && source.check.estimates?.[side].companion;
    return {
      domain,
      cell: mesh.h,
      material: !!membrane,
      look: sideLook(palette, scenarios, side),
      drops,
      solved: moment.states[side].drops,
      start: start[side].drops,
      loss: layers.includes("lost") ? lossAt(moment, side, drops) : undefined,
      swept: layers.includes("swept") ? sweptUpTo(run.moments, moment, side) : undefined,
      companion: other ? { drops: other.state.drops, factor: other.factor } : undefined,
      fields: run.fields[side],
      marks: marks(source, moment, side, palette),
    };
  });
  const windows = view.follow ? windowsOf(sides, view.overlay) : [];
  const [fastest, highest] = [
    Math.max(...run.fastest, quiet / outside.viscosity),
    Math.max(high, low + quiet / (box.x[1] - box.x[0])),
  ];
  return {
    layers,
    palette,
    overlay: view.overlay,
    playing: !!source.playback?.playing,
    sides: sides.map((side, i) => ({ ...side, window: windows[i] })),
    speed: { colors: palette.maps.speed, low: 0, high: fastest },
    pressure: { colors: palette.maps.pressure, low, high: highest },
    tint: tintOf(now, first, layers, palette),
    curvature: Math.max(-bends[0], bends[1]) || 1,
    turn: [view.spin, view.tilt].map((degrees) => (degrees * Math.PI) / 180),
  };
}
