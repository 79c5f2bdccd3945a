// Bundles the element, with the wasm and its worker inside, and the page that an iframe loads.

import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";
import zopfli from "@gfx/zopfli";
import { build, transform } from "esbuild";
import { main, root } from "./shell.mjs";

/** uPlot's own notice is not of a form that esbuild keeps. */
const BANNER = "/*! stokes-lab, MIT OR Apache-2.0. Includes uPlot, (c) Leon Sorokin, MIT. */\n";

/** @type {import("esbuild").Plugin} */
const cssAsText = {
  name: "css-as-text",
  setup({ onLoad }) {
    onLoad({ filter: /\.css$/ }, async ({ path }) => {
      const { code } = await transform(await readFile(path, "utf8"), {
        loader: "css",
        minify: true,
      });
      return { contents: code, loader: "text" };
    });
  },
};

/**
 * A classic script that is safe to inline: only ASCII, so the host's encoding does not matter, and
 * with nothing that would end its `<script>` or hide the end.
 * @param {string} entry
 * @param {Record<string, string>} [texts] string constants to substitute
 * @returns {Promise<string>}
 */
async function bundle(entry, texts = {}) {
  const constants = Object.entries(texts).map(([name, text]) => [name, JSON.stringify(text)]);
  const { outputFiles } = await build({
    entryPoints: [join(root, "www", entry)],
    bundle: true,
    minify: true,
    format: "iife",
    target: "es2022",
    // Tagged templates would keep their non-ASCII characters.
    supported: { "template-literal": false },
    write: false,
    plugins: [cssAsText],
    // The bindings' default address for the wasm, which we never use.
    define: { "import.meta.url": '""', ...Object.fromEntries(constants) },
  });
  return outputFiles[0].text.replace(/<(?=!--|script)/gi, "\\x3c");
}

/**
 * The wasm as gzip. Zopfli saves 5% over zlib and takes seconds, so its result is kept.
 * @returns {Promise<Buffer>}
 */
async function packedWasm() {
  const path = join(root, "build/stokes_lab.wasm");
  const wasm = await readFile(path);
  const kept = await readFile(`${path}.gz`).catch(() => undefined);
  if (kept && gunzipSync(kept).equals(wasm)) return kept;
  const packed = Buffer.from(await zopfli.gzipAsync(wasm, { numiterations: 15 }));
  await writeFile(`${path}.gz`, packed);
  return packed;
}

/** Makes dist/stokes-lab.js and dist/site/ from build/stokes_lab.wasm. */
export async function buildWww() {
  const script = await bundle("stokes-lab.ts", {
    // Base64 of raw bytes would compress a third worse on the way to the reader.
    PACKED_WASM: (await packedWasm()).toString("base64"),
    WORKER_SOURCE: await bundle("solver/worker.ts"),
  });
  const page = await readFile(join(root, "www/embed/embed.html"), "utf8");
  const embed = (await bundle("embed/embed.ts")).trim();
  await mkdir(join(root, "dist/site"), { recursive: true });
  for (const folder of ["dist", "dist/site"]) {
    await writeFile(join(root, folder, "stokes-lab.js"), BANNER + script);
  }
  await writeFile(
    join(root, "dist/site/embed.html"),
    page.replace("/* embed.ts */", () => embed),
  );
  // It imports dist/index.js, which an earlier step makes.
  await (await import("../site/build.mjs")).buildSite();
}

if (process.argv[1] === fileURLToPath(import.meta.url)) main(buildWww);
