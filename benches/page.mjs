// How smoothly the first screen runs: as it is, and with `--phone` on a processor four times slower.
// `--slowdown N` slows it N times. `--start` times an embedded figure's start. `--against DIR` takes
// turns with another `dist` folder. Needs `npm run build`.

import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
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
/** @typedef {import("playwright-core").Page} Page */

const DIST = join(root, "dist");

/**
 * Runs in the page: plays a figure for at most `seconds`.
 * @param {Element} element
 * @param {number} seconds
 * @returns {Promise<{ displayRate: number, frameRate: number, pageRate: number, steps: number }>}
 */
async function play(element, seconds) {
  const lab = /** @type {import("../www/element.ts").StokesLab} */ (element);
  await lab.ready;
  for (let frame = 0; frame < 10; frame++) await new Promise(requestAnimationFrame);
  const idleSince = await new Promise(requestAnimationFrame);
  for (let frame = 1; frame < 30; frame++) await new Promise(requestAnimationFrame);
  const displayRate = 30_000 / ((await new Promise(requestAnimationFrame)) - idleSince);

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
  const elapsed = () => (performance.now() - start) / 1000;
  let frames = 0;
  for (lab.play(); lab.playing && elapsed() < seconds; frames++)
    await new Promise(requestAnimationFrame);
  lab.pause();
  return {
    displayRate,
    frameRate: drawn.size / elapsed(),
    pageRate: frames / elapsed(),
    steps: lab.state?.step ?? 0,
  };
}

/**
 * Runs in the page: moves a slider five times.
 * @param {HTMLInputElement} slider
 * @returns {Promise<number[]>} milliseconds from each move until its solved state has been painted, in order of size
 */
async function move(slider) {
  const { host } = /** @type {ShadowRoot} */ (slider.getRootNode());
  const lab = /** @type {import("../www/element.ts").StokesLab} */ (host);
  const waits = [];
  for (const notches of [2, -4, 4, -4, 2]) {
    await lab.ready;
    await new Promise((resolve) => setTimeout(resolve, 200));
    const start = performance.now();
    slider.valueAsNumber += notches;
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    await lab.ready;
    await new Promise(requestAnimationFrame);
    await new Promise((resolve) => setTimeout(resolve));
    waits.push(performance.now() - start);
  }
  return waits.sort((a, b) => a - b);
}

/**
 * Runs in the page. Chromium's throttle does not reach workers, so each one's clock runs `factor`
 * times faster, and it holds every reply until `factor` times its real cost has passed.
 * @param {number} factor
 */
function slowWorkers(factor) {
  const prologue = `{
    const now = performance.now.bind(performance), post = postMessage.bind(self);
    let since = 0;
    performance.now = () => ${factor} * now();
    addEventListener("message", () => { since = now(); });
    self.postMessage = (...reply) => setTimeout(post, ${factor - 1} * (now() - since), ...reply);
  }`;
  window.Blob = class extends Blob {
    /** @param {BlobPart[]} parts @param {BlobPropertyBag} [options] */
    constructor(parts, options) {
      super(options?.type === "text/javascript" ? [prologue, ...parts] : parts, options);
    }
  };
}

/**
 * With reduced motion, so that each figure waits to be played.
 * @template T
 * @param {string} folder to serve
 * @param {{ width: number, height: number }} viewport
 * @param {number} deviceScaleFactor
 * @param {(page: Page, url: string, browser: import("playwright-core").Browser) => Promise<T>} measure
 * @returns {Promise<T>}
 */
async function onSite(folder, viewport, deviceScaleFactor, measure) {
  const server = await serve(folder);
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ viewport, deviceScaleFactor, reducedMotion: "reduce" });
    return await measure(page, server.url, browser);
  } finally {
    await browser.close();
    await server.close();
  }
}

/**
 * Plays the first screen once through at 1280 x 720.
 * @returns {Promise<PageFigures>}
 */
