// `npm run paper`: the paper's three experiments, as an HTML report with its CSV data.
// With `--full` it takes the paper's whole ranges. An interrupted run resumes.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { main, root, run } from "../scripts/shell.mjs";

main(async () => {
  const { full } = parseArgs({ options: { full: { type: "boolean", default: false } } }).values;
  run(process.execPath, ["scripts/build.mjs", "--only", "wasm,api"]);
  // These need what the build installs and makes.
  await (await import("../dist/index.js")).init();
  const { plan } = await import("./plan.mjs");
  const { finish } = await import("./pool.mjs");
  const { report } = await import("./report.mjs");

  const folder = join(root, "build/paper");
  const sources = ["build/stokes_lab.wasm", "experiments/measure.mjs", "experiments/errors.mjs"];
  const paths = sources.map((file) => join(root, file));
  const runs = await finish(plan(full), join(folder, "runs"), paths);
  for (const [name, contents] of Object.entries(report(runs, full))) {
    writeFileSync(join(folder, name), contents);
  }
  console.log(`Wrote ${join(folder, "report.html")} and its CSV files`);
});
