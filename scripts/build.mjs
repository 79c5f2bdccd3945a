// `npm run build`. With `--only wasm,schema,api,www` (any of them) it runs just those steps.

import { parseArgs } from "node:util";
import { ensureDependencies } from "./dependencies.mjs";
import { main, say, selectSteps } from "./shell.mjs";

/** @type {Record<string, () => Promise<unknown>>} */
const steps = {
  wasm: async () => (await import("./build-rust.mjs")).buildWasm(),
  schema: async () => (await import("./build-rust.mjs")).buildSchema(),
  api: async () => (await import("./build-api.mjs")).buildApi(),
  www: async () => {
    say("Bundling the page");
    await (await import("./build-www.mjs")).buildWww();
  },
};

main(async () => {
  const { only } = parseArgs({ options: { only: { type: "string" } } }).values;
  const selected = selectSteps(steps, only);
  ensureDependencies();
  for (const [, step] of selected) await step();
});
