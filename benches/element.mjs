// The element's column of benches/features.mjs: milliseconds by the clock, in headless Chromium.

import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { launchChromium } from "../scripts/chromium.mjs";
import { root } from "../scripts/shell.mjs";

/** @typedef {import("../dist/index.js").ScenarioInput} ScenarioInput */
/** @typedef {import("playwright-core").Page} Page */

/**
 * Runs in the page: shows an element, until it is solved and painted.
 * @param {[tag: string, attributes: Record<string, string>]} element
 * @returns {Promise<number>}
 */
async function show([tag, attributes]) {
  const made = /** @type {import("../www/element.ts").StokesLab} */ (document.createElement(tag));
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  const start = performance.now();
  document.body.replaceChildren(made);
  const isBusy = () => made.shadowRoot?.querySelector(".primary")?.textContent !== "Run again";
  if (tag === "stokes-lab") await made.ready;
  else while (isBusy()) await new Promise((resolve) => setTimeout(resolve, 5));
  await new Promise(requestAnimationFrame);
  await new Promise((resolve) => setTimeout(resolve));
  return performance.now() - start;
}

/** @type {(page: Page, button: string) => Promise<number>} until the file arrives */
async function save(page, button) {
  const [start, saved] = [performance.now(), page.waitForEvent("download", { timeout: 300_000 })];
  await page.getByRole("button", { name: button }).click();
  await saved;
  return performance.now() - start;
}

/**
 * @param {{ row: string, sizes: ScenarioInput[] }[]} runs of which the first serves for all else
 * @returns {Promise<Map<string, number[]>>} by row, for each size
 */
export async function inElement(runs) {
  /** @type {Map<string, number[]>} */
  const rows = new Map();
  /** @type {(row: string, ms: number) => void} */
  const note = (row, ms) => void rows.set(row, [...(rows.get(row) ?? []), ms]);
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
    // A film needs a secure context, which a blank page is not.
    await page.goto(`${pathToFileURL(join(root, "dist/site/index.html"))}#/lessons`);
    /** @type {(tag: string, scenario: ScenarioInput, more?: Record<string, string>) => Promise<number>} */
    const time = (tag, scenario, more) =>
      page.evaluate(
        show,
        /** @type {Parameters<typeof show>[0]} */ ([
          tag,
          { scenario: JSON.stringify(scenario), ...more },
        ]),
      );
    const [{ sizes }] = runs;
    note("Start, and one tiny step", await time("stokes-lab", sizes[0], { time: "0.01" }));
    for (const run of runs) {
      for (const scenario of run.sizes)
        note(run.row, await time("stokes-lab", scenario, { time: "end" }));
    }
    for (const scenario of sizes) {
      for (const layers of ["streamlines", "pressure", "mesh"]) {
        note(
          `A run with the layer \`${layers}\``,
          await time("stokes-lab", scenario, { time: "end", layers }),
        );
      }
      await time("stokes-lab", scenario, { time: "end" });
      await page.getByRole("button", { name: "Share" }).click();
      note("Saving a still", await save(page, "Save still"));
      note("Saving a film of the run", await save(page, "Save film"));
      note(
        "A study, of 8, 16 and 32 steps",
        await time("stokes-study", scenario, { steps: "8 16 32" }),
      );
      note("The scoreboard", await time("stokes-scoreboard", scenario));
    }
    return rows;
  } finally {
    await browser.close();
  }
}
