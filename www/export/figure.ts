// The figure as a picture, laid out for a page of notes whatever the size of the screen.

import { formatField, formatTime } from "../base/numbers.ts";
import { composeScene } from "../draw/compose.ts";
import { Frame } from "../draw/frame.ts";
import { type Key, lineKey, sceneKeys } from "../draw/legend.ts";
import { type Box, type Painter, paintOn, rectangle } from "../draw/painter.ts";
import { FONT, type Palette } from "../draw/palette.ts";
import { aspectOf, hasSolid, paintScene, type Scene, type SideScene } from "../draw/scene.ts";
import { paintSolid, type Turn } from "../draw/solid.ts";
import { drawSvg, svgFile } from "../draw/svg.ts";
import { SCHEMES, sideNames } from "../messages/names.ts";
import { type Chart, chartKeys, makeChart } from "../plots/chart.ts";
import { paintChart } from "../plots/paint.ts";
import type { Controller } from "../run/controller.ts";
import type { DrawableMoment } from "../run/history.ts";
import { readoutAt } from "../run/readout.ts";
import { mainOf } from "../scenario/scenarios.ts";
import type { View } from "../scenario/view.ts";
import { type Arrange, column, type Layout, MARGIN, pageLayout, WIDTH } from "./layout.ts";

/** All that a saved picture shows. A film changes only the moment and its scene. */
export interface Picture {
  layout: Layout;
  view: View;
  turn: Turn;
  charts: Chart[];
  moment: DrawableMoment;
  scene: Scene;
}

let ruler: CanvasRenderingContext2D | undefined;

function textWidth(text: string, font = "12px"): number {
  ruler ??= document.createElement("canvas").getContext("2d") as CanvasRenderingContext2D;
  ruler.font = `${font} ${FONT}`;
  return text ? ruler.measureText(text).width + 6 : 0;
}

function wrap(text: string, width: number, font: string): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer, font) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

/** Returns the height of the last line used. */
function paintKeys(painter: Painter, keys: Key[], box: Omit<Box, "height">, color: string): number {
  let { x, y } = box;
  for (const { lead = "", label, value, width, glyph } of keys) {
    const text = value ? `${label}  ${value}` : label;
    const length = textWidth(lead) + width + 6 + textWidth(text);
    if (x > box.x && x + length > box.x + box.width) [x, y] = [box.x, y + 17];
    if (lead) painter.text(lead, x, y, { color });
    glyph(painter, x + textWidth(lead), y);
    painter.text(text, x + textWidth(lead) + width + 6, y, { color });
    x += length + 10;
  }
  return y;
}

function paintPlot(
  painter: Painter,
  chart: Chart,
  moment: DrawableMoment,
  space: Box,
  palette: Palette,
): void {
  painter.text(chart.title, space.x, space.y, { color: palette.ink, size: 14, weight: 600 });
  const keys = chartKeys(chart, moment);
  const y = 11 + paintKeys(painter, keys, { ...space, y: space.y + 20 }, palette.muted);
  paintChart(
    painter,
    chart,
    moment,
    { ...space, y, height: space.y + space.height - y - 20 },
    palette,
  );
}

/** Returns where the box is on the page. */
function paintDrawing(
  painter: Painter,
  { scene, turn }: Picture,
  sides: SideScene[],
  room: Box,
): Box {
  const [last, space] = [mainOf(sides), { ...room }];
  if (hasSolid(scene, last)) {
    const width =
      Math.min(space.width, last.window ? Infinity : space.height * aspectOf(scene) + 24) / 2;
    const middle = space.x + space.width / 2;
    paintSolid(painter, last, scene.palette, { ...space, x: middle, width }, turn);
    Object.assign(space, { x: middle - width, width });
  }
  const frame = new Frame(last.domain, space, last.window);
  painter.clipped(rectangle(space), () => paintScene(painter, scene, sides, frame, turn));
  return frame.box;
}

