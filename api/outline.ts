// Tables of points, as spreadsheets, NumPy and image tools save them.

import { StokesError } from "./errors.ts";
import { foreignFormat } from "./formats.ts";
import { typeName } from "./input.ts";
import { isLabel, isNumberedHeader, type Point, part, withoutCounts } from "./parting.ts";
import { isData, isFlat, NUMBER, notANumber, type Row, tabulate, unreadable } from "./table.ts";
import { decodeText } from "./text.ts";

/** @internal */
export { decodeText };

/** Marks a row as data, so that a first point with a gap or a slip is not taken for a title. */
const NUMBER_LIKE = /^[(+-]?(\.?\d[\d.,e )+-]*|nan?|inf)$/i;
/** A spreadsheet writes a whole number above 999 so, too. */
const GROUPED = /^[+-]?[1-9]\d{0,2},\d{3}$/;
/** What ends a column's name, as in "x (mm)" or "x_mm". */
const UNIT = /\s*[([].*[)\]]|[ _/]+(in )?([mcn\u03bcu]?m|px|pixels?)\b/;

function columnNamed(header: Row | undefined, ...names: string[]): number {
  // A unit may follow, as in "x (mm)" or "x_mm".
  const words = header?.cells.map((cell) => cell.toLowerCase().split(/[^a-z\d:]/)[0]) ?? [];
  return names.map((name) => words.indexOf(name)).find((column) => column >= 0) ?? -1;
}

function coordinateColumns(header: Row | undefined): number[] {
  // napari numbers an image's axes, of which the last is x.
  const axes = header?.cells.flatMap((cell, c) => (/^axis-\d$/.test(cell) ? c : [])) ?? [];
  if (axes.length > 1) return axes.slice(-2).reverse();
  // ParaView numbers them.
  return [
    columnNamed(header, "x", "r", "points:0", "x0", "x1"),
    columnNamed(header, "y", "z", "points:1", "y0", "y1"),
  ];
}

/**
 * The columns of each data set that a header names. Further columns of x and y are another set,
 * unless they only restate the first in other units, or annotate it as `x_err` does a plain `x`.
 */
function dataSets(header: Row): number[][] {
  const first = coordinateColumns(header);
  if (header.cells[first[0]].startsWith("axis-")) return [first];
  const parts = header.cells.map((cell) => /^([a-z]?)(.*)$/s.exec(cell.toLowerCase()) ?? []);
  // pandas tells repeated names apart as "x.1".
  const label = (column: number): string =>
    parts[column][2].replace(UNIT, "").replace(/\.\d+$/, "");
  const [xs, ys] = first.map((own) =>
    [...parts.keys()].filter((column) => {
      const [, letter, rest] = parts[column];
      if (column === own) return true;
      if (letter !== parts[own][1] || /^[a-z]/.test(rest)) return false;
      if (label(column) === label(own)) return rest.replace(/\.\d+$/, "") === parts[own][2];
      return label(own) !== "" || /^[ _]?\d+$/.test(label(column));
    }),
  );
  if (xs.length === ys.length) return xs.map((x, k) => [x, ys[k]]);
  throw unreadable(`names x ${xs.length} and y ${ys.length} times. Give each drop both`, header);
}

