// Frame rate and main-thread load while the default comparison plays. Needs `npm run build`.

import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { serve } from "../cli/server.mjs";
import { launchChromium } from "../scripts/chromium.mjs";
import { main, root } from "../scripts/shell.mjs";

/**
 * @typedef {object} PageFigures
 * @property {number} displayRate frames a second on the idle page
 * @property {number} frameRate frames a second in which the drop was drawn, over the whole run
 * @property {number} longestTaskMs the longest main-thread task while playing
 * @property {number} longestStartTaskMs the longest from navigation to the first drawing
 * @property {number} longestTaskCpuMs `longestTaskMs` in processor time, which other programs do not inflate
 * @property {number} longestStartTaskCpuMs likewise for `longestStartTaskMs`
 */

/** @typedef {{ name: string, pid: number, tid: number, ts: number, dur?: number, tdur?: number }} TraceEvent */

/**
 * Runs in the page.
 * @returns {Promise<Pick<PageFigures, "displayRate" | "frameRate">>}
 */
async function playOnce() {
  const lab = /** @type {import("../www/element.ts").StokesLab} */ (
    document.querySelector("stokes-lab")
  );
  await lab.ready;
  for (let frame = 0; frame < 10; frame++) await new Promise(requestAnimationFrame);
  const idleSince = await new Promise(requestAnimationFrame);
  for (let frame = 1; frame < 60; frame++) await new Promise(requestAnimationFrame);
  const displayRate = 60_000 / ((await new Promise(requestAnimationFrame)) - idleSince);

  // Each drawing of the drop starts by clearing its canvas.
  const drawn = new Set();
  const context = /** @type {CanvasRenderingContext2D} */ (
    lab.shadowRoot?.querySelector("canvas")?.getContext("2d")
  );
  const clear = context.clearRect.bind(context);
  context.clearRect = (...box) => {
    drawn.add(document.timeline.currentTime);
    clear(...box);
  };
  const start = performance.mark("play").startTime;
  lab.play();
  await new Promise((resolve) => lab.addEventListener("stokes-end", resolve));
  return { displayRate, frameRate: (1000 * drawn.size) / (performance.now() - start) };
}

/**
 * Plays the `ellipse` preset, both schemes side by side, once through at 1280 x 720.
 * @returns {Promise<PageFigures>}
 */
export async function measurePage() {
  const server = await serve(join(root, "dist/site"));
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
    await browser.startTracing(page, { categories: ["toplevel", "blink.user_timing"] });
    await page.goto(`${server.url}embed.html?compare`);
    const rates = await page.evaluate(playOnce);
    /** @type {TraceEvent[]} */
    const events = JSON.parse(String(await browser.stopTracing())).traceEvents;
    const play = /** @type {TraceEvent} */ (events.find(({ name }) => name === "play"));
    const tasks = events.filter(
      ({ name, pid, tid }) => name.endsWith("RunTask") && pid === play.pid && tid === play.tid,
    );
    /** @type {(playing: boolean, clock: "dur" | "tdur") => number} */
    const longest = (playing, clock) =>
      tasks.reduce(
        (most, task) => (task.ts >= play.ts === playing ? Math.max(most, task[clock] ?? 0) : most),
        0,
      ) / 1000;
    return {
      ...rates,
      longestTaskMs: longest(true, "dur"),
      longestStartTaskMs: longest(false, "dur"),
      longestTaskCpuMs: longest(true, "tdur"),
      longestStartTaskCpuMs: longest(false, "tdur"),
    };
  } finally {
    await browser.close();
    await server.close();
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  main(async () => console.table(await measurePage()));
}
