// The `stokes-lab` command, from the tarball alone in an empty folder, with no Rust in reach.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import {
  assertEnergy,
  assertPlays,
  Consumer,
  pathWithoutRust,
  recipe,
  scenario,
  withPage,
} from "./consumer.mjs";

const consumer = new Consumer();
const env = { PATH: pathWithoutRust };
const ADDRESS = /http:\/\/127\.0\.0\.1:\d+\//;
before(() => {
  consumer.installTarball();
  consumer.write("drop.json", JSON.stringify(scenario));
});
after(() => consumer.remove());

const path = (file) => join(consumer.folder, file);
const read = (file) => readFileSync(path(file), "utf8");
const succeed = (line) => consumer.run(consumer.command(...line.split(" ")), env);

function attempt(line) {
  const options = { cwd: consumer.folder, env: { ...process.env, ...env }, encoding: "utf8" };
  return spawnSync(...consumer.command(...line.split(" ").filter(Boolean)), options);
}

function records(csv) {
  const [header, ...rows] = csv
    .trim()
    .split("\r\n")
    .map((line) => line.split(","));
  return rows.map((cells) => Object.fromEntries(header.map((name, i) => [name, cells[i]])));
}

test("--help and the manual name the same commands and options", () => {
  const manual = readFileSync(new URL("../../docs/command.md", import.meta.url), "utf8");
  const names = succeed("--help").match(/^stokes-lab .*|(?<=^ {2})--\S+ \S+/gm);
  assert.ok(names.length >= 9);
  for (const name of names) assert.ok(manual.includes(name), name);
  assert.match(succeed("run --help"), /^stokes-lab run SCENARIO/);
  assert.equal(
    succeed("--version").trim(),
    JSON.parse(read("node_modules/stokes-lab/package.json")).version,
  );
});

test("serve opens the site, and says when its port is taken", async (t) => {
  const url = await consumer.start(t, consumer.command("serve", "--port", "0"), env).says(ADDRESS);
  assert.match(await (await fetch(url)).text(), /data-route="#\/lessons\/leak"/);
  const { status, stderr } = attempt(`serve --port ${new URL(url).port}`);
  assert.equal(status, 1);
  assert.match(stderr, /is in use/);
});

test("site builds the manual's lesson with its picture, in German, and it plays", async (t) => {
  const [lesson] = recipe("lessons.md", "# Lessons").filter((text) => text.startsWith("# "));
  consumer.write(
    "mine/1-shear.md",
    `${lesson}\n\n![A sketch](<art/my sketch.svg>) ![Lost](lost.png) [Away](../drop.json)`,
  );
  consumer.write(
    "mine/art/my sketch.svg",
    '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>',
  );
  consumer.write("mine/solutions.pdf", "private");
  const warned = attempt("site mine mine/out").stderr.match(/(?<=refers to )[^,]+/g);
  assert.deepEqual(warned, ["lost.png", "../drop.json"]);
  assert.match(succeed("site mine mine/out --lang de"), /Built 1 lesson/);
  assert.equal(existsSync(path("mine/out/solutions.pdf")), false);
  succeed("copy mine/out");
  const url = await consumer
    .start(t, consumer.command("serve", "mine/out", "--port=0"), env)
    .says(ADDRESS);
  await withPage(async (page) => {
    await page.goto(`${url}#/lessons/shear`);
    await assertPlays(page);
    await page.waitForFunction(() => document.querySelector("img").naturalWidth === 7);
    assert.deepEqual(
      await page.evaluate(() => [document.documentElement.lang, StokesLab.labels.Play]),
      ["de", "Abspielen"],
    );
  });
});

test("site withdraws the files that it copied and no longer needs, and no others", () => {
  consumer.write("term/README.md", "For the tutors.");
  consumer.write("term/answers.md", "# Private");
  for (const file of ["keys/a.pdf", "b.pdf", "c.pdf"]) consumer.write(`term/${file}`, file);
  consumer.write("term/1-a.md", "# A\n\n[a](keys/a.pdf) [b](b.pdf) [c](c.pdf)");
  assert.match(attempt("site term web").stderr, /^warning: answers\.md is left out.*\n$/);
  consumer.write("web/b.pdf", "changed by hand");
  consumer.write("web/CNAME", "example.org");
  consumer.write("term/1-a.md", "# A\n\n[c](c.pdf)");
  assert.match(attempt("site term web").stderr, /b\.pdf is no longer used, but was changed/);
  const left = ["keys", "b.pdf", "c.pdf", "CNAME"].filter((file) =>
    existsSync(path(`web/${file}`)),
  );
  assert.deepEqual(left, ["b.pdf", "c.pdf", "CNAME"]);
});

