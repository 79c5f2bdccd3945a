// The `npm pack` tarball, installed offline. install.slow.mjs has the checks that need a registry.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { Consumer } from "./consumer.mjs";

const consumer = new Consumer();
before(() => consumer.installTarball());
after(() => consumer.remove());

test("it holds the build and the licences, and brings no other package", () => {
  const list = (folder) => readdirSync(join(consumer.folder, "node_modules", folder)).sort();
  assert.deepEqual(list("."), [".bin", ".package-lock.json", "stokes-lab"]);
  const top = ["LICENSE-APACHE", "LICENSE-MIT", "README.md", "dist", "package.json"];
  assert.deepEqual(list("stokes-lab"), top);
  for (const file of ["index.js", "index.d.ts", "scenario.schema.json", "stokes-lab.js"]) {
    assert.ok(list("stokes-lab/dist").includes(file), file);
  }
});

test("it has no script that npm would run, or warn of, on installing it", () => {
  const manifest = join(consumer.folder, "node_modules/stokes-lab/package.json");
  const { scripts } = JSON.parse(readFileSync(manifest, "utf8"));
  for (const name of ["preinstall", "install", "postinstall", "prepare"]) {
    assert.equal(scripts[name], undefined, name);
  }
});

test("the scripts for a page are ASCII, so that its encoding cannot change them", () => {
  for (const file of ["stokes-lab.js", "stokes-lab.de.js", "index.js"]) {
    const text = readFileSync(join(consumer.folder, "node_modules/stokes-lab/dist", file), "utf8");
    assert.equal(text.match(/[^\s -~].{0,30}/g), null, file);
  }
});

test("it steps a simulation in Node", () => consumer.assertStepsInNode());

test("the manual's examples run", () => {
  const manual = readFileSync(new URL("../../docs/api.md", import.meta.url), "utf8");
  // What the shorter examples take for granted.
  const setting = `import { readFileSync, writeFileSync } from "node:fs";
    import { init, readOutline, Simulation } from "stokes-lab";
    await init();
    const sim = new Simulation();`;
  consumer.write("traced.csv", "x,y\n0.3,0.3\n0.7,0.3\n0.7,0.7\n0.3,0.7\n");
  const printed = [...manual.matchAll(/```js\n(.*?)```/gs)].map(([, code]) => {
    consumer.write("example.js", code.startsWith("import") ? code : `${setting} { ${code} }`);
    return consumer.run([process.execPath, ["example.js"]]);
  });
  const [stepping, contact] = [printed[0], printed.at(-1)];
  assert.match(stepping, /Float64Array\(128\)/);
  // The radius is sqrt(0.25 + 0.4 t), so it meets the walls at t = 1.875.
  assert.match(contact, /^Met a wall at .* after t = 1\.8/);
});

test("importing the element does nothing on a server", () => {
  const entries = ["element", "react", "labels/de", "widget"].map(
    (name) => `import "stokes-lab/${name}";`,
  );
  consumer.write("server.js", `${entries.join("")} console.log(typeof StokesLab);`);
  assert.equal(consumer.run([process.execPath, ["server.js"]]).trim(), "undefined");
});

test("each bundle carries the notices of what is in it, or points to them", () => {
  const read = (file) =>
    readFileSync(join(consumer.folder, "node_modules/stokes-lab/dist", file), "utf8");
  // A line of each component's own licence file.
  const lines = [
    /preact .*Jason Miller/s,
    /temml .*Ron Kok/s,
    /xz-decompress .*Steve Sanderson/s,
    /spade .*Permission is hereby/s,
    /nalgebra .*Apache License/s,
  ];
  for (const file of [
    "THIRD-PARTY-NOTICES.txt",
    "site/THIRD-PARTY-NOTICES.txt",
    "stokes-lab.html",
    "widget.mjs",
  ]) {
    for (const line of lines) assert.ok(line.test(read(file)), `${file} lacks ${line}`);
  }
  for (const file of ["stokes-lab.js", "index.js", "cli.js"]) {
    assert.match(read(file).slice(0, 300), /\/\*!.*THIRD-PARTY-NOTICES\.txt/);
  }
  assert.doesNotMatch(read("THIRD-PARTY-NOTICES.txt"), /^(faer|esbuild|walrus) /m, "not bundled");
});

test("it type-checks", () => consumer.assertTypeChecks());

test("it runs in a page and a worker with no bundler", async () => {
  const dist = "./node_modules/stokes-lab/dist";
  consumer.writeApp(`${dist}/index.js`, `${dist}/stokes-lab.js`);
  await consumer.assertAppRuns(".");
});