/** One line x0, y0, x1, y1, ..., as segmentation tools and SVG keep a polygon. */
function unflatten(row: Row): Row[] {
  const text = row.text.trim();
  const groups = text.replace(/"/g, "").split(/[\s;|]+/);
  const quoted = /"[^",]*,[^",]*"/.test(text.replace(/",\s*"/g, '" "'));
  const mayBeDecimal = text.includes(",") && groups.every((cell) => /^[+-]?\d+(,\d+)?$/.test(cell));
  if (mayBeDecimal && groups.length >= 6 && groups.length % 2 === 0) {
    if (groups.every((cell) => cell.includes(","))) {
      throw unreadable(
        `has “${groups[0]}”, which may be a point or a number. Give one point a line`,
        row,
      );
    }
  }
  const decimal = quoted || (mayBeDecimal && !groups.every((cell) => cell.includes(",")));
  const cells = (decimal ? row.cells : text.split(/[\s;|,()"]+/)).filter(Boolean);
  // YOLO puts a class's number before coordinates that run from 0 to 1.
  const classed =
    /^\d+$/.test(cells[0]) && cells.slice(1).every((cell) => +cell >= 0 && +cell <= 1);
  if (cells.length % 2 === 1 && classed && !/[,;]/.test(text)) cells.shift();
  const slip = cells.find((cell) => !NUMBER.test(cell));
  if (slip || /[,;]\s*[,;]\s*[^\s,;]/.test(text)) throw notANumber(slip ?? "", row);
  if (cells.length % 2 === 1)
    throw unreadable("has an odd count of numbers. Give an x and a y for each point", row);
  return cells.flatMap((x, k) => (k % 2 ? [] : [{ ...row, cells: [x, cells[k + 1]] }]));
}

const isConstant = (rows: Row[], column: number): boolean =>
  new Set(rows.map(({ cells }) => Number(cells[column]?.replace(",", ".")))).size === 1;

/** Of x, y and z, a section through a solid keeps one constant, and it need not be z. */
function inPlane(header: Row, rows: Row[], [x, y]: number[]): number[] {
  const z = columnNamed(header, "z", "points:2");
  if (z < 0 || z === y || isConstant(rows, z)) return [x, y];
  if (`${header.cells}` === "drop,x,y,z,curvature") {
    throw unreadable("is a surface in three dimensions. Save the points of a section as CSV");
  }
  return isConstant(rows, y) ? [x, z] : isConstant(rows, x) ? [y, z] : [x, y];
}

/** With no names to go by, two columns must remain besides row numbers, labels and a constant. */
function guessColumns(rows: Row[]): number[] {
  const all = (column: number, test: (cell: string, k: number) => boolean): boolean =>
    rows.every(({ cells }, k) => test(cells[column] ?? "", k));
  const [{ cells: first }] = rows;
  const numeric = rows.flatMap(({ cells }) =>
    [...cells.keys()].filter((c) => NUMBER.test(cells[c])),
  );
  const columns = [...new Set(numeric)].filter((c) => c < first.length).sort((a, b) => a - b);
  const [left] = columns;
  if (columns.length > 2 && all(left, (cell, k) => +cell === +first[left] + k)) columns.shift();
  if (columns.length === 3 && isConstant(rows, columns[2])) columns.pop();
  const varying = columns.length === 2 ? columns : columns.filter((c) => !isLabel(rows, c));
  // Decimal commas between commas would make four columns, two of them much like labels.
  if (varying.length === 2 && columns.length < 4) return varying;
  throw unreadable("does not have just two columns of numbers. Name two x and y in a header");
}

function checkDecimalMarks(rows: Row[], columns: number[], separator: string): void {
  const having = (test: (cell: string) => boolean): Row | undefined =>
    rows.find(({ cells }) => columns.some((column) => test(cells[column])));
  const comma = having((cell) => cell.includes(","));
  if (!comma) return;
  const plain = separator === ";" || having((cell) => cell.includes(",") && !GROUPED.test(cell));
  if (plain && !having((cell) => cell.includes("."))) return;
  const cell = columns.map((column) => comma.cells[column]).find((text) => text.includes(","));
  throw unreadable(`has “${cell}”, whose comma is ambiguous. Use decimal points throughout`, comma);
}

function readPoint(row: Row, columns: number[]): Point {
  const [x, y] = columns.map((column) => {
    const cell = row.cells[column] ?? "";
    const value = Number(cell.replace(",", "."));
    if (NUMBER.test(cell) && Number.isFinite(value)) return value;
    throw notANumber(cell, row);
  });
  return [x, y];
}

/** napari keeps an ellipse as the four corners of the box around it. */
function ellipseIn([a, b, c]: Point[]): Point[] {
  return Array.from({ length: 64 }, (_, k) => {
    const [cos, sin] = [Math.cos, Math.sin].map((wave) => wave((k * Math.PI) / 32));
    const [x, y] = [0, 1].map((i) => (a[i] + c[i] + cos * (b[i] - a[i]) + sin * (c[i] - b[i])) / 2);
    return [x, y];
  });
}

function readPolygons(rows: Row[], columns: number[], header?: Row): Point[][] {
  const points = rows.map((row) => readPoint(row, columns));
  const shape = header?.cells.indexOf("shape-type") ?? -1;
  const drop = columnNamed(header, shape < 0 ? "drop" : "index");
  if (drop < 0) {
    const from = +(!header && isNumberedHeader(rows, points));
    return rows.length > 0 ? part(rows.slice(from), points.slice(from), columns) : [];
  }
  const groups = new Map<string, { first: Row; polygon: Point[] }>();
  for (const [k, row] of rows.entries()) {
    const group = groups.get(row.cells[drop]) ?? { first: row, polygon: [] };
    groups.set(row.cells[drop], group);
    group.polygon.push(points[k]);
  }
  return [...groups.values()].map(({ first, polygon }) => {
    if (polygon.length < 3) throw unreadable("starts a shape with fewer than three points", first);
    return first.cells[shape] === "ellipse" ? ellipseIn(polygon) : polygon;
  });
}

/**
 * One polygon for each outline in the table.
 * @internal
 */
export function readOutlines(file: string | Uint8Array): [number, number][][] {
  if (typeof file !== "string" && typeName(file) !== "Uint8Array") {
    throw unreadable("must be given as a string or a Uint8Array");
  }
  const text = decodeText(file.slice(0, 2 ** 20));
  const format = foreignFormat(text, file);
  if (format) throw unreadable(format);
  if (file.length > 2 ** 20) {
    throw new StokesError("too-large", "The outline is larger than 1 MB. Use fewer points.");
  }
  const { rows: all, comments, separator } = tabulate(text);
  const lines = withoutCounts(all);
  const named = (row: Row): boolean => !isData(row) && !coordinateColumns(row).includes(-1);
  const heading = lines.findIndex(named);
  const above =
    lines.slice(0, Math.max(0, heading)).filter((row) => isData(row)).length < 3 ? heading : -1;
  const first = lines.findIndex((row, i) => i > above && isData(row, NUMBER_LIKE));
  const start = first < 0 ? lines.findLastIndex(isFlat) : first;
  if (start < 0 && /\p{Cc}/u.test(text.replace(/\s/g, "")))
    throw unreadable("is not text. Save it as CSV");
  if (start < 0) throw unreadable("has no line with two numbers. Give one point a line: x, y");
  const { length: width } = lines[start].cells;
  const header = lines[above] ?? comments.find((row) => named(row) && row.cells.length === width);
  // Tables that were joined repeat their header, and pandas numbers columns that have no names.
  let rows = lines
    .slice(start)
    .filter(({ cells }) => ![`${header?.cells}`, ",0,1"].includes(`${cells}`));
  const flat = rows.length === 1 && isFlat(rows[0]) && (!header || header.cells.length === 2);
  if (flat) rows = unflatten(rows[0]);
  else if (!header && rows.length === 2 && width > 2) {
    // All of x on one line, and all of y on the next.
    const longer = rows[+(rows[1].cells.length > width)];
    rows = longer.cells.map((_, k) => ({
      ...rows[1],
      cells: rows.map(({ cells }) => cells[k] ?? ""),
    }));
    rows = rows.filter(({ cells }) => cells.some(Boolean));
  }
  if (rows.length < 3) throw unreadable("has fewer than three points. Give one a line: x, y");

  // R leaves the column of row names out of its header.
  const unnamed = header && rows.every(({ cells }, k) => cells[0] === `${k + 1}`);
  if (unnamed && header.cells.length === width - 1) header.cells.unshift("");
  const sets = header
    ? dataSets(header).map((set) => inPlane(header, rows, set))
    : [guessColumns(rows)];
  const before = lines[start - 1];
  if (!header && /^[xy]$/i.test(`${before?.cells}`))
    throw unreadable("names only one column", before);
  const slipped = !flat && start - 1 > above && sets[0].some((c) => NUMBER.test(before.cells[c]));
  if (slipped && /^\s*\d+[\s,;]*$/.test(before.text)) {
    throw unreadable(`has one number, but ${rows.length} points follow. Mend or remove it`, before);
  }
  const long = rows.find(({ cells }) =>
    cells.slice((header ?? rows[0]).cells.length).some(Boolean),
  );
  if (slipped) rows.unshift(before);
  if (long)
    throw unreadable("has too many cells. Decimal commas need semicolons between cells", long);
  const outlines = sets.flatMap((columns) => {
    // Side by side, a shorter set ends in empty cells.
    const last = rows.findLastIndex(({ cells }) => columns.some((column) => cells[column]));
    const own = sets.length > 1 ? rows.slice(0, last + 1) : rows;
    const polygons = readPolygons(own, columns, header);
    checkDecimalMarks(own, columns, separator);
    return polygons;
  });
  if (outlines.length === 0) throw unreadable("has no point under its x and y");
  return outlines;
}

/** Reads a table of points, from a file's text or bytes, as a drop's `polygon`. */
export function readOutline(file: string | Uint8Array): [number, number][] {
  const [polygon, ...others] = readOutlines(file);
  if (others.length > 0) {
    throw unreadable("holds several drops, side by side or one after another. Keep one of them");
  }
  return polygon;
}
