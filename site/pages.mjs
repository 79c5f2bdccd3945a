// The HTML of the lessons and of the ways to them.

import { route } from "./lessons.mjs";
import { escapeHtml } from "./markdown.mjs";
import { serialize, textOf, withoutLinks } from "./markup.mjs";
import { thumbnail } from "./thumbnail.mjs";

/** @typedef {import("./lessons.mjs").Lesson} Lesson */

/** @type {Record<string, string>} */
let table = {};

/**
 * Sets the language of the words around the lessons.
 * @param {Record<string, string>} labels a table like the element's
 */
export function speak(labels) {
  table = labels;
}

/** @type {(english: string, values?: Record<string, number>) => string} as HTML */
const t = (english, values = {}) =>
  escapeHtml((table[english] ?? english).replace(/\{(\w+)\}/g, (_, name) => String(values[name])));

/**
 * @param {string} html the site's template, before its slots are filled
 * @returns {string} with each run of text and each label that the table has an entry for replaced
 */
export function translatePage(html) {
  return html.replace(/(?<=>)[^<>]+(?=<)|(?<=(?:title|label|content)=")[^"]+/g, (text) => {
    const english = text.trim().replace(/\s+/g, " ");
    return Object.hasOwn(table, english) ? text.replace(text.trim(), () => t(english)) : text;
  });
}

/** @type {(figure: import("./blocks.mjs").Live) => string} */
function plotTabs({ compact, plots }) {
  if (!compact || plots.length < 2) return "";
  const tabs = plots.map(
    ([name, title], i) =>
      `<button type="button" value="${name}" aria-pressed="${i === 0}">${t(title)}</button>`,
  );
  return `<div class="plot-tabs" role="group" aria-label="${t("Plots")}" hidden>${tabs.join("")}</div>`;
}

/** @type {(values: Record<string, unknown>) => string} */
function attributesOf(values) {
  const text = (/** @type {unknown} */ value) =>
    escapeHtml(typeof value === "string" ? value : JSON.stringify(value));
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  return given.map(([name, value]) => `${name}="${text(value)}"`).join(" ");
}

/**
 * @param {import("./blocks.mjs").Figure} figure
 * @returns {string}
 */
function figureHtml(figure) {
  const { scenario } = figure;
  if (figure.kind === "scoreboard") {
    return `<stokes-scoreboard ${attributesOf({ scenario })}></stokes-scoreboard>`;
  }
  if (figure.kind === "study") {
    const { series, refine, counts, against, axis } = figure;
    const schemes = Object.fromEntries(series.map((own) => [own.name, own.scenario]));
    return `<stokes-study ${attributesOf({ scenario, schemes, [refine]: counts, against, axis })}></stokes-study>`;
  }
  const attributes = attributesOf({ ...figure.view, scenario, compare: figure.compare });
  // The empty caption stands in for the element's own, since the lesson says what to look at.
  return `<stokes-lab link-base="" ${attributes}><i slot="caption" hidden></i></stokes-lab>
    <div class="beneath">${plotTabs(figure)}
      <button type="button" class="restore">${t("Start over")}</button></div>`;
}

/** @type {(figure: import("./blocks.mjs").Figure) => string} */
function exhibit(figure) {
  const compact = figure.kind !== "figure" || figure.compact;
  return `<div class="screen exhibit${compact ? " compact" : ""}">${figureHtml(figure)}</div>`;
}

/**
 * @param {Lesson | undefined} lesson
 * @param {"prev" | "next"} side
 * @returns {string}
 */
function neighbour(lesson, side) {
  const [href, title] = lesson ? [route(lesson), withoutLinks(lesson.title)] : ["#/", t("The lab")];
  const label = side === "prev" ? t("Back") : t("Next");
  return `<a class="${side}" href="${href}"><small>${label}</small> ${title}</a>`;
}

/** @type {(lesson: Lesson, lessons: Lesson[], counted?: boolean) => string} its number, or its own label */
function kicker(lesson, lessons, counted) {
  if (lesson.label) return escapeHtml(lesson.label);
  const numbered = lessons.filter(({ label }) => !label);
  const place = { n: numbered.indexOf(lesson) + 1, count: numbered.length };
  return counted ? t("Lesson {n} of {count}", place) : t("Lesson {n}", place);
}

/**
 * @param {Lesson} lesson
 * @param {number} index
 * @param {Lesson[]} lessons
 * @returns {string} a template, whose figures cost nothing until the lesson is opened
 */
export function lessonPage(lesson, index, lessons) {
  const name = escapeHtml(textOf(lesson.title).normalize("NFKC"));
  const head = `<p class="kicker">${kicker(lesson, lessons, true)}</p>
    <h1 tabindex="-1">${serialize(lesson.title)}</h1><p class="lede">${serialize(lesson.summary)}</p>`;
  const onward = `<nav class="onward" aria-label="${t("Neighbouring lessons")}">
    ${neighbour(lessons[index - 1], "prev")}${neighbour(lessons[index + 1], "next")}</nav>`;
  const parts = lesson.parts.map(
    ({ before, figure, after }, i, { length }) => `<div class="part">
      <div class="prose before">${i === 0 ? head : ""}${serialize(before)}</div>
      ${figure ? exhibit(figure) : ""}
      <div class="prose after">${serialize(after)}${i === length - 1 ? onward : ""}</div></div>`,
  );
  return `<template data-route="${route(lesson)}" data-title="${name}">
    <article class="lesson">${parts.join("")}</article></template>`;
}

/**
 * @param {Lesson} lesson
 * @param {Lesson[]} lessons
 * @returns {string}
 */
export function lessonCard(lesson, lessons) {
  const figure = lesson.parts.find((part) => part.figure)?.figure;
  return `<li><a href="${route(lesson)}">
    <span class="picture">${figure ? thumbnail(figure) : ""}</span>
    <span class="kicker">${kicker(lesson, lessons)}</span>
    <b>${withoutLinks(lesson.title)}</b> <span class="about">${withoutLinks(lesson.summary)}</span></a></li>`;
}
