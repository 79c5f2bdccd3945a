// Reads a folder of Markdown lessons. docs/lessons.md describes the format.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { unescape as unescapeUrl } from "node:querystring";
import { legacyHookDecode } from "@exodus/bytes/encoding-browser.js";
import { parse } from "yaml";
import { BLOCKS } from "./blocks.mjs";
import { cutBefore, markdown, render, renderText } from "./markdown.mjs";
import * as markup from "./markup.mjs";
import { applyTrial } from "./trials.mjs";

/**
 * @typedef {import("./markdown.mjs").Token} Token
 * @typedef {import("./markup.mjs").Parent} Fragment
 */

/**
 * Text, and the figure that stays beside it.
 * @typedef {object} Part
 * @property {Fragment} before the text above the figure, on a narrow screen
 * @property {Fragment} after
 * @property {import("./blocks.mjs").Figure} [figure]
 * @property {Record<string, import("./blocks.mjs").Setup>} trials what each `set:` link runs, by its address
 */

/**
 * @typedef {object} Lesson
 * @property {string} file
 * @property {string} slug its route, which reordering the files does not change
 * @property {string} [label] in place of its number, for a page that is no lesson
 * @property {Fragment} title
 * @property {Fragment} summary
 * @property {string} source
 * @property {Part[]} parts
 * @property {Set<string>} anchors
 * @property {string[]} files what it shows or links to, besides other lessons
 * @property {string[]} warnings
 */

const MARKDOWN = /^[^.].*\.(md|markdown)$/i;

/**
 * In lower case throughout, as the page's router compares it.
 * @type {(lesson: { slug: string }) => string}
 */
export const route = ({ slug }) => `#/lessons/${encodeURIComponent(slug).toLowerCase()}`;

/**
 * @param {string} folder
 * @returns {{ lessons: string[], others: string[] }} its Markdown files: those with a number, in order
 */
export function markdownFiles(folder) {
  const files = readdirSync(folder).filter((file) => MARKDOWN.test(file));
  files.sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  const lessons = files.filter((file) => /^\d/.test(file));
  return { lessons, others: files.filter((file) => !lessons.includes(file)) };
}

/** @type {(file: string) => string} */
function slugOfFile(file) {
  const stem = file.normalize().replace(/\.\w+$/, "");
  return markup.slugOf(stem.replace(/^\d+(-|[ ._-]+)(?=.)/, ""));
}

/** @type {(lesson: Pick<Lesson, "title" | "summary" | "parts">) => import("./markup.mjs").Element[]} */
function elementsOf({ title, summary, parts }) {
  const texts = parts.flatMap(({ before, after }) => [before, after]);
  return [title, summary, ...texts].flatMap(markup.elements);
}

/** @type {(html: string) => Fragment} */
function prose(html) {
  const fragment = markup.parseHtml(html);
  markup.tidy(fragment);
  return fragment;
}

/**
 * Makes a button of each `set:` link.
 * @param {Part} part
 * @param {Fragment[]} texts
 */
function readTrials({ figure, trials }, texts) {
  for (const link of texts.flatMap(markup.elements)) {
    const address = markup.attribute(link, "href");
    if (link.tagName !== "a" || !address?.startsWith("set:")) continue;
    const name = unescapeUrl(address);
    if (figure?.kind !== "figure") throw new Error(`${name} has no figure to drive.`);
    trials[name] = applyTrial(figure, address);
    const setup = JSON.stringify(trials[name]);
    markup.become(link, "button", { type: "button", class: "trial", "data-setup": setup });
  }
}

/** @type {(token: Token) => string} */
const language = ({ type, info }) => (type === "fence" ? info.trim().toLowerCase() : "");

/** @type {(tokens: Token[]) => Part} */
function readPart(tokens) {
  const [block, extra] = tokens.filter((token) => Object.hasOwn(BLOCKS, language(token)));
  if (extra) throw new Error("Put a line of --- between two figures.");
  // A figure within a list or a call-out follows the whole of it.
  const at = tokens.indexOf(block);
  const end = block ? tokens.findIndex(({ level }, i) => i >= at && level === 0) + 1 : undefined;
  return {
    before: prose(renderText(tokens.slice(0, end).filter((token) => token !== block))),
    figure: block && BLOCKS[language(block)](block.content),
    after: prose(renderText(block ? tokens.slice(end) : [])),
    trials: {},
  };
}

/**
 * The title and the summary come from the first heading and paragraph, or from the front matter.
 * @param {string} source
 * @returns {{ title: Fragment, summary: Fragment, label?: string, body: Token[] }}
 */
