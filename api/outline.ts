// Tables of points, as spreadsheets, NumPy and image tools save them.

import { StokesError } from "./errors.ts";
import { typeName } from "./input.ts";

interface Row {
  line: number;
  cells: string[];
}

const NUMBER = /^[+-]?(\d+\.?|\d*[.,]\d+)(e[+-]?\d+)?$/i;
/** Marks a row as data, so that a first point with a gap or a slip is not taken for a title. */
const NUMBER_LIKE = /^[(+-]?(\.?\d[\d.,e )+-]*|nan?|inf)$/i;
/** A spreadsheet writes a whole number above 999 so, too. */
const GROUPED = /^[+-]?[1-9]\d{0,2},\d{3}$/;
/** Where two split a table equally well the earlier is meant: a comma may be a decimal one. */
const SEPARATORS = ["\t", ";", "|", " ", ","];

function unreadable(problem: string, row?: Row): StokesError {
  const subject = row ? `Line ${row.line} of the outline` : "The outline";
  return new StokesError("invalid-argument", `${subject} ${problem}.`);
}

/**
 * A file's text. Numbers are ASCII, so a byte of some other code page can harm only a heading.
 * @internal
 */
export function decodeText(file: string | Uint8Array): string {
  if (typeof file === "string") return file;
  const [a, b] = file;
  // Without a byte-order mark, the first character's zero byte shows the order.
  const encoding =
    a === 0xfe || a === 0 ? "utf-16be" : a === 0xff || b === 0 ? "utf-16le" : "utf-8";
  return new TextDecoder(encoding).decode(file);
}

