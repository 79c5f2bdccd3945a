// The lessons' Markdown: GitHub's, with formulas, footnotes, call-outs, and headings that make boxes.

import { footnote } from "@mdit/plugin-footnote";
import { tasklist } from "@mdit/plugin-tasklist";
import MarkdownIt from "markdown-it";
import frontMatter from "markdown-it-front-matter";
import { callouts } from "./callouts.mjs";
import { maths } from "./maths.mjs";

/** @typedef {import("markdown-it/lib/token.mjs").default} Token */

export const markdown = new MarkdownIt({ html: true, linkify: true })
  .use(frontMatter, () => {})
  .use(callouts)
  .use(maths)
  .use(footnote)
  .use(tasklist);
// A lesson may hold any HTML, so there is no address to guard against.
markdown.validateLink = () => true;
// A `set:` link's value may hold spaces, as in `gravity=[0, -1]`.
const { parseLinkDestination } = markdown.helpers;
markdown.helpers.parseLinkDestination = (text, pos, max) => {
  const found = parseLinkDestination(text, pos, max);
  const [whole] = /^set:[^()\n]*?(?=(?<![,:])\s+"[^"]*"\)|\))/.exec(text.slice(pos, max)) ?? [];
  return whole?.includes(" ") ? { ok: true, pos: pos + whole.length, str: whole.trim() } : found;
};
// As on GitHub: "notes.md" is no address in Moldova.
markdown.linkify.set({ fuzzyLink: false }).add("www.", {
  validate: /^[^\s<]*[^\s<?!.,:;*_~)]/,
  normalize: (match) => {
    match.url = `http://${match.url}`;
  },
});

/**
 * @param {string} text
 * @returns {string} safe between tags and in a double-quoted attribute
 */
export function escapeHtml(text) {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** @type {(tokens: Token[]) => string} */
export const render = (tokens) => markdown.renderer.render(tokens, markdown.options, {});

/** English headings need no mark. */
const ROLES = new Map([
  ["try this", "try"],
  ["question", "question"],
  ["answer", "answer"],
]);

/** @type {(token: Token, tag: string) => boolean} */
const opens = (token, tag) => token?.nesting === 1 && token.level === 0 && token.tag === tag;

/**
 * Reads a heading such as `## Frage {.question}`, and takes the mark off.
 * @param {Token} heading its inline token
 * @returns {string | undefined}
 */
function takeRole(heading) {
  const last = heading.children?.at(-1);
  const mark = last?.type === "text" && /\s*\{\.(try|question|answer)\}$/.exec(last.content);
  if (!mark) return ROLES.get(heading.content.toLowerCase());
  last.content = last.content.slice(0, mark.index);
  return mark[1];
}

/**
 * @param {Token[]} tokens from one `##` heading to the next
 * @returns {string}
 */
function section(tokens) {
  const role = opens(tokens[0], "h2") ? takeRole(tokens[1]) : undefined;
  const split = tokens.findIndex(
    (token, i) => opens(token, "h3") && takeRole(tokens[i + 1]) === "answer",
  );
  let html = render(split < 0 ? tokens : tokens.slice(0, split));
  if (split >= 0) {
    const [title, answer] = [render([tokens[split + 1]]), render(tokens.slice(split + 3))];
    html += `<details><summary>${title}</summary>${answer}</details>`;
  }
  return role === "try" || role === "question" ? `<div class="box ${role}">${html}</div>` : html;
}

/**
 * @param {Token[]} tokens
 * @param {(token: Token) => boolean} starts
 * @returns {Token[][]} cut before each token that starts a piece; the first piece may be empty
 */
export function cutBefore(tokens, starts) {
  /** @type {Token[][]} */
  const pieces = [[]];
  for (const token of tokens) {
    if (starts(token)) pieces.push([]);
    pieces[pieces.length - 1].push(token);
  }
  return pieces;
}

/**
 * @param {Token[]} tokens
 * @returns {string}
 */
export function renderText(tokens) {
  return cutBefore(tokens, (token) => opens(token, "h2") || token.type === "footnote_block_open")
    .map(section)
    .join("");
}
