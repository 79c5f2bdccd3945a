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

/** English headings need no mark. */
const ROLES = new Map([
  ["try this", "try"],
  ["question", "question"],
  ["answer", "answer"],
]);

/**
 * Reads a heading such as `## Frage {.question}`.
 * @param {Token | undefined} token
 * @param {number} depth
 * @returns {{ role: string | undefined, html: string } | undefined}
 */
function heading(token, depth) {
  if (token?.type !== "heading" || token.depth !== depth) return undefined;
  const [, text = token.text, mark] =
    /^(.*?)\s*\{\.(try|question|answer)\}$/.exec(token.text) ?? [];
  const html = markdown.parseInline(text, { async: false });
  return { role: mark ?? ROLES.get(text.toLowerCase()), html };
}

/**
 * @param {Token[]} tokens from one `##` heading to the next
 * @returns {string}
 */
function section(tokens) {
  const { role, html: title } = heading(tokens[0], 2) ?? {};
  const boxed = role === "try" || role === "question";
  const body = boxed ? tokens.slice(1) : tokens;
  const split = body.findIndex((token) => heading(token, 3)?.role === "answer");
  let html = markdown.parser(split < 0 ? body : body.slice(0, split));
  if (split >= 0) {
    const answer = markdown.parser(body.slice(split + 1));
    html += `<details><summary>${heading(body[split], 3)?.html}</summary>${answer}</details>`;
  }
  return boxed ? `<div class="box ${role}"><h2>${title}</h2>\n${html}</div>` : html;
}

/**
 * @param {Token[]} tokens
 * @returns {string}
 */
export function renderText(tokens) {
  /** @type {Token[][]} */
  const sections = [[]];
  for (const token of tokens) {
    if (heading(token, 2)) sections.push([]);
    sections[sections.length - 1].push(token);
  }
  return keepUnits(sections.map(section).join(""));
}