function readHead(source) {
  const env = {};
  // A Mac types a no-break space after "#" if Option is still down.
  const body = markdown.parse(source.replace(/(?<=^(#+|[-*>]|\d+\.))\u00a0/gm, " "), env);
  const matter = body[0]?.type === "front_matter" ? parse(body.splice(0, 1)[0].meta) : {};
  /** @type {(tag: string, given: unknown) => string} */
  const take = (tag, given) => {
    // Comments and the definitions of macros show nothing.
    const silent = /^(\s|<!--.*?-->|<p>\s*<\/p>)*$/s;
    while (body.length > 0) {
      const piece = body.slice(0, body[0].tag === "p" ? 3 : 1);
      if (!silent.test(render(piece))) break;
      body.splice(0, piece.length);
    }
    const stated = given ? markdown.renderInline(String(given), env) : "";
    if (body[0]?.tag !== tag || (stated && tag === "p")) return stated;
    return render([body.splice(0, 3)[1]]);
  };
  const title = take("h1", matter?.title);
  if (!title) throw new Error("Start with a # title, or give a `title` in the front matter.");
  const summary = take("p", matter?.description ?? matter?.summary ?? matter?.subtitle);
  return { title: prose(title), summary: prose(summary), label: matter?.label?.toString(), body };
}

/**
 * @param {string} file
 * @param {string} source
 * @returns {Lesson} whose links are still as they were written
 */
function readLesson(file, source) {
  const slug = slugOfFile(file);
  if (!slug) throw new Error("Name it like 8-my-lesson.md: a number, then words.");
  const { title, summary, label, body } = readHead(source);
  const parts = cutBefore(body, ({ type, level }) => type === "hr" && level === 0).map(
    (tokens, i) => readPart(tokens.slice(i > 0 ? 1 : 0)),
  );
  for (const [i, part] of parts.entries()) {
    readTrials(part, [...(i === 0 ? [summary] : []), part.before, part.after]);
  }
  const all = elementsOf({ title, summary, parts });
  /** @type {string[]} */
  const warnings = [];
  markup.numberEquations(all, (message) => warnings.push(message));
  const anchors = markup.nameHeadings(all);
  return { file, slug, label, title, summary, source, parts, anchors, files: [], warnings };
}

/**
 * The site's pages are fragments of one address, so a link to a heading or to another lesson's file
 * becomes a route.
 * @param {Lesson} lesson
 * @param {Lesson[]} lessons
 */
function resolveLinks(lesson, lessons) {
  const all = elementsOf(lesson);
  markup.redirectLinks(all, (address) => {
    const { file, anchor = "" } = markup.localPlace(address) ?? {};
    if (file === "" && /^(\/|v\d+\.)/.test(anchor)) {
      const [, slug] = /^\/lessons\/([^/]+)/.exec(anchor.toLowerCase()) ?? [];
      const known = !slug || lessons.some((other) => other.slug === slug.normalize());
      if (!known) lesson.warnings.push(`no lesson has the address ${address}.`);
      return address;
    }
    const target =
      file === "" ? lesson : lessons.find((other) => other.file.normalize() === file?.normalize());
    if (!target) return address;
    if (target.anchors.has(anchor)) return `${route(target)}/${encodeURIComponent(anchor)}`;
    const top = ["", "top", markup.slugOf(markup.textOf(target.title))].includes(anchor);
    if (!top) lesson.warnings.push(`${target.file} has no heading or id "${anchor}" to link to.`);
    return route(target);
  });
  lesson.files = markup.filesOf(all);
}

/** @type {(bytes: Uint8Array) => string} */
function textOf(bytes) {
  const text = legacyHookDecode(bytes);
  const line = text.split("\n").findIndex((words) => /[\uFFFD\0]/.test(words)) + 1;
  if (line > 0) throw new Error(`Line ${line} is in another encoding. Save the file as UTF-8.`);
  return text;
}

/**
 * @param {string} folder
 * @returns {Lesson[]} in the order of their files' numbers
 */
export function readLessons(folder) {
  const slugs = new Set();
  const lessons = markdownFiles(folder).lessons.map((file) => {
    try {
      const lesson = readLesson(file, textOf(readFileSync(join(folder, file))));
      if (slugs.has(lesson.slug)) throw new Error(`Another lesson is called ${lesson.slug}.`);
      slugs.add(lesson.slug);
      return lesson;
    } catch (error) {
      throw new Error(`Lesson ${file}: ${/** @type {Error} */ (error).message}`);
    }
  });
  for (const lesson of lessons) resolveLinks(lesson, lessons);
  return lessons;
}
