// The first half of the site's build: site/page/index.html with its styles and script, and no lesson yet.

import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { transform } from "esbuild";
import { bundle, bundleScript } from "./bundle.mjs";
import { mathFont } from "./font.mjs";
import { root } from "./shell.mjs";

const FONT = "stokes-lab-math.woff2";

/** @returns {Promise<string>} the figure's own colours as custom properties, for both themes */
async function themeStyles() {
  const module = await bundle("www/draw/palette.ts", { format: "esm" });
  /** @type {typeof import("../www/draw/palette.ts")} */
  const { PALETTES } = await import(`data:text/javascript,${encodeURIComponent(module)}`);
  const [light, dark] = Object.entries(PALETTES).map(([theme, { maps: _, ...colors }]) => {
    const properties = Object.entries(colors).map(([name, color]) => `--${name}:${color}`);
    return `{color-scheme:${theme};${properties.join(";")}}`;
  });
  return `:root${light}@media screen{:root[data-theme=dark]${dark}}
    @media screen and (prefers-color-scheme:dark){:root:not([data-theme])${dark}}`;
}

/** @returns {Promise<string>} the font, which is fetched with the first formula, and Temml's corrections for it */
async function mathStyles() {
  const css = await readFile(join(root, "node_modules/temml/dist/Temml-STIX2.css"), "utf8");
  const face = `@font-face{font-family:STIX2;src:url(${FONT});font-display:swap}`;
  const local = face + css.replace(/@font-face\s*\{[^}]*\}/g, "");
  return (await transform(local, { loader: "css", minify: true })).code;
}

/** @returns {Promise<string>} */
async function bundleTemplate() {
  // Nested rules are flattened for phones that no longer get updates.
  const ours = await bundle("site/page/site.css", { supported: { nesting: false } });
  const styles = [await themeStyles(), await mathStyles(), ours];
  const script = await bundleScript("site/page/site.ts");
  return (await readFile(join(root, "site/page/index.html"), "utf8"))
    .replace("<!-- {styles} -->", () => `<style>${styles.join("")}</style>`)
    .replace("<!-- {script} -->", () => `<script>${script}</script>`);
}

/**
 * Writes what `buildSite` and the site itself need besides the element.
 * @param {string} dist
 */
export async function writeSiteParts(dist) {
  const parts = {
    "site-template.html": await bundleTemplate(),
    "view.cjs": await bundle("www/scenario/view.ts", { format: "cjs", logLevel: "error" }),
    [`site/${FONT}`]: await mathFont(),
  };
  for (const [file, data] of Object.entries(parts)) await writeFile(join(dist, file), data);
}