test("copy can be repeated, and replaces no file of the lecturer's", () => {
  for (const _ of [1, 2]) succeed("copy notes/lab");
  assert.deepEqual(
    readdirSync(path("notes/lab")),
    readdirSync(path("node_modules/stokes-lab/dist/site")),
  );
  consumer.write("notes/index.html", "<title>Mine</title>");
  succeed("copy notes");
  assert.ok(existsSync(path("notes/stokes-lab.js")));
  consumer.write("one/1-a.md", "# A\n\nB.");
  assert.match(attempt("site one notes").stderr, /index\.html is not from stokes-lab/);
  assert.equal(read("notes/index.html"), "<title>Mine</title>");
  consumer.write("other/widget.mjs", "export default {}");
  assert.equal(attempt("copy other").status, 1);
  assert.deepEqual(readdirSync(path("other")), ["widget.mjs"]);
});

test("run prints the history, and writes a series of VTK files", () => {
  const rows = records(succeed("run drop.json --vtk frames --every 2"));
  assert.deepEqual(
    rows.map(({ step }) => step),
    ["0", "1", "2", "3", "4", "5"],
  );
  assertEnergy(rows[5].energy);
  const { files } = JSON.parse(read("frames/outlines.vtk.series"));
  assert.deepEqual(
    files.map(({ time }) => time),
    [0, 2, 4, 5].map((step) => Number(rows[step].time)),
  );
  assert.match(read(`frames/${files[3].name}`), /^POINTS 32 double$/m);
  assert.match(read("frames/fields-5.vtk"), /^VECTORS velocity/m);
});

test("a run goes on from its snapshot as if unbroken", () => {
  consumer.write("bdf2.json", JSON.stringify({ ...scenario, scheme: "bdf2" }));
  succeed("run bdf2.json --end-time 0.03 --snapshot half");
  const rest = records(succeed("run half --snapshot half"));
  assert.deepEqual(rest.slice(1), records(succeed("run bdf2.json")).slice(4));
  assert.match(attempt("run half").stderr, /at t = 0\.05 already/);
  consumer.write("cut", readFileSync(path("half")).subarray(0, 500));
  assert.match(attempt("run cut").stderr, /cut: The snapshot is damaged/);
});

test("a run that fails keeps the steps that it took", () => {
  consumer.write("grow.json", '{"preset": "expanding-bubble", "dt": 0.1}');
  const { status, stdout, stderr } = attempt("run grow.json --end-time 5");
  assert.equal(status, 1);
  assert.match(stderr, /wall.*The results go up to t = 1\.\d/s);
  // The radius is sqrt(0.25 + 0.4 t), so it meets the walls at t = 1.875.
  assert.ok(Math.abs(records(stdout).at(-1).time - 1.875) < 0.2);
});

test("a long run shows its progress, and Ctrl+C keeps its steps", async (t) => {
  const { child, says, finished } = consumer.start(
    t,
    consumer.command("run", "drop.json", "--end-time", "1e6"),
    env,
  );
  await says(/\d+ of 100000000 steps, about/);
  child.kill("SIGINT");
  const { status, printed } = await finished;
  assert.equal(status, 1);
  assert.match(printed, /^main,euler,both,0\.01,1,/m);
  assert.match(printed, /Interrupted\. The results go up to/);
});

