import assert from "node:assert/strict";
import { test } from "node:test";
import {
  assertNear,
  COLORS,
  drag,
  ENDLESS,
  enter,
  heard,
  ink,
  mainCanvas,
  openFigure,
  press,
  save,
  saveCsv,
  scenario,
  settle,
  state,
  step,
  unitBox,
} from "./harness.mjs";

/** Reduced motion leaves an edited drop where it was let go, to be measured. */
const STILL = { reducedMotion: "reduce" };

function loop(at, [x, y], radius, turns) {
  return Array.from({ length: Math.round(24 * turns) + 1 }, (_, k) => {
    // A slight spiral, so that an overshoot really crosses the start.
    const [angle, r] = [(2 * Math.PI * k) / 24, radius * (k === 0 ? 1.1 : 1)];
    return at(x + r * Math.cos(angle), y + r * Math.sin(angle));
  });
}

test("a drawn loop that overshoots its start becomes the drop, at 1.5 nodes a cell", async (t) => {
  const page = await openFigure(t, "compare", STILL);
  await press(page, "Draw");
  await drag(page, loop(await unitBox(page), [0.4, 0.6], 0.25, 1.15), { steps: 1 });
  await settle(page);
  const { drops } = await state(page);
  assert.equal(drops.length, 1);
  assertNear(drops[0].area, Math.PI * 0.25 ** 2, 0.01);
  assertNear(drops[0].centroid[0], 0.4, 0.01);
  assertNear(drops[0].centroid[1], 0.6, 0.01);
  assertNear(drops[0].nodes.length / 2, 1.5 * 2 * Math.PI * 0.25 * 32, 3);
  await step(page);
  const [report] = await heard(page, "step");
  assertNear(report.compared.volume, report.volume, 1e-4);
});

test("pulling a drop in mid-run starts a marked baseline and no false residual", async (t) => {
  const page = await openFigure(t, "", STILL);
  await step(page, 10);
  const before = await state(page);
  const at = await unitBox(page);
  await drag(page, [at(0.5, before.drops[0].top), at(0.5, 0.85)]);
  await settle(page);
  const pulled = await state(page);
  assert.equal(pulled.time, before.time);
  assertNear(pulled.drops[0].top, 0.85, 0.015);
  assertNear(pulled.volume, before.volume, 1e-13);
  await step(page, 5);
  for (const { energyResidual, volumeResidual, volumeDrift } of await heard(page, "step")) {
    assert.ok(
      [energyResidual, volumeResidual, volumeDrift].every((value) => Math.abs(value) < 1e-13),
    );
  }
  const baselines = (await saveCsv(page)).filter((row) => row.baseline === "1");
  assert.deepEqual(
    baselines.map((row) => row.step),
    ["0", "10"],
  );
  assert.match(String(await save(page, "SVG")), />edit</);
});

test("a finger adds a second drop and moves the first, and elsewhere scrolls the page", async (t) => {
  const page = await openFigure(t, 'style="margin-bottom: 900px"', {
    ...STILL,
    hasTouch: true,
    isMobile: true,
    viewport: { width: 360, height: 740 },
  });
  const input = await page.context().newCDPSession(page);
  const swipe = async ([x0, y0], [x1, y1]) => {
    for (let i = 0; i <= 6; i++) {
      const touchPoints = [{ x: x0 + (i / 6) * (x1 - x0), y: y0 + (i / 6) * (y1 - y0) }];
      await input.send("Input.dispatchTouchEvent", {
        type: i ? "touchMove" : "touchStart",
        touchPoints,
      });
    }
    await input.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    await settle(page);
  };
  await page.getByRole("button", { name: "Add drop" }).tap();
  await settle(page);
  let at = await unitBox(page);
  await page.touchscreen.tap(...at(0.25, 0.2));
  await settle(page);
  at = await unitBox(page);
  await swipe(at(0.5, 0.5), at(0.5, 0.75));
  const { drops } = await state(page);
  assertNear(drops[0].centroid[1], 0.75, 0.01);
  assertNear(drops[1].centroid[0], 0.25, 0.01);
  assert.equal(await page.evaluate(() => scrollY), 0);
  await swipe(at(0.85, 0.1), at(0.85, 0.55));
  await page.waitForFunction(() => scrollY > 0);
});

