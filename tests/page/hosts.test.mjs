// How the script arrives, and what the host page forbids.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import {
  COLORS,
  ENDLESS,
  folder,
  heard,
  ink,
  mainCanvas,
  newPage,
  openFigure,
  openPage,
  press,
  SCRIPT,
  server,
  settle,
  state,
  step,
  writePage,
} from "./harness.mjs";

const FIGURE = '<stokes-lab h="1/16"></stokes-lab>';
const script = readFileSync(join(folder, "stokes-lab.js"));

async function assertWorks(page) {
  await settle(page);
  await press(page, "Step");
  await settle(page);
  assert.equal((await state(page)).step, 1);
  assert.ok((await ink(mainCanvas(page), COLORS.main)).count > 100);
  assert.match(await page.locator(".plot .value").last().innerText(), /^(0|−?\d\.\d×10⁻¹[⁴-⁹])$/);
}

function policy(rules) {
  return `<meta http-equiv="Content-Security-Policy" content="${rules}">${SCRIPT}`;
}

test("the script is at most 520 kB gzipped", (t) => {
  const size = gzipSync(script).length;
  t.diagnostic(`${size} bytes`);
  assert.ok(size <= 520_000, `${size} bytes`);
});

test("it works offline from file://, linked or inlined, in any encoding", async (t) => {
  const page = await newPage(t, { offline: true });
  for (const head of [SCRIPT, `<meta charset="windows-1252"><script>${script}</script>`]) {
    await page.goto(pathToFileURL(join(folder, writePage(FIGURE, head))).href);
    await assertWorks(page);
    assert.equal(page.workers().length, 1);
  }
});

test("it works from another origin, whose server gives every file the wrong type", async (t) => {
  const asked = [];
  const other = createServer((request, response) => {
    asked.push(request.url);
    response.writeHead(200, { "Content-Type": "application/octet-stream" }).end(script);
  });
  await once(other.listen(0, "127.0.0.1"), "listening");
  t.after(() => other.close().closeAllConnections());
  const head = `<script src="http://127.0.0.1:${other.address().port}/stokes-lab.js"></script>`;
  const page = await openPage(t, FIGURE, { head });
  await assertWorks(page);
  assert.equal(page.workers().length, 1);
  assert.deepEqual(asked, ["/stokes-lab.js"]);
  assert.deepEqual(await page.context().cookies(), []);
});

test("a policy that forbids workers and inline styles leaves it running on the main thread", async (t) => {
  const head = policy("default-src 'none'; script-src 'self' 'wasm-unsafe-eval'");
  const page = await openFigure(t, 'h="1/16" end-time="1000" speed="100"', { head });
  await assertWorks(page);
  assert.equal(page.workers().length, 0);
  // Far more steps are due than can be solved, so only slicing lets the click through.
  await press(page, "Play");
  await page.waitForFunction(() => lab.state.step > 30);
  await press(page, "Pause");
  await settle(page);
  assert.ok((await state(page)).time < 1000);
});

test("a policy that forbids WebAssembly is named in the figure", async (t) => {
  const page = await openFigure(t, "autoplay", { head: policy("script-src 'self'") });
  assert.match(await page.getByRole("alert").innerText(), /forbids WebAssembly.*wasm-unsafe-eval/);
  assert.deepEqual(
    (await heard(page, "error")).map(({ code }) => code),
    ["unavailable"],
  );
});

test("RequireJS, aggressive CSS and a second copy of the script do no harm", async (t) => {
  const require = readFileSync(new URL(import.meta.resolve("requirejs/require.js")));
  const css = `html { font-size: 40px; direction: rtl }
    * { font: 30px/3 cursive !important; letter-spacing: 4px !important; text-transform: uppercase !important }
    canvas, button, svg, div, span { display: none !important }`;
  // The size of the text is the one thing that a figure takes from its host.
  const plain = await openPage(t, `<style>body { font-size: 30px; margin: 8px }</style>${FIGURE}`);
  const page = await openPage(t, FIGURE + SCRIPT, {
    head: `<script>${require}</script><style>${css}</style>${SCRIPT}`,
  });
  const sizes = (each) =>
    each
      .locator("button, canvas")
      .evaluateAll((all) => all.map((one) => [one.offsetWidth, one.offsetHeight]));
  assert.deepEqual(await sizes(page), await sizes(plain));
  await assertWorks(page);
  assert.equal(page.workers().length, 1);
  assert.equal(await page.evaluate(() => requirejs.s.contexts._.defQueue.length), 0);
});

