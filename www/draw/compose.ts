// Gathers what a drawing needs from the state of a figure.

import type { Scenario } from "../../api/core.ts";
import { t } from "../base/labels.ts";
import type { Controller } from "../run/controller.ts";
import type { DrawableMoment } from "../run/history.ts";
import type { Run } from "../run/record.ts";
import { mainOf } from "../scenario/scenarios.ts";
import { layersFor } from "../scenario/spatial.ts";
import { windowsOf } from "./follow.ts";
import { lossAt, sweptUpTo } from "./loss.ts";
import { type Palette, sideLook } from "./palette.ts";
import type { Scene, SideScene } from "./scene.ts";

function extent(lists: (Float64Array | undefined)[]): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const values of lists) {
    for (const value of values ?? []) {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return low <= high ? [low, high] : [0, 0];
}

/** Scales never shrink below this share of the scenario's own, or round-off would look like flow. */
const QUIET = 1e-6;

function naturalScales({ surfaceTension, outside, domain }: Scenario): {
  speed: number;
  pressure: number;
} {
  const tension = surfaceTension || 1;
  return { speed: tension / outside.viscosity, pressure: tension / (domain.x[1] - domain.x[0]) };
}

/** While playing slower than the display, the outline glides from the previous step to the newest. */
export function glides({ run: { shown, head }, view }: Controller): boolean {
  // The mesh is tied to the outline of a whole step.
  return shown === head && !!shown?.reports && !view.layers.includes("mesh");
}

function glide(controller: Controller, moment: DrawableMoment, side: number): SideScene["drops"] {
  const { drops } = moment.states[side];
  const before = controller.run.moments.at(-2)?.states?.[side].drops;
  const { phase } = controller.playback;
  // Nodes that were added or removed have no place to glide from.
  const alike = drops.every(({ nodes }, d) => before?.[d]?.nodes.length === nodes.length);
  if (!before || !alike || phase === 1 || !glides(controller)) return drops;
  return drops.map(({ nodes, ...rest }, d) => {
    const from = before[d].nodes;
    return { ...rest, nodes: nodes.map((value, i) => from[i] + phase * (value - from[i])) };
  });
}

function marks(
  { trouble }: Controller,
  moment: DrawableMoment,
  side: number,
  palette: Palette,
): SideScene["marks"] {
  const { at, code, cause, values } = moment.failures[side] ?? trouble ?? {};
  if (at)
    return [
      {
        at,
        z: values?.z as number,
        label: cause === "blow-up" ? t("blow-up") : code === "contact" ? t("contact") : undefined,
        color: palette.danger,
      },
    ];
  return moment.warnings[side]
    .slice(0, 1)
    .map(({ at, values }) => ({ at, z: values.z as number, color: palette.warn }));
}

export function composeScene(
  controller: Controller,
  moment: DrawableMoment,
  palette: Palette,
  animated: boolean,
  { fields, fastest }: Pick<Run, "fields" | "fastest"> = controller.run,
): Scene {
  const { run, view } = controller;
  const { scenarios } = moment.epoch;
  const start = moment.tallies.map((tally) => tally.start);
  const natural = naturalScales(mainOf(scenarios));
  const { moments } = run;
  const [low, high] = extent(fields.map((side) => side?.pressure?.values));
  const bends = extent(
    [...start, ...moment.states].flatMap((s) => s.drops.map((drop) => drop.curvature)),
  );
  const layers = layersFor(view, mainOf(scenarios));
  const sides = scenarios.map(({ domain, mesh }, side) => {
    const drops = animated ? glide(controller, moment, side) : moment.states[side].drops;
    return {
      domain,
      cell: mesh.h,
      look: sideLook(palette, scenarios, side),
      drops,
      solved: moment.states[side].drops,
      start: start[side].drops,
      loss: layers.includes("lost") ? lossAt(moment, side, drops) : undefined,
      swept: layers.includes("swept") ? sweptUpTo(moments, moment, side) : undefined,
      fields: fields[side],
      marks: marks(controller, moment, side, palette),
    };
  });
  const windows = view.follow ? windowsOf(sides, view.overlay) : [];
  return {
    layers,
    palette,
    sides: sides.map((side, i) => ({ ...side, window: windows[i] })),
    speed: {
      colors: palette.maps.speed,
      low: 0,
      high: Math.max(...fastest, QUIET * natural.speed),
    },
    pressure: {
      colors: palette.maps.pressure,
      low,
      high: Math.max(high, low + QUIET * natural.pressure),
    },
    curvature: Math.max(-bends[0], bends[1]) || 1,
  };
}
