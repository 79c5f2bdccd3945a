// What a host page does to a figure: hiding, moving, scaling, hotkeys, themes and printing.

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  assertNear,
  COLORS,
  drag,
  ENDLESS,
  ink,
  mainCanvas,
  newPage,
  openFigure,
  openPage,
  press,
  scenario,
  server,
  settle,
  state,
  step,
  unitBox,
  writePage,
} from "./harness.mjs";

const HIDING = {
  "display: none": [
    '<div id="cover" style="display: none">',
    "</div>",
    () => cover.removeAttribute("style"),
  ],
  "a closed <details>": [
    '<details id="cover"><summary>More</summary>',
    "</details>",
    () => cover.setAttribute("open", ""),
  ],
  "a fragment": [
    '<div id="cover" style="opacity: 0">',
    "</div>",
    () => cover.removeAttribute("style"),
  ],
  "a far slide": [
    '<div id="cover" style="transform: translateX(-500%)">',
    "</div>",
    () => cover.removeAttribute("style"),
  ],
};

for (const [where, [start, end, show]] of Object.entries(HIDING)) {
  test(`mounted in ${where}, it waits, then draws and plays when shown`, async (t) => {
    const page = await openPage(t, `${start}<stokes-lab ${ENDLESS} autoplay></stokes-lab>${end}`);
    await settle(page);
    assert.equal((await state(page)).step, 0);
    await page.evaluate(show);
    await page.waitForFunction(() => lab.state.step > 3);
    await page.evaluate(() => lab.pause());
    await settle(page);
    for (const canvas of await page.locator("canvas").all())
      assert.ok((await ink(canvas, COLORS.main)).count > 5);
  });
}

test("moved in the DOM it keeps its run, and put back later it goes on", async (t) => {
  const page = await openPage(
    t,
    '<stokes-lab h="1/16"></stokes-lab><div id="aside" style="width: 500px"></div>',
  );
  await step(page, 4);
  const before = await state(page);
  const [worker] = page.workers();
  await page.evaluate(() => aside.append(lab));
  await settle(page);
  assert.deepEqual(await state(page), before);
  assert.equal(page.workers()[0], worker);
  assert.ok((await ink(page.locator(".plot canvas").first(), COLORS.main)).count > 5);

  await Promise.all([worker.waitForEvent("close"), page.evaluate(() => lab.remove())]);
  await page.evaluate(() => document.body.append(lab));
  await step(page);
  assert.equal((await state(page)).step, 5);
});

/** Waits until every canvas has this many pixels for each CSS pixel of the window. */
function sharp(page, fineness) {
  return page.waitForFunction(
    (fineness) =>
      [...lab.shadowRoot.querySelectorAll("canvas")].every(
        (canvas) =>
          Math.abs(canvas.width / (canvas.getBoundingClientRect().width * fineness) - 1) < 0.02,
      ),
    fineness,
  );
}

test("under a CSS transform or a new pixel ratio it stays sharp, and drags land true", async (t) => {
  const slide =
    '<div id="slide" style="width: 760px; transform-origin: 0 0"><stokes-lab></stokes-lab></div>';
  const page = await openPage(t, slide, {
    reducedMotion: "reduce",
    viewport: { width: 1280, height: 900 },
  });
  for (const [scale, top] of [
    [1.6, 0.75],
    [0.6, 0.9],
  ]) {
    await page.evaluate((scale) => slide.style.setProperty("transform", `scale(${scale})`), scale);
    await sharp(page, 2);
    const at = await unitBox(page);
    await drag(page, [at(0.5, (await state(page)).drops[0].top), at(0.5, top)]);
    await settle(page);
    assertNear((await state(page)).drops[0].top, top, 0.015);
  }
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Emulation.setDeviceMetricsOverride", {
    width: 1280,
    height: 900,
    deviceScaleFactor: 3,
    mobile: false,
  });
  await page.waitForFunction(() => devicePixelRatio === 3);
  await sharp(page, 3);
});

test("a drag released outside the iframe ends", async (t) => {
  const page = await newPage(t, { reducedMotion: "reduce" });
  await page.goto(
    server.url +
      writePage(
        '<iframe width="800" height="500" style="margin-top: 100px" src="embed.html"></iframe>',
        "",
      ),
  );
  const [, frame] = page.frames();
  await settle(frame);
  const at = await unitBox(frame);
  await drag(page, [at(0.5, 0.6), [at(0.5, 0)[0], 20]]);
  await frame.waitForFunction(() => lab.scenario.drops[0].polygon);
  await settle(frame);
  const released = await state(frame);
  assert.ok(released.drops[0].top > 0.9);
  await page.mouse.click(...at(0.1, 0.1));
  await settle(frame);
  assert.deepEqual(await state(frame), released);
});