test("properties and methods work on an element made before or after the script", async (t) => {
  const early = `<stokes-lab></stokes-lab><script>document.querySelector("stokes-lab").scenario = { dt: 0.05 }</script>`;
  const page = await openPage(t, early + SCRIPT, { head: "" });
  await step(page);
  assert.equal((await state(page)).time, 0.05);
  const time = await page.evaluate(async () => {
    const late = document.createElement("stokes-lab");
    late.scenario = '{"dt": "1/8", /* as a file */}';
    document.body.append(late);
    late.step();
    late.update({ dt: 0.25 });
    await late.step();
    return late.state.time;
  });
  assert.equal(time, 0.375);
});

test("ten figures compile once, rest off screen, and are freed when removed", {
  timeout: 180_000,
}, async (t) => {
  const spies = `<script>
    window.counts = { compiled: 0, posted: 0, frames: 0 };
    const { compile } = WebAssembly;
    WebAssembly.compile = (bytes) => (counts.compiled++, compile(bytes));
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function (message) {
      counts.posted++;
      counts.compiled += message instanceof ArrayBuffer || ArrayBuffer.isView(message);
      postMessage.call(this, message);
    };
    window.frame = requestAnimationFrame.bind(window);
    window.requestAnimationFrame = (callback) => (counts.frames++, frame(callback));
    window.idle = async (count) => { while (count--) await new Promise(frame); };
  </script>`;
  const figure = `<stokes-lab ${ENDLESS} autoplay style="margin-bottom: 1000px"></stokes-lab>`;
  const page = await openPage(t, figure.repeat(10), { head: spies + SCRIPT });
  const steps = () =>
    page.evaluate(() =>
      [...document.querySelectorAll("stokes-lab")].map((each) => each.state?.step),
    );
  await page.waitForFunction(
    () =>
      lab.state.step > 2 &&
      [...document.querySelectorAll("stokes-lab")].every((each) => each.state),
  );
  assert.deepEqual((await steps()).slice(1), Array(9).fill(0));
  assert.equal(await page.evaluate(() => counts.compiled), 1);

  const activity = await page.evaluate(async () => {
    scrollTo(0, lab.offsetHeight + 100);
    for (let round = 0; round < 4; round++) {
      await idle(3);
      await Promise.all([...document.querySelectorAll("stokes-lab")].map((each) => each.ready));
    }
    await idle(2);
    const total = () => counts.frames + counts.posted;
    const before = total();
    await idle(30);
    return total() - before;
  });
  assert.equal(activity, 0, "frames and messages while no figure is in view");

  await page.evaluate(() => document.querySelectorAll("stokes-lab")[4].scrollIntoView());
  await page.waitForFunction(() => document.querySelectorAll("stokes-lab")[4].state.step > 2);
  // Only the figures near the view hold one.
  const workers = page.workers();
  assert.ok(workers.length < 10);
  const closed = Promise.race(workers.map((worker) => once(worker, "close")));
  await page.evaluate(() => {
    window.removed = new WeakRef(document.querySelectorAll("stokes-lab")[4]);
    removed.deref().remove();
  });
  await closed;
  // The browser lets go of a worker's listeners some time after it has closed.
  while (await page.evaluate(() => idle(3).then(() => !!removed.deref()))) await page.requestGC();
});

test("a sandboxed iframe of fixed height fits, and obeys and answers messages", async (t) => {
  const page = await newPage(t);
  const source = "embed.html?h=1/16&dt=0,05&end-time=0.2&compare&onclick=alert(1)";
  const listen = `<script>window.got = []; onmessage = (event) => got.push(event.data)</script>`;
  await page.goto(
    server.url +
      writePage(
        `<iframe sandbox="allow-scripts" width="900" height="480" src="${source}"></iframe>`,
        listen,
      ),
  );
  const [, frame] = page.frames();
  await assertWorks(frame);
  assert.equal(await frame.evaluate(() => lab.hasAttribute("onclick")), false);
  const overflow = await frame.evaluate(() =>
    [document.documentElement, lab.shadowRoot.querySelector(".figure")].map(
      (box) => box.scrollHeight - box.clientHeight,
    ),
  );
  assert.deepEqual(overflow, [0, 0]);
  assert.deepEqual(await page.evaluate(() => got), [], "silent until spoken to");

  const send = (method, changes) =>
    page.evaluate((message) => frames[0].postMessage(message, "*"), {
      type: "stokes-lab",
      method,
      changes,
    });
  await send("reset");
  await send("update", { dt: -1 });
  await send("update", { dt: 0.1 });
  await send("play");
  await page.waitForFunction(() => got.at(-1)?.type === "stokes-end");
  const got = await page.evaluate(() =>
    got.map(({ type, detail }) => [type, detail?.code ?? detail?.time]),
  );
  assert.deepEqual(got, [
    ["stokes-error", "invalid-scenario"],
    ["stokes-step", 0.1],
    ["stokes-step", 0.2],
    ["stokes-end", undefined],
  ]);
});
