// `npm start`: builds, then serves the site on this machine. `--port N` picks the port.

import { join } from "node:path";
import { parseArgs } from "node:util";
import { serve } from "../cli/server.mjs";
import { main, root, run } from "./shell.mjs";

const USUAL_PORT = 8000;

main(async () => {
  const { port } = parseArgs({ options: { port: { type: "string" } } }).values;
  if (port !== undefined && !(/^\d+$/.test(port) && Number(port) < 65536)) {
    throw new Error(`--port must be a whole number below 65536, not "${port}".`);
  }
  run(process.execPath, ["scripts/build.mjs"]);
  const site = join(root, "dist/site");
  const { url } = await (port === undefined
    ? serve(site, { port: USUAL_PORT }).catch(() => serve(site))
    : serve(site, { port: Number(port) }));
  console.log(`\nstokes-lab is running at ${url} (Ctrl+C stops it)`);
});
