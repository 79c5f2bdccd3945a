// The README and docs/ as one page, which needs no script and no other file.

import { posix } from "node:path";
import { escapeHtml, markdown } from "./markdown.mjs";
import * as markup from "./markup.mjs";

export const MANUAL = "stokes-lab-manual.html";

const STYLES = `
:root { color-scheme: light dark; font: 1rem/1.55 system-ui, sans-serif }
body { margin: 0 auto; max-width: 72rem; padding: 0 1rem 4rem; overflow-wrap: break-word }
nav { display: flex; flex-wrap: wrap; gap: .25rem 1rem; padding: 1rem 0 }
article { max-width: 52rem; margin-bottom: 4rem }
h1, h2, h3 { line-height: 1.25 }
code { font-size: .875em }
pre { padding: .75rem; border-radius: .5rem; background: #8882 }
pre, .wide, .formula { display: block; overflow-x: auto }
table { border-collapse: collapse; font-size: .9375em }
td, th { padding: .3em .6em; border-bottom: 1px solid #8886; text-align: left; vertical-align: top }
@media screen { main:has(:target) article:not(:target, :has(:target)), main:not(:has(:target)) article + article { display: none } }
@media screen and (min-width: 60rem) {
  body { display: grid; grid-template-columns: 14rem minmax(0, 1fr); gap: 2rem; align-items: start }
  nav { position: sticky; top: 0; flex-direction: column }
}
@media print { nav { display: none } article { break-before: page } }`;

/** @type {(file: string, anchor?: string) => string} */
const idOf = (file, anchor) =>
  posix.basename(file, ".md").toLowerCase() + (anchor ? `/${anchor}` : "");

/**
 * @param {Map<string, string>} pages Markdown by its path in the repository, the README first
 * @param {Map<string, string>} downloads the text of other files that they link to, likewise
 * @returns {{ html: string, dead: string[] }} with each link to a page or heading that is not there
 */
export function manualPage(pages, downloads) {
  const read = [...pages].map(([file, text]) => {
    const tree = markup.parseHtml(markdown.render(text.replace(/^\[?!\[.*$/gm, ""), {}));
    markup.tidy(tree);
    const all = markup.elements(tree);
    return { file, tree, all, anchors: markup.nameHeadings(all) };
  });
  /** @type {string[]} */
  const dead = [];
  for (const { file, all } of read) {
    for (const element of all) {
      const id = element.attrs.find(({ name }) => name === "id");
      if (id) id.value = idOf(file, id.value);
      const address = element.tagName === "a" && markup.attribute(element, "href");
      const place = address && markup.localPlace(address);
      if (!place) continue;
      const path = place.file ? posix.join(posix.dirname(file), place.file) : file;
      const [target, download] = [read.find((other) => other.file === path), downloads.get(path)];
      const isPage = /^(docs\/)?[^/]*\.md$/.test(path);
      if (isPage && !(target && (!place.anchor || target.anchors.has(place.anchor)))) {
        dead.push(`${file}: ${address}`);
      }
      if (target) markup.become(element, "a", { href: `#${idOf(path, place.anchor)}` });
      else if (download) {
        const href = `data:application/octet-stream;base64,${Buffer.from(download).toString("base64")}`;
        markup.become(element, "a", { href, download: posix.basename(path) });
      } else markup.become(element, "span", {});
    }
  }
  const links = read.map(({ file, all }) => {
    const title = markup.textOf(all.find(({ tagName }) => tagName === "h1") ?? all[0]);
    return `<a href="#${idOf(file)}">${escapeHtml(title)}</a>`;
  });
  const articles = read.map(
    ({ file, tree }) => `<article id="${idOf(file)}">${markup.serialize(tree)}</article>`,
  );
  const html = `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>Manual · stokes-lab</title><link rel="icon" href="data:,"><style>${STYLES}</style>
<nav aria-label="Manual">${links.join("")}</nav><main>${articles.join("\n")}</main></html>\n`;
  return { html, dead };
}
