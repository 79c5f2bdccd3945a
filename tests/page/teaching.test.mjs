// What a student or a lecturer sees: captions, readouts, notices, trials and the lecture hall.

import assert from "node:assert/strict";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../scripts/shell.mjs";
import {
  assertNear,
  COLORS,
  folder,
  heard,
  ink,
  newPage,
  openFigure,
  openPage,
  press,
  SCRIPT,
  scenario,
  server,
  settle,
  step,
} from "./harness.mjs";

for (const file of ["index.html", "stokes-lab.de.js"]) {
  copyFileSync(join(root, "dist/site", file), join(folder, file));
}

async function openSite(t, route, options) {
  const page = await newPage(t, options);
  await page.goto(`${server.url}index.html${route}`);
  await settle(page);
  return page;
}

/** Waits for the run that is under way, however it was started, to play to its end. */
async function finish(page) {
  await page.evaluate(() => lab.setAttribute("speed", "40"));
  await page.getByRole("button", { name: "Replay" }).waitFor();
  await settle(page);
}

const text = (page, selector) => page.locator(selector).allInnerTexts();

test("untouched, the first screen's classical drop leaks a fifth, visibly, and the other never falls back", async (t) => {
  const page = await openSite(t, "", { viewport: { width: 1366, height: 768 } });
  await page.evaluate(() => {
    window.readings = new Set();
    const read = () => readings.add(lab.shadowRoot.querySelector(".readout.at1 b").textContent);
    lab.addEventListener("stokes-step", read);
  });
  await finish(page);
  // A whole run is paced to eight seconds.
  const reports = await heard(page, "step");
  assert.ok(reports.at(-1).compared.volumeDrift < -0.2);
  assert.deepEqual(
    reports.filter(({ enforced }) => enforced !== "both"),
    [],
  );
  assert.deepEqual(await page.evaluate(() => [...readings]), ["0 %"]);

  // With no words: the orange outline has shrunk inside its ghost, and nothing lies on the floor.
  const [left, right] = await page.locator(".stage canvas").all();
  const [ghost, drop] = [await ink(left, COLORS.compared), await ink(right, COLORS.main)];
  assertNear(ghost.right - ghost.left, drop.right - drop.left, 0.1);
  const floor = await left.evaluate((canvas) => {
    const { width, height } = canvas;
    const { data } = canvas.getContext("2d").getImageData(0, 0.85 * height, width, 0.1 * height);
    return data.filter((red, i) => i % 4 === 0 && red > data[i + 2] + 40).length;
  });
  assert.equal(floor, 0);
  assert.equal((await ink(right, COLORS.compared)).count, 0);

  assert.match(
    (await text(page, ".caption")).join(),
    /classical one leaks.*does not.*off on purpose/s,
  );
  assert.equal(await page.locator(".notice").count(), 0);
  assert.deepEqual(
    [await page.getByRole("slider").count(), await page.getByRole("combobox").count()],
    [2, 1],
  );
  assert.doesNotMatch(
    (await text(page, ".caption, .head, .readout, .foot, .plot-head")).join(),
    /BGN|round-off|mesh/,
  );
  for (const title of await text(page, ".plot-title"))
    assert.match(title, /residual\s+unaccounted for/);
  await press(page, "Settings");
  assert.ok(await page.getByRole("combobox", { name: "Scheme, left" }).isVisible());
});

for (const [width, height, least, plotted] of [
  [390, 664, 140, 70],
  [750, 342, 90, 50],
  [1366, 768, 330, 150],
]) {
  test(`at ${width} × ${height} the first screen has drops, arrows, timeline and plots with no scrolling`, async (t) => {
    const page = await openSite(t, "", { viewport: { width, height }, reducedMotion: "reduce" });
    assert.match((await text(page, ".hint")).join(), /^Press play/);
    await step(page, 3);
    await press(page, "Draw");
    await settle(page);
    const boxes = (selector) =>
      page
        .locator(selector)
        .evaluateAll((all) => all.map((one) => one.getBoundingClientRect().toJSON()));
    const [drawings, plots, words, [hint]] = await Promise.all(
      [".stage", ".plot-body", ".tool span", ".hint"].map(boxes),
    );
    assert.deepEqual([drawings.length, plots.length, (await boxes(".timeline")).length], [2, 2, 1]);
    assert.ok(
      drawings.every((box) => Math.min(box.width, box.height) > least),
      JSON.stringify(drawings),
    );
    assert.ok(
      plots.every((box) => box.height > plotted && box.bottom <= height),
      JSON.stringify(plots),
    );
    assert.equal(
      await page.locator(".figure").evaluate((box) => box.scrollHeight - box.clientHeight),
      0,
    );
    assert.match((await text(page, ".legend")).join(), /velocity/);
    assert.ok(
      words.length === 5 && words.every(({ width, top }) => width > 20 && top === words[0].top),
    );
    assert.match((await text(page, ".hint")).join(), /Trace.*replaces/);
    assert.ok(hint.top >= drawings[1].bottom);
  });
}

test("each side picks from the list of schemes, which says what it keeps", async (t) => {
  const page = await openFigure(
    t,
    'compare h="1/16" dt="0.3" end-time="9" controls="play method" plots="leaks edge-ratio"',
  );
  await page
    .getByRole("combobox", { name: "Scheme, left" })
    .selectOption({ label: "Explicit Euler" });
  await step(page, 30);
  const [left, right] = await text(page, ".head .about");
  assert.match(`${left} ${right}`, /^Keeps nothing.* Keeps the area and the energy law exactly/);
  assert.match(await page.getByRole("alert").innerText(), /^Explicit Euler: The drop has blown up/);
  assert.deepEqual(
    (await heard(page, "error")).map(({ cause }) => cause),
    ["blow-up"],
  );
});

