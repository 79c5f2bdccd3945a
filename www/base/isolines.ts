// Level lines of a function sampled on a grid, by marching squares.

/** Values at the crossings of rising `xs` and `ys`, row by row from the bottom. */
export interface Sampled {
  xs: number[];
  ys: number[];
  values: Float64Array;
  /** What to add to the value at `to` so that it goes on from that at `from`, where they have a seam. */
  seam?(from: number, to: number): number;
}

/**
 * Lines x0, y0, x1, y1, ... with the higher values on their left, through the cells that have a
 * corner which is `wanted`. A closed one ends where it began.
 */
export function isolines(
  { xs, ys, values, seam }: Sampled,
  levels: number[],
  wanted: (corner: number) => boolean,
): Float64Array[] {
  const columns = xs.length;
  /** By the level and the edge at which it enters a cell. */
  const pieces = new Map<number, { ends: number[]; next: number }>();
  for (let k = 0; k < values.length - columns; k++) {
    const corners = [k, k + 1, k + 1 + columns, k + columns];
    if ((k + 1) % columns === 0 || !corners.some(wanted)) continue;
    const heights = corners.map((c) => values[c] + (seam?.(k, c) ?? 0));
    const [low, high] = [Math.min(...heights), Math.max(...heights)];
    for (let l = 0; l < levels.length; l++) {
      const level = levels[l];
      if (!(low <= level && level < high)) continue;
      const above = (side: number): boolean => heights[side % 4] > level;
      const crossing = (side: number): [edge: number, x: number, y: number] => {
        const [from, to] = [side % 4, (side + 1) % 4];
        const [a, b] = [corners[from], corners[to]];
        const share = (level - heights[from]) / (heights[to] - heights[from]);
        const between = (p: number, q: number): number => p + share * (q - p);
        return [
          (2 * Math.min(a, b) + (side % 2)) * levels.length + l,
          between(xs[a % columns], xs[b % columns]),
          between(ys[Math.floor(a / columns)], ys[Math.floor(b / columns)]),
        ];
      };
      for (let side = 0; side < 4; side++) {
        if (!above(side) || above(side + 1)) continue;
        let exit = side + 1;
        while (!above(exit + 1)) exit++;
        const [[edge, ...start], [next, ...end]] = [crossing(side), crossing(exit)];
        pieces.set(edge, { ends: [...start, ...end], next });
      }
    }
  }
  // Open lines are taken first, from their starts. What is left is closed.
  const continued = new Set([...pieces.values()].map(({ next }) => next));
  const edges = [...pieces.keys()];
  return [...edges.filter((edge) => !continued.has(edge)), ...edges].flatMap((first) => {
    const line = pieces.get(first)?.ends.slice(0, 2) ?? [];
    for (let edge = first, piece = pieces.get(edge); piece; piece = pieces.get(edge)) {
      pieces.delete(edge);
      line.push(piece.ends[2], piece.ends[3]);
      edge = piece.next;
    }
    return line.length > 0 ? [Float64Array.from(line)] : [];
  });
}
