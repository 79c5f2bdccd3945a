// The figure as a picture, for a page of notes or a slide.

import { formatField, formatTime } from "../base/numbers.ts";
import { composeScene } from "../draw/compose.ts";
import { paintDrawing } from "../draw/drawing.ts";
import { type Key, lineKey, sceneKeys } from "../draw/legend.ts";
import { type Box, type Painter, paintOn, rectangle } from "../draw/painter.ts";
import { FONT, type Palette } from "../draw/palette.ts";
import { aspectOf, drawingsOf, type Scene } from "../draw/scene.ts";
import { drawSvg, svgFile } from "../draw/svg.ts";
import { SCHEMES, sideNames } from "../messages/names.ts";
import { type Chart, chartKeys, makeChart } from "../plots/chart.ts";
import { paintChart } from "../plots/paint.ts";
import type { Controller } from "../run/controller.ts";
import type { DrawableMoment } from "../run/history.ts";
import { readoutAt } from "../run/readout.ts";
import { mainOf } from "../scenario/scenarios.ts";
import { arrange, column, type Layout, type Shape } from "./layout.ts";

/** All that a saved picture shows. A film changes only the moment and its scene. */
export interface Picture {
  layout: Layout;
  bare: boolean;
  /** `room` is the width of each key of the legend, at the moment when it is widest. */
  plots: { chart: Chart; room: number[] }[];
  moment: DrawableMoment;
  scene: Scene;
}

const [LINE, PIXELS] = [17, 1920];
let ruler: CanvasRenderingContext2D | undefined;

function textWidth(text = "", font = "12px"): number {
  ruler ??= document.createElement("canvas").getContext("2d") as CanvasRenderingContext2D;
  ruler.font = `${font} ${FONT}`;
  return text ? ruler.measureText(text).width + 6 : 0;
}

const wordsOf = ({ label, value = "" }: Key): string => `${label}  ${value}`.trim();

const ownWidth = (key: Key): number =>
  textWidth(key.lead) + key.width + 5 + textWidth(wordsOf(key));

const keyWidth = (key: Key): number =>
  (key.others ?? []).reduce((sum, other) => sum + ownWidth(other), ownWidth(key) + 9);

/** Sets things of these widths in lines, and returns the offset and the line of each. */
function flow(widths: number[], room: number): [x: number, line: number][] {
  let [x, line] = [0, 0];
  return widths.map((width) => {
    if (x > 0 && x + width > room) [x, line] = [0, line + 1];
    x += width;
    return [x - width, line];
  });
}

const heightOf = (widths: number[], room: number): number =>
  LINE * (1 + (flow(widths, room).at(-1)?.[1] ?? 0));

function paintKeys(painter: Painter, keys: Key[], widths: number[], box: Box, color: string): void {
  for (const [i, [offset, line]] of flow(widths, box.width).entries()) {
    let [x, y] = [box.x + offset, box.y + LINE * (line + 0.5)];
    for (const key of [keys[i], ...(keys[i].others ?? [])]) {
      if (key.lead) painter.text(key.lead, x, y, { color });
      key.glyph(painter, x + textWidth(key.lead), y);
      painter.text(wordsOf(key), x + textWidth(key.lead) + key.width + 5, y, { color });
      x += ownWidth(key);
    }
  }
}

/** Each side's name above the drawings, and its readout below. */
function paintSides(painter: Painter, { moment, scene, bare }: Picture, stage: Box): void {
  const { scenarios } = moment.epoch;
  for (const [side, name] of sideNames(scenarios).entries()) {
    const own = column(stage, side, scenarios.length);
    const [x, { look }] = [own.x + own.width / 2, scene.sides[side]];
    const scheme = SCHEMES[scenarios[side].scheme];
    const title =
      name.includes(scheme) || scenarios[side].method !== "bgn" ? name : `${name} (${scheme})`;
    /** Centred, and as large as fits. Returns where it starts. */
    const write = (text: string, y: number, color: string): number => {
      const width = textWidth(text, "600 15px");
      const size = 15 * Math.min(1, (own.width - 30) / width);
      painter.text(text, x, y, { color, size, weight: 600, align: "center" });
      return x - (width * size) / 30;
    };
    const key = lineKey(name, look);
    if (!bare || scenarios.length > 1)
      key.glyph(painter, write(title, own.y - 13, scene.palette.ink) - key.width - 3, own.y - 13);
    const { label, value } = readoutAt(moment, side);
    if (!bare) write(`${label}: ${value}`, own.y + own.height + 15, look.color);
  }
}

