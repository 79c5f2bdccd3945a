// Which files each source file imports, in the three languages of this repository.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { root } from "../../scripts/shell.mjs";

/** The text of each file under `folders`, by its path. */
export function sources(folders, ending) {
  const paths = folders
    .split(" ")
    .filter((folder) => existsSync(join(root, folder)))
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true }).map((file) => `${folder}/${file}`),
    )
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => ending.test(path));
  return new Map(paths.map((path) => [path, readFileSync(join(root, path), "utf8")]));
}

const graphOf = (files, uses) => new Map([...files].map((file) => [file[0], uses(...file)]));

/** Imports of types count too, in JSDoc as well. */
export function scriptImports(files) {
  return graphOf(files, (path, text) => {
    const found = text.matchAll(/(?:from|import)\s*\(?["'](\.[^"']+)["']/g);
    return [...found].map(([, target]) => posix.join(posix.dirname(path), target));
  });
}

export function pythonImports(files) {
  return graphOf(files, (path, text) =>
    [...text.matchAll(/^\s*from \.([\w.]*) import ([\w, ]+|\()/gm)]
      .flatMap(([, module, names]) => (module ? [module] : names.match(/\w+/g)))
      .map((module) => posix.join(posix.dirname(path), `${module.replaceAll(".", "/")}.py`)),
  );
}

/** `a::{b, c::d}` as `[[a, b], [a, c, d]]`. */
function pathsOf(tree) {
  let text = tree.replace(/\s+as\s+\w+|\s/g, "");
  const group = /([\w:]*)\{([^{}]*)\}/;
  while (group.test(text)) {
    text = text.replace(group, (_, stem, items) => items.replace(/[^,]+/g, `${stem}$&`));
  }
  return (text.match(/[^,]+/g) ?? []).map((path) => path.split("::"));
}

/** A name that a module only exports again counts as imported from the file that defines it. */
export function rustImports(files) {
  const moduleOf = (path) => path.replace(/(\/mod|\/lib)?\.rs$/, "");
  const fileOf = new Map([...files.keys()].map((path) => [moduleOf(path), path]));
  // A file's own tests may use anything.
  const codeOf = (path) =>
    files
      .get(path)
      .replace(/\/\/.*/g, "")
      .replace(/^#\[cfg\((all\()?test\b.*\n(#.*\n)*(pub\S* )?mod \w+ \{[\s\S]*/m, "");
  const used = (code, pattern) => [...code.matchAll(pattern)].flatMap(([, tree]) => pathsOf(tree));
  const follow = (module, [name, ...rest]) => {
    if (name === "crate") return follow("src", rest);
    if (name === "super") return follow(posix.dirname(module), rest);
    if (name === "self") return follow(module, rest);
    if (fileOf.has(`${module}/${name}`)) return follow(`${module}/${name}`, rest);
    const file = fileOf.get(module);
    const again = file && used(codeOf(file), /^(?:pub\S* )?use ([^;]+);/gm);
    const source = again?.find((path) => path.length > 1 && path.at(-1) === name);
    const isOurs =
      source && (/^(crate|super|self)$/.test(source[0]) || fileOf.has(`${module}/${source[0]}`));
    return isOurs ? follow(module, source) : file;
  };
  return graphOf(files, (path) => {
    const code = codeOf(path);
    const inline = used(code.replace(/\buse [^;]+;/g, ""), /\b((?:crate|super)(?:::\w+)+)/g);
    const paths = [...used(code, /\buse ((?:crate|super)::[^;]+);/g), ...inline];
    return paths.flatMap((names) => follow(moduleOf(path), names) ?? []);
  });
}

/** Each largest set of files that import each other, directly or through others, as one line. */
export function circles(graph) {
  const reach = new Map();
  for (const [start, targets] of graph) {
    const seen = new Set(targets.filter((target) => target !== start));
    for (const path of seen) for (const next of graph.get(path) ?? []) seen.add(next);
    reach.set(start, seen);
  }
  const sets = [...reach].map(([start, seen]) =>
    [...seen].filter((path) => reach.get(path)?.has(start)).sort(),
  );
  return [...new Set(sets.filter((set) => set.length > 1).map((set) => set.join(" ")))];
}
