// What a figure works out about the page that hosts it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { isLight } from "../../www/browser/lightness.ts";
import { isLocal } from "../../www/browser/local.ts";

test("light text is told from dark in each syntax of a computed colour", () => {
  // The greys #aaa and #666, converted with the formulas of CSS Color 4.
  for (const [light, dark] of [
    ["rgb(170, 170, 170)", "rgb(102, 102, 102)"],
    ["rgba(170, 170, 170, 0.87)", "rgba(102, 102, 102, 0.87)"],
    ["oklch(0.738 0 none)", "oklch(0.51 0 none)"],
    ["oklab(0.738 0 0 / 0.9)", "oklab(0.51 0 0 / 0.9)"],
    ["lab(69.6 0 0)", "lab(43.2 0 0)"],
    ["lch(69.6 0 0)", "lch(43.2 0 0)"],
    ["color(srgb 0.667 0.667 0.667)", "color(srgb 0.4 0.4 0.4)"],
    ["color(display-p3 0.667 0.667 0.667)", "color(display-p3 0.4 0.4 0.4)"],
    ["color(srgb-linear 0.402 0.402 0.402)", "color(srgb-linear 0.133 0.133 0.133)"],
    ["color(xyz-d65 0.382 0.402 0.438)", "color(xyz-d65 0.126 0.133 0.145)"],
  ]) {
    assert.deepEqual([isLight(light), isLight(dark)], [true, false], light);
  }
  assert.equal(isLight(""), false, "an element outside the document");
});

test("loopback, private and disk addresses are local, and no others", () => {
  // The ranges are those of RFC 1122, 1918, 3927 and 4193. They are only parsed.
  const local =
    "127.0.0.1:8000 localhost a.localhost [::1] 0.0.0.0 10.1.2.3 172.31.0.1 192.168.1.5 169.254.1.1 [fd00::1] laptop.local laptop";
  const others =
    "example.org 172.32.0.1 192.0.2.1 10.example.org localhost.example.org [2001:db8::1]";
  for (const host of local.split(" ")) assert.equal(isLocal(`http://${host}/lab/`), true, host);
  for (const host of others.split(" ")) assert.equal(isLocal(`https://${host}/lab/`), false, host);
  assert.deepEqual(["file:///notes/", "../lab/", ""].map(isLocal), [true, false, false]);
});