export function measurePage(dist = DIST) {
  return onSite(join(dist, "site"), { width: 1280, height: 720 }, 1, async (page, url, browser) => {
    // A visitor's browser is already running; one that is still starting would take both cores.
    await page.waitForTimeout(3000);
    await browser.startTracing(page, { categories: ["toplevel", "blink.user_timing"] });
    await page.goto(url);
    const { displayRate, frameRate } = await page.locator("stokes-lab").evaluate(play, 60);
    /** @type {TraceEvent[]} */
    const events = JSON.parse(String(await browser.stopTracing())).traceEvents;
    const mark = /** @type {TraceEvent} */ (events.find(({ name }) => name === "play"));
    const tasks = events.filter(
      ({ name, pid, tid }) => name.endsWith("RunTask") && pid === mark.pid && tid === mark.tid,
    );
    /** @type {(playing: boolean, clock: "dur" | "tdur") => number} */
    const longest = (playing, clock) =>
      tasks.reduce(
        (most, task) => (task.ts >= mark.ts === playing ? Math.max(most, task[clock] ?? 0) : most),
        0,
      ) / 1000;
    return {
      displayRate,
      frameRate,
      longestTaskMs: longest(true, "dur"),
      longestStartTaskMs: longest(false, "dur"),
      longestTaskCpuMs: longest(true, "tdur"),
      longestStartTaskCpuMs: longest(false, "tdur"),
    };
  });
}

/**
 * The first screen at 390 x 844, slowed, with a slider of its Settings. `drawn` counts frames in
 * which the drop was drawn, and `frames` all frames. `steps` are those of its four seconds, of 160 due.
 * @returns {Promise<Record<"drawn" | "frames" | "steps" | "sliderMs" | "worstSliderMs", number>>}
 */
export function measurePhone(dist = DIST, slowdown = 4) {
  return onSite(join(dist, "site"), { width: 390, height: 844 }, 2, async (page, url) => {
    await page.addInitScript(slowWorkers, slowdown);
    const devtools = await page.context().newCDPSession(page);
    await devtools.send("Emulation.setCPUThrottlingRate", { rate: slowdown });
    await page.goto(url);
    const figure = page.locator("stokes-lab").first();
    await figure.evaluate((lab) => Reflect.get(lab, "ready"));
    await figure.locator(".stages").scrollIntoViewIfNeeded();
    const { frameRate, pageRate, steps } = await figure.evaluate(play, 4);
    await figure.locator("#open-settings").click();
    const setting = figure.locator(".setting", { hasText: "Time step" });
    const waits = await setting.locator("input[type=range]").first().evaluate(move);
    const figures = [frameRate, pageRate, waits[2], waits[4]].map(Math.round);
    const [drawn, frames, sliderMs, worstSliderMs] = figures;
    return { drawn, frames, steps, sliderMs, worstSliderMs };
  });
}

/**
 * A page that holds only the script and one plain figure: from navigation until that is painted.
 * @returns {Promise<{ startMs: number }>}
 */
function measureStart(dist = DIST) {
  return onSite(dist, { width: 1280, height: 720 }, 1, async (page, url) => {
    const body = `<script src="stokes-lab.js"></script><stokes-lab preset="ellipse"></stokes-lab>
      <script>
        window.painted = customElements.whenDefined("stokes-lab")
          .then(() => document.querySelector("stokes-lab").ready)
          .then(() => new Promise(requestAnimationFrame))
          .then(() => performance.now());
      </script>`;
    await page.route(url, (route) => route.fulfill({ body, contentType: "text/html" }));
    await page.waitForTimeout(500);
    await page.goto(url);
    return { startMs: Math.round(await page.evaluate("painted")) };
  });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  main(async () => {
    const { values } = parseArgs({
      options: {
        phone: { type: "boolean" },
        start: { type: "boolean" },
        against: { type: "string" },
        slowdown: { type: "string", default: "4" },
      },
    });
    /** @type {(dist: string) => ReturnType<typeof measurePhone>} */
    const onPhone = (dist) => measurePhone(dist, Number(values.slowdown));
    const measure = values.phone ? onPhone : values.start ? measureStart : measurePage;
    const turns = values.against
      ? Array(values.start || values.phone ? 15 : 3)
          .fill([values.against, DIST])
          .flat()
      : [DIST];
    /** @type {{ isOurs: boolean }[]} */
    const rows = [];
    for (const dist of turns) rows.push({ isOurs: dist === DIST, ...(await measure(dist)) });
    console.table(rows);
    /** @type {(own: object[]) => object} */
    const medians = (own) => {
      /** @type {(key: string) => number} */
      const median = (key) =>
        own.map((row) => Reflect.get(row, key)).sort((a, b) => a - b)[own.length >> 1];
      return Object.fromEntries(Object.keys(own[0]).map((key) => [key, median(key)]));
    };
    if (values.against)
      console.table(
        [false, true].map((ours) => medians(rows.filter((row) => row.isOurs === ours))),
      );
  });
}