test("a fall-back changes the caption, is explained with a link to its lesson, and has a remedy", async (t) => {
  const page = await openSite(t, "");
  await page.evaluate(() => lab.update({ preset: "ellipse", dt: 0.2, endTime: 4 }));
  await finish(page);
  assert.ok((await heard(page, "step")).some(({ fallBack }) => fallBack));
  assert.match((await text(page, ".verdict")).join(), /has missed the energy law/);
  const notice = page.locator(".notice.fall-back");
  assert.match(await notice.innerText(), /fell back and gave up the energy law/);
  assert.equal(await notice.getByRole("link").getAttribute("href"), "#/lessons/breakdown");
  await notice.getByRole("button").click();
  await notice.waitFor({ state: "detached" });
  await finish(page);
  assert.equal(await page.locator(".notice").count(), 0);
});

test("in lesson 2 the classical scheme is orange, and a trial changes the step and keeps the earlier curve", async (t) => {
  const page = await openSite(t, "#/lessons/leak");
  const figure = page.locator("stokes-lab").nth(1);
  await figure.scrollIntoViewIfNeeded();
  await figure.evaluate((lab) => lab.setAttribute("speed", "40"));
  await figure.getByRole("button", { name: "Replay" }).waitFor();
  for (const canvas of await figure.locator("canvas").all()) {
    assert.ok((await ink(canvas, COLORS.compared)).count > 20);
    assert.equal((await ink(canvas, COLORS.main)).count, 0);
  }
  assert.match((await text(figure, ".legend")).join(), /V\(d\)/);
  await press(page, "Take huge steps");
  for (const run of ["Δt = 0.05", "Δt = 0.2"])
    await figure.locator(".plot .key").getByText(run).first().waitFor();
  assert.equal(await figure.evaluate((lab) => lab.scenario.dt), 0.2);
});

test("a warning is in plain words, and one press cures it", async (t) => {
  const square = {
    preset: "ellipse",
    mesh: { h: 1 / 16 },
    drops: [
      {
        polygon: [
          [0.3, 0.3],
          [0.7, 0.3],
          [0.7, 0.7],
          [0.3, 0.7],
        ],
      },
    ],
    endTime: 0.2,
  };
  const page = await openFigure(t, `scenario='${JSON.stringify(square)}'`);
  assert.doesNotMatch(await page.locator(".notice.warning").innerText(), /[[`\d]|mesh\.h/);
  await press(page, "Let the nodes adapt");
  await finish(page);
  assert.equal((await scenario(page)).adapt, true);
  assert.equal(await page.locator(".notice.warning").count(), 0);

  const circle = (x) => ({ ellipse: { center: [x, 0.5], semiAxes: [0.2, 0.2] } });
  await page.evaluate((drops) => lab.update({ drops }), [circle(0.4), circle(0.6)]);
  assert.match(await page.getByRole("alert").innerText(), /^A drop would overlap [^[]*$/);
});

test("the figure follows its host's font size, has large text, and goes full screen", async (t) => {
  const page = await openFigure(t, 'preset="leak" compare', {
    viewport: { width: 1600, height: 900 },
  });
  await step(page, 2);
  const sizes = async () => {
    await settle(page);
    return page.evaluate(() => {
      const find = (selector) => lab.shadowRoot.querySelector(selector);
      const context = find(".plot canvas").getContext("2d");
      const [legend, tick] = [getComputedStyle(find(".plot .keys")).fontSize, context.font].map(
        (font) => Number(/([\d.]+)px/.exec(font)[1]),
      );
      return [legend, tick * context.getTransform().a];
    });
  };
  const [legend, tick] = await sizes();
  await page.evaluate(() => document.body.style.setProperty("font-size", "24px"));
  const followed = await sizes();
  assert.ok(followed[0] > 1.3 * legend && followed[1] > 1.3 * tick, String(followed));
  await page.evaluate(() => document.body.style.removeProperty("font-size"));
  await press(page, "View");
  await page.getByLabel("Large text").check();
  await press(page, "Close");
  // On a quarter-size screen of 1080 lines, that is still 6 px.
  assert.ok(Math.min(...(await sizes())) > 900 / 45);

  await press(page, "Full screen");
  await page.waitForFunction(() => document.fullscreenElement === lab);
  await press(page, "Leave full screen");
  await page.waitForFunction(() => !document.fullscreenElement);
});

test("with a table that replaces every label, no English is left in the figure or its panels", async (t) => {
  const head = `<script src="stokes-lab.de.js"></script>${SCRIPT}`;
  const figure =
    '<stokes-lab preset="static-drop" h="1/16" preserve="both" compare plots="budget multipliers"></stokes-lab>';
  const page = await openPage(t, figure, { head });
  await step(page, 20);
  assert.ok(await page.getByRole("button", { name: "Abspielen" }).isVisible());
  await page.evaluate(() => {
    const cipher = (english) =>
      english.replace(/\{\w+\}|[a-z]/gi, (part) => (part.length > 1 ? part : "ж"));
    StokesLab.labels = Object.fromEntries(
      Object.keys(StokesLab.labels).map((key) => [key, cipher(key)]),
    );
  });
  for (const sheet of ["view", "settings", "share"]) {
    await page.locator(`#open-${sheet}`).click();
    await settle(page);
    const words = await page.evaluate(() =>
      [...lab.shadowRoot.querySelectorAll(".figure *:not(textarea)")].flatMap((element) => {
        const own = [...element.childNodes].filter((node) => node.nodeType === Node.TEXT_NODE);
        const all = [...own.map((node) => node.data), element.ariaLabel, element.title].join(" ");
        return all.match(/[A-Za-z][a-z]{2,}/g) ?? [];
      }),
    );
    assert.deepEqual(words, [], sheet);
  }
});
