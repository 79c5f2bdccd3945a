// The HTML of the lessons and of the ways to them.

import { escapeHtml, renderText } from "./markdown.mjs";
import { thumbnail } from "./thumbnail.mjs";

/** @typedef {import("./lessons.mjs").Lesson} Lesson */

/** @type {(lesson: Lesson) => string} */
const route = ({ slug }) => `#/lessons/${slug}`;

/**
 * @param {import("./lessons.mjs").Live | import("./lessons.mjs").Study} figure
 * @returns {string}
 */
function figureHtml(figure) {
  if (figure.kind === "study") {
    const { kind: _, ...plan } = figure;
    return `<stokes-study plan="${escapeHtml(JSON.stringify(plan))}"></stokes-study>`;
  }
  const { scenario, compare, view } = figure;
  const attributes = Object.entries({ ...view, scenario, ...(compare ? { compare } : {}) }).map(
    ([name, value]) =>
      `${name}="${escapeHtml(typeof value === "string" ? value : JSON.stringify(value))}"`,
  );
  // The empty caption stands in for the element's own, since the lesson says what to look at.
  return `<stokes-lab link-base="" ${attributes.join(" ")}><i slot="caption" hidden></i></stokes-lab>`;
}

/**
 * @param {Lesson | undefined} lesson
 * @param {"prev" | "next"} side
 * @returns {string}
 */
function neighbour(lesson, side) {
  const [href, title] = lesson ? [route(lesson), lesson.title] : ["#/", "The lab"];
  const label = side === "prev" ? "Back" : "Next";
  return `<a class="${side}" href="${href}"><small>${label}</small> ${escapeHtml(title)}</a>`;
}

/**
 * @param {Lesson} lesson
 * @param {number} index
 * @param {Lesson[]} lessons
 * @returns {string} a template, whose figures cost nothing until the lesson is opened
 */
export function lessonPage(lesson, index, lessons) {
  const title = escapeHtml(lesson.title);
  const head = `<p class="kicker">Lesson ${index + 1} of ${lessons.length}</p>
    <h1 tabindex="-1">${title}</h1><p class="lede">${lesson.summary}</p>`;
  const onward = `<nav class="onward" aria-label="Neighbouring lessons">
    ${neighbour(lessons[index - 1], "prev")}${neighbour(lessons[index + 1], "next")}</nav>`;
  const parts = lesson.parts.map(
    ({ before, figure, after }, i, { length }) => `<div class="part">
      <div class="prose before">${i === 0 ? head : ""}${renderText(before)}</div>
      ${figure ? `<div class="screen exhibit">${figureHtml(figure)}</div>` : ""}
      <div class="prose after">${renderText(after)}${i === length - 1 ? onward : ""}</div></div>`,
  );
  return `<template data-route="${route(lesson)}" data-title="${title}">
    <article class="lesson">${parts.join("")}</article></template>`;
}

/**
 * @param {Lesson} lesson
 * @param {number} index
 * @returns {string}
 */
export function lessonCard(lesson, index) {
  const figure = lesson.parts.find((part) => part.figure)?.figure;
  return `<li><a href="${route(lesson)}">
    <span class="picture">${figure ? thumbnail(figure) : ""}</span>
    <span class="kicker">Lesson ${index + 1}</span>
    <b>${escapeHtml(lesson.title)}</b> <span class="about">${lesson.summary}</span></a></li>`;
}

/**
 * @param {Lesson} lesson
 * @param {number} index
 * @returns {string}
 */
export function lessonTab(lesson, index) {
  const name = `Lesson ${index + 1}: ${escapeHtml(lesson.title)}`;
  return `<a class="tab" href="${route(lesson)}" aria-label="${name}" title="${name}">${index + 1}</a>`;
}
