// `npm start`: builds, then serves the site on this machine. `--port N` picks the port.

import { main, run } from "./shell.mjs";

main(async () => {
  run(process.execPath, ["scripts/build.mjs"]);
  process.argv.splice(2, 0, "serve");
  await import(new URL("../dist/cli.js", import.meta.url).href);
});
