// A markdown-it plug-in that finds TeX, which Temml turns into MathML. The published plug-ins end a
// formula at the `$` inside `\text{…}` and a table's cell at a bar in one, and know no display in mid-line.

import temml from "temml";

/** @typedef {{ tex: string, display: boolean, end: number }} Formula */

/** What MathJax takes for a formula even without dollars. */
const ENVIRONMENT = /\\begin\{((?:equation|align|alignat|gather|multline)\*?)\}.*?\\end\{\1\}/sy;
const DEFINITION = /\\(?:(?:re)?newcommand|providecommand|DeclareMathOperator)\*?\s*\{?\\[a-z]+/iy;
const BRACKETS = /\\\(((?:\\.|[^\\])*?)\\\)|\\\[((?:\\.|[^\\])*?)\\\]/sy;
/** Stands for a formula's `|` while a table is cut into cells. */
const BAR = "\uFDD0";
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
    else if (depth <= 0 && source.startsWith(mark, i)) return i;
    else if (source[i] === "{") depth++;
    else if (source[i] === "}") depth--;
    else if (first < 0 && source.startsWith(mark, i)) first = i;
  }
  return first;
}

/** @type {(source: string, at: number) => Formula | undefined} */
function afterBackslash(source, at) {
  const environment = matchAt(ENVIRONMENT, source, at);
  const bare = environment ?? matchAt(REFERENCE, source, at);
  if (bare) return { tex: bare, display: Boolean(environment), end: at + bare.length };
  const head = matchAt(DEFINITION, source, at);
  if (head) {
    const end = closing(source, source.indexOf("{", at + head.length) + 1, "}") + 1;
    return end > at ? { tex: source.slice(at, end), display: false, end } : undefined;
  }
  const whole = matchAt(BRACKETS, source, at);
  if (!whole) return undefined;
  const [tex, display] = [whole.slice(2, -2), whole[1] === "["];
  // Markdown escapes a bracket in the same way, as in "\[1\]" or "\(see above\)".
  const prose = display ? /^\d|\p{L}{3}/u : /\p{L}{4}/u;
  if (/^[\p{L}\d][\p{L}\d ,.;–-]*$/u.test(tex) && prose.test(tex)) return undefined;
  return { tex, display, end: at + whole.length };
}

/**
 * Tells `$a$` and `$ a $` from prices, as in "$5 or $6", "$5-$10" and "5 $ or 6 $".
 * @type {(before: string, tex: string, after: string) => boolean}
 */
function isFormula(before, tex, after) {
  if (tex.includes("`")) return false;
  if (/[\\^=]/.test(tex) && !/^\d.*\s$/s.test(tex)) return true;
  const [opensWide, closesWide] = [/^\s/.test(tex), /\s$/.test(tex)];
  if (opensWide !== closesWide || (/\d\s?$/.test(before) && /^[,;.] /.test(tex))) return false;
  if (opensWide)
    return !/(\d\s|\w)$/.test(before) && !/^\s*\||\|\s*$|^ \d.* (and|or|to) $/.test(tex);
  return !(/^\d/.test(tex) && /^\d/.test(after)) && !(/\d$/.test(before) && /^\W\d+$/.test(tex));
}

/** @type {(source: string, at: number) => Formula | undefined} */
function formulaAt(source, at) {
  if (source[at] === "\\") return afterBackslash(source, at);
  if (source[at] !== "$") return undefined;
  const mark = source[at + 1] === "$" ? "$$" : "$";
  const close = closing(source, at + mark.length, mark);
  // GitHub lets backticks shield a formula.
  const tex = source.slice(at + mark.length, Math.max(close, 0)).replace(/^`(.*)`$/s, "$1");
  const [display, end] = [mark === "$$", close + mark.length];
  const around = /** @type {const} */ ([
    source.slice(Math.max(0, at - 2), at),
    tex,
    source[end] ?? "",
  ]);
  return tex.trim() && (display || isFormula(...around)) ? { tex, display, end } : undefined;
}

/**
 * Temml keeps a macro for later formulas only if `\gdef` defines it.
 * @type {(tex: string) => string}
 */
