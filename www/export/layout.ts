// Where the parts of a saved picture go, whatever the size of the screen.

import type { Box } from "../draw/painter.ts";
import type { View } from "../scenario/view.ts";

export const [WIDTH, MARGIN] = [960, 24];

export interface Layout {
  height: number;
  /** The drawings. Their names go above, and their readouts and legend below. */
  stage: Box;
  /** For as many of the view's plots as there is room for. */
  plots: Box[];
}

export type Arrange = (view: View, sides: number) => Layout;

const WHOLE = { x: MARGIN, y: 2 * MARGIN, width: WIDTH - 2 * MARGIN };

/** One of `count` columns of a box. */
export function column(box: Box, index: number, count: number): Box {
  const width = (box.width - (count - 1) * MARGIN) / count;
  return { ...box, x: box.x + index * (width + MARGIN), width };
}

/** For a slide of 16 by 9: up to three plots, beside the drawings. */
export const slideLayout: Arrange = ({ bare, plots }, sides) => {
  const height = (WIDTH * 9) / 16;
  if (bare) {
    const y = sides > 1 ? WHOLE.y : MARGIN / 2;
    return { height, stage: { ...WHOLE, y, height: height - y - 30 }, plots: [] };
  }
  const shown = plots.slice(0, 3);
  const [width, each] = [sides > 1 ? 320 : 400, 465 / shown.length];
  const x = WIDTH - MARGIN - width;
  return {
    height,
    stage: { ...WHOLE, width: shown.length > 0 ? x - 2 * MARGIN : WHOLE.width, height: 404 },
    plots: shown.map((_, i) => ({ x, y: 32 + i * each, width, height: each })),
  };
};

/** For a page of notes: the plots in pairs, under the drawings. The physics alone is a slide. */
export const pageLayout: Arrange = (view, sides) => {
  if (view.bare) return slideLayout(view, sides);
  const [top, height] = [526, 250];
  return {
    height: top + Math.ceil(view.plots.length / 2) * height,
    stage: { ...WHOLE, height: 380 },
    plots: view.plots.map((_, i) =>
      column({ ...WHOLE, y: top + Math.floor(i / 2) * height, height }, i % 2, 2),
    ),
  };
};
