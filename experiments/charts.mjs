// The report's figures and tables, as HTML text.

import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { pairs } from "./errors.mjs";
import { methods } from "./plan.mjs";

/** @typedef {{ x: number, y: number, method: string, line: string }} Datum */

const { document } = parseHTML("<!doctype html><html><body></body></html>");
const names = Object.keys(methods);
const COLOURS = ["#d55e00", "#0072b2", "#009e73", "#7b4ea3"];
const DASHES = ["1 4", "none", "7 3", "7 3 1 3"];

/**
 * @param {string} title
 * @param {Datum[]} data
 * @param {Plot.PlotOptions} options
 * @param {Plot.Markish[]} marks drawn over the lines
 * @returns {string}
 */
function figure(title, data, options, marks = []) {
  const lines = names.map((name, index) =>
    Plot.line(
      data.filter(({ method }) => method === name),
      {
        x: "x",
        y: "y",
        z: "line",
        stroke: COLOURS[index],
        strokeDasharray: DASHES[index],
      },
    ),
  );
  const size = { width: 330, height: 250, marginLeft: 48, marginBottom: 38 };
  const svg = Plot.plot({
    document,
    ...size,
    grid: true,
    ...options,
    marks: [Plot.frame(), lines, marks],
  });
  return `<figure><figcaption>${title}</figcaption>${svg.outerHTML}</figure>`;
}

/** @type {Plot.ScaleOptions} */
const logScale = { type: "log", label: null, tickFormat: "~e", ticks: 5 };

/**
 * A size against time. Exact zeros have no place on a log scale, so the title counts them.
 * @param {string} title
 * @param {Datum[]} data
 * @returns {string}
 */
export function historyChart(title, data) {
  const zeros = data.filter(({ y }) => y === 0).length;
  const shown = data
    .filter(({ y }) => y !== 0)
    .map((datum) => ({ ...datum, y: Math.abs(datum.y) }));
  const caption = zeros ? `${title} (${zeros} exact zeros not drawn)` : title;
  return figure(caption, shown, { x: { label: "t", ticks: 5 }, y: logScale });
}

/**
 * @param {string} title
 * @param {string} label
 * @param {Datum[]} data
 * @returns {string}
 */
export function convergenceChart(title, label, data) {
  const dots = Plot.dot(data, {
    x: "x",
    y: "y",
    r: 2,
    fill: ({ method }) => COLOURS[names.indexOf(method)],
  });
  return figure(title, data, { x: { ...logScale, label, ticks: 3 }, y: logScale }, [dots]);
}

/**
 * @param {string} title
 * @param {import("./pool.mjs").Finished[]} runs
 * @returns {string}
 */
export function shapeChart(title, runs) {
  const data = runs.flatMap(({ method, outlines }) =>
    Object.entries(outlines).flatMap(([line, nodes]) =>
      pairs([...nodes, nodes[0], nodes[1]]).map(([x, y]) => ({ x, y, method, line })),
    ),
  );
  const { x, y } = runs[0].scenario.domain;
  const axes = { x: { domain: x, label: null }, y: { domain: y, label: null } };
  return figure(title, data, { ...axes, height: undefined, aspectRatio: 1 });
}

/**
 * @param {string} title
 * @param {{ x: number[], y: number[] }} box
 * @param {{ vertices: number[], triangles: number[] }} mesh
 * @param {number[]} nodes of the interface
 * @returns {string}
 */
export function meshChart(title, { x, y }, { vertices, triangles }, nodes) {
  const points = pairs(vertices.map((value) => Number(value.toFixed(4))));
  const cells = triangles.map(
    (vertex, k) => `${k % 3 ? "L" : "M"}${points[vertex]}${k % 3 === 2 ? "Z" : ""}`,
  );
  /** @type {(path: string, stroke: string, width: number) => string} */
  const line = (path, stroke, width) =>
    `<path d="${path}" fill="none" stroke="${stroke}" stroke-width="${width}" vector-effect="non-scaling-stroke"/>`;
  const drawing =
    line(cells.join(""), "#777", 0.4) + line(`M${pairs(nodes).join("L")}Z`, COLOURS[0], 2);
  const view = [x[0], -y[1], x[1] - x[0], y[1] - y[0]].join(" ");
  const svg = `<svg width="330" viewBox="${view}"><g transform="scale(1 -1)">${drawing}</g></svg>`;
  return `<figure><figcaption>${title}</figcaption>${svg}</figure>`;
}

export const legend = names
  .map((name, index) => {
    const line = `<path d="M0 5H40" stroke="${COLOURS[index]}" stroke-width="2" stroke-dasharray="${DASHES[index]}"/>`;
    return `<span><svg width="40" height="10" aria-hidden="true">${line}</svg> ${name}</span>`;
  })
  .join(" ");

/**
 * @param {string} caption
 * @param {Record<string, string | number>[]} rows
 * @returns {string}
 */
export function table(caption, rows) {
  /** @type {(tag: string, cells: (string | number)[]) => string} */
  const line = (tag, cells) =>
    `<tr>${cells.map((cell) => `<${tag}>${cell}</${tag}>`).join("")}</tr>`;
  const body = rows.map((row) => line("td", Object.values(row))).join("\n");
  return `<table><caption>${caption}</caption>${line("th", Object.keys(rows[0]))}\n${body}</table>`;
}