function paintFigure(painter: Painter, picture: Picture): void {
  const { layout, view, charts, moment, scene } = picture;
  const [{ height }, { palette }, { scenarios }] = [layout, scene, moment.epoch];
  painter.path(rectangle({ x: 0, y: 0, width: WIDTH, height }), { fill: palette.paper });
  const drawings = view.overlay ? [scene.sides] : scene.sides.map((side) => [side]);
  // Names and readouts stay close to a wide box.
  const needed = column(layout.stage, 0, drawings.length).width / aspectOf(scene);
  const spare = view.follow ? 0 : Math.max(0, layout.stage.height - needed);
  const stage = {
    ...layout.stage,
    y: layout.stage.y + spare / 2,
    height: layout.stage.height - spare,
  };
  const [box] = drawings.map((sides, i) =>
    paintDrawing(painter, picture, sides, column(stage, i, drawings.length)),
  );
  const bottom = stage.y + stage.height;
  for (const [side, name] of sideNames(scenarios).entries()) {
    if (view.bare && scenarios.length === 1) break;
    const own = column(stage, side, scenarios.length);
    const x = own.x + own.width / 2;
    const { look } = scene.sides[side];
    const { label, value } = readoutAt(moment, side);
    const scheme = SCHEMES[scenarios[side].scheme];
    const title =
      name.includes(scheme) || scenarios[side].method !== "bgn" ? name : `${name} (${scheme})`;
    const lines = wrap(title, own.width - 2 * MARGIN, "600 15px");
    for (const [row, line] of lines.entries()) {
      const y = stage.y - 12 - 15 * (lines.length - 1 - row);
      if (row === 0)
        lineKey(name, look).glyph(painter, x - textWidth(line, "600 15px") / 2 - 21, y);
      painter.text(line, x, y, { color: palette.ink, size: 15, weight: 600, align: "center" });
    }
    if (view.bare) continue;
    painter.text(`${label}: ${value}`, x, bottom + 16, {
      color: look.color,
      size: 14,
      weight: 600,
      align: "center",
    });
  }
  const { dt, mesh } = mainOf(scenarios);
  const time = `t = ${formatTime(moment.time, dt)}`;
  if (view.bare) {
    painter.text(time, WIDTH / 2, bottom + 15, { color: palette.ink, size: 15, align: "center" });
    return;
  }
  const facts = `${time},  Δt = ${formatField(dt)},  h = ${formatField(mesh.h, true)}`;
  const y = bottom + spare / 2 + 46;
  painter.text(facts, WIDTH - MARGIN, y, { color: palette.muted, align: "end" });
  paintKeys(
    painter,
    sceneKeys(scene, box),
    { x: MARGIN, y, width: WIDTH - 2 * MARGIN - textWidth(facts) },
    palette.muted,
  );
  for (const [i, chart] of charts.entries())
    paintPlot(painter, chart, moment, layout.plots[i], palette);
}

/** Of the moment on show, which there must be. */
export function pictureOf(
  controller: Controller,
  palette: Palette,
  turn: Turn,
  arrange: Arrange,
): Picture {
  const { run, view, earlier } = controller;
  const moment = run.shown as DrawableMoment;
  const layout = arrange(view, moment.states.length);
  const charts = layout.plots.map((_, i) => makeChart(view.plots[i], run, palette, earlier));
  const scene = composeScene(controller, moment, palette, false);
  return { layout, view, turn, charts, moment, scene };
}

export function paintCanvas(canvas: HTMLCanvasElement, picture: Picture): void {
  paintFigure(paintOn(canvas, WIDTH, picture.layout.height, 2), picture);
}

export function figureSvg(controller: Controller, palette: Palette, turn: Turn): string {
  const picture = pictureOf(controller, palette, turn, pageLayout);
  return svgFile(drawSvg(WIDTH, picture.layout.height, (painter) => paintFigure(painter, picture)));
}

export function figurePng(
  controller: Controller,
  palette: Palette,
  turn: Turn,
  arrange = pageLayout,
): Promise<Blob> {
  const canvas = document.createElement("canvas");
  paintCanvas(canvas, pictureOf(controller, palette, turn, arrange));
  return new Promise((resolve) => canvas.toBlob((blob) => resolve(blob as Blob)));
}
