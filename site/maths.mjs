// A markdown-it plug-in for TeX, which Temml turns into MathML. The published ones end a formula at the
// `$` inside `\text{…}`, and let a line with only `=` make a heading of a formula that began in mid-line.

import temml from "temml";

/** @typedef {{ tex: string, display: boolean, end: number }} Formula */

/** What MathJax takes for a formula even without dollars. */
const ENVIRONMENT = /\\begin\{((?:equation|align|alignat|gather|multline)\*?)\}.*?\\end\{\1\}/sy;
const REFERENCE = /\\(?:eq)?ref\{[^{}]+\}/y;

/** @type {(pattern: RegExp, source: string, at: number) => string | undefined} */
function matchAt(pattern, source, at) {
  pattern.lastIndex = at;
  return pattern.exec(source)?.[0];
}

/**
 * @param {string} source
 * @param {number} from
 * @param {string} mark
 * @returns {number} where `mark` next stands outside braces; if they never close, where it next stands
 */
function closing(source, from, mark) {
  let [depth, first] = [0, -1];
  for (let i = from; i < source.length; i++) {
    if (source[i] === "\\") i++;
    else if (source[i] === "{") depth++;
    else if (source[i] === "}") depth--;
    else if (source.startsWith(mark, i)) {
      if (depth <= 0) return i;
      if (first < 0) first = i;
    }
  }
  return first;
}

/** @type {(source: string, at: number) => Formula | undefined} */
function formulaAt(source, at) {
  if (source[at] === "\\") {
    const environment = matchAt(ENVIRONMENT, source, at);
    const tex = environment ?? matchAt(REFERENCE, source, at);
    return tex ? { tex, display: Boolean(environment), end: at + tex.length } : undefined;
  }
  if (source[at] !== "$") return undefined;
  const mark = source[at + 1] === "$" ? "$$" : "$";
  const close = closing(source, at + mark.length, mark);
  const tex = source.slice(at + mark.length, Math.max(close, 0));
  // Prices, as in "$5 or $6", are no formula.
  if (!tex.trim() || (mark === "$" && /^\s|\s$|`/.test(tex))) return undefined;
  return { tex, display: mark === "$$", end: close + mark.length };
}

/** @type {(formula: Formula) => string} */
function typeset({ tex, display }) {
  // A label is there to be referred to, so it needs a number.
  const unnumbered = display && /\\label\b/.test(tex) && !/\\tag\b/.test(tex);
  const bare = !matchAt(ENVIRONMENT, tex.trim(), 0);
  const whole = unnumbered && bare ? `\\begin{equation}${tex}\\end{equation}` : tex;
  return temml.renderToString(whole, { displayMode: display, throwOnError: true });
}

/** @type {import("markdown-it/lib/parser_inline.mjs").RuleInline} */
function inline(state, silent) {
  const formula = formulaAt(state.src, state.pos);
  if (!formula || formula.end > state.posMax) return false;
  const after = formula.display ? "" : state.src.slice(formula.end, state.posMax);
  const [punctuation] = /** @type {string[]} */ (/^[.,;:?)]*/.exec(after));
  state.pos = formula.end + punctuation.length;
  if (silent) return true;
  const mathml = typeset(formula);
  // A line would otherwise break between a formula and its full stop.
  const kind = formula.display ? "formula" : punctuation && "unbroken";
  const token = state.push("formula", "", 0);
  token.content = formula.tex;
  token.meta = kind ? `<span class="${kind}">${mathml}${punctuation}</span>` : mathml;
  return true;
}

/**
 * @param {string} text
 * @returns {Set<number>} the lines, from 0, that start inside a formula
 */
function linesInFormulas(text) {
  const lines = new Set();
  /** @type {(at: number) => number} */
  const lineAt = (at) => text.slice(0, at).split("\n").length - 1;
  for (let at = 0; at < text.length; ) {
    const formula = formulaAt(text, at);
    if (formula) for (let k = lineAt(at); k < lineAt(formula.end); k++) lines.add(k + 1);
    at = formula?.end ?? at + (matchAt(/\\.|(`+).*?\1|./sy, text, at)?.length ?? 1);
  }
  return lines;
}

/**
 * A paragraph in which a formula runs over several lines, none of which is then a heading's
 * underline or a list's item.
 * @type {import("markdown-it/lib/parser_block.mjs").RuleBlock}
 */
function paragraph(state, start, limit) {
  /** @type {(end: number) => string} */
  const textUpTo = (end) => state.getLines(start, end, state.blkIndent, false).trim();
  // Only a formula that starts its line may hold blank ones.
  const whole = textUpTo(start + 1).startsWith("$$") && formulaAt(textUpTo(limit), 0);
  let last = start + (whole ? whole.tex.split("\n").length : 1);
  while (last < limit && !state.isEmpty(last) && state.sCount[last] >= state.blkIndent) last++;
  const inside = linesInFormulas(textUpTo(last));
  const enders = state.md.block.ruler.getRules("paragraph");
  /** @type {(line: number) => boolean} */
  const ends = (line) => enders.some((rule) => rule(state, line, limit, true));
  const { parentType } = state;
  state.parentType = "paragraph";
  let [end, needed] = [start + 1, false];
  for (; end < last && (inside.has(end - start) || !ends(end)); end++) {
    needed ||= inside.has(end - start);
  }
  state.parentType = parentType;
  if (!needed) return false;
  state.push("paragraph_open", "p", 1);
  Object.assign(state.push("inline", "", 0), { content: textUpTo(end), children: [] });
  state.push("paragraph_close", "p", -1);
  state.line = end;
  return true;
}

/** @type {import("markdown-it").PluginSimple} */
export function maths(md) {
  md.inline.ruler.before("escape", "formula", inline);
  md.block.ruler.before("lheading", "formula", paragraph);
  md.renderer.rules.formula = (tokens, index) => tokens[index].meta;
}