test("the keyboard pulls a drop and draws one", async (t) => {
  const page = await openFigure(t, "", STILL);
  const type = async (...keys) => {
    await mainCanvas(page).focus();
    for (const key of keys) await page.keyboard.press(key);
    await settle(page);
  };
  const start = await state(page);
  await type("Space", "Shift+ArrowUp", "Escape");
  assert.deepEqual(await state(page), start);
  await type("Shift+ArrowDown", "Space", "Shift+ArrowUp", "Shift+ArrowUp", "Space");
  assert.ok((await state(page)).drops[0].top > start.drops[0].top + 0.05);

  await page.getByRole("button", { name: "Draw" }).press("Enter");
  const side = (way) => Array(3).fill(`Shift+Arrow${way}`);
  await type("Enter", ...side("Left"), ...side("Down"), ...side("Right"), ...side("Up"), "Enter");
  const at = await unitBox(page);
  assertNear((await state(page)).volume, (96 / (at(1, 0)[0] - at(0, 0)[0])) ** 2, 0.006);
});

test("tension, viscosity, gravity and time step change while it plays", async (t) => {
  const page = await openFigure(t, ENDLESS);
  await press(page, "Settings");
  await press(page, "Play");
  const edits = {
    "Surface tension": "8",
    "Viscosity inside": "10",
    "Density outside": "20",
    "Gravity g": "-1",
    "Time step": "0.005",
  };
  for (const [name, text] of Object.entries(edits)) {
    const { step: reached } = await state(page);
    await page.waitForFunction((reached) => lab.state.step > reached, reached);
    await enter(page, name, text);
  }
  await page.getByRole("slider", { name: "Surface tension" }).press("ArrowRight");
  await settle(page);
  assert.equal(await page.evaluate(() => lab.playing), true);
  await step(page, 2);
  const now = await scenario(page);
  assert.deepEqual([now.inside.viscosity, now.gravity, now.dt], [10, [0, -1], 0.005]);
  assert.ok(now.surfaceTension > 8);
  const reports = await heard(page, "step");
  assert.deepEqual(
    reports.map((report) => report.step),
    reports.map((_, i) => i + 1),
  );
  assertNear(reports.at(-1).time - reports.at(-2).time, 0.005, 1e-12);
  for (const report of reports) {
    assert.ok(Math.abs(report.volumeResidual) < 1e-13);
    assert.ok(report.enforced !== "both" || Math.abs(report.energyResidual) < 1e-13);
  }
});

test("gravity on a drop of equal density says why nothing moves, and offers a cure", async (t) => {
  const page = await openFigure(t, 'controls="gravity"');
  await enter(page, "Gravity", "-5");
  await press(page, "Make the drop buoyant");
  await step(page, 50);
  assert.ok((await state(page)).drops[0].centroid[1] > 0.51);
  assert.equal(await page.locator(".notice").count(), 0);
});

test("an edit at an earlier moment goes on from that moment", async (t) => {
  const page = await openFigure(t, 'h="1/16"');
  await step(page, 20);
  await page.getByRole("slider", { name: "Timeline" }).fill("5");
  await settle(page);
  const fifth = await state(page);
  await page.evaluate(() => lab.update({ dt: 0.1 }));
  assert.deepEqual((await state(page)).drops[0].nodes, fifth.drops[0].nodes);
  await step(page);
  const rows = await saveCsv(page);
  assert.deepEqual(
    rows.map((row) => row.step),
    ["0", "1", "2", "3", "4", "5", "5", "6"],
  );
  assertNear(Number(rows.at(-1).time), 0.15, 1e-12);
});

test("an open stroke becomes a letter, and a tap on it adds a drop beside it", async (t) => {
  const page = await openFigure(t, "", STILL);
  await press(page, "Draw");
  await settle(page);
  let at = await unitBox(page);
  await drag(page, [at(0.3, 0.8), at(0.3, 0.2), at(0.7, 0.2)], { steps: 6 });
  await settle(page);
  const [letter] = (await state(page)).drops;
  // The centre of the L's two bars; closed into a triangle it would be at x = 0.43, with area 0.12.
  assertNear(letter.centroid[0], 0.38, 0.015);
  assertNear(letter.area, 0.082, 0.01);
  await press(page, "Add drop");
  await settle(page);
  at = await unitBox(page);
  await page.mouse.click(...at(0.3, 0.5));
  await settle(page);
  const { drops } = await state(page);
  assert.equal(drops.length, 2);
  assertNear(drops[0].area, letter.area, 1e-13);
  await step(page);
  assert.deepEqual(await heard(page, "error"), []);
});