test("each mistake is named, with no stack trace and no output", () => {
  consumer.write("typo.json", '{"surfaceTensoin": 1}');
  consumer.write("bad/1-a.md", "No title.");
  consumer.write("empty/notes.txt", "");
  for (const [line, code, cause] of [
    ["", 2, /Give a command/],
    ["rnu", 2, /no command "rnu"/],
    ["run", 2, /SCENARIO is missing/],
    ["run a b", 2, /"b" is one too many/],
    ["run drop.json --vkt x", 2, /no option --vkt/],
    ["run drop.json --vtk", 2, /--vtk needs a value/],
    ["run drop.json --every 2", 2, /needs --vtk/],
    ["run drop.json --vtk x --every 0", 2, /whole number of 1 or more/],
    ["run drop.json --end-time soon", 2, /not "soon"/],
    ["run drop.json --vtk drop.json", 1, /drop\.json: file already exists/],
    ["run drop.json --snapshot drop.json", 1, /is no snapshot/],
    ["run drop.json --snapshot absent/a", 1, /absent.a.*no such file/],
    ["run absent.json", 1, /absent\.json: no such file/],
    ["run bad", 1, /bad is a folder/],
    ["run typo.json", 1, /typo\.json: .*surfaceTension/],
    ["serve --port 70000", 2, /from 0 to 65535/],
    ["site bad out", 1, /Lesson 1-a\.md: Start with a # title/],
    ["site empty out", 1, /has no lesson/],
    ["site bad .", 2, /folder of its own/],
    ["site bad out --lang fr", 2, /Choose from en, de/],
  ]) {
    const { status, stdout, stderr } = attempt(line);
    assert.deepEqual([status, stdout], [code, ""], line);
    assert.match(stderr, cause);
    assert.doesNotMatch(stderr, /^\s+at /m);
  }
  assert.equal(existsSync(path("out")), false);
});

test("run saves a surface as OBJ, and replaces nobody else's file", () => {
  const drops = [{ ellipsoid: { center: [0, 0, 0], semiAxes: [1.2, 0.9, 1] }, nodes: 162 }];
  const solid = { preset: "ellipsoid", mesh: { h: 0.4 }, drops, endTime: 0.2 };
  consumer.write("solid.json", JSON.stringify(solid));
  for (const end of [0.1, 0.2])
    succeed(`run solid.json --end-time ${end} --obj solid.obj --vtk solid`);
  assert.match(read("solid.obj"), /^# stokes-lab, t = 0.2\n/);
  assert.equal(read("solid.obj").match(/^f /gm).length, 320);
  assert.match(read("solid/fields-2.vtk"), /^DIMENSIONS 16 16 16$/m);
  assert.match(attempt("run solid.json --obj drop.json").stderr, /would be replaced/);
  assert.match(attempt("run drop.json --obj flat.obj").stderr, /needs a scenario in "3d"/);
});

test("course copies out the manual and the notebooks, and replaces nobody's work", () => {
  succeed("course spring");
  assert.match(read("spring/stokes-lab-manual.html"), /<article id="method">/);
  assert.match(read("spring/docs/method.md"), /^# /);
  assert.deepEqual(readdirSync(path("spring/homework")), readdirSync(path("spring/examples")));
  consumer.write("spring/homework/1-explicit.ipynb", "Mine.");
  assert.match(attempt("course spring").stderr, /^warning: .*1-explicit.ipynb differs.*\n$/);
  assert.equal(read("spring/homework/1-explicit.ipynb"), "Mine.");
});

test("paper repeats a figure by its number", () => {
  assert.equal(succeed("paper").trim().split("\n").length, 16);
  assert.match(attempt("paper 1").stderr, /Figure 1 is a sketch/);
  succeed("paper 12 --out figures");
  assert.match(read("figures/figure-12.html"), /Figure 12\. Retracting ellipse.*<svg/s);
  const rows = records(read("figures/figure-12.csv").replaceAll("\n", "\r\n"));
  // Section 4.2 of the paper finds a little more than second order in space.
  const [coarse, fine] = rows.filter(({ method }) => method === "CN");
  const order =
    Math.log(coarse.lambdaVolume / fine.lambdaVolume) / Math.log(fine.nodes / coarse.nodes);
  assert.ok(order > 2 && order < 3.5, `${order}`);
});

test("check estimates the error, in words or as JSON", () => {
  consumer.write("check.json", '{"preset": "ellipse", "dt": 0.1, "endTime": 0.8}');
  assert.match(succeed("check check.json"), /worst +time\n.*Reduce dt/);
  const [coarse, fine] = ["", " --thorough"].map((flag) =>
    JSON.parse(succeed(`check check.json --json${flag}`)),
  );
  assert.ok(Math.abs(Math.log(coarse.outline / fine.outline)) < Math.log(2));
  assert.equal(attempt("check check.json --json=yes").status, 2);
});

test("each law and each flow runs, resumes as if unbroken, and is checked", () => {
  for (const [preset, dt, field] of [
    ["soapy-shear", 0.05, /^coverage /m],
    ["vesicle", 0.2, /^tension /m],
    ["curve-shortening", 1e-4],
    ["surface-diffusion", 0.002],
  ]) {
    consumer.write("law.json", JSON.stringify({ preset, dt, endTime: 4 * dt }));
    const whole = succeed(`run law.json --vtk ${preset}`);
    succeed(`run law.json --end-time ${2 * dt} --snapshot law.snapshot`);
    const resumed = succeed(`run law.snapshot --end-time ${4 * dt}`);
    assert.equal(resumed.trim().split("\n").pop(), whole.trim().split("\n").pop());
    assert.equal(existsSync(path(`${preset}/fields-4.vtk`)), Boolean(field));
    assert.match(read(`${preset}/outlines-4.vtk`), field ?? /curvature/);
    assert.match(
      succeed("check law.json"),
      field ? /^run +unfitted mesh/ : RegExp(`^run +${preset},`),
    );
  }
});
