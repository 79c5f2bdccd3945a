import assert from "node:assert/strict";
import { test } from "node:test";
import {
  COLORS,
  enter,
  heard,
  ink,
  mainCanvas,
  openFigure,
  press,
  saveCsv,
  scenario,
  settle,
  state,
  step,
} from "./harness.mjs";

async function marked(page) {
  const canvases = await page.locator(".stage canvas").all();
  const marks = await Promise.all(canvases.map((canvas) => ink(canvas, COLORS.danger)));
  return marks.map(({ count }) => count > 100);
}

test("only the side that failed is marked", async (t) => {
  const page = await openFigure(t, `h="1/16" dt="0.3" compare='{"method": "explicit"}'`);
  await step(page, 30);
  assert.deepEqual(await marked(page), [true, false]);
});

test("contact is explained and marked, and the last good state can be exported", async (t) => {
  // The source pushes the bubble out into the walls.
  const page = await openFigure(
    t,
    'preset="expanding-bubble" h="0.2" dt="0.1" end-time="50" speed="2" compare autoplay',
  );
  assert.match(await page.getByRole("alert").innerText(), /^The source.*wall.*last good state/s);
  await settle(page);
  const [error, ...others] = await heard(page, "error");
  assert.deepEqual([error.code, others], ["contact", []]);
  assert.ok(Math.max(...error.at.map(Math.abs)) > 0.9);
  // The source fixes the area, so both sides get there in the same step.
  assert.deepEqual(await marked(page), [true, true]);

  const last = (await heard(page, "step")).at(-1);
  assert.equal((await state(page)).energy, last.energy);
  assert.equal(Number((await saveCsv(page)).at(-1).energy), last.energy);
  await page.evaluate(() => lab.update({ domain: { walls: "no-slip" } }));
  await step(page);
  assert.equal((await state(page)).step, last.step + 1);
});

test("a warning says what to change, and goes when that is done", async (t) => {
  const page = await openFigure(t, 'h="1/16"');
  await press(page, "Settings");
  await page.getByText("Drop 1").click();
  await enter(page, "Semi-axis a", "0.25");
  await enter(page, "Semi-axis b", "0.2");
  await enter(page, "Nodes", "200");
  assert.match(await page.locator(".notice.warning").innerText(), /nodes/);
  await enter(page, "Nodes", "34");
  assert.equal(await page.locator(".notice.warning").count(), 0);
});

test("fields and attributes read 0,01, 1e-2 and 1/32, and keep what they cannot read", async (t) => {
  const page = await openFigure(t, 'dt="0,02" surface-tension="3e0" h="1/16" controls="dt"');
  const { dt, surfaceTension, mesh } = await scenario(page);
  assert.deepEqual([dt, surfaceTension, mesh.h], [0.02, 3, 1 / 16]);
  for (const [text, value] of [
    ["0,01", 0.01],
    ["1/32", 1 / 32],
    [" 1E-2 ", 0.01],
    [".5", 0.5],
  ]) {
    await enter(page, "Time step", text);
    assert.equal((await scenario(page)).dt, value);
  }
  for (const [text, cause] of [
    ["fast", /must be a number/],
    ["", /must be a number/],
    ["1/0", /must be a number/],
    ["1,000", /1000 or 1\.000/],
    ["-1", /Time step must be positive/],
  ]) {
    await enter(page, "Time step", text);
    assert.match(await page.getByRole("alert").innerText(), cause);
    assert.equal(await page.getByRole("textbox").inputValue(), text);
    assert.equal((await scenario(page)).dt, 0.5);
  }
});

test("a bad attribute is named, and the figure recovers when it is put right", async (t) => {
  const page = await openFigure(t, 'preset="elipse" autoplay');
  assert.match(await page.getByRole("alert").innerText(), /ellipse/);
  await page.evaluate(() => lab.setAttribute("preset", "ellipse"));
  await step(page, 2);
  assert.equal(await page.getByRole("alert").count(), 0);
  const good = await state(page);
  const cases = [
    ["dt", "soon", /dt must be a number.*“soon”/],
    ["h", "1e-4", /65,?536/],
    ["scheme", "rk4", /bdf2/],
    ["plots", "energy entropy", /no “entropy”/],
    ["compare", '{"dt": 1}', /share dt/],
    ["compare", "{", /compare/],
    ["speed", "0", /above zero/],
  ];
  for (const [name, value, cause] of cases) {
    await page.evaluate(([name, value]) => lab.setAttribute(name, value), [name, value]);
    await settle(page);
    assert.match(await page.getByRole("alert").innerText(), cause);
    assert.deepEqual(await state(page), good);
    await page.evaluate((name) => lab.removeAttribute(name), name);
    await page.evaluate(() => lab.reset());
    await step(page, 2);
  }
});

test("a long step can be cancelled, and the run goes on from where it was", async (t) => {
  const page = await openFigure(t, 'h="1/16"');
  await step(page, 3);
  const before = await state(page);
  const [worker] = page.workers();
  // The worker reads its clock as it starts stepping, so this is a step that never ends.
  await worker.evaluate(() => {
    performance.now = () => {
      for (;;);
    };
  });
  await press(page, "Step");
  await Promise.all([worker.waitForEvent("close"), press(page, "Cancel")]);
  await page.getByText("Cancelled").waitFor();
  assert.deepEqual(await state(page), before);
  await step(page);
  assert.equal((await state(page)).step, 4);
});

const CRASHES = {
  "in a step": async (page, worker) => {
    await worker.evaluate(() => {
      performance.now = () => {
        throw new WebAssembly.RuntimeError("unreachable");
      };
    });
    await press(page, "Step");
  },
  "while idle": (_, worker) =>
    worker
      .evaluate(() => dispatchEvent(new MessageEvent("message", { data: null })))
      .catch(() => {}),
};

for (const [when, crash] of Object.entries(CRASHES)) {
  test(`a worker that crashes ${when} is reported and can be restarted`, async (t) => {
    const page = await openFigure(t, 'h="1/16"');
    await step(page, 3);
    const before = await state(page);
    await crash(page, page.workers()[0]);
    assert.match(await page.getByRole("alert").innerText(), /stopped unexpectedly/);
    assert.equal((await heard(page, "error"))[0].code, "crashed");
    await press(page, "Restart solver");
    await settle(page);
    assert.deepEqual((await state(page)).drops[0].nodes, before.drops[0].nodes);
    await step(page);
    assert.equal((await state(page)).step, 4);
    assert.ok((await ink(mainCanvas(page), COLORS.main)).count > 100);
  });
}
