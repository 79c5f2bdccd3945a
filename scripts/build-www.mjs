// Makes everything in dist/ that holds the element: its script, the widget, the site and the command.

import { mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { packWasm } from "./build-rust.mjs";
import { writeSiteParts } from "./build-site.mjs";
import { bundle, bundled, bundleScript } from "./bundle.mjs";
import { NOTICES, notices, POINTER } from "./notices.mjs";
import { root, run } from "./shell.mjs";

/** @type {(file: string) => Promise<string>} */
const read = (file) => readFile(join(root, file), "utf8");

/** @type {(file: string, text: string, mode?: number) => Promise<void>} */
const write = (file, text, mode) =>
  writeFile(join(root, "dist", file), `${text.trim()}\n`, { mode });

/**
 * @param {string[]} languages
 * @returns {Promise<string>} stokes-lab.js, which does nothing where there is no page, as on a server
 */
async function elementScript(languages) {
  const script = await bundleScript("www/stokes-lab.ts", {
    LANGUAGES: languages,
    WORKER_SOURCE: await bundleScript("www/solver/worker.ts"),
  });
  // Even with its decoder, xz is a seventh smaller than the best gzip. It comes first, because in the
  // middle of the code it would cost gzip 2 kB more.
  const packed = `const PACKED_WASM="${(await packWasm()).toString("base64")}";`;
  return `(function THIS_SCRIPT(){${POINTER}\nif(typeof customElements!="undefined"){${packed}${script}}})();`;
}

/** @returns {Promise<Record<string, Record<string, string>>>} by language */
async function labelTables() {
  const files = (await readdir(join(root, "www/labels"))).filter((file) => file.endsWith(".json"));
  const tables = files.map(async (file) => [
    file.replace(".json", ""),
    {
      ...JSON.parse(await read(`site/labels/${file}`).catch(() => "{}")),
      ...JSON.parse(await read(`www/labels/${file}`)),
    },
  ]);
  return Object.fromEntries(await Promise.all(tables));
}

/**
 * @param {Record<string, string>} table its key "//" says where the translation came from
 * @returns {string} an ASCII script that may load before or after the element's
 */
function labelScript({ "//": note, ...labels }) {
  const json = JSON.stringify(labels, null, 1).replace(
    /[^\n -~]|</g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return `/*! ${note} */\nglobalThis.customElements?.whenDefined("stokes-lab").then((lab) => { lab.labels = ${json}; });`;
}

/** The files of www/types/ hold only types, so each is its own declaration file. */
async function writeTypes() {
  for (const name of ["element", "react"]) {
    const types = (await read(`www/types/${name}.ts`)).replace(/^\/\/.*\n/, "");
    await write(`${name}.d.ts`, types.replace(/from "[./\w]*\/(\w+)\.ts"/g, 'from "./$1.js"'));
  }
}

/** @type {(entry: string) => Promise<string>} a part of the command, which takes the solver from index.js beside it */
function command(entry) {
  /** @type {import("esbuild").Plugin} */
  const api = {
    name: "api",
    setup({ onResolve }) {
      onResolve({ filter: /(dist\/index\.js|api\/index\.ts)$/ }, () => ({
        path: "./index.js",
        external: true,
      }));
    },
  };
  return bundle(entry, {
    format: "esm",
    platform: "node",
    target: "node20",
    minify: false,
    plugins: [api],
    // The YAML parser is CommonJS.
    banner: {
      js: `#!/usr/bin/env node\n${POINTER}\nconst require = (await import("node:module")).createRequire(import.meta.url);`,
    },
  });
}

/** Needs build/stokes_lab.wasm and dist/index.js. */
export async function buildWww() {
  const [dist, site] = [join(root, "dist"), join(root, "dist/site")];
  await rm(site, { recursive: true, force: true });
  await mkdir(site, { recursive: true });
  const tables = await labelTables();
  const element = await elementScript(Object.keys(tables));
  const widget = await bundleScript("www/embed/widget.ts", { LABEL_TABLES: tables }, "esm");
  const embed = await bundleScript("www/embed/embed.ts", { LANGUAGES: Object.keys(tables) });
  await writeSiteParts(dist);
  await write("cli.js", await command("cli/main.mjs"), 0o755);
  await write("stepper.mjs", await command("cli/stepper.mjs"));
  await write("site.mjs", await command("site/index.mjs"));
  await writeTypes();

  const texts = notices(bundled);
  // Its charts bring many packages that no page needs, so it carries its own notices.
  bundled.clear();
  const paper = await command("experiments/figures.mjs");
  await write("paper.mjs", `${paper}\n/*! ${notices(bundled).replaceAll("*/", "* /")} */`);
  /** @type {Record<string, string>} */
  const hosted = {
    [NOTICES]: texts,
    "stokes-lab.js": element,
    "widget.mjs": `/*! ${texts.replaceAll("*/", "* /")} */\n${element}\n${widget}`,
  };
  for (const [language, table] of Object.entries(tables)) {
    hosted[`stokes-lab.${language}.js`] = labelScript(table);
  }
  for (const [file, text] of Object.entries(hosted)) {
    for (const folder of [".", "site"]) await write(join(folder, file), text);
  }
  await write("labels.json", JSON.stringify(tables));
  await write(
    "site/embed.html",
    (await read("www/embed/embed.html")).replace("/* embed.ts */", () => embed),
  );
  // It runs the solver and reads the element's rules, so it can start only now.
  run(process.execPath, ["site/write.mjs"]);
}
