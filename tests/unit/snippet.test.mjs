// The HTML that the Embed dialog hands out.

import assert from "node:assert/strict";
import { test } from "node:test";
import { parseHTML } from "linkedom";
import { resolveScenario } from "../../api/core.ts";
import {
  folderOf,
  hostedFiles,
  iframeSnippet,
  mystSnippet,
  scriptSnippet,
} from "../../www/export/snippet.ts";
import { DEFAULT_VIEW } from "../../www/scenario/view.ts";

test("an address stays inside its attribute", () => {
  const folder = `https://example.org/a'b&c<d/`;
  const { document } = parseHTML(iframeSnippet("v1.x", folder));
  assert.equal(document.querySelector("iframe").getAttribute("src"), `${folder}embed.html#v1.x`);
});

test("every format keeps the language and a view's later options", () => {
  const spec = {
    scenarios: [resolveScenario({ preset: "ellipse" })],
    view: { ...DEFAULT_VIEW, text: "large" },
  };
  const { document } = parseHTML(`<div>${scriptSnippet(spec, "lab/", "de")}</div>`);
  const sources = [...document.querySelectorAll("script")].map((tag) => tag.getAttribute("src"));
  assert.deepEqual(sources, ["lab/stokes-lab.js", "lab/stokes-lab.de.js"]);
  assert.equal(document.querySelector("stokes-lab").getAttribute("text"), "large");
  assert.match(iframeSnippet("v1.x", "", "de"), /"embed\.html\?lang=de#v1\.x"/);
  assert.ok(hostedFiles("iframe", "de").includes("stokes-lab.de.js"));
  const { lang, text } = JSON.parse(mystSnippet(spec, "", "de").split("\n")[1]);
  assert.deepEqual([lang, text], ["de", "large"]);
});

test("a file's address, or a host with no protocol, is mended into a folder", () => {
  const cases = {
    "https://example.org/lab/stokes-lab.js": "https://example.org/lab/",
    "https://example.org/lab/embed.html?lang=de#v1.x": "https://example.org/lab/",
    " www.example.org/lab ": "https://www.example.org/lab/",
    "example.org:8080": "https://example.org:8080/",
    "localhost:8000/lab": "http://localhost:8000/lab/",
    "192.168.1.5/lab": "http://192.168.1.5/lab/",
    "stokes-lab.js": "",
    "../lab": "../lab/",
    "stokes-lab-0.2.0/": "stokes-lab-0.2.0/",
    "//example.org/lab": "//example.org/lab/",
  };
  assert.deepEqual(Object.keys(cases).map(folderOf), Object.values(cases));
});
