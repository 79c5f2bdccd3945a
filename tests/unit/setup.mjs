// `node --import ./tests/unit/setup.mjs --test FILE`: tests import the page's TypeScript as it is,
// and find the solver of api/core.ts loaded.

import { readFileSync } from "node:fs";
import { register } from "node:module";

process.setSourceMapsEnabled(true);
register("./typescript.mjs", import.meta.url);
const { initWith } = await import("../../api/core.ts");
await initWith(readFileSync(new URL("../../build/stokes_lab.wasm", import.meta.url)));
