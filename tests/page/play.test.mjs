import assert from "node:assert/strict";
import { test } from "node:test";
import {
  assertNear,
  COLORS,
  ENDLESS,
  enter,
  heard,
  ink,
  mainCanvas,
  openFigure,
  picture,
  press,
  saveCsv,
  scenario,
  settle,
  state,
  step,
} from "./harness.mjs";

test("pressing play moves the drop and fills the plots, from a worker", async (t) => {
  const page = await openFigure(t, 'speed="4"');
  const plots = await page.locator(".plot canvas").all();
  const before = await ink(mainCanvas(page), COLORS.main);
  assert.equal(plots.length, 2);
  assert.equal((await ink(plots[0], COLORS.main)).count, 0);
  assert.equal(page.workers().length, 1);

  await press(page, "Play");
  await page.getByRole("button", { name: "Replay" }).waitFor();
  await settle(page);
  const after = await ink(mainCanvas(page), COLORS.main);
  // An ellipse 0.8 wide becomes a circle 0.4 wide.
  assertNear((after.right - after.left) / (before.right - before.left), 0.5, 0.03);
  for (const plot of plots) {
    const { left, right } = await ink(plot, COLORS.main);
    assert.ok(right - left > 0.8, `the series spans ${left} to ${right}`);
  }
  assert.deepEqual(
    (await heard(page, "step")).map((report) => report.step),
    Array.from({ length: 200 }, (_, i) => i + 1),
  );
  assert.equal((await heard(page, "end")).length, 1);
});

test("step, pause and reset", async (t) => {
  const page = await openFigure(t, ENDLESS);
  const start = await state(page);
  await press(page, "Step");
  await settle(page);
  assert.equal((await state(page)).step, 1);
  await press(page, "Play");
  await page.waitForFunction(() => lab.state.step > 3);
  await press(page, "Pause");
  await settle(page);
  const paused = await state(page);
  await settle(page);
  assert.deepEqual(await state(page), paused);
  await press(page, "Reset");
  await settle(page);
  assert.deepEqual(await state(page), start);
});

test("at the end, an update and play start again, and a later end time goes on", async (t) => {
  const page = await openFigure(t, 'h="1/16" dt="0.1" end-time="0.2" speed="20" autoplay');
  for (const [ends, changes] of [{ dt: 0.2 }, { endTime: 0.4 }].entries()) {
    await page.waitForFunction((ends) => heard.end.length > ends, ends);
    await page.evaluate((changes) => {
      lab.update(changes);
      lab.play();
    }, changes);
  }
  await page.waitForFunction(() => heard.end.length === 3);
  assert.deepEqual(
    (await heard(page, "step")).map(({ time }) => time),
    [0.1, 0.2, 0.2, 0.4],
  );
});

test("a comparison runs both schemes in step and reads out the area that each lost", async (t) => {
  const page = await openFigure(t, "compare");
  await step(page, 30);
  const reports = await heard(page, "step");
  for (const { time, energyResidual, volumeResidual, compared } of reports) {
    assert.equal(compared.time, time);
    assert.ok(Math.max(Math.abs(energyResidual), Math.abs(volumeResidual)) < 1e-13);
    assert.ok(
      Math.min(Math.abs(compared.energyResidual), Math.abs(compared.volumeResidual)) > 1e-6,
    );
  }
  const [left, right] = await page.locator(".readout").allInnerTexts();
  assertNear(Number.parseFloat(left), -100 * reports[29].compared.volumeDrift, 0.005);
  assert.match(right, /beyond rounding/);
  assert.ok((await ink(page.locator(".plot canvas").first(), COLORS.compared)).count > 20);

  await page.getByRole("combobox", { name: "Time stepping, right" }).selectOption("bdf2");
  await page.getByRole("combobox", { name: "Preserve, left" }).selectOption("volume");
  await step(page, 2);
  const rows = (await saveCsv(page)).slice(-2).map((row) => [row.scheme, row.enforced, row.step]);
  assert.deepEqual(rows, [
    ["euler", "volume", "2"],
    ["bdf2", "both", "2"],
  ]);

  await press(page, "View");
  await page.getByLabel("Overlay the outlines").check();
  await settle(page);
  assert.equal(await page.locator(".stage canvas").count(), 1);
  assert.ok((await ink(mainCanvas(page), COLORS.good)).count > 20);
});

