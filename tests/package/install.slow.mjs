// `npm run test:install`: installs that need a registry and a build from nothing.
// The git checks see only what is committed.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { npm, root, run } from "../../scripts/shell.mjs";
import { assertAppRunsAt, assertEnergy, Consumer, scenario } from "./consumer.mjs";

const repository = pathToFileURL(root).href;

async function checkInstalled(t, consumer) {
  await t.test("steps in Node", () => consumer.assertStepsInNode());
  await t.test("type-checks", () => consumer.assertTypeChecks());
  consumer.run(npm(["install", "--save-dev", "vite@8"]));
  consumer.writeApp();
  // The app's worker awaits at its top level, which Vite's default worker format cannot hold.
  consumer.write("vite.config.js", 'export default { worker: { format: "es" } };');
  await t.test("works in a built Vite app", async () => {
    consumer.run(npm(["exec", "vite", "build"]));
    await consumer.assertAppRuns("dist");
  });
  await t.test("works under Vite's development server", async () => {
    const entry = createRequire(join(consumer.folder, "main.js")).resolve("vite");
    const { createServer } = await import(pathToFileURL(entry).href);
    const server = await createServer({ root: consumer.folder, server: { host: "127.0.0.1" } });
    try {
      await assertAppRunsAt((await server.listen()).resolvedUrls.local[0]);
    } finally {
      await server.close();
    }
  });
}

function newConsumer(t) {
  const consumer = new Consumer();
  t.after(() => consumer.remove());
  return consumer;
}

test("npm install of the tarball", async (t) => {
  run(process.execPath, ["scripts/build.mjs"]);
  const consumer = newConsumer(t);
  consumer.installTarball();
  await checkInstalled(t, consumer);
});

test("npm install from git", async (t) => {
  const consumer = newConsumer(t);
  consumer.run(npm(["install", `git+${repository}`]));
  await checkInstalled(t, consumer);
});

test("the crate as a git dependency runs the example", (t) => {
  const consumer = newConsumer(t);
  const manifest = '[package]\nname = "consumer"\nedition = "2024"\n\n[dependencies]\n';
  consumer.write("Cargo.toml", `${manifest}stokes-lab = { git = "${repository}" }\n`);
  consumer.write("src/main.rs", readFileSync(join(root, "examples/relax.rs")));
  consumer.write("scenario.json", JSON.stringify(scenario));
  const csv = consumer.run(["cargo", ["run", "--quiet", "--", "scenario.json"]]);
  assertEnergy(csv.trim().split("\n").at(-1).split(",")[1]);
});
