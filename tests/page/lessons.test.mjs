// Each figure of each lesson, unplayed, on a laptop, on a phone and on paper: it stands at the moment that
// its text speaks of, whole and in view. tests/unit/lesson-checks.mjs compares the numbers.

import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../scripts/shell.mjs";
import { readLessons } from "../../site/lessons.mjs";
import { folder, newPage, server } from "./harness.mjs";
import { layoutFaults } from "./layout-faults.mjs";

cpSync(join(root, "dist/site"), folder, { recursive: true });
/** A folder for a picture of each figure, and each lesson as printed. */
const SHOTS = process.env.SCREENSHOTS;
const [LAPTOP, PHONE, PAPER] = [
  { width: 1366, height: 768 },
  { width: 390, height: 664 },
  // A4, less its margins.
  { width: 703, height: 1032 },
];

/** Runs in the page: the parts of a figure that lie outside it, or outside the window. */
async function outOfView(figure) {
  figure.parentElement.scrollIntoView({ block: "nearest" });
  for (let round = 0; round < 3; round++) {
    await figure.ready;
    await new Promise(requestAnimationFrame);
  }
  const frame = figure.getBoundingClientRect();
  const [top, bottom] = [Math.max(0, frame.top) - 1, Math.min(innerHeight, frame.bottom) + 1];
  const parts =
    ".stage, .plot-body, .chart, .plot .key, .readout, .gauge, .order, .scores tr, .notice";
  return [...figure.shadowRoot.querySelectorAll(parts)]
    .filter((part) => {
      const box = part.getBoundingClientRect();
      return box.top < top || box.bottom > bottom;
    })
    .map((part) => `${part.className} is out of view`);
}

async function openLesson(t, slug, viewport) {
  const page = await newPage(t, { reducedMotion: "reduce", viewport });
  await page.goto(`${server.url}#/lessons/${slug}`);
  return page;
}

for (const { slug, parts } of readLessons(join(root, "site/lessons"))) {
  test(`the figures of "${slug}" show their end unplayed, whole and in view`, async (t) => {
    const page = await openLesson(t, slug, LAPTOP);
    const faults = [];
    for (const [i, { kind, scenario }] of parts.flatMap(({ figure }) => figure ?? []).entries()) {
      const figure = page.locator(".exhibit > :first-child").nth(i);
      await figure.scrollIntoViewIfNeeded();
      if (kind === "figure") {
        const time = await figure.evaluate((lab) => lab.ready.then(() => lab.state.time));
        assert.ok(time > scenario.endTime - scenario.dt / 2, `Figure ${i + 1} stands at ${time}.`);
      } else {
        // For a reader who prefers reduced motion, a study waits.
        await figure.locator(".primary").click();
        await figure.getByRole("button", { name: "Run again" }).waitFor();
      }
      for (const screen of [PHONE, LAPTOP]) {
        await page.setViewportSize(screen);
        const found = [
          ...(await figure.evaluate(outOfView)),
          ...(await figure.evaluate(layoutFaults)),
        ];
        faults.push(...found.map((fault) => `Figure ${i + 1} at ${screen.width} px: ${fault}`));
        if (SHOTS) await page.screenshot({ path: join(SHOTS, `${screen.width}-${slug}-${i}.png`) });
      }
    }
    await page.setViewportSize(PAPER);
    await page.emulateMedia({ media: "print" });
    await page.evaluate(
      () => new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn))),
    );
    for (const figure of await page.locator(".exhibit > :first-child").all())
      faults.push(...(await figure.evaluate(layoutFaults)).map((fault) => `On paper: ${fault}`));
    if (SHOTS) await page.pdf({ path: join(SHOTS, `${slug}.pdf`), format: "A4" });
    assert.deepEqual(faults, []);
  });
}

test("on a phone, a button plays its run and turns to the plot that it quotes", async (t) => {
  const page = await openLesson(t, "multipliers", PHONE);
  await page.getByRole("button", { name: "Both, with half the step" }).click();
  await page.locator('.plot[data-plot="multipliers"]').waitFor();
  await page.waitForFunction(() => heard.step.at(-1)?.enforced === "both");
  assert.equal(await page.locator("stokes-lab").evaluate((lab) => lab.scenario.dt), 0.01);
});
