// Makes dist/index.js and dist/index.d.ts, each one file that imports nothing.

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { POINTER } from "./notices.mjs";
import { npmBin, root, run, say } from "./shell.mjs";
import { settings } from "./toolchain.mjs";

/** @type {(file: string) => string} */
const read = (file) => readFileSync(join(root, file), "utf8").replaceAll("\r\n", "\n");

/**
 * The types generated from Rust, without the glue's own, which would need the DOM's in turn.
 * @returns {string[]}
 */
function rustTypes() {
  const declaration = /^(?:\/\*\*\n(?: \*.*\n)+)?export (?:interface (?:.*\n)+?\}|type .*;)$/gm;
  const found = read(`${settings.build["out-dir"]}/stokes_lab.d.ts`).match(declaration) ?? [];
  return found.filter((text) => !/^export \w+ (Sync)?Init/m.test(text));
}

/** @returns {string} every declaration in one scope, exporting just what index.ts does */
function declarations() {
  run(...npmBin("typescript", ["--project", "api"], "tsc"));
  const modules = readdirSync(join(root, "api"))
    .filter((file) => file.endsWith(".ts"))
    .map((file) => read(`build/types/${file.replace(/ts$/, "d.ts")}`));
  const exportList = /^export (type )?\{[^}]*\}/gm;
  const body = [...rustTypes(), ...modules]
    .join("\n")
    .replace(/^(import |export (type )?\{)[^;]*;\n/gm, "")
    .replace(/^export /gm, "");
  const exports = ["export { init }", ...(read("build/types/index.d.ts").match(exportList) ?? [])];
  return `${body}\n${exports.join(";\n")};\n`;
}

export async function buildApi() {
  say("Bundling the API");
  const wasm = readFileSync(join(root, "build/stokes_lab.wasm"));
  await build({
    absWorkingDir: root,
    entryPoints: ["api/index.ts"],
    outfile: "dist/index.js",
    bundle: true,
    format: "esm",
    target: "es2022",
    define: { WASM_BASE64: JSON.stringify(wasm.toString("base64")) },
    banner: { js: POINTER },
    logLevel: "warning",
  });
  writeFileSync(join(root, "dist/index.d.ts"), declarations());
}