function cellsOf(text: string, separator: string): string[] {
  const cells = [""];
  const line = separator === " " ? text.trim().replace(/\s+/g, " ") : text;
  // The odd pieces are in quotes.
  for (const [i, piece] of line.split('"').entries()) {
    const [first, ...rest] = i % 2 ? [piece] : piece.split(separator);
    cells[cells.length - 1] += first;
    for (const cell of rest) cells.push(cell);
  }
  return cells.map((cell) => cell.trim().replace(/^[='](.*?)'?$/, "$1"));
}

function isData({ cells }: Row, number = NUMBER): boolean {
  return cells.filter((cell) => number.test(cell)).length > 1;
}

/** The rows that are not blank, and apart from them the comments, where NumPy puts its header. */
function tabulate(text: string): { rows: Row[]; comments: Row[]; separator: string } {
  const lines = text
    .normalize("NFKC")
    .replace(/[−–]/g, "-")
    .replace(/[\u200b\ufeff]|\cZ/g, "")
    .split(/\r\n?|\n/)
    // NumPy prints, and JSON writes, each point in brackets.
    .flatMap((whole, i) => whole.split(/\], ?\[/).map((part) => ({ line: i + 1, part })))
    .map(({ line, part }) => ({ line, part: part.replace(/^\s*\[+|\]\]?,?\s*$/g, "") }));
  // A spreadsheet's error, such as #N/A, is a missing number and no comment.
  const comment = /^\s*(#(?!N\/A|[A-Z/0]+[!?])|%|\/\/|```)/;
  const tables = SEPARATORS.map((separator) => {
    const [rows, comments]: Row[][] = [[], []];
    for (const { line, part } of lines) {
      const remark = comment.test(part);
      const cells = cellsOf(part.replace(remark ? comment : /\s#\s.*/, ""), separator);
      if (cells.some(Boolean)) (remark ? comments : rows).push({ line, cells });
    }
    // No number holds a tab or a semicolon, so those count even beside a cell that is mistyped.
    const split = rows.filter(({ cells }) => cells.filter(Boolean).length > 1).length;
    const sure = "\t;".includes(separator) && split > 0.75 * rows.length;
    return {
      rows,
      comments,
      separator,
      score: sure ? Infinity : rows.filter((row) => isData(row)).length,
    };
  });
  return tables.reduce((best, table) => (table.score > best.score ? table : best));
}

function columnNamed(header: Row | undefined, ...names: string[]): number {
  // A unit may follow, as in "x (mm)" or "x_mm".
  const words = header?.cells.map((cell) => cell.toLowerCase().split(/[^a-z\d:]/)[0]) ?? [];
  return names.map((name) => words.indexOf(name)).find((column) => column >= 0) ?? -1;
}

function coordinateColumns(header: Row | undefined): number[] {
  // ParaView numbers them.
  return [columnNamed(header, "x", "r", "points:0"), columnNamed(header, "y", "z", "points:1")];
}

/** With no names to go by, two columns must remain once row numbers and a constant z are left out. */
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
  if (columns.length === 3 && all(columns[2], (cell) => cell === first[columns[2]])) columns.pop();
  if (columns.length === 2) return columns;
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

/**
 * One polygon, or one for each value in a column named `drop`.
 * @internal
 */
export function readOutlines(file: string | Uint8Array): [number, number][][] {
  if (typeof file !== "string" && typeName(file) !== "Uint8Array") {
    throw unreadable("must be given as a string or a Uint8Array");
  }
  if (file.length > 2 ** 20) {
    throw new StokesError("too-large", "The outline is larger than 1 MB. Use fewer points.");
  }
  const text = decodeText(file);
  if (text.includes("\0")) throw unreadable("is not UTF-8 or UTF-16 text. Save it as CSV");
  const { rows: lines, comments, separator } = tabulate(text);
  const named = (row: Row): boolean => !isData(row) && !coordinateColumns(row).includes(-1);
  const heading = lines.findIndex(named);
  const above =
    lines.slice(0, Math.max(0, heading)).filter((row) => isData(row)).length < 3 ? heading : -1;
  const start = lines.findIndex((row, i) => i > above && isData(row, NUMBER_LIKE));
  if (start < 0) throw unreadable("has no line with two numbers. Give one point a line: x, y");
  const { length: width } = lines[start].cells;
  const header = lines[above] ?? comments.find((row) => named(row) && row.cells.length === width);
  // Tables that were joined repeat their header, and pandas numbers columns that have no names.
  let rows = lines
    .slice(start)
    .filter(({ cells }) => ![`${header?.cells}`, ",0,1"].includes(`${cells}`));
  if (!header && rows.length === 2 && width > 2) {
    // All of x on one line, and all of y on the next.
    const { line } = rows[1];
    const longer = rows[+(rows[1].cells.length > width)];
    rows = longer.cells.map((_, k) => ({ line, cells: rows.map(({ cells }) => cells[k] ?? "") }));
    rows = rows.filter(({ cells }) => cells.some(Boolean));
  }
  if (rows.length < 3) throw unreadable("has fewer than three points. Give one a line: x, y");

  // R leaves the column of row names out of its header.
  const unnamed = header && rows.every(({ cells }, k) => cells[0] === `${k + 1}`);
  if (unnamed && header.cells.length === width - 1) header.cells.unshift("");
  const columns = header ? coordinateColumns(header) : guessColumns(rows);
  const before = lines[start - 1];
  if (!header && /^[xy]$/i.test(`${before?.cells}`))
    throw unreadable("names only one column", before);
  if (start - 1 > above && columns.some((c) => NUMBER.test(before.cells[c]))) rows.unshift(before);
  const drop = columnNamed(header, "drop");
  const polygons = new Map<string | undefined, [number, number][]>();
  for (const row of rows) {
    const { cells } = row;
    if (cells.slice((header ?? rows[0]).cells.length).some(Boolean)) {
      throw unreadable("has too many cells. Decimal commas need semicolons between cells", row);
    }
    const [x, y] = columns.map((column) => {
      const cell = cells[column] ?? "";
      const value = Number(cell.replace(",", "."));
      if (NUMBER.test(cell) && Number.isFinite(value)) return value;
      const found = cell ? `“${cell.slice(0, 40)}”` : "nothing";
      throw unreadable(`has ${found} where a number like -1250.5 belongs`, row);
    });
    const polygon = polygons.get(cells[drop]) ?? [];
    polygons.set(cells[drop], polygon);
    polygon.push([x, y]);
  }
  checkDecimalMarks(rows, columns, separator);
  return [...polygons.values()];
}

/** Reads a table of points, from a file's text or bytes, as a drop's `polygon`. */
export function readOutline(file: string | Uint8Array): [number, number][] {
  const [polygon, ...others] = readOutlines(file);
  if (others.length > 0) throw unreadable("holds several drops. Keep the rows of one");
  return polygon;
}