test("a preset, a resolution and a fitted mesh can be chosen", async (t) => {
  const page = await openFigure(t, 'compare layers="mesh"');
  await page.getByRole("combobox", { name: "Preset" }).selectOption("two-drops");
  await page.waitForFunction(() => lab.state.drops.length === 2);
  await press(page, "Pause");
  const before = await scenario(page);
  await press(page, "Settings");
  await enter(page, "Cell size", "1/16");
  const factor = before.mesh.h * 16;
  assert.deepEqual(
    (await scenario(page)).drops.map((drop) => drop.nodes),
    before.drops.map((drop) => Math.round(drop.nodes * factor)),
  );

  await page.locator("summary", { hasText: "Mesh" }).click();
  await page.getByRole("combobox", { name: "Mesh, right" }).selectOption("fitted");
  await settle(page);
  // A patch of the bulk that no drop reaches, so only the mesh can change it.
  const patches = () =>
    page.locator(".stage canvas").evaluateAll((canvases) =>
      canvases.map((canvas) => {
        const { width, height } = canvas;
        return canvas
          .getContext("2d")
          .getImageData(0.03 * width, 0.4 * height, 0.06 * width, 0.2 * height)
          .data.join();
      }),
    );
  const early = await patches();
  await step(page, 10);
  const late = await patches();
  assert.ok(early[0] === late[0], "the unfitted mesh stands still");
  assert.ok(early[1] !== late[1], "the fitted mesh moves");
  assert.match(await page.locator(".head").last().innerText(), /Fitted mesh/);
});

test("every layer draws something and has a legend", async (t) => {
  const page = await openFigure(t, 'layers="none"');
  await step(page, 5);
  await press(page, "View");
  await settle(page);
  const bare = await picture(mainCanvas(page));
  const legends = {
    "Velocity arrows": /velocity [\d.]+/,
    Nodes: /nodes/,
    "Starting outline": /start/,
    Pressure: /pressure −?[\d.]+\s+[\d.]+/,
    Speed: /speed 0\s+[\d.]+/,
    Tracers: /tracers/,
    Mesh: /mesh\s+cut cells/,
    Curvature: /curvature \d+/,
  };
  for (const [name, legend] of Object.entries(legends)) {
    const box = page.getByRole("checkbox", { name, exact: true });
    await box.check();
    await settle(page);
    assert.ok((await picture(mainCanvas(page))) !== bare, name);
    assert.match(await page.locator(".legend").innerText(), legend);
    await box.uncheck();
  }
});

test("the arrows, which are kept between frames, change with the step", async (t) => {
  const page = await openFigure(t, 'h="1/16" layers="arrows"');
  // The drop never reaches the top quarter of the box, so only arrows are drawn there.
  const top = async (steps) => {
    await step(page, steps);
    await settle(page);
    return mainCanvas(page).evaluate((canvas) =>
      canvas
        .getContext("2d")
        .getImageData(0, 0, canvas.width, canvas.height / 4)
        .data.join(),
    );
  };
  assert.ok((await top(1)) !== (await top(30)));
});

test("in play the arrows are drawn again only as they change, and at rest they are exact", async (t) => {
  const page = await openFigure(t, 'preset="leak" layers="arrows" end-time="4" speed="4"');
  await step(page, 120);
  const paintings = await page.evaluate(async () => {
    let count = 0;
    const { clearRect } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.clearRect = function (...box) {
      if (!this.canvas.isConnected) count++;
      clearRect.apply(this, box);
    };
    lab.play();
    await new Promise((resolve) => lab.addEventListener("stokes-end", resolve));
    return count;
  });
  await settle(page);
  assert.ok(paintings < 10, `${paintings} paintings in 40 steps`);
  const played = await picture(mainCanvas(page));
  // Another theme and back leaves nothing kept.
  for (const theme of ["dark", "light"]) {
    await page.evaluate((theme) => lab.setAttribute("theme", theme), theme);
    await settle(page);
  }
  assert.ok(played === (await picture(mainCanvas(page))));
});

