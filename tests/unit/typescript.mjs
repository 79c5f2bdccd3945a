// Node's module hook for what the bundler does otherwise: TypeScript, and CSS as text.

import { readFile } from "node:fs/promises";
import { transform } from "esbuild";

export async function load(url, context, next) {
  const loader = { ts: "ts", css: "text" }[url.split(".").at(-1)];
  if (!loader) return next(url, context);
  const options = { loader, format: "esm", target: "es2022", sourcemap: "inline", sourcefile: url };
  const { code } = await transform(await readFile(new URL(url), "utf8"), options);
  return { format: "module", source: code, shortCircuit: true };
}
