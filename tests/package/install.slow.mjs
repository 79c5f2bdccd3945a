// `npm run test:install`: installs that need a registry and a build from nothing.
// The git checks see only what is committed.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { npm, root } from "../../scripts/shell.mjs";
import { assertAppRunsAt, assertEnergy, newConsumer, recipe, scenario } from "./consumer.mjs";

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

test("npm install of the tarball", async (t) => {
  const consumer = newConsumer(t);
  consumer.installTarball();
  await checkInstalled(t, consumer);
});

test("npm 12 installs it from git, by the manual's command", async (t) => {
  const tools = newConsumer(t);
  // npm 12 needs a newer Node than we do, and that package needs its install script.
  tools.write("package.json", '{ "allowScripts": { "node": true } }');
  tools.run(npm(["install", "npm@12", "node@24"]));
  const modules = join(tools.folder, "node_modules");
  const [, line] = recipe("command.md", "## Installing");
  const args = line.replace("REPOSITORY", repository).split(" ").slice(1);
  const consumer = newConsumer(t);
  consumer.run([join(modules, "node/bin/node"), [join(modules, "npm/bin/npm-cli.js"), ...args]], {
    PATH: join(modules, ".bin") + delimiter + process.env.PATH,
  });
  await checkInstalled(t, consumer);
});

test("a plain wasm-pack build makes the same bindings", async (t) => {
  const { folder } = newConsumer(t);
  (await import("../../scripts/toolchain.mjs")).wasmPack("build", [
    "--no-opt",
    "--out-dir",
    folder,
  ]);
  const classes = (path) =>
    readFileSync(join(path, "stokes_lab.d.ts"), "utf8").match(/^export class.*?^}/gms);
  assert.match(classes(folder)[0], /call\(method/);
  assert.deepEqual(classes(folder), classes(join(root, "build/pkg")));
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