function withLastingMacros(tex) {
  return tex
    .replace(
      /\\DeclareMathOperator(\*?)\s*\{?(\\[a-z]+)\}?\s*(\{(?:[^{}]|\{[^{}]*\})*\})/gi,
      "\\gdef$2{\\operatorname$1$3}",
    )
    .replace(
      /\\(?:(?:re)?new|provide)command\*?\s*\{?(\\[a-z]+)\}?\s*(?:\[(\d)\])?\s*(?=\{)/gi,
      (_, name, count = 0) => `\\gdef${name}${"#1#2#3#4#5#6#7#8#9".slice(0, 2 * count)}`,
    )
    .replace(/(?<!\\global)\\def\b/g, "\\gdef");
}

/**
 * @param {Pick<Formula, "tex" | "display">} formula
 * @param {{ macros?: Record<string, string> }} env of the whole document
 * @param {string} [punctuation] that follows it
 * @returns {string} HTML, which is empty for mere definitions
 */
function typeset({ tex, display }, env, punctuation = "") {
  // A label is there to be referred to, so it needs a number.
  const unnumbered = display && /\\label\b/.test(tex) && !/\\tag\b/.test(tex);
  const bare = !matchAt(ENVIRONMENT, tex.trim(), 0);
  const whole = unnumbered && bare ? `\\begin{equation}${tex}\\end{equation}` : tex;
  env.macros ??= {};
  const options = { displayMode: display, throwOnError: true, macros: env.macros };
  const mathml = temml.renderToString(withLastingMacros(whole), options);
  if (/^<math[^>]*>(<mrow><\/mrow>)?<\/math>$/.test(mathml)) return punctuation;
  // A line would otherwise break between a formula and its full stop.
  const kind = display ? "formula" : punctuation && "unbroken";
  return kind ? `<span class="${kind}">${mathml}${punctuation}</span>` : mathml;
}

/** @type {import("markdown-it/lib/parser_inline.mjs").RuleInline} */
function inline(state, silent) {
  const formula = formulaAt(state.src, state.pos);
  if (!formula || formula.end > state.posMax) return false;
  const after = formula.display ? "" : state.src.slice(formula.end, state.posMax);
  const [punctuation] = /** @type {string[]} */ (/^[.,;:?)]*/.exec(after));
  state.pos = formula.end + punctuation.length;
  if (silent) return true;
  const token = state.push("formula", "", 0);
  token.content = formula.tex;
  token.meta = { ...formula, punctuation };
  return true;
}

/** @type {(text: string) => [start: number, end: number][]} where its formulas stand, outside code */
function formulasIn(text) {
  /** @type {[number, number][]} */
  const found = [];
  for (let at = 0; at < text.length; ) {
    const formula = formulaAt(text, at);
    if (formula) found.push([at, formula.end]);
    at = formula?.end ?? at + (matchAt(/\\.|(`+).*?\1|./sy, text, at)?.length ?? 1);
  }
  return found;
}

/**
 * @param {string} text
 * @returns {Set<number>} the lines, from 0, that start inside a formula
 */
function linesInFormulas(text) {
  const lines = new Set();
  /** @type {(at: number) => number} */
  const lineAt = (at) => text.slice(0, at).split("\n").length - 1;
  for (const [start, end] of formulasIn(text)) {
    for (let k = lineAt(start); k < lineAt(end); k++) lines.add(k + 1);
  }
  return lines;
}

/**
 * Hides the bars in a table's formulas from the rule that cuts it into cells. It takes no line itself.
 * @type {import("markdown-it/lib/parser_block.mjs").RuleBlock}
 */
function hideBars(state, start, limit) {
  /** @type {(line: number) => string} */
  const textOf = (line) => state.src.slice(state.bMarks[line], state.eMarks[line]);
  if (start + 1 >= limit || !/^(?=.*\|)(?=.*-)[\s|:-]+$/.test(textOf(start + 1))) return false;
  for (let line = start; line < limit && !state.isEmpty(line); line++) {
    for (const places of formulasIn(textOf(line))) {
      const [from, to] = places.map((at) => at + state.bMarks[line]);
      const hidden = state.src.slice(from, to).replace(/(?<!\\)\|/g, BAR);
      state.src = state.src.slice(0, from) + hidden + state.src.slice(to);
    }
  }
  return false;
}

/** @type {import("markdown-it/lib/parser_core.mjs").RuleCore} */
function showBars({ tokens }) {
  for (const token of tokens) token.content = token.content.replaceAll(BAR, "|");
}

/**
 * In the order of the text, since a formula may use the macros of those before it.
 * @type {import("markdown-it/lib/parser_core.mjs").RuleCore}
 */
function typesetAll({ tokens, env }) {
  for (const token of tokens.flatMap((block) => block.children ?? block)) {
    if (token.type === "formula") token.meta = typeset(token.meta, env, token.meta.punctuation);
    if (token.type !== "fence" || !/^\{?math\}?$/.test(token.info.trim())) continue;
    // MyST gives the label as an option.
    const tex = token.content.replace(/^:label: *(\S+)\n(.*)/s, "$2\\label{$1}");
    token.type = "html_block";
    token.content = `<p>${typeset({ tex, display: true }, env)}</p>`;
  }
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
  const whole = /^(\$\$|\\\[)/.test(textUpTo(start + 1)) && formulaAt(textUpTo(limit), 0);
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
  md.block.ruler.before("table", "hide-bars", hideBars, { alt: ["paragraph"] });
  md.core.ruler.after("block", "show-bars", showBars);
  md.core.ruler.push("typeset", typesetAll);
  md.renderer.rules.formula = (tokens, index) => tokens[index].meta;
}
