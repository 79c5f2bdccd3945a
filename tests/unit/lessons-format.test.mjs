// What a lecturer gets for adding a Markdown file.

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../scripts/shell.mjs";
import { buildSite } from "../../site/build.mjs";
import { readLessons } from "../../site/lessons.mjs";

const START = "# Title\n\nSummary.\n\n";
const fenced = (kind, text) => `${START}\`\`\`${kind}\n${text}\n\`\`\`\n\n`;

function folderWith(t, files) {
  const folder = mkdtempSync(join(tmpdir(), "stokes-lab-lessons-"));
  t.after(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

test("the manual's example, saved on Windows, becomes a page with a card and a tab", (t) => {
  const manual = readFileSync(join(root, "docs/lessons.md"), "utf8");
  const [, example] = manual.split(/^````.*\n/m);
  const folder = folderWith(t, {
    "10-shear.md": `\uFEFF${example.replace(/\r?\n/g, "\r\n")}`,
    "9-words.md": Buffer.from("\uFEFF# Words & <tags>\n\nOnly text, for $5 or $6.", "utf16le"),
    "._9-words.md": "What macOS leaves on a memory stick.",
  });
  const html = buildSite({ lessons: folder, dist: join(root, "dist") });
  const routes = [...html.matchAll(/data-route="#\/lessons\/(.*?)"/g)].map(([, slug]) => slug);
  assert.deepEqual(routes, ["words", "shear"]);
  for (const piece of [
    'aria-label="Lesson 2: A drop in shear"',
    "<b>Words &#38; &#60;tags&#62;</b>",
    "for $5 or $6.",
    '<math display="block"',
    'plots="energy budget"',
    'class="trial"',
    "<details><summary>Answer</summary>",
  ]) {
    assert.ok(html.includes(piece), piece);
  }
  const [{ trials }] = readLessons(folder)[1].parts;
  assert.equal(trials["set:surfaceTension=3"].surfaceTension, 3);
});

test("a mistake stops the build with the file's name and the cause", (t) => {
  const figure = fenced("figure", "");
  for (const [text, cause, name = "1-a.md"] of [
    [START, /Name it like/, "My lesson.md"],
    [Buffer.from(`${START}Größe`, "latin1"), /Line 5 .* UTF-8/],
    ["Words first.", /Start with a # title/],
    [`${START}$\\frak{$`, /expected .}./],
    [fenced("figure", "plot: energy"), /no key "plot"/],
    [fenced("figure", "scenario: { surfaceTensoin: 1 }"), /surfaceTension/],
    [fenced("figure", "compare: { mesh: { xfme: false } }"), /xfem/],
    [fenced("study", "steps: [8, 4]"), /rising order/],
    [fenced("study", "steps: [4, 8]"), /1 to 4 schemes/],
    [figure + figure, /--- between two figures/],
    [`${START}[Go](set:dt=1)`, /no figure to drive/],
    [`${figure}[Go](set:dt=-1)`, /dt/],
    [`${figure}[Go](set:msh.h=1)`, /has no "msh"/],
  ]) {
    const read = () => readLessons(folderWith(t, { [name]: text }));
    assert.throws(read, ({ message }) => message.startsWith(`Lesson ${name}: `));
    assert.throws(read, cause);
  }
  const twins = folderWith(t, { "1-a.md": START, "2-a.md": START });
  assert.throws(() => readLessons(twins), /Another lesson is called a/);
});