test("the drawing alone shows which side leaks, and a step's Q", async (t) => {
  const page = await openFigure(t, 'preset="leak" compare layers="lost"', STILL);
  const canvases = await page.locator(".stage canvas").all();
  /** The pixels that the layer adds to each drawing. */
  const hatched = async () => {
    const drawn = async (layers) => {
      await page.evaluate((layers) => lab.setAttribute("layers", layers), layers);
      await settle(page);
      const read = (canvas) => [
        ...new Uint32Array(
          canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer,
        ),
      ];
      return Promise.all(canvases.map((canvas) => canvas.evaluate(read)));
    };
    const [bare, full] = [await drawn("none"), await drawn("lost")];
    return full.map(
      (pixels, side) => pixels.filter((pixel, i) => pixel !== bare[side][i]).length / pixels.length,
    );
  };
  assert.deepEqual(await hatched(), [0, 0]);
  await step(page, 120);
  // The drop has 22% of the box, and has lost 16% of that.
  const [classical, preserving] = await hatched();
  assert.ok(classical > 0.008 && preserving === 0, `${classical} and ${preserving}`);

  const lone = await openFigure(t, 'preserve="none" dt="0.05" layers="none"', STILL);
  await step(lone);
  const outline = await ink(mainCanvas(lone), COLORS.compared);
  assert.equal((await ink(mainCanvas(lone), COLORS.main)).count, 0);
  await lone.evaluate(() => lab.setAttribute("layers", "swept"));
  await settle(lone);
  assert.ok((await ink(mainCanvas(lone), COLORS.compared)).count > outline.count + 100);
});

test("hints stay off the drawing, and its lines grow with the text", async (t) => {
  const page = await openFigure(t, 'h="1/16" layers="none"', STILL);
  const written = await page.evaluateHandle(() => {
    const texts = [];
    lab.shadowRoot.querySelector(".stage canvas").getContext("2d").fillText = (text) =>
      texts.push(text);
    return texts;
  });
  await press(page, "Draw");
  await page.getByText("Trace a loop or a letter").waitFor();
  await settle(page);
  // A warning's sign is the only writing that a drawing may have.
  assert.deepEqual(
    (await written.jsonValue()).filter((text) => text !== "!"),
    [],
  );
  const thickness = async () => {
    const { count, left, right } = await ink(mainCanvas(page), COLORS.main);
    return count / ((right - left) * (await mainCanvas(page).boundingBox()).width);
  };
  const usual = await thickness();
  await page.evaluate(() => lab.setAttribute("text", "large"));
  await settle(page);
  assert.ok((await thickness()) > 1.3 * usual);
});

test("the Settings panel reaches the box, the drops and the JSON, and can undo it all", async (t) => {
  const page = await openFigure(t, 'h="1/16"', STILL);
  const original = await scenario(page);
  await press(page, "Settings");
  for (const fold of ["Box", "Drop 1"]) await page.locator("summary", { hasText: fold }).click();
  await enter(page, "Semi-axis b", "0.3");
  await page.getByRole("combobox", { name: "Walls" }).selectOption("source");
  await step(page);
  const [report] = await heard(page, "step");
  assert.ok(report.volume > Math.PI * 0.4 * 0.3 * 0.98);
  assert.deepEqual((await scenario(page)).domain.hole, {
    x: [7 / 16, 9 / 16],
    y: [7 / 16, 9 / 16],
  });

  await press(page, "Undo all changes");
  await settle(page);
  assert.deepEqual(await scenario(page), original);
  await page.getByText("Edit as JSON").click();
  const editor = page.getByRole("textbox", { name: "Scenario as JSON" });
  await editor.fill('{"sheme": "cn"}');
  await press(page, "Apply");
  assert.match(await page.getByRole("alert").innerText(), /scheme/);
  assert.equal(await editor.inputValue(), '{"sheme": "cn"}');
  await editor.fill('{"scheme": "cn"}');
  await press(page, "Apply");
  await settle(page);
  assert.equal((await scenario(page)).scheme, "cn");
});

test("a field that still has the focus follows the run, and one drag of a slider is one Undo", async (t) => {
  const page = await openFigure(t, 'preset="leak" controls="edit settings"', STILL);
  await press(page, "Settings");
  const controls = page.getByRole("group", { name: "Settings" }).locator("input, select");
  assert.ok((await controls.filter({ visible: true }).count()) <= 20);
  await enter(page, "Time step", "0.05");
  const at = await unitBox(page);
  await drag(page, [at(0.5, 0.5), at(0.55, 0.6)]);
  await settle(page);
  const { dt, surfaceTension } = await scenario(page);
  assert.notEqual(dt, 0.05);
  assert.equal(Number(await page.locator("#sheet-dt").inputValue()), dt);

  const slider = page.getByRole("slider", { name: "Surface tension" });
  await slider.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await slider.boundingBox();
  await drag(
    page,
    [0.5, 0.7, 0.9].map((share) => [x + share * width, y + height / 2]),
  );
  await settle(page);
  assert.ok((await scenario(page)).surfaceTension > 2 * surfaceTension);
  await page.getByRole("button", { name: "Undo", exact: true }).first().click();
  await settle(page);
  assert.deepEqual(
    [(await scenario(page)).surfaceTension, (await scenario(page)).dt],
    [surfaceTension, dt],
  );
});
