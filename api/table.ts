// A text file as rows of cells, in whichever dialect it was saved. outline.ts says what they mean.

import { StokesError } from "./errors.ts";

/** @internal */
export interface Row {
  line: number;
  /** How many brackets have closed before it. */
  brackets: number;
  text: string;
  cells: string[];
}

/** @internal */
export const NUMBER = /^[+-]?(\d+\.?|\d*[.,]\d+)(e[+-]?\d+)?$/i;
/** Where two split a table equally well the earlier is meant: a comma may be a decimal one. */
const SEPARATORS = ["\t", ";", "|", " ", ","];

/** @internal */
export function unreadable(problem: string, row?: Row): StokesError {
  const subject = row ? `Line ${row.line} of the outline` : "The outline";
  return new StokesError("invalid-argument", `${subject} ${problem}.`);
}

/** @internal */
export function notANumber(cell: string, row: Row): StokesError {
  if (/^\.\.\.,?$/.test(row.text.trim())) {
    return unreadable("has “...”, where NumPy left points out. Save them with numpy.savetxt", row);
  }
  const found = cell ? `“${cell.slice(0, 40)}”` : "nothing";
  return unreadable(`has ${found} where a number like -1250.5 belongs`, row);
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

/** @internal */
export function isData({ cells }: Row, number = NUMBER): boolean {
  return cells.filter((cell) => number.test(cell)).length > 1;
}

/**
 * Whether one line has numbers enough for three points, if only with a slip.
 * @internal
 */
export function isFlat({ text }: Row): boolean {
  return text.split(/[\s;|,()"]+/).filter((cell) => NUMBER.test(cell)).length > 4;
}

/** What stands between, before and after the points that NumPy, OpenCV and JSON put in brackets. */
const BETWEEN = /(?<=\])(?:, ?(?:dtype=\w+\), array\()?|(?<=[\d.] *\]+) +)(?=\[)/;
const AROUND = /^[\s([]*(array\()?\[+|\]+(, dtype=\w+)?[\s,)\]]*$|^\s*dtype=\w+[,)]+$/g;

/**
 * The rows that are not blank, and apart from them the comments, where NumPy puts its header.
 * @internal
 */
export function tabulate(text: string): { rows: Row[]; comments: Row[]; separator: string } {
  let closed = 0;
  const lines = text
    .normalize("NFKC")
    .replace(/[\u2212\u2013]/g, "-")
    .replace(/[\u200b\ufeff]|\cZ/g, "")
    .replace(/, shape=\([\d, ]*\)/g, "")
    .split(/\r\n?|\n/)
    .flatMap((whole, i) => whole.split(BETWEEN).map((part) => ({ line: i + 1, part })))
    .map(({ line, part }) => {
      const brackets = closed;
      closed += part.split("]").length - 1;
      return { line, brackets, part: part.replace(AROUND, "") };
    });
  // A spreadsheet's error, such as #N/A, is a missing number and no comment.
  const comment = /^\s*(#(?!N\/A|[A-Z/0]+[!?])|%|\/\/|```)/;
  const tables = SEPARATORS.map((separator) => {
    const [rows, comments]: Row[][] = [[], []];
    for (const { line, brackets, part } of lines) {
      const remark = comment.test(part);
      const text = part.replace(remark ? comment : /\s#\s.*/, "");
      const cells = cellsOf(text, separator);
      if (cells.some(Boolean)) (remark ? comments : rows).push({ line, brackets, text, cells });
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
