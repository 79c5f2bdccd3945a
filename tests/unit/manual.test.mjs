// The manual as the site and the packages carry it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { root } from "../../scripts/shell.mjs";
import { courseFiles } from "../../site/course.mjs";
import { MANUAL, manualPage } from "../../site/manual.mjs";
import { attribute, elements, parseHtml } from "../../site/markup.mjs";

const { files, dead } = courseFiles(root);

test("every link between the manual's pages leads to a heading", () => {
  assert.deepEqual(dead, []);
  const broken = new Map([["docs/a.md", "# A\n\n[b](b.md) [c](#c) [a](a.md#a)"]]);
  assert.deepEqual(manualPage(broken, new Map()).dead, ["docs/a.md: b.md", "docs/a.md: #c"]);
});

test("the manual's page hands out each notebook, and neither it nor the homework holds a solution", () => {
  const offered = new Map(
    elements(parseHtml(files.get(MANUAL)))
      .filter((link) => attribute(link, "download"))
      .map((link) => [attribute(link, "download"), attribute(link, "href").split(",")[1]]),
  );
  const names = [...files.keys()].flatMap((path) => /^examples\/(.*)/.exec(path)?.[1] ?? []);
  assert.ok(names.length >= 3);
  for (const name of names) {
    const text = files.get(`homework/${name}`);
    assert.equal(Buffer.from(offered.get(name), "base64").toString(), text);
    const gaps = files.get(`examples/${name}`).match(/BEGIN SOLUTION/g).length;
    assert.equal(text.match(/raise NotImplementedError/g).length, gaps);
    assert.doesNotMatch(text, /SOLUTION/);
  }
});
