// The figure as a picture, laid out for a page of notes whatever the size of the screen.

import { formatField, formatTime } from "../base/numbers.ts";
import { composeScene } from "../draw/compose.ts";
import { Frame } from "../draw/frame.ts";
import { type Key, lineKey, sceneKeys } from "../draw/legend.ts";
import { type Box, type Painter, paintOn, rectangle } from "../draw/painter.ts";
import { FONT, type Palette } from "../draw/palette.ts";
import { aspectOf, hasSolid, paintScene } from "../draw/scene.ts";
import { paintSolid, type Turn } from "../draw/solid.ts";
import { SvgPainter } from "../draw/svg.ts";
import { SCHEMES, sideNames } from "../messages/names.ts";
import { type Chart, chartKeys, makeChart } from "../plots/chart.ts";
import { paintChart } from "../plots/paint.ts";
import type { Controller } from "../run/controller.ts";
import type { DrawableMoment } from "../run/history.ts";
import { readoutAt } from "../run/readout.ts";
import { mainOf } from "../scenario/scenarios.ts";

const [WIDTH, MARGIN, STAGE_HEIGHT, PLOT_HEIGHT] = [960, 24, 380, 250];
const HALF = (WIDTH - 3 * MARGIN) / 2;
const PLOTS_TOP = MARGIN + STAGE_HEIGHT + 122;

function heightOf({ view }: Controller): number {
  return PLOTS_TOP + Math.ceil(view.plots.length / 2) * PLOT_HEIGHT;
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

function paintFigure(painter: Painter, controller: Controller, palette: Palette, turn: Turn): void {
  const moment = controller.run.shown;
  painter.path(rectangle({ x: 0, y: 0, width: WIDTH, height: heightOf(controller) }), {
    fill: palette.paper,
  });
  if (!moment) return;
  const { scenarios } = moment.epoch;
  const scene = composeScene(controller, moment, palette, false);
  const apart = scenarios.length > 1 && !controller.view.overlay;
  const column = (index: number): number => MARGIN + index * (HALF + MARGIN);
  const frames = (apart ? scene.sides.map((side) => [side]) : [scene.sides]).map((sides, index) => {
    const space = {
      x: column(index),
      y: MARGIN + 24,
      width: apart ? HALF : WIDTH - 2 * MARGIN,
      height: STAGE_HEIGHT,
    };
    const last = mainOf(sides);
    if (hasSolid(scene, last)) {
      const width = Math.min(space.width, STAGE_HEIGHT * aspectOf(scene) + 24) / 2;
      const middle = space.x + space.width / 2;
      paintSolid(painter, last, palette, { ...space, x: middle, width }, turn);
      Object.assign(space, { x: middle - width, width });
    }
    const frame = new Frame(last.domain, space);
    paintScene(painter, scene, sides, frame, turn);
    return frame;
  });
  for (const [side, name] of sideNames(scenarios).entries()) {
    const x = scenarios.length > 1 ? column(side) + HALF / 2 : WIDTH / 2;
    const { look } = scene.sides[side];
    const { label, value } = readoutAt(moment, side);
    const scheme = SCHEMES[scenarios[side].scheme];
    const title =
      name.includes(scheme) || scenarios[side].method !== "bgn" ? name : `${name} (${scheme})`;
    const lines = wrap(title, HALF - 2 * MARGIN, "600 15px");
    for (const [row, line] of lines.entries()) {
      const y = MARGIN + 12 - 15 * (lines.length - 1 - row);
      if (row === 0)
        lineKey(name, look).glyph(painter, x - textWidth(line, "600 15px") / 2 - 21, y);
      painter.text(line, x, y, { color: palette.ink, size: 15, weight: 600, align: "center" });
    }
    painter.text(`${label}: ${value}`, x, MARGIN + STAGE_HEIGHT + 40, {
      color: look.color,
      size: 14,
      weight: 600,
      align: "center",
    });
  }
  const { dt, mesh } = mainOf(scenarios);
  const facts = `t = ${formatTime(moment.time, dt)},  Δt = ${formatField(dt)},  h = ${formatField(mesh.h, true)}`;
  const y = MARGIN + STAGE_HEIGHT + 70;
  painter.text(facts, WIDTH - MARGIN, y, { color: palette.muted, align: "end" });
  paintKeys(
    painter,
    sceneKeys(scene, frames[0].box),
    { x: MARGIN, y, width: WIDTH - 2 * MARGIN - textWidth(facts) },
    palette.muted,
  );
  for (const [i, name] of controller.view.plots.entries()) {
    const space = {
      x: column(i % 2),
      y: PLOTS_TOP + Math.floor(i / 2) * PLOT_HEIGHT,
      width: HALF,
      height: PLOT_HEIGHT,
    };
    const chart = makeChart(name, controller.run, palette, controller.earlier);
    paintPlot(painter, chart, moment, space, palette);
  }
}

export function figureSvg(controller: Controller, palette: Palette, turn: Turn): string {
  const painter = new SvgPainter(WIDTH, heightOf(controller));
  paintFigure(painter, controller, palette, turn);
  return new XMLSerializer().serializeToString(painter.root);
}

export function figurePng(controller: Controller, palette: Palette, turn: Turn): Promise<Blob> {
  const canvas = document.createElement("canvas");
  paintFigure(paintOn(canvas, WIDTH, heightOf(controller), 2), controller, palette, turn);
  return new Promise((resolve) => canvas.toBlob((blob) => resolve(blob as Blob)));
}
