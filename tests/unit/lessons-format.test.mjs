// What a lecturer gets for adding a Markdown file.

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { resolveScenario } from "../../dist/index.js";
import { root } from "../../scripts/shell.mjs";
import { buildSite } from "../../site/build.mjs";
import { readLessons, route } from "../../site/lessons.mjs";
import { attribute, elements, parseHtml, textOf } from "../../site/markup.mjs";

const START = "# Title\n\nSummary.\n\n";
const fenced = (kind, text) => `${START}\`\`\`${kind}\n${text}\n\`\`\`\n\n`;

function folderWith(t, files) {
  const folder = mkdtempSync(join(tmpdir(), "stokes-lab-lessons-"));
  t.after(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

test("the manual's example, saved on Windows, becomes a page with a card", (t) => {
  const manual = readFileSync(join(root, "docs/lessons.md"), "utf8");
  const [, example] = manual.split(/^````.*\n/m);
  const folder = folderWith(t, {
    "10-shear.md": `\uFEFF${example.replace(/\r?\n/g, "\r\n")}`,
    "9-words.md": Buffer.from("\uFEFF# Words & 1 < 2\n\nOnly text, for $5 or $6.", "utf16le"),
    "._9-words.md": "What macOS leaves on a memory stick.",
  });
  const html = buildSite({ lessons: folder, dist: join(root, "dist") });
  const routes = [...html.matchAll(/data-route="#\/lessons\/(.*?)"/g)].map(([, slug]) => slug);
  assert.deepEqual(routes, ["words", "shear"]);
  for (const piece of [
    'data-title="A drop in shear"',
    "<b>Words &amp; 1 &lt; 2</b>",
    "for $5 or $6.",
    '<math display="block"',
    'plots="energy budget"',
    'class="trial"',
    "<details><summary>Answer</summary>",
  ]) {
    assert.ok(html.includes(piece), piece);
  }
  const [{ trials }] = readLessons(folder)[1].parts;
  assert.equal(trials["set:surfaceTension=3"].scenario.surfaceTension, 3);
});

test("a mistake stops the build with the file's name and the cause", (t) => {
  const figure = fenced("figure", "");
  for (const [text, cause, name = "1-a.md"] of [
    [START, /Name it like/, "1-?.md"],
    [Buffer.from(`${START}Größe`, "latin1"), /Line 5 .* UTF-8/],
    ["Words first.", /Start with a # title/],
    [`${START}$\\frak{$`, /expected .}./],
    [fenced("figure", "plot: energy"), /no key "plot"/],
    [fenced("figure", "scenario: { surfaceTensoin: 1 }"), /surfaceTension/],
    [fenced("figure", "compare: { mesh: { xfme: false } }"), /xfem/],
    [fenced("figure", "layers: arrow"), /layers: there is no “arrow”. Choose from arrows/],
    [fenced("figure", "plots: [energy, enrgy]"), /plots: there is no “enrgy”/],
    [fenced("figure", "controls: pause"), /controls: there is no “pause”/],
    [fenced("figure", "speed: fast"), /speed: “fast” is not a number/],
    [fenced("figure", "compare: { dt: 0.1 }"), /both sides share `dt`/],
    [fenced("figure", "compare: cn"), /must be bgn, or changes/],
    [fenced("figure", "- a list"), /Write a block as lines/],
    [`${figure}[Go](set:compare.endTime=1)`, /both sides share `endTime`/],
    [fenced("study", "steps: [4, 8]\ncells: [8, 16]"), /refines one/],
    [fenced("study", "steps: [4, 8]\nagainst: exact\nschemes: { A: {} }"), /no exact solution/],
    [fenced("study", "steps: [8, 4]"), /rising order/],
    [fenced("study", "steps: [4, 8]"), /1 to 4 schemes/],
    [figure + figure, /--- between two figures/],
    [`${START}[Go](set:dt=1)`, /no figure to drive/],
    [`${figure}[Go](set:dt=-1)`, /dt/],
    [`${figure}[Go](set:msh.h=1)`, /set:msh.h=1: .*Did you mean `mesh`/],
    [`${figure}[Go](set:plots=energy)`, /set:plots=energy: .*figure block/],
    [`${figure}[Go](set:drops.3.nodes=9)`, /has no "drops.3"/],
    [`${figure}[Go](set:method=dziuk&scheme=cn)`, /set:method=dziuk&scheme=cn: /],
  ]) {
    const read = () => readLessons(folderWith(t, { [name]: text }));
    assert.throws(read, ({ message }) => message.startsWith(`Lesson ${name}: `));
    assert.throws(read, cause);
  }
  const twins = folderWith(t, { "1-a.md": START, "2-a.md": START });
  assert.throws(() => readLessons(twins), /Another lesson is called a/);
});

/** The built site's elements by tag, within the first lesson or within the cards. */
function built(t, text, others = {}) {
  const lessons = readLessons(folderWith(t, { "1-a.md": text, ...others }));
  const all = elements(parseHtml(buildSite({ lessons, dist: join(root, "dist") })));
  const within = (name, value) => (tag) =>
    elements(all.find((at) => attribute(at, name) === value)).filter((at) => at.tagName === tag);
  const page = within("data-route", "#/lessons/a");
  const links = page("a").map((link) => [textOf(link), attribute(link, "href")]);
  return { ...lessons[0], page, card: within("id", "cards"), links: Object.fromEntries(links) };
}

test("links to headings and to lessons' files become routes, and a wrong one is a warning", (t) => {
  const { links, files, warnings, page } = built(
    t,
    `# A\n\nSee [the paper][p].\n\n[here](#größe-2) [next](2-b.md) [there](./2-b.md#b-1) [lost](#no)
<a href=2-b.md>typed</a> [old](#/lessons/b)\n\n## Größe 2\n\n[p]: https://example.org/p`,
    { "2-b.md": `${START}## B\n\n## B` },
  );
  assert.equal(links["the paper"], "https://example.org/p");
  assert.equal(links.here, `#/lessons/a/${encodeURIComponent(attribute(page("h2")[0], "id"))}`);
  assert.deepEqual(
    [links.next, links.typed, links.old, links.there],
    ["#/lessons/b", "#/lessons/b", "#/lessons/b", "#/lessons/b/b-1"],
  );
  assert.deepEqual(files, []);
  assert.deepEqual(warnings, ['1-a.md has no heading or id "no" to link to.']);
});

test("formulas and Markdown do not garble each other", (t) => {
  const { page, links, warnings } = built(
    t,
    START +
      String.raw`Within $$a \label{one}$$ a line, by \eqref{one} and $\eqref{two}$.

*speed $u^*$* and [range $[0,1)$](https://example.org) and $1 \text{ for $x>0$}$.

$$
b
=
c \label{two}
$$

Then $$d
=
e
- f$$ ends it.`,
  );
  const formulas = page("math").map((math) => textOf(math).replace(/[\s\u200b]/g, ""));
  assert.deepEqual(formulas, ["a(1)", "u∗", "[0,1)", "1forx>0", "b=c(2)", "d=e−f"]);
  assert.deepEqual([links["(1)"], links["(2)"]], ["#/lessons/a/one", "#/lessons/a/two"]);
  assert.equal(links["range [0,1)"], "https://example.org");
  assert.deepEqual(page("em").map(textOf), ["speed u∗"]);
  assert.deepEqual([page("h1").length, page("li").length, warnings], [1, 0, []]);
});

test("a title may hold maths and emphasis, and a lesson footnotes", (t) => {
  const { page, card, links } = built(t, "# The *law* $E=1$\n\nIt holds.[^n]\n\n[^n]: Mostly.");
  for (const title of [page("h1")[0], card("b")[0]]) {
    assert.equal(textOf(title), "The law E=1");
    assert.ok(["em", "math"].every((tag) => elements(title).some((at) => at.tagName === tag)));
  }
  const [note] = page("li");
  assert.match(textOf(note), /^Mostly\./);
  assert.equal(links["[1]"], `#/lessons/a/${attribute(note, "id")}`);
});

test("every file that a lesson shows is found, however its HTML is written", (t) => {
  const { files } = built(
    t,
    `${START}<video src="a.webm" poster='b.png'><track src=c.vtt></video>
<img srcset="d.png 1x, pics/e,f.png 2x" src="g&amp;h.png"><object data="i.pdf#page=2"></object>
<p style="background: url('j.png')">

![k](<k l.png>) ![m](m%C3%BC.png?v=2) [out](https://example.org/n.png) \`<img src="code.png">\``,
  );
  const expected = "a.webm|b.png|c.vtt|d.png|pics/e,f.png|g&h.png|i.pdf|j.png|k l.png|mü.png";
  assert.deepEqual(files, expected.split("|"));
});

test("`compare` takes the attribute's words, and a button carries both sides", (t) => {
  for (const word of ["true", "bgn"]) {
    const text = `${fenced("figure", `compare: ${word}`)}[a](set:dt=0.1) [b](set:compare.scheme=cn)`;
    const { page } = built(t, text);
    const classical = { method: "bgn", scheme: "euler", preserve: "none" };
    assert.deepEqual(JSON.parse(attribute(page("stokes-lab")[0], "compare")), classical);
    const setups = page("button").flatMap((at) => JSON.parse(attribute(at, "data-setup") ?? "[]"));
    assert.deepEqual(
      setups.map(({ compare }) => compare),
      [classical, { ...classical, scheme: "cn" }],
    );
  }
});

test("a card is one link whatever its summary holds, and a table scrolls in its column", (t) => {
  const { card, page } = built(t, "# A\n\nSee [this](https://example.org).\n\n|a|b|\n|-|-|\n|1|2|");
  assert.equal(card("a").length, 1);
  assert.match(textOf(card("a")[0]), /See this\./);
  assert.equal(attribute(page("table")[0].parentNode, "class"), "wide");
});

const formulasOf = (page) =>
  page("math").map((math) => textOf(math).replace(/[\s\u200b\u2061]/g, ""));

test("a button takes the element's attributes and the scenario's keys, with spaces too", (t) => {
  const links = ["preset=shear", "dt=1e-2&preset=shear", "method=dziuk", "h=0.125"];
  links.push("gravity=[0, -1]", "endTime=1e+1", "xfem=false&surface-tension=2", "mesh=fitted");
  links.push("compare.method=explicit", "compare=bgn", "mesh.h=1/8");
  const block = "scenario: { mesh: { h: 0.0625 }, scheme: cn }\ncompare: { preserve: volume }";
  const text = fenced("figure", block) + links.map((link) => `[a](set:${link})`).join(" ");
  const [{ trials, figure }] = built(t, text).parts;
  const [shear, later, dziuk, coarse, heavy, long, plain, fitted, left, bgn, eighth] = links.map(
    (link) => trials[`set:${link}`],
  );
  assert.deepEqual(shear.scenario, resolveScenario({ preset: "shear" }));
  assert.deepEqual(later.scenario, resolveScenario({ preset: "shear", dt: 0.01 }));
  assert.deepEqual([dziuk.scenario.method, left.compare.method], ["dziuk", "explicit"]);
  assert.deepEqual([coarse.scenario.mesh.h, eighth.scenario.mesh.h], [0.125, 0.125]);
  assert.equal(coarse.scenario.drops[0].nodes, Math.round(figure.scenario.drops[0].nodes / 2));
  assert.deepEqual([heavy.scenario.gravity, long.scenario.endTime], [[0, -1], 10]);
  assert.deepEqual([plain.scenario.mesh.xfem, plain.scenario.surfaceTension], [false, 2]);
  assert.deepEqual([fitted.scenario.mesh.kind, bgn.compare.preserve], ["fitted", "none"]);
});

test("TeX as LaTeX, MathJax, GitHub and MyST take it", (t) => {
  for (const [text, ...expected] of [
    [String.raw`So \(a_1\) and \[b^2\] hold.`, "a1", "b2"],
    [String.raw`\[${"\n"}a${"\n=\n\n"}b${"\n"}\].`, "a=b"],
    [String.raw`\[ a \\[2pt] b \]`, "ab"],
    ["```math\na < b\n```\n\n```{math}\n:label: c\nc\n```", "a<b", "c(1)"],
    ["$ a $, $ \\mu$, $`b`$ and $2$.", "a", "μ", "b", "2"],
    ["Words\n| $|u|$ | b |\n|---|---|\n| $\\{x | y\\}$ | \\(|v|\\) |", "|u|", "{x|y}", "|v|"],
    [String.raw`$\newcommand{\R}{x}\newcommand\pair[2]{(#1,#2)}$ $\pair{\R}{y}$`, "(x,y)"],
    [
      String.raw`\DeclareMathOperator{\dv}{div} \newcommand{\u}{{w}} $\def\k{2}$ $\dv\u\k$`,
      "divw2",
    ],
    ["From $5-$10, $5 or $6, 5 $ or 6 $, 5$-10$."],
    ["US$ 5 and US$ 6. $HOME and $PATH."],
    ["| $ | cost | $ |\n|-|-|-|\n| $5 | a | $6 |"],
    [String.raw`\[1\] \(see above\) \[sic\]`],
  ]) {
    const { page } = built(t, START + text);
    assert.deepEqual(formulasOf(page), expected, text);
    assert.equal(page("td").length, page("th").length, text);
    if (expected.length) assert.doesNotMatch(textOf(page("article")[0]), /[\\$\uFDD0]/, text);
  }
});

test("front matter gives the title and the summary, and call-outs become boxes", (t) => {
  for (const head of [
    "#\u00a0The law\n\nIt holds.",
    "---\ntitle: The *law*\ndescription: It holds.\ntags: [a]\n---\n\nMore.",
    "---\nauthor: A\n---\n<!-- draft -->\n\n$\\newcommand{\\a}{b}$\n\n# The law\n\nIt holds.",
  ]) {
    const { title, summary, parts } = built(t, head);
    assert.deepEqual([textOf(title), textOf(summary), parts.length], ["The law", "It holds.", 1]);
  }
  for (const [text, heading] of [
    ["> [!NOTE]\n> Mind $x$.", "Note"],
    [":::{note}\nMind $x$.\n:::", "Note"],
    ["::: warning\nMind $x$.\n:::", "Warning"],
    ['::: {.callout-tip title="A hint"}\nMind $x$.\n:::', "A hint"],
    [":::{admonition} A *hint*\n:class: tip\nMind $x$.\n:::", "A hint"],
    [":::{prf:theorem} Energy\nMind $x$.\n:::", "Theorem: Energy"],
    ["```{note}\nMind $x$.\n```", "Note"],
  ]) {
    const boxes = built(t, START + text).page("aside");
    const words = boxes.map((box) => textOf(box).replace(/\s+/g, " ").trim());
    assert.deepEqual(words, [`${heading} Mind x.`], text);
  }
});

test("a figure may stand in a list, and a saved file brings its look", (t) => {
  const listed = built(
    t,
    `${START}1. One\n\n   \`\`\`figure\n   plots: energy\n   \`\`\`\n2. Two\n\nEnd.`,
  );
  assert.deepEqual(
    listed.page("li").map((item) => textOf(item).trim()),
    ["One", "Two"],
  );
  assert.equal(attribute(listed.page("stokes-lab")[0], "plots"), "energy");
  const $figure = { compare: { scheme: "cn" }, plots: "budget", layers: "mesh", text: "large" };
  const file = JSON.stringify({ ...resolveScenario({ preset: "shear" }), $figure }, null, "\t");
  for (const [block, plots] of [
    [file, "budget"],
    [`plots: energy\nscenario:\n${file.replace(/^/gm, "\t")}`, "energy"],
  ]) {
    const [lab] = built(t, fenced("figure", block)).page("stokes-lab");
    const shown = ["compare", "plots", "layers", "text"].map((name) => attribute(lab, name));
    assert.deepEqual(shown, ['{"scheme":"cn"}', plots, "mesh", "large"]);
  }
});

test("a lesson's name may hold any letters, and files with no number are no lessons", (t) => {
  const names = ["1-oberflächenspannung.md", "02 Two Drops.MD", "3_u\u0308ber.md", "README.md"];
  const files = Object.fromEntries(names.map((name) => [name, `${START}[a](3_über.md)`]));
  const lessons = readLessons(folderWith(t, files));
  // What a browser makes of each address, as the router reads it.
  const hashes = ["oberflächenspannung", "two-drops", "über"].map((slug) =>
    new URL(`https://example.org/#/lessons/${slug}`).hash.toLowerCase(),
  );
  assert.deepEqual(lessons.map(route), hashes);
  assert.equal(attribute(elements(lessons[0].parts[0].before)[1], "href"), hashes[2]);
});
