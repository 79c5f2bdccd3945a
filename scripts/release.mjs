// `npm run release`: builds, then writes what a release attaches into build/release/. It publishes nothing.

import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { buildWheel, ensurePython } from "./python.mjs";
import { main, npm, root, run, say } from "./shell.mjs";

/** @type {{ version: string }} */
const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

/**
 * Packs what is in dist/.
 * @param {string} folder
 * @returns {{ tarball: string, zip: string, wheel: string }} their paths
 */
export function pack(folder) {
  const python = ensurePython();
  mkdirSync(folder, { recursive: true });
  run(...npm(["pack", "--ignore-scripts", "--silent", "--pack-destination", folder]));

  const site = join(folder, `stokes-lab-site-${version}`);
  cpSync(join(root, "dist/site"), site, { recursive: true });
  run(python, ["-m", "zipfile", "--create", `${site}.zip`, site]);
  rmSync(site, { recursive: true });

  /** @type {(ending: string) => string} */
  const made = (ending) =>
    join(folder, String(readdirSync(folder).find((file) => file.endsWith(ending))));
  return { tarball: made(".tgz"), zip: made(".zip"), wheel: buildWheel(folder) };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  main(async () => {
    const { tag } = parseArgs({ options: { tag: { type: "string" } } }).values;
    if (tag !== undefined && tag !== `v${version}`) {
      throw new Error(`The tag is ${tag}, but package.json has the version ${version}.`);
    }
    run(process.execPath, ["scripts/build.mjs"]);
    const folder = join(root, "build/release");
    rmSync(folder, { recursive: true, force: true });
    say(["Made", ...Object.values(pack(folder))].join("\n    "));
  });
}
