// Imports point downward only. docs/development.md says what each layer is for.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { test } from "node:test";
import { root } from "../../scripts/shell.mjs";

/** Each may use only those before it. */
const PAGE =
  "types base scenario messages solver run settings browser draw plots edit export ui element stokes-lab embed build";
const CRATE =
  "sort json record remedy error scenario report clock sparse interface codec mesh fem mobility flow scheme diagnostics simulation wasm";

function sources(folder, ending) {
  return readdirSync(join(root, folder), { recursive: true })
    .map((file) => `${folder}/${file.replaceAll("\\", "/")}`)
    .filter((path) => ending.test(path))
    .map((path) => [path, readFileSync(join(root, path), "utf8")]);
}

const layerOf = (path) => path.split("/")[1].split(".")[0];

/** The files that a script imports by a relative path. */
function imports(path, text) {
  const found = text.matchAll(/(?:from|import)\s*\(?["'](\.[^"']+)["']/g);
  return [...found].map(([, target]) => posix.join(posix.dirname(path), target));
}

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
  return files.flatMap(([path, text]) => {
    const rank = layers.indexOf(layerOf(path));
    if (rank < 0) return [`${path} is in no layer`];
    const above = uses(path, text).filter((layer) => layers.indexOf(layer) > rank);
    return above.map((layer) => `${path} imports ${layer}`);
  });
}

const inPage = (path, text) =>
  imports(path, text)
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
  const files = sources("src", /\.rs$/).filter(([path]) => path !== "src/lib.rs");
  assert.deepEqual(upward(CRATE, files, inCrate), []);
});

test("the shells and the experiments import nothing of the page", () => {
  const files = ["api", "cli", "python", "experiments"].flatMap((top) =>
    sources(top, /\.(ts|mjs)$/),
  );
  assert.deepEqual(
    files.filter((file) => inPage(...file).length > 0).map(([path]) => path),
    [],
  );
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