test("scrubbing and hovering show earlier drops, and play goes on from there", async (t) => {
  const page = await openFigure(t, 'h="1/16"');
  await step(page, 10);
  const tenth = await state(page);
  const drawn = await ink(mainCanvas(page), COLORS.main);
  await step(page, 40);
  const newest = await state(page);

  // The curve starts at the first step and ends at the fiftieth.
  const canvas = page.locator(".plot canvas").first();
  const [plot, { left, right }] = [await canvas.boundingBox(), await ink(canvas, COLORS.main)];
  const [first, last] = [left * plot.width + 1, right * plot.width - 2.5];
  await page.mouse.move(plot.x + first + (9 / 49) * (last - first), plot.y + 20);
  await settle(page);
  assert.deepEqual(await state(page), tenth);
  await page.mouse.move(5, 5);
  await settle(page);
  assert.deepEqual(await state(page), newest);

  await page.getByRole("slider", { name: "Timeline" }).fill("10");
  await settle(page);
  assert.deepEqual(await state(page), tenth);
  assert.equal((await ink(mainCanvas(page), COLORS.main)).right, drawn.right);
  await press(page, "Play");
  await page.waitForFunction(() => lab.state.step > 52);
  const steps = (await heard(page, "step")).map((report) => report.step);
  assert.equal(new Set(steps).size, steps.length, "no step is solved twice");
});

test("the energy budget adds up to the initial energy, with work", async (t) => {
  const page = await openFigure(t, 'preset="rising-bubble" h="1/16" plots="budget"');
  const { energy } = await state(page);
  await step(page, 20);
  const shown = await page.locator(".plot .value").allInnerTexts();
  const [surface, dissipated, work, total] = shown.map(Number);
  assert.ok(work > energy / 2);
  assertNear(surface + dissipated - work, total, 1e-4);
  assertNear(total, energy, 1e-5);
});

test("a fall-back step and an exact zero are shown for what they are", async (t) => {
  const page = await openFigure(t, 'preset="static-drop" preserve="both" h="1/16"');
  await step(page, 20);
  const reports = await heard(page, "step");
  assert.equal(reports[19].enforced, "volume");
  assert.match(
    await page.locator(".notice.fall-back").innerText(),
    /gave up the energy law.*round/,
  );
  const zero = reports.find((report) => report.volumeResidual === 0);
  await page.getByRole("slider", { name: "Timeline" }).fill(String(zero.step));
  await settle(page);
  assert.equal(await page.locator('[data-plot="volume-residual"] .value').innerText(), "0");
});

test("StokesLab.run steps without a figure, with progress and cancel", async (t) => {
  const page = await openFigure(t, 'h="1/16" dt="0.05"');
  await step(page, 8);
  const outcome = await page.evaluate(async () => {
    const progress = [];
    const onProgress = (...counts) => progress.push(counts);
    const { reports, state } = await StokesLab.run(
      { ...lab.scenario, endTime: 0.4 },
      { onProgress },
    );
    const stop = new AbortController();
    const endless = StokesLab.run(
      { endTime: 1e6 },
      { signal: stop.signal, onProgress: () => stop.abort() },
    );
    const cancelled = await endless.catch((error) => error.name);
    const refused = await StokesLab.run({ dt: -1 }).catch((error) => error.code);
    return {
      steps: reports.length,
      energy: state.energy,
      last: progress.at(-1),
      cancelled,
      refused,
    };
  });
  const { energy, ...rest } = outcome;
  assertNear(energy, (await state(page)).energy, 1e-12);
  assert.deepEqual(rest, {
    steps: 8,
    last: [8, 8],
    cancelled: "AbortError",
    refused: "invalid-scenario",
  });
});
