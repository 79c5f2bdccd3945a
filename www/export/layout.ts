// Where the parts of a saved picture go, whatever the size of the screen.

import type { Box } from "../draw/painter.ts";
import type { View } from "../scenario/view.ts";

export const MARGIN = 24;
/** The least height of a plot on a slide, under its title and legend. */
const LEAST_PLOT = 90;

/** On a page of notes the plots are in pairs under the drawings. On a slide of 16 by 9 they are beside them. */
export type Shape = "page" | "slide";

/** Text has one size, so it is the larger the fewer units the picture is wide. */
export interface Layout {
  width: number;
  height: number;
  /** The drawings, with their names, readouts and legend. */
  stage: Box;
  plots: Box[];
}

/** One of `count` columns of a box. */
export function column(box: Box, index: number, count: number): Box {
  const width = (box.width - (count - 1) * MARGIN) / count;
  return { ...box, x: box.x + index * (width + MARGIN), width };
}

/** `heads` gives the height of each plot's title and legend, in a column so wide; `Infinity` if a key would stick out. */
export function arrange(
  shape: Shape,
  view: View,
  sides: number,
  heads: (width: number) => number[],
): Layout {
  const slide = shape === "slide" || view.bare;
  const count = heads(1).length;
  const columns = Math.min(count, slide && count <= 3 ? 1 : 2);
  // The text shrinks until the plots have room.
  for (let width = view.text === "large" ? 720 : 960; ; width += 80) {
    const [x, y, inner] = [MARGIN, MARGIN / 2, width - 2 * MARGIN];
    const height = (width * 9) / 16 - MARGIN;
    const beside =
      slide && count > 0 ? inner * (columns > 1 ? 0.52 : sides > 1 ? 0.35 : 0.44) : -MARGIN;
    const stage = { x, y, width: inner - beside - MARGIN, height };
    const area = slide
      ? { ...stage, x: x + inner - beside, width: beside }
      : { ...stage, y: y + height + y };
    const needs = heads(column(area, 0, columns).width);
    const rows = Array.from({ length: Math.ceil(count / columns) || 0 }, (_, row) =>
      Math.max(...needs.slice(row * columns, (row + 1) * columns)),
    );
    const body = slide ? (height - rows.reduce((sum, head) => sum + head, 0)) / rows.length : 190;
    if (body < LEAST_PLOT || needs.includes(Infinity)) continue;
    const top = (row: number): number =>
      rows.slice(0, row).reduce((sum, head) => sum + head + body, area.y);
    const plots = needs.map((_, i) => {
      const row = Math.floor(i / columns);
      return column({ ...area, y: top(row), height: rows[row] + body }, i % columns, columns);
    });
    return { width, height: slide ? height + MARGIN : top(rows.length), stage, plots };
  }
}
