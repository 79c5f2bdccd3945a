import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, test } from "node:test";
import { resolveScenario } from "../../api/core.ts";
import { root } from "../../scripts/shell.mjs";
import { markdown, renderText } from "../../site/markdown.mjs";
import { speak, translatePage } from "../../site/pages.mjs";
import { labels, setLabels, t } from "../../www/base/labels.ts";
import { wordsFor, wordsForAuthor } from "../../www/messages/trouble.ts";
import { PLOTS } from "../../www/scenario/view.ts";

const read = (path) => readFileSync(join(root, path), "utf8");
const { "//": note, ...german } = {
  ...JSON.parse(read("site/labels/de.json")),
  ...JSON.parse(read("www/labels/de.json")),
};
const STRING = String.raw`"(?:[^"\\]|\\.)*"`;
const template = read("site/page/index.html");

/** Every literal that the page's code hands to `t` or `phrases`. */
function literals() {
  const source = ["www", "site"]
    .flatMap((top) => readdirSync(join(root, top), { recursive: true }).map((f) => `${top}/${f}`))
    .filter((file) => /\.(ts|mjs)$/.test(file))
    .map(read)
    .join("\n");
  const calls = [...source.matchAll(new RegExp(String.raw`\bt\(\s*(${STRING})`, "g"))];
  const entries = [...source.matchAll(/\bphrases\(\{(.*?)\}\)/gs)].flatMap(([, body]) => [
    ...body.matchAll(new RegExp(String.raw`:\s*(${STRING})`, "g")),
  ]);
  return new Set([...calls, ...entries].map(([, literal]) => JSON.parse(literal)));
}

afterEach(() => setLabels(null));

test("the German table has every label, no stale one, and says who translated it", () => {
  assert.match(note, /Model-translated/);
  const english = literals();
  assert.deepEqual(
    [...english].filter((text) => !german[text]),
    [],
    "missing",
  );
  // The rest are the site's own words.
  const stale = Object.keys(german).filter(
    (text) => !english.has(text) && !template.replace(/\s+/g, " ").includes(text),
  );
  assert.deepEqual(stale, [], "stale");
  const marks = (text) =>
    [...new Set(text.match(/\{\w+\}/g))].sort().join() + text.split("[").length;
  for (const [from, to] of Object.entries(german)) assert.equal(marks(to), marks(from), from);
});

test("a table replaces labels, constant tables and the words for bad values, and null brings English back", () => {
  setLabels({
    "Drop {n}": "Goutte {n}",
    Multipliers: "Multiplicateurs",
    "{key} must be positive, not {value}.": "{key} > 0 ({value})",
  });
  assert.deepEqual(
    [t("Drop {n}", { n: 2 }), PLOTS.multipliers, t("Play"), t("constructor")],
    ["Goutte 2", "Multiplicateurs", "Play", "constructor"],
  );
  assert.throws(
    () => resolveScenario({ dt: -1 }),
    (error) => {
      assert.deepEqual(
        [wordsForAuthor(error), wordsFor(error)],
        ["`dt` > 0 (-1)", "Time step > 0 (-1)"],
      );
      return true;
    },
  );
  setLabels(null);
  assert.equal(PLOTS.multipliers, "Multipliers");
});

test("a bad table is refused with the cause, and the last good one stays", () => {
  setLabels({ Play: "Los" });
  for (const [table, cause] of [
    ["de", /give an object/],
    [["Los"], /give an object/],
    [{ Play: 1 }, /“Play” is not text/],
    [{ "Drop {n}": "Tropfen {nr}" }, /no \{nr\}/],
  ]) {
    assert.throws(() => setLabels(table), cause);
  }
  assert.deepEqual(labels(), { Play: "Los" });
});

test("a lesson's boxes and its hidden answer work in any language", () => {
  const html = (source) => renderText(markdown.parse(source, {})).replace(/\n/g, "");
  assert.equal(
    html("## 問題 {.question}\n\nなぜ？\n\n### 答え {.answer}\n\nだから。"),
    '<div class="box question"><h2>問題</h2><p>なぜ？</p><details><summary>答え</summary><p>だから。</p></details></div>',
  );
  assert.match(html("## Probieren {.try}\n\nLos"), /^<div class="box try"><h2>Probieren</);
  assert.equal(html("## Teil\n\n### Absatz\n\nText"), "<h2>Teil</h2><h3>Absatz</h3><p>Text</p>");
});

test("the German site has none of the template's English sentences left", () => {
  speak(german);
  const page = translatePage(template);
  speak({});
  assert.match(page, /Ein Tropfen leckt nie\./);
  const text = page.replace(/<a href="https[^>]*>[^<]*/, "").replace(/<[^>]*>/g, " ");
  assert.equal(text.match(/\b(the|is|your|and)\b.{0,30}/g), null);
});