test("the host's hotkeys miss what is typed in our controls, and get everything else", async (t) => {
  const hotkeys = `<script>window.fired = [];
    for (const type of ["keydown", "keypress", "keyup"]) document.addEventListener(type, (event) => fired.push(event.key));
  </script>`;
  const page = await openPage(
    t,
    `${hotkeys}<stokes-lab ${ENDLESS} autoplay></stokes-lab><p style="height: 2000px">`,
  );
  const fired = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
    return page.evaluate(() => [...new Set(fired.splice(0))]);
  };
  await page.waitForFunction(() => lab.state.step > 1);
  assert.deepEqual(await page.evaluate(() => [document.activeElement.localName, scrollY]), [
    "body",
    0,
  ]);
  await mainCanvas(page).click({ position: { x: 5, y: 5 } });
  assert.deepEqual(await fired("ArrowRight", "s"), ["ArrowRight", "s"]);

  await press(page, "Pause");
  assert.deepEqual(await fired("ArrowRight", "Space", "Space"), ["ArrowRight"]);
  await page.getByRole("slider", { name: "Timeline" }).focus();
  assert.deepEqual(await fired("ArrowLeft", "Home"), []);
  await mainCanvas(page).focus();
  assert.deepEqual(await fired("ArrowUp", "Space", "Space"), []);
  await press(page, "Settings");
  await page.getByRole("textbox", { name: "Time step" }).fill("");
  assert.deepEqual(await fired("1", "/", "s", "Backspace", "8", "Space", "ArrowLeft", "Enter"), []);
  assert.equal((await scenario(page)).dt, 1 / 8);

  await mainCanvas(page).hover();
  await page.mouse.wheel(0, 300);
  await page.waitForFunction(() => scrollY > 0);
});

const DARK_MAIN = [98, 180, 255];

function paper(page, color) {
  return page.waitForFunction(
    (color) => getComputedStyle(lab.shadowRoot.querySelector(".figure")).backgroundColor === color,
    color,
  );
}

test("it follows the host into the dark while paused, and prints light", async (t) => {
  const page = await openFigure(t, 'h="1/16"');
  await step(page, 10);
  const assertInk = async (color) => {
    for (const canvas of await page.locator("canvas").all())
      assert.ok((await ink(canvas, color)).count > 5);
  };
  await page.addStyleTag({ content: "body { color: oklch(0.9 0 0); background: black }" });
  await paper(page, "rgb(18, 23, 31)");
  await assertInk(DARK_MAIN);

  await page.evaluate(() => {
    // Registered after the figure's own listener, so it sees what goes to the printer.
    matchMedia("print").addEventListener("change", ({ matches }) => {
      if (!matches) return;
      const canvases = [...lab.shadowRoot.querySelectorAll("canvas")];
      window.printed = canvases.map((canvas) => {
        const copy = Object.assign(document.createElement("canvas"), {
          width: canvas.width,
          height: canvas.height,
        });
        copy.getContext("2d").drawImage(canvas, 0, 0);
        return copy;
      });
    });
  });
  await page.pdf();
  for (const index of [0, 1, 2]) {
    assert.ok(
      (await ink(await page.evaluateHandle((index) => printed[index], index), COLORS.main)).count >
        5,
    );
  }
  await paper(page, "rgb(18, 23, 31)");
  await assertInk(DARK_MAIN);
  await page.evaluate(() => lab.setAttribute("theme", "light"));
  await paper(page, "rgb(255, 255, 255)");
});

test("light text is told from dark in each syntax of a colour", async (t) => {
  const page = await openFigure(t, 'h="1/8"');
  // The greys #aaa and #666, converted with the formulas of CSS Color 4.
  for (const [light, dark] of [
    ["rgba(170, 170, 170, 0.87)", "#666"],
    ["oklab(0.738 0 0 / 0.9)", "oklch(0.51 0 none)"],
    ["lab(69.6 0 0)", "color(xyz-d65 0.126 0.133 0.145)"],
    ["color(srgb-linear 0.402 0.402 0.402)", "color(display-p3 0.4 0.4 0.4)"],
  ]) {
    await page.evaluate((color) => lab.style.setProperty("color", color), light);
    await paper(page, "rgb(18, 23, 31)");
    await page.evaluate((color) => lab.style.setProperty("color", color), dark);
    await paper(page, "rgb(255, 255, 255)");
  }
});

test("the iframe follows the system's colour scheme", async (t) => {
  const page = await newPage(t);
  await page.goto(`${server.url}embed.html?h=1/16`);
  await settle(page);
  await page.emulateMedia({ colorScheme: "dark" });
  await paper(page, "rgb(18, 23, 31)");
  assert.ok((await ink(mainCanvas(page), DARK_MAIN)).count > 100);
});

test("of thirty comparisons only those near the view hold a solver, and the others still work", async (t) => {
  const figure =
    '<stokes-lab h="1/4" compare controls="none" plots="none" style="height:700px"></stokes-lab>';
  const page = await newPage(t);
  let most = 0;
  page.on("worker", () => {
    most = Math.max(most, page.workers().length);
  });
  await page.goto(server.url + writePage(figure.repeat(30)));
  const steps = await page.evaluate(async () => {
    const labs = [...document.querySelectorAll("stokes-lab")];
    await Promise.all(labs.map((lab) => lab.ready));
    await labs[29].step();
    return labs.map((lab) => lab.state.step);
  });
  assert.deepEqual(steps, [...Array(29).fill(0), 1]);
  t.diagnostic(`at most ${most} workers`);
  // Two figures are near. The far ones take turns, and a worker is listed for a while after its end.
  assert.ok(most <= 16, `${most} workers`);
  while (page.workers().length > 4) await page.waitForTimeout(100);
});
