// A lesson's HTML as a tree, whether Markdown made it or its author typed it: ids, equation numbers,
// links, and the files that it needs.

import { posix } from "node:path";
import { unescape as unescapeUrl } from "node:querystring";
import { html, parseFragment, serialize, defaultTreeAdapter as tree } from "parse5";

/**
 * @typedef {import("parse5").DefaultTreeAdapterMap["parentNode"]} Parent
 * @typedef {import("parse5").DefaultTreeAdapterMap["childNode"]} Child
 * @typedef {import("parse5").DefaultTreeAdapterMap["element"]} Element
 */

export { parseFragment as parseHtml, serialize };

/** @type {(node: Parent) => Element[]} every element below, in the order of the text */
export function elements(node) {
  const { childNodes } = "content" in node ? node.content : node;
  return childNodes.flatMap((child) => ("tagName" in child ? [child, ...elements(child)] : []));
}

/** @type {(node: Parent | Child) => string} */
export function textOf(node) {
  if ("value" in node) return node.value;
  const silent = !("childNodes" in node) || ("tagName" in node && hasClass(node, "footnote-ref"));
  return silent ? "" : node.childNodes.map(textOf).join("");
}

/** @type {(element: Element, name: string) => string | undefined} */
export const attribute = ({ attrs }, name) => attrs.find((found) => found.name === name)?.value;

/** @type {(element: Element, name: string, value: string) => void} */
function setAttribute(element, name, value) {
  element.attrs = [...element.attrs.filter((found) => found.name !== name), { name, value }];
}

/** @type {(element: Element, name: string) => boolean} */
const hasClass = (element, name) => (attribute(element, "class") ?? "").split(" ").includes(name);

/** @type {(element: Element, nodes: Child[]) => void} */
function replace(element, nodes) {
  const parent = /** @type {Parent} */ (element.parentNode);
  for (const node of nodes) tree.insertBefore(parent, node, element);
  tree.detachNode(element);
}

/** @type {(element: Element, tag: string, attributes: Record<string, string>) => void} */
export function become(element, tag, attributes) {
  element.tagName = tag;
  element.attrs = Object.entries(attributes).map(([name, value]) => ({ name, value }));
}

/**
 * @param {Parent} fragment
 * @returns {string} its HTML for the inside of a link, where no other link or control may be
 */
export function withoutLinks(fragment) {
  const copy = parseFragment(serialize(fragment));
  for (const element of elements(copy).reverse()) {
    element.attrs = element.attrs.filter(({ name }) => name !== "id");
    if (hasClass(element, "footnote-ref")) replace(element, []);
    else if (["a", "button"].includes(element.tagName)) replace(element, [...element.childNodes]);
  }
  return serialize(copy);
}

/** Keeps each percentage on one line, and lets a wide table scroll in its column. */
export function tidy(/** @type {Parent} */ fragment) {
  for (const node of [fragment, ...elements(fragment)]) {
    const tag = "tagName" in node ? node.tagName : "";
    if (["code", "pre", "script", "style", "textarea"].includes(tag)) continue;
    for (const child of node.childNodes) {
      if ("value" in child) child.value = child.value.replace(/(\d) %/g, "$1\u00a0%");
    }
    if (tag !== "table") continue;
    const table = /** @type {Element} */ (node);
    // The keyboard scrolls only what it can focus.
    const [box] = elements(parseFragment('<div class="wide" tabindex="0"></div>'));
    replace(table, [box]);
    tree.appendChild(box, table);
  }
}

/**
 * Gives each heading the id that GitHub would.
 * @param {Element[]} all
 * @returns {Set<string>} every place that a link can go to
 */
export function nameHeadings(all) {
  const ids = new Set(all.flatMap((at) => attribute(at, "id") ?? attribute(at, "name") ?? []));
  for (const heading of all.filter((at) => /^h[1-6]$/.test(at.tagName) && !attribute(at, "id"))) {
    const stem = slugOf(textOf(heading));
    let id = stem;
    for (let n = 1; !id || ids.has(id); n++) id = `${stem}-${n}`;
    ids.add(id);
    setAttribute(heading, "id", id);
  }
  return ids;
}

/** @type {(text: string) => string} */
export function slugOf(text) {
  return text
    .trim()
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N} _-]/gu, "")
    .replaceAll(" ", "-");
}

/**
 * Numbers the equations, and writes those numbers into the empty links that Temml makes of `\eqref`.
 * @param {Element[]} all
 * @param {(message: string) => void} warn
 */
export function numberEquations(all, warn) {
  for (const [i, place] of all.filter((at) => hasClass(at, "tml-eqn")).entries()) {
    setAttribute(place, "class", "tml-tag");
    tree.insertText(place, `(${i + 1})`);
  }
  for (const link of all.filter((at) => hasClass(at, "tml-ref"))) {
    const label = attribute(link, "href")?.slice(1);
    const row = all.find((at) => at.tagName === "mtr" && attribute(at, "id") === label);
    const tag = row && elements(row).findLast((at) => hasClass(at, "tml-tag"));
    if (!tag) warn(`no numbered equation has the label "${label}".`);
    const number = tag ? textOf(tag).replace(/^\((.*)\)$/, "$1") : "??";
    tree.insertText(link, hasClass(link, "tml-eqref") ? `(${number})` : number);
    if (!tag) link.attrs = [];
    if (link.namespaceURI !== html.NS.MATHML) continue;
    // Within a formula, only text may hold a link.
    const text = tree.createElement("mtext", html.NS.MATHML, []);
    replace(link, [text]);
    tree.appendChild(text, link);
  }
}

/** @type {(css: string) => string[]} */
function addressesInCss(css) {
  return [...css.matchAll(/url\(\s*(["']?)(.*?)\1\s*\)/g)].map(([, , address]) => address);
}

/** @type {(element: Element) => string[]} */
function addressesOf(element) {
  const inAttributes = element.attrs.flatMap(({ name, value }) => {
    if (name === "style") return addressesInCss(value);
    // An address, which may hold commas, and then perhaps its width or density.
    if (name.endsWith("srcset")) {
      return [...value.matchAll(/([^\s,]\S*?)(?:,+(?:\s|$)|\s[^,]*|$)/g)].map(([, first]) => first);
    }
    const isAddress = ["src", "href", "poster"].includes(name);
    return isAddress || (name === "data" && element.tagName === "object") ? [value] : [];
  });
  return [...inAttributes, ...(element.tagName === "style" ? addressesInCss(textOf(element)) : [])];
}

/**
 * @param {string} address
 * @returns {{ file: string, anchor: string } | undefined} of a relative address; `file` may be empty
 */
export function localPlace(address) {
  if (/^\s*([a-z][\w+.-]*:|\/)/i.test(address)) return undefined;
  const [, path = "", anchor = ""] = /^([^?#]*)[^#]*#?(.*)$/s.exec(address.trim()) ?? [];
  return { file: path && posix.normalize(unescapeUrl(path)), anchor: unescapeUrl(anchor) };
}

/** @type {(all: Element[]) => string[]} the files that they show or link to, from the lesson's folder */
export function filesOf(all) {
  return [...new Set(all.flatMap(addressesOf).flatMap((at) => localPlace(at)?.file || []))];
}

/**
 * @param {Element[]} all
 * @param {(address: string) => string} change
 */
export function redirectLinks(all, change) {
  for (const { tagName, attrs } of all) {
    const link = ["a", "area"].includes(tagName) && attrs.find(({ name }) => name === "href");
    if (link) link.value = change(link.value);
  }
}
