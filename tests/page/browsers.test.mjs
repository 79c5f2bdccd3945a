// Frameworks, locales, policies and old browsers. Chromium plays each of them.

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  heard,
  openFigure,
  openPage,
  SCRIPT,
  scenario,
  server,
  settle,
  state,
  step,
} from "./harness.mjs";

const SMALL = 'h="1/8"';
const before = (code) => `<script>${code}</script>${SCRIPT}`;
const policy = (rules) => `<meta http-equiv="Content-Security-Policy" content="${rules}">${SCRIPT}`;

test("an equal scenario is no change, and properties take false and objects", async (t) => {
  const page = await openFigure(t, SMALL);
  const steps = await page.evaluate(async () => {
    const assign = async (properties) => {
      Object.assign(lab, properties);
      await lab.step();
      return lab.state.step;
    };
    const kept = { dt: 0.02, inside: { viscosity: 2 } };
    return [
      await assign({ scenario: kept, xfem: false, compare: { scheme: "cn" } }),
      await assign({
        scenario: { inside: { viscosity: 2 }, dt: 0.02 },
        xfem: false,
        compare: { scheme: "cn" },
      }),
      await assign({ scenario: Object.assign(kept, { dt: 0.03 }) }),
    ];
  });
  assert.deepEqual(steps, [1, 2, 1]);
  assert.equal((await scenario(page)).mesh.xfem, false);
  assert.equal(await page.evaluate(() => lab.history[0].scheme), "cn");
});

test("a scenario's spelling works as an attribute and a query key, or is explained", async (t) => {
  const page = await openFigure(t, `${SMALL} endTime="3" surfaceTension="4" gravity="0 -1"`);
  const keys = async () =>
    (({ endTime, surfaceTension }) => [endTime, surfaceTension])(await scenario(page));
  assert.deepEqual(await keys(), [3, 4]);
  assert.match((await heard(page, "error"))[0].message, /gravity: this is not an attribute/);
  await page.goto(`${server.url}embed.html?h=1/8&endTime=5&surface_tension=6`);
  await settle(page);
  assert.deepEqual(await keys(), [5, 6]);
});

for (const [what, head] of Object.entries({
  "the locale C": before('Object.defineProperty(navigator, "language", { value: "C" })'),
  "a Trusted Types list without our names": policy("trusted-types theirs"),
  "enforced Trusted Types that list stokes-lab": policy(
    "trusted-types stokes-lab; require-trusted-types-for 'script'",
  ),
  "enforced Trusted Types that allow no policy": policy(
    "trusted-types 'none'; require-trusted-types-for 'script'",
  ),
})) {
  test(`it runs under ${what}`, async (t) => {
    const page = await openFigure(t, SMALL, { head });
    await step(page);
    assert.equal((await state(page)).step, 1);
    await page.locator(".plot canvas").first().waitFor();
  });
}

const unsupported = (word) => `CSS.supports = (...query) => !query.join().includes("${word}")`;

/** Turns each f64x2.mul (FD F2 01) into f64x2.add (FD F0 01): a valid module that computes nonsense. */
const MISCOMPILE = `const { compile } = WebAssembly;
  WebAssembly.compile = (bytes) =>
    compile(bytes.map((byte, i) => bytes[i - 1] === 0xfd && byte === 0xf2 && bytes[i + 1] === 1 ? 0xf0 : byte))`;

for (const [what, head, reason] of [
  [
    "Safari 16.3",
    before(`delete Document.prototype.adoptedStyleSheets; delete ShadowRoot.prototype.adoptedStyleSheets;
      delete window.OffscreenCanvas; CSSStyleSheet = function () { throw new TypeError("Illegal constructor") }`),
    /lacks adoptedStyleSheets.*Safari 16\.4/,
  ],
  [
    "Firefox 112",
    before("delete window.DecompressionStream"),
    /lacks DecompressionStream.*Firefox 121/,
  ],
  ["Chrome 109", before("delete Array.prototype.toReversed"), /lacks toReversed.*Chrome 111/],
  ["Chrome 110", before(unsupported("color-mix")), /lacks color-mix/],
  ["Firefox 120", before(unsupported(":has")), /lacks :has/],
  ["a browser with WebAssembly off", before("delete window.WebAssembly"), /lacks WebAssembly,/],
  [
    "a processor without SIMD",
    before(
      "WebAssembly.validate = () => false; WebAssembly.compile = () => Promise.reject(new WebAssembly.CompileError())",
    ),
    /lacks WebAssembly SIMD/,
  ],
  [
    "a browser short of memory",
    before('WebAssembly.compile = () => Promise.reject(new RangeError("no memory"))'),
    /could not load.*no memory/,
  ],
  ["a browser that miscompiles SIMD", before(MISCOMPILE), /known answer wrong/],
]) {
  test(`${what} shows the children and the reason`, async (t) => {
    const page = await openPage(t, "<stokes-lab autoplay><p>A still picture</p></stokes-lab>", {
      head,
    });
    await step(page);
    assert.match(await page.getByRole("alert").innerText(), reason);
    assert.ok(await page.getByText("A still picture").isVisible());
    assert.deepEqual(
      (await heard(page, "error")).map(({ code }) => code),
      ["unavailable"],
    );
  });
}
