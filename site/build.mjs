// The second half of the site's build, which `stokes-lab site` repeats with a lecturer's lessons.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readLessons } from "./lessons.mjs";
import { lessonCard, lessonPage, speak, translatePage } from "./pages.mjs";

const ELEMENT = '<script src="stokes-lab.js"></script>';

/**
 * @param {string} html
 * @param {Record<string, string>} slots what replaces each `<!-- {name} -->`
 * @returns {string}
 */
function fill(html, slots) {
  return html.replace(/<!-- \{(\w+)\} -->/g, (slot, name) => slots[name] ?? slot);
}

/**
 * @param {object} options
 * @param {string | import("./lessons.mjs").Lesson[]} options.lessons or their folder
 * @param {string} options.dist the folder with the template and the label tables
 * @param {string} [options.lang] a language of those tables, or English
 * @param {(done: number, total: number) => void} [options.onProgress] each card's picture is a run
 * @returns {string} index.html
 */
export function buildSite({ lessons: given, dist, lang = "en", onProgress }) {
  const lessons = typeof given === "string" ? readLessons(given) : given;
  speak(lang === "en" ? {} : JSON.parse(readFileSync(join(dist, "labels.json"), "utf8"))[lang]);
  const cards = lessons.map((lesson, index) => {
    onProgress?.(index, lessons.length);
    return lessonCard(lesson, lessons);
  });
  const labels = lang === "en" ? "" : `<script src="stokes-lab.${lang}.js"></script>`;
  const template = readFileSync(join(dist, "site-template.html"), "utf8");
  return fill(translatePage(template).replace('<html lang="en">', `<html lang="${lang}">`), {
    cards: cards.join(""),
    lessons: lessons.map(lessonPage).join("\n"),
    element: labels + ELEMENT,
  });
}

/**
 * @param {string} page from `buildSite`
 * @param {string} script the text of stokes-lab.js
 * @param {string} notices
 * @param {string} dist
 * @returns {string} the site as one file
 */
export function singlePage(page, script, notices, dist) {
  const at = page.lastIndexOf(ELEMENT);
  const inline = `<script>${script}</script>\n<!--\n${notices.replace(/--(?=!?>)/g, "- -")}-->`;
  const head = page.slice(0, at).replace(/(?<=url\()[\w-]+\.woff2/, (font) => {
    return `data:font/woff2;base64,${readFileSync(join(dist, "site", font), "base64")}`;
  });
  // The manual is a file of its own.
  const alone = head.replace(/<a href="stokes-lab-manual.html".*?<\/a>/, "");
  return alone + inline + page.slice(at + ELEMENT.length);
}
