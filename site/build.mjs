// Makes dist/site/index.html and dist/stokes-lab.html, which differ only in where the element's
// script is. Needs dist/index.js and dist/stokes-lab.js.

import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, transform } from "esbuild";
import { main, root } from "../scripts/shell.mjs";
import { readLessons } from "./lessons.mjs";
import { lessonCard, lessonPage, lessonTab } from "./pages.mjs";

/**
 * @param {string} entry under www/
 * @param {import("esbuild").BuildOptions} [options]
 * @returns {Promise<string>}
 */
async function bundle(entry, options = {}) {
  const entryPoints = [join(root, "www", entry)];
  const settings = { entryPoints, bundle: true, minify: true, ...options };
  return (await build({ ...settings, write: false })).outputFiles[0].text.trim();
}

/** @returns {Promise<string>} the figure's own colours as custom properties, for both themes */
async function themeStyles() {
  const module = await bundle("draw/palette.ts", { format: "esm" });
  /** @type {typeof import("../www/draw/palette.ts")} */
  const { PALETTES } = await import(`data:text/javascript,${encodeURIComponent(module)}`);
  const [light, dark] = Object.entries(PALETTES).map(([theme, { maps: _, ...colors }]) => {
    const properties = Object.entries(colors).map(([name, color]) => `--${name}:${color}`);
    return `{color-scheme:${theme};${properties.join(";")}}`;
  });
  return `:root${light}@media screen{:root[data-theme=dark]${dark}}
    @media screen and (prefers-color-scheme:dark){:root:not([data-theme])${dark}}`;
}

/** @returns {Promise<string>} Temml's corrections for each browser, without its script font */
async function mathStyles() {
  const css = await readFile(join(root, "node_modules/temml/dist/Temml-Local.css"), "utf8");
  const local = css.replace(/@font-face\s*\{[^}]*\}/g, "");
  return (await transform(local, { loader: "css", minify: true })).code;
}

/**
 * @param {{ lessons?: string, out?: string }} [folders] where the Markdown is, and the output goes
 */
export async function buildSite({
  lessons: folder = join(root, "lessons"),
  out = join(root, "dist"),
} = {}) {
  const lessons = readLessons(folder);
  const template = await readFile(join(root, "www/site/index.html"), "utf8");
  const element = await readFile(join(root, "dist/stokes-lab.js"), "utf8");
  // Nested rules are flattened for phones that no longer get updates.
  const ours = await bundle("site/site.css", { supported: { nesting: false } });
  const styles = [await themeStyles(), await mathStyles(), ours];
  const script = await bundle("site/site.ts", { format: "iife", target: "es2022" });
  /** @type {Record<string, string>} */
  const slots = {
    styles: `<style>${styles.join("")}</style>`,
    tabs: lessons.map(lessonTab).join(""),
    cards: lessons.map(lessonCard).join(""),
    lessons: lessons.map(lessonPage).join("\n"),
    // `<!--` and `<script` together would hide the end of an inline script.
    script: `<script>${script.replace(/<(?=!--|script)/gi, "\\x3c")}</script>`,
  };
  /** @type {(element: string) => string} */
  const page = (element) =>
    template.replace(/<!-- \{(\w+)\} -->/g, (_, name) => slots[name] ?? element);
  await mkdir(join(out, "site"), { recursive: true });
  await writeFile(join(out, "site/index.html"), page('<script src="stokes-lab.js"></script>'));
  await writeFile(join(out, "stokes-lab.html"), page(`<script>${element}</script>`));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) main(buildSite);
