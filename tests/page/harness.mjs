// One browser and one served copy of dist/site for each test file, and a fresh page for each test.

import assert from "node:assert/strict";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { serve } from "../../cli/server.mjs";
import { launchChromium } from "../../scripts/chromium.mjs";
import { root } from "../../scripts/shell.mjs";

export const folder = mkdtempSync(join(tmpdir(), "stokes-lab-page-"));
for (const file of ["stokes-lab.js", "embed.html"]) {
  copyFileSync(join(root, "dist/site", file), join(folder, file));
}
const browser = await launchChromium({ args: ["--process-per-site"] });
const shared = await browser.newContext();
export const server = await serve(folder);
// While one page of the site stays open, the others share its process, which costs more to start
// than most tests do to run.
writeFileSync(join(folder, "blank.html"), '<link rel="icon" href="data:,">');
await (await shared.newPage()).goto(`${server.url}blank.html`);

after(async () => {
  await browser.close();
  await server.close();
  rmSync(folder, { recursive: true });
});

export const SCRIPT = '<script src="stokes-lab.js"></script>';
/** Attributes for a run that is cheap and, left alone, does not end during a test. */
export const ENDLESS = 'h="1/16" end-time="1000" speed="0.002"';

let pages = 0;

/** Writes a host page into the served folder, and returns its file name. */
export function writePage(body, head = SCRIPT) {
  const name = `page-${++pages}.html`;
  const start =
    '<!doctype html><html lang="en"><meta name="viewport" content="width=device-width">';
  const icon = '<link rel="icon" href="data:,">';
  writeFileSync(join(folder, name), `${start}<title>Notes</title>${icon}${head}<body>${body}`);
  return name;
}

/** A page that records our events in `window.heard`, and fails its test on any uncaught error. */
export async function newPage(t, options = {}) {
  const {
    viewport = { width: 1280, height: 720 },
    colorScheme,
    reducedMotion,
    ...special
  } = options;
  // A context is a browser window, and costs more than most tests do.
  const own = Object.keys(special).length > 0 ? await browser.newContext(special) : undefined;
  const page = await (own ?? shared).newPage();
  page.setDefaultTimeout(Number(process.env.PAGE_TIMEOUT ?? 60_000));
  await Promise.all([
    page.setViewportSize(viewport),
    page.emulateMedia({ colorScheme, reducedMotion }),
  ]);
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.stack));
  t.after(async () => {
    await (own ?? page).close();
    assert.deepEqual(errors, []);
  });
  await page.addInitScript(() => {
    window.heard = { step: [], end: [], error: [] };
    for (const kind of Object.keys(heard)) {
      addEventListener(`stokes-${kind}`, (event) => heard[kind].push(event.detail));
    }
  });
  return page;
}

/** Waits until the first figure, which becomes `window.lab`, has solved and drawn what was asked. */
export function settle(page) {
  return page.evaluate(async () => {
    window.lab = document.querySelector("stokes-lab");
    // A drawing can ask for fields, and their arrival for another drawing.
    for (let round = 0; round < 3; round++) {
      await lab.ready;
      await new Promise(requestAnimationFrame);
    }
  });
}

export async function openPage(t, body, { head, ...options } = {}) {
  const page = await newPage(t, options);
  await page.goto(server.url + writePage(body, head));
  await settle(page);
  return page;
}

export function openFigure(t, attributes = "", options = {}) {
  return openPage(t, `<main><h1>Notes</h1><stokes-lab ${attributes}></stokes-lab></main>`, options);
}

export async function step(page, count = 1) {
  await page.evaluate((count) => {
    for (let i = 0; i < count; i++) lab.step();
  }, count);
  await settle(page);
}

export async function press(page, name) {
  await page.getByRole("button", { name, exact: true }).click();
}

/** Types into the number field with this name, unfolding its group if need be, and presses Enter. */
export async function enter(page, name, text) {
  const field = page.getByRole("textbox", { name, includeHidden: true });
  await field.evaluate((input) => input.closest("details")?.setAttribute("open", ""));
  await field.fill(text);
  await field.press("Enter");
  await settle(page);
}

export function heard(page, kind) {
  return page.evaluate((kind) => heard[kind], kind);
}

export function scenario(page) {
  return page.evaluate(() => lab.scenario);
}

/** The state on show, with each drop's extent. */
export function state(page) {
  return page.evaluate(() => {
    const { drops, ...rest } = lab.state;
    const described = drops.map(({ nodes, area, centroid }) => {
      const [xs, ys] = [0, 1].map((axis) => nodes.filter((_, i) => i % 2 === axis));
      const extent = { left: Math.min(...xs), right: Math.max(...xs), top: Math.max(...ys) };
      return { nodes: [...nodes], area, centroid, ...extent };
    });
    return { ...rest, drops: described };
  });
}

export function mainCanvas(page) {
  return page.locator(".stage canvas").last();
}

/** Maps the unit box to the screen, on the main side's canvas. */
export async function unitBox(page) {
  const canvas = mainCanvas(page);
  const { x, y, width, height } = await canvas.boundingBox();
  const zoom = width / (await canvas.evaluate((element) => element.clientWidth));
  const side = Math.min(width, height) - 4 * zoom;
  return (u, v) => [x + width / 2 + (u - 0.5) * side, y + height / 2 - (v - 0.5) * side];
}

export async function drag(page, points, { release = true, steps = 2 } = {}) {
  await page.mouse.move(...points[0]);
  await page.mouse.down();
  for (const point of points.slice(1)) await page.mouse.move(...point, { steps });
  if (release) await page.mouse.up();
}

export const COLORS = {
  main: [9, 103, 194],
  good: [11, 122, 83],
  compared: [185, 76, 4],
  danger: [194, 43, 58],
};

/** How many of a canvas's pixels have this colour, and the shares of its width that they span. */
export function ink(canvas, color) {
  return canvas.evaluate((element, color) => {
    const { width, height } = element;
    const { data } = element.getContext("2d").getImageData(0, 0, width, height);
    const found = { count: 0, left: 1, right: 0 };
    for (let i = 0; i < data.length; i += 4) {
      if (data[i + 3] < 200 || color.some((value, c) => Math.abs(data[i + c] - value) > 12))
        continue;
      const share = ((i / 4) % width) / width;
      found.count++;
      found.left = Math.min(found.left, share);
      found.right = Math.max(found.right, share);
    }
    return found;
  }, color);
}

export function picture(canvas) {
  return canvas.evaluate((element) => element.toDataURL());
}

/** Presses a button of the Share panel, and returns the file that it saves. */
export async function save(page, name) {
  if (!(await page.getByRole("group", { name: "Share" }).isVisible())) await press(page, "Share");
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, name)]);
  return readFileSync(await download.path());
}

export async function saveCsv(page) {
  const [header, ...rows] = String(await save(page, "CSV"))
    .trim()
    .split("\r\n")
    .map((line) => line.split(","));
  return rows.map((cells) => Object.fromEntries(header.map((name, i) => [name, cells[i]])));
}

export function assertNear(actual, expected, tolerance) {
  assert.ok(
    Math.abs(actual - expected) <= tolerance,
    `${actual} is not ${expected} ± ${tolerance}`,
  );
}
