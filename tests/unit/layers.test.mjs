// Imports point downward only, and never run in a circle. docs/development.md says what each layer is for.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../scripts/shell.mjs";
import { circles, pythonImports, rustImports, scriptImports, sources } from "./imports.mjs";

/** Each may use only those before it. */
const PAGE =
  "types base scenario messages solver run settings browser draw plots edit export ui element stokes-lab embed build";
const CRATE =
  "sort json record remedy error scenario report budget clock sparse interface codec mesh fem mobility flow law scheme diagnostics simulation accuracy wasm";

const layerOf = (path) => path.split("/")[1].split(".")[0];

/** The first name of each path that starts at the crate's root, by `crate::` or by enough `super::`. */
function roots(path, text) {
  const code = text.replace(/\/\/.*/g, "");
  const depth = path.replace(/(\/mod)?\.rs$/, "").split("/").length - 1;
  // Within an inline module, such as a file's tests, the root is one further up.
  const inline = code.search(/^mod \w+ \{/m);
  return [...code.matchAll(/\b(?:crate::|((?:super::)+))/g)].flatMap((found) => {
    const needed = depth + (inline >= 0 && found.index > inline ? 1 : 0);
    if (found[1] && found[1].length / "super::".length < needed) return [];
    let rest = code.slice(found.index + found[0].length);
    if (rest[0] !== "{") return rest.match(/^\w+/) ?? [];
    rest = rest.slice(1, rest.indexOf(";"));
    while (/\{[^{}]*\}/.test(rest)) rest = rest.replace(/\{[^{}]*\}/g, "");
    return rest.split(",").flatMap((item) => item.match(/\w+/) ?? []);
  });
}

/** `uses` gives the layers that a file imports. */
function upward(order, files, uses) {
  const layers = order.split(" ");
  return [...files].flatMap(([path, text]) => {
    const rank = layers.indexOf(layerOf(path));
    if (rank < 0) return [`${path} is in no layer`];
    const above = uses(path, text).filter((layer) => layers.indexOf(layer) > rank);
    return above.map((layer) => `${path} imports ${layer}`);
  });
}

const inPage = (path, text) =>
  scriptImports([[path, text]])
    .get(path)
    .filter((target) => target.startsWith("www/"))
    .map(layerOf);

/** What `lib.rs` exports again counts as its own module. */
function inCrate(path, text) {
  const exported = readFileSync(join(root, "src/lib.rs"), "utf8").matchAll(
    /pub use (\w+)::([^;]*);/g,
  );
  const homes = new Map(
    [...exported].flatMap(([, module, names]) => names.match(/\w+/g).map((name) => [name, module])),
  );
  return roots(path, text).map((name) =>
    CRATE.split(" ").includes(name) ? name : homes.get(name),
  );
}

test("no import in www/ points upward", () => {
  assert.deepEqual(upward(PAGE, sources("www", /\.ts$/), inPage), []);
});

test("no import in src/ points upward", () => {
  const files = [...sources("src", /\.rs$/)].filter(([path]) => path !== "src/lib.rs");
  assert.deepEqual(upward(CRATE, files, inCrate), []);
});

test("the shells and the experiments import nothing of the page, and the build nothing of the site", () => {
  for (const [folders, barred] of [
    ["api cli python experiments", "www/"],
    ["scripts", "site/"],
  ]) {
    const graph = [...scriptImports(sources(folders, /\.(ts|mjs)$/))];
    const guilty = graph.filter(([, targets]) => targets.some((path) => path.startsWith(barred)));
    assert.deepEqual(guilty, []);
  }
});

test("no files import each other in a circle", () => {
  const scripts = sources("api cli www site scripts experiments benches", /\.(ts|mjs)$/);
  const graphs = [scriptImports(scripts), pythonImports(sources("python", /\.py$/))];
  graphs.push(rustImports(sources("src", /\.rs$/)));
  assert.deepEqual(graphs.flatMap(circles), []);
});

test("a circle is noticed in each language, through types and through names exported again", () => {
  const found = (read, files) => circles(read(new Map(Object.entries(files))));
  const script = {
    "w/a.ts": 'import type { B } from "./b.ts";',
    "w/b.ts": 'export * from "./c.ts";',
    "w/c.ts": 'await import("./a.ts"); import "./d.ts";',
  };
  assert.deepEqual(found(scriptImports, script), ["w/a.ts w/b.ts w/c.ts"]);
  const python = { "p/a.py": "from . import b, c", "p/b.py": "if T:\n    from .a import A" };
  assert.deepEqual(found(pythonImports, python), ["p/a.py p/b.py"]);
  const rust = {
    "src/lib.rs": "mod m;",
    "src/m/mod.rs": "pub use a::A;",
    "src/m/a.rs": "use super::{b::{B, C}};",
    "src/m/b.rs": "fn f() { crate::m::A::new() }",
  };
  assert.deepEqual(found(rustImports, rust), ["src/m/a.rs src/m/b.rs"]);
});

test("each way of importing upward is noticed", () => {
  const page = [["www/run/a.ts", 'import type { B } from "../ui/b.ts"; import "../base/c.ts";']];
  assert.deepEqual(upward(PAGE, page, inPage), ["www/run/a.ts imports ui"]);
  for (const code of [
    "use crate::{interface::{A, b::{C}}, simulation::D};",
    "fn f() { crate::Simulation::new() }",
    "use super::super::simulation::D;",
  ]) {
    assert.deepEqual(upward(CRATE, [["src/mesh/a.rs", code]], inCrate), [
      "src/mesh/a.rs imports simulation",
    ]);
  }
});
