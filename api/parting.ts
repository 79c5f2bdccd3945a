// Which rows of a table are points, and where one outline ends and the next begins.

import { type Row, unreadable } from "./table.ts";

/** @internal */
export type Point = [number, number];

const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

function longestEdge(points: Point[]): number {
  return points.slice(1).reduce((most, point, k) => Math.max(most, distance(point, points[k])), 0);
}

const isWhole = (cell: string): boolean => /^[+-]?\d+$/.test(cell);

/**
 * Leaves out each line that only counts the points after it, perhaps with their dimension.
 * @internal
 */
export function withoutCounts(rows: Row[]): Row[] {
  const filled = rows.map(({ cells }) => cells.filter(Boolean));
  const isCount = (k: number): boolean => {
    const [count, ...rest] = filled[k];
    const end = k + 1 + Number(count);
    if (!isWhole(count) || +count < 3 || end > rows.length) return false;
    if (rest.length === 0) return end === rows.length || filled[end].length === 1;
    // Among whole numbers, "4 2" is as likely a point.
    const others = k === 0 && end === rows.length ? filled.slice(1) : [];
    return `${rest}` === `${others[0]?.length}` && !others.flat().some(isWhole);
  };
  return rows.filter((_, k) => !isCount(k));
}

/**
 * Whether the first row is the `0,1` with which pandas heads columns that have no names.
 * @internal
 */
export function isNumberedHeader(rows: Row[], points: Point[]): boolean {
  const [first, ...rest] = rows;
  if (rest.length < 3 || !/^0,1(,2)?$/.test(first.text)) return false;
  // pandas writes a column in whole numbers, or else with a decimal point throughout.
  const wholes = first.cells.map((_, c) => rest.filter(({ cells }) => isWhole(cells[c])).length);
  if (wholes.some((count) => count > 0 && count < rest.length)) return false;
  if (rest.some(({ text }) => /\.0(,|$)|[1-9]\d{15}/.test(text))) return true;
  const gap = Math.max(...[1, rest.length].map((k) => distance(points[0], points[k])));
  if (gap <= 1.5 * longestEdge(points.slice(1))) return false;
  const doubt = `is “${first.text}”, which may be a point or pandas’s numbers for its columns`;
  throw unreadable(`${doubt}. Write x,y above it if it is a point, or else in its place`, first);
}

/**
 * Whether a column only labels runs of three points or more, if it changes at all.
 * @internal
 */
export function isLabel(rows: Row[], column: number): boolean {
  const same = (a: number, b: number): boolean => rows[a]?.cells[column] === rows[b]?.cells[column];
  return rows.every((_, k) => (k > 0 && same(k, k - 1)) || (same(k, k + 1) && same(k, k + 2)));
}

/** Tells whether more lines, or more brackets, than usual come before a row. */
function gapsIn(rows: Row[], key: "line" | "brackets"): (k: number) => boolean {
  const gaps = rows.slice(1).map((row, k) => row[key] - rows[k][key]);
  const usual = Math.max(1, gaps.toSorted((a, b) => a - b)[gaps.length >> 1]);
  return (k) => gaps[k - 1] > usual;
}

/**
 * A closing bracket ends an outline. A blank line may be a stray one, and a new label may be "top", so
 * those end it only if the point before them closes it, and is nearer to its start than to the next point.
 * @internal
 */
export function part(rows: Row[], points: Point[], columns: number[]): Point[][] {
  const outlines: Point[][] = [];
  let start = 0;
  const labels = [...rows[0].cells.keys()].filter((c) => !columns.includes(c) && isLabel(rows, c));
  const [afterBlank, afterBracket] = [gapsIn(rows, "line"), gapsIn(rows, "brackets")];
  for (let end = 3; end <= rows.length - 3; end++) {
    const relabelled = labels.some((c) => rows[end].cells[c] !== rows[end - 1].cells[c]);
    if (end - start < 3 || !(relabelled || afterBlank(end) || afterBracket(end))) continue;
    const closing = distance(points[end - 1], points[start]);
    const own = points.slice(start, end);
    const closes = closing < Math.min(distance(points[end - 1], points[end]), 2 * longestEdge(own));
    if (closes || afterBracket(end)) {
      outlines.push(own);
      start = end;
    } else if (closing <= 1.001 * longestEdge(own)) {
      const cure = "Number the outlines in a column “drop”";
      throw unreadable(`may start a second outline, or go on with the first. ${cure}`, rows[end]);
    }
  }
  return [...outlines, points.slice(start)];
}