function paintFigure(painter: Painter, picture: Picture): void {
  const { layout, bare, plots, moment, scene } = picture;
  const { paper, ink, muted } = scene.palette;
  painter.path(rectangle({ ...layout, x: 0, y: 0 }), { fill: paper });
  const drawings = drawingsOf(scene).map((sides) => sides.map((side) => scene.sides[side]));
  // The legend gets a fixed number of lines, so that the drawings hold still in a film.
  const lines = bare ? 0 : 1 + Math.ceil((170 * (scene.layers.length + 1)) / layout.stage.width);
  const [above, below] = bare ? [scene.sides.length > 1 ? 26 : 0, 20] : [30, 32 + LINE * lines];
  const room = layout.stage.height - above - below;
  // Names and readouts stay close to a wide box.
  const needed = column(layout.stage, 0, drawings.length).width / aspectOf(scene);
  const height = scene.sides[0].window ? room : Math.min(room, needed);
  const stage = { ...layout.stage, y: layout.stage.y + above + (room - height) / 2, height };
  const [{ box }] = drawings.map((sides, i) =>
    paintDrawing(painter, scene, sides, column(stage, i, drawings.length)),
  );
  paintSides(painter, picture, stage);

  const { dt, mesh, flow: kind } = mainOf(moment.epoch.scenarios);
  const time = `t = ${formatTime(moment.time, dt)}`;
  const cell = kind === "stokes" ? `,  h = ${formatField(mesh.h, true)}` : "";
  const facts = bare ? time : `${time},  Δt = ${formatField(dt)}${cell}`;
  const [x, y] = [stage.x + stage.width / 2, stage.y + height + (bare ? 14 : 38)];
  painter.text(facts, x, y, { color: ink, size: bare ? 15 : 12, align: "center" });
  const keys = bare ? [] : sceneKeys(scene, box);
  const widths = keys.map(keyWidth);
  const spare = Math.max(0, stage.width - widths.reduce((sum, width) => sum + width, 0));
  paintKeys(painter, keys, widths, { ...stage, x: stage.x + spare / 2, y: y + 10 }, muted);

  for (const [i, { chart, room }] of plots.entries()) {
    const space = layout.plots[i];
    const head = 24 + heightOf(room, space.width);
    painter.text(chart.title, space.x, space.y + 14, { color: ink, size: 14, weight: 600 });
    paintKeys(painter, chartKeys(chart, moment), room, { ...space, y: space.y + 24 }, muted);
    const body = { ...space, y: space.y + head, height: space.height - head - 4 };
    paintChart(painter, chart, moment, body, scene.palette);
  }
}

/** Of the moment on show, which there must be, in a layout that suits all of `moments`. */
export function pictureOf(
  controller: Controller,
  palette: Palette,
  shape: Shape,
  moments = [controller.run.shown as DrawableMoment],
): Picture {
  const { run, view, earlier } = controller;
  const plots = (view.bare ? [] : view.plots).map((name) => {
    const chart = makeChart(name, run, palette, earlier);
    const widths = moments.map((moment) => chartKeys(chart, moment).map(keyWidth));
    const room = widths.reduce((most, row) => most.map((wide, k) => Math.max(wide, row[k])));
    return { chart, room };
  });
  const scene = composeScene(controller, moments[0], palette);
  const heads = (width: number): number[] =>
    plots.map(({ room }) =>
      Math.max(...room) > width + 20 ? Infinity : 24 + heightOf(room, width),
    );
  const layout = arrange(shape, view, drawingsOf(scene).length, heads);
  return { layout, bare: view.bare, plots, moment: moments[0], scene };
}

export function paintCanvas(canvas: HTMLCanvasElement, picture: Picture): void {
  const { width, height } = picture.layout;
  paintFigure(paintOn(canvas, width, height, PIXELS / width), picture);
}

export function figureSvg(controller: Controller, palette: Palette): string {
  const picture = pictureOf(controller, palette, "page");
  const { width, height } = picture.layout;
  return svgFile(drawSvg(width, height, (painter) => paintFigure(painter, picture)));
}

export function figurePng(controller: Controller, palette: Palette, shape: Shape): Blob {
  const canvas = document.createElement("canvas");
  paintCanvas(canvas, pictureOf(controller, palette, shape));
  // Chromium's toBlob() waits until the page is idle, which can take seconds.
  const bytes = Uint8Array.from(atob(canvas.toDataURL().split(",")[1]), (c) => c.charCodeAt(0));
  return new Blob([bytes], { type: "image/png" });
}
