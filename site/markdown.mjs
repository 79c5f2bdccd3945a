// The lessons' Markdown: TeX becomes MathML, and some headings make boxes.

import { Marked } from "marked";
import temml from "temml";

/** @typedef {import("marked").Token} Token */

/**
 * @param {string} text
 * @returns {string} safe between tags and in a double-quoted attribute
 */
export function escapeHtml(text) {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/**
 * Typesets while reading, so that a mistake is reported with its lesson's name.
 * @param {"block" | "inline"} level
 * @param {RegExp} pattern its first group is the TeX
 * @param {(mathml: string, punctuation: string) => string} wrap
 * @returns {import("marked").TokenizerAndRendererExtension}
 */
function math(level, pattern, wrap) {
  const name = `${level}-math`;
  return {
    name,
    level,
    start: (source) => source.match(level === "block" ? /^\$\$/m : /\$/)?.index,
    tokenizer(source) {
      const [raw, tex, punctuation = ""] = pattern.exec(source) ?? [];
      if (!raw) return undefined;
      const options = { displayMode: level === "block", throwOnError: true };
      return { type: name, raw, html: wrap(temml.renderToString(tex, options), punctuation) };
    },
    renderer: ({ html }) => html,
  };
}

export const markdown = new Marked({
  extensions: [
    math("block", /^\$\$([^$]+)\$\$/, (mathml) => `<div class="formula">${mathml}</div>`),
    // A line would otherwise break between a formula and its full stop.
    math("inline", /^\$([^\s$](?:[^$]*[^\s$])?)\$([.,;:?)]*)/, (mathml, punctuation) =>
      punctuation ? `<span class="unbroken">${mathml}${punctuation}</span>` : mathml,
    ),
    {
      name: "trial",
      renderer({ scenario, tokens = [] }) {
        const data = escapeHtml(JSON.stringify(scenario));
        const label = this.parser.parseInline(tokens);
        return `<button type="button" class="trial" data-scenario="${data}">${label}</button>`;
      },
    },
  ],
  hooks: { postprocess: keepUnits },
});

/**
 * @param {string} html
 * @returns {string} with each percentage kept on one line
 */
function keepUnits(html) {
  return html.replace(/(\d) %/g, "$1\u00a0%");
}

/** @type {(token: Token | undefined, depth: number) => string | undefined} */
const headingText = (token, depth) =>
  token?.type === "heading" && token.depth === depth ? token.text.toLowerCase() : undefined;

/**
 * @param {Token[]} tokens from one `##` heading to the next
 * @returns {string}
 */
function section(tokens) {
  const split = tokens.findIndex((token) => headingText(token, 3) === "answer");
  let html = markdown.parser(split < 0 ? tokens : tokens.slice(0, split));
  if (split >= 0) {
    const answer = markdown.parser(tokens.slice(split + 1));
    html += `<details><summary>Answer</summary>${answer}</details>`;
  }
  const heading = headingText(tokens[0], 2);
  if (heading === "try this") return `<div class="box try">${html}</div>`;
  return heading === "question" ? `<div class="box question">${html}</div>` : html;
}

/**
 * @param {Token[]} tokens
 * @returns {string}
 */
export function renderText(tokens) {
  /** @type {Token[][]} */
  const sections = [[]];
  for (const token of tokens) {
    if (headingText(token, 2) !== undefined) sections.push([]);
    sections[sections.length - 1].push(token);
  }
  return keepUnits(sections.map(section).join(""));
}
