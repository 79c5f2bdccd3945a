// esbuild as every bundle uses it. It notes which packages go in, for the notices.

import { readFile } from "node:fs/promises";
import { build, transform } from "esbuild";
import { minify } from "terser";
import { root } from "./shell.mjs";

/**
 * The folders of the npm packages bundled so far.
 * @type {Set<string>}
 */
export const bundled = new Set();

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
 * @param {string} entry from the checkout
 * @param {import("esbuild").BuildOptions} [options]
 * @returns {Promise<string>}
 */
export async function bundle(entry, options = {}) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: [entry],
    bundle: true,
    minify: true,
    // The notices have these in full.
    legalComments: "none",
    ...options,
    write: false,
    metafile: true,
  });
  for (const input of Object.keys(metafile.inputs)) {
    const [folder] = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input) ?? [];
    if (folder) bundled.add(folder);
  }
  return outputFiles[0].text.trim();
}

/**
 * A script that is safe to inline: only ASCII, so the host's encoding does not matter, and with
 * nothing that would end its `<script>` or hide the end.
 * @param {string} entry
 * @param {Record<string, unknown>} [constants] to substitute
 * @param {import("esbuild").Format} [format]
 * @returns {Promise<string>}
 */
export async function bundleScript(entry, constants = {}, format = "iife") {
  const values = Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)]);
  const script = await bundle(entry, {
    format,
    // Older than the figure needs, so that a browser that cannot run it can still say why.
    target: ["es2022", "safari15", "firefox90", "chrome90"],
    // Tagged templates would keep their non-ASCII characters.
    supported: { "template-literal": false },
    plugins: [cssAsText],
    // The bindings' default address for the wasm, which we never use.
    define: { "import.meta.url": '""', ...Object.fromEntries(values) },
  });
  // A second minifier takes another 4 kB off the element's gzipped script.
  const options = { module: format === "esm", format: { ascii_only: true } };
  const { code = "" } = await minify(script, options);
  return code.replace(/<(?=!--|script)/gi, "\\x3c");
}
