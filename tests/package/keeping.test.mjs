// `stokes-lab run` loses nothing to signals, full disks or its own length, and says what it could not write.

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { init, Simulation } from "../../dist/index.js";
import { root } from "../../scripts/shell.mjs";
import { Consumer, scenario } from "./consumer.mjs";

await init();
const consumer = new Consumer();
after(() => consumer.remove());
const path = (file) => join(consumer.folder, file);
const read = (file) => readFileSync(path(file), "utf8");
// A copy, which a user with no rights can run too.
cpSync(join(root, "dist"), path("dist"), { recursive: true });
chmodSync(consumer.folder, 0o755);
const CLI = path("dist/cli.js");
const UNIX = { skip: process.platform === "win32" };

consumer.write("drop.json", JSON.stringify(scenario));
const drops = [{ ellipse: { center: [0.5, 0.5], semiAxes: [0.3, 0.2] }, nodes: 8 }];
consumer.write(
  "tiny.json",
  JSON.stringify({ preset: "ellipse", mesh: { h: 0.5 }, drops, dt: 1e-6, preserve: "none" }),
);

function lab(line, { flags = [], ...options } = {}) {
  const settings = { cwd: consumer.folder, encoding: "utf8", maxBuffer: 2 ** 26, ...options };
  return spawnSync(process.execPath, [...flags, CLI, ...line.split(" ")], settings);
}

function shell(script) {
  const args = ["-c", `lab() { "$0" "${CLI}" "$@"; }; ${script}`, process.execPath];
  return spawnSync("sh", args, { cwd: consumer.folder, encoding: "utf8" });
}

/** The rows under the header, each of which must be whole. */
function rows(csv) {
  assert.ok(csv.endsWith("\r\n"));
  const [header, ...lines] = csv
    .trimEnd()
    .split("\r\n")
    .map((line) => line.split(","));
  for (const cells of lines) assert.equal(cells.length, header.length);
  return lines.map((cells) => Object.fromEntries(header.map((name, i) => [name, cells[i]])));
}

const stepOf = (file) => Simulation.restore(readFileSync(path(file))).state().step;

test("a run that passes its end time says so, with a step that would not", () => {
  const run = (dt) => {
    consumer.write("uneven.json", JSON.stringify({ ...scenario, dt, endTime: 0.1 }));
    return lab("run uneven.json");
  };
  const [, dt] = /end at t = 0\.12, past the end time 0\.1\. A dt of (\S+)/.exec(run(0.03).stderr);
  const { stdout, stderr } = run(Number(dt));
  assert.doesNotMatch(stderr, /past the end/);
  assert.ok(Math.abs(rows(stdout).at(-1).time - 0.1) < 1e-12);
});

test("a resumed run's series lists the earlier frames too, and a new run's only its own", () => {
  const listed = (kind) =>
    JSON.parse(read(`frames/${kind}.vtk.series`)).files.map(({ name }) => name);
  lab("run drop.json --end-time 0.03 --vtk frames --every 2 --snapshot half");
  for (const _ of ["once", "again"]) {
    lab("run half --vtk frames --every 2");
    for (const kind of ["outlines", "fields"]) {
      assert.deepEqual(
        listed(kind),
        [0, 2, 3, 4, 5].map((step) => `${kind}-${step}.vtk`),
      );
    }
  }
  lab("run drop.json --end-time 0.01 --vtk frames");
  assert.deepEqual(listed("fields"), ["fields-1.vtk"]);
});

test(
  "signals cost no row, and the old snapshot stays until the new one is whole",
  UNIX,
  async (t) => {
    for (const signals of [["SIGINT", "SIGINT"], ["SIGTERM"], ["SIGHUP"], ["SIGKILL"]]) {
      lab("run tiny.json --end-time 2e-6 --snapshot kept");
      const args = [CLI, ..."run tiny.json --end-time 1e3 --snapshot kept".split(" ")];
      const { child, says, finished } = consumer.start(t, [process.execPath, args]);
      let csv = "";
      child.stdout.on("data", (text) => (csv += text));
      await says(/^main,euler,none,[\d.]+,20,|to go/m);
      assert.equal(stepOf("kept"), 2);
      for (const signal of signals) child.kill(signal);
      const { status } = await finished;
      const steps = rows(csv).map(({ step }) => Number(step));
      assert.ok(steps.length > 20 && steps.every((step, k) => step === k));
      const killed = signals[0] === "SIGKILL";
      assert.deepEqual([status, stepOf("kept")], killed ? [null, 2] : [1, steps.at(-1)]);
    }
  },
);

/** Starts the command with each step after the `last`th, or with `method`, never returning. */
function stuck(t, line, last, method = "step") {
  consumer.write(
    "stuck.js",
    `import { writeSync } from "node:fs";
    import { Simulation } from "./dist/index.js";
    const original = Simulation.prototype.${method};
    Simulation.prototype.${method} = function (...args) {
      if (this.state().step < ${last}) return original.apply(this, args);
      writeSync(2, "stuck\\n");
      for (;;);
    };`,
  );
  return consumer.start(t, [process.execPath, ["--import", "./stuck.js", CLI, ...line.split(" ")]]);
}

const PATIENT = { ...UNIX, timeout: 60_000 };

test("a signal during a step that never ends saves the steps before it", PATIENT, async (t) => {
  const line = "run drop.json --snapshot before --vtk before.d --every 2";
  const { child, says, finished } = stuck(t, line, 2);
  await says(/stuck/);
  child.kill("SIGTERM");
  const { status, printed } = await finished;
  assert.deepEqual([status, stepOf("before")], [1, 2]);
  assert.match(printed, /Interrupted\. The results go up to t = 0\.02\.$/m);
  assert.match(read("before.d/fields.vtk.series"), /fields-2/);
});

test("a frame that a signal cut short is made again from the saved state", PATIENT, async (t) => {
  const { child, says, finished } = stuck(t, "run drop.json --vtk again", 0);
  await says(/stuck/);
  child.kill("SIGINT");
  assert.equal((await finished).status, 1);
  assert.match(read("again/outlines-0.vtk"), /^POINTS 32/m);
});

test("a second signal ends a run whose saving never does", PATIENT, async (t) => {
  const { child, says, finished } = stuck(t, "run drop.json --snapshot end --vtk end.d", 0, "mesh");
  await says(/stuck/);
  const repeat = setInterval(() => child.kill("SIGINT"), 100);
  await finished.finally(() => clearInterval(repeat));
  assert.deepEqual([child.signalCode, stepOf("end")], ["SIGINT", 5]);
});

test("a signal is answered while nobody reads the output", PATIENT, async (t) => {
  const args = [CLI, ..."run tiny.json --end-time 1e3 --snapshot unread".split(" ")];
  const child = spawn(process.execPath, args, { cwd: consumer.folder });
  t.after(() => child.kill("SIGKILL"));
  await once(child.stdout, "readable");
  // Some thousand rows, which fill any pipe, take a fraction of this.
  await setTimeout(2000);
  child.kill("SIGTERM");
  assert.deepEqual(await once(child, "exit"), [1, null]);
  assert.ok(stepOf("unread") > 0);
});

test("a run keeps no more than one batch of reports, so its memory is flat", () => {
  consumer.write(
    "watch.js",
    `import { Simulation } from "./dist/index.js";
    const [{ step }, seen] = [Simulation.prototype, []];
    Simulation.prototype.step = function () {
      if (seen.length === 1024) gc(), console.error("held", seen.filter((r) => r.deref()).length);
      const report = step.call(this);
      seen.push(new WeakRef(report));
      return report;
    };`,
  );
  const flags = ["--expose-gc", "--import", "./watch.js"];
  assert.match(
    lab("run tiny.json --end-time 1100e-6", { flags }).stderr,
    /^held (1?\d?\d|2[0-5]\d)$/m,
  );
});

test("the header has room for the drops of a split", () => {
  consumer.write("thread.json", '{"preset": "thread", "dt": 0.1, "endTime": 4}');
  const table = rows(lab("run thread.json").stdout);
  assert.equal(table[1].lambdaVolume2, "");
  assert.match(table.at(-1).lambdaVolume2, /\d/);
});

test("a file that cannot grow is an error, and holds whole rows", UNIX, () => {
  const { status, stderr } = shell("ulimit -f 8; lab run tiny.json --end-time 1e-3 > out.csv");
  const [, time] = /standard output: file too large\. The results go up to t = (\S+)\.$/m.exec(
    stderr,
  );
  assert.equal(status, 1);
  assert.ok(Math.abs(rows(read("out.csv")).at(-1).time / time - 1) < 1e-6);

  lab("run drop.json --end-time 0.02 --snapshot old");
  const refused = shell("ulimit -f 1; lab run old --snapshot old");
  assert.deepEqual([refused.status, refused.stdout, stepOf("old")], [1, "", 2]);
  assert.match(refused.stderr, /^stokes-lab: old: file too large/);
  assert.deepEqual(
    readdirSync(consumer.folder).filter((file) => file.endsWith(".part")),
    [],
  );
});

test("a full disk is named, with no stack trace", { skip: !existsSync("/dev/full") }, () => {
  for (const line of ["run drop.json", "--help"]) {
    const { status, stderr } = shell(`lab ${line} > /dev/full`);
    assert.deepEqual(
      [status, stderr],
      [1, "stokes-lab: standard output: no space left on device.\n"],
    );
  }
});

test("a reader that leaves ends the run, unless files are still to be written", UNIX, () => {
  assert.equal(shell("lab run tiny.json --end-time 1e3 | head -n 3").stdout.split("\n").length, 4);
  shell("lab run tiny.json --end-time 1e-3 --snapshot whole | head -n 1");
  assert.equal(stepOf("whole"), 1000);
});

test("a read-only folder is named before any work", UNIX, (t) => {
  mkdirSync(path("locked"), 0o555);
  consumer.write("lessons/1-a.md", "# A\n\nB.");
  // Nothing is read-only to root.
  const user = process.getuid() === 0 ? { uid: 65534 } : {};
  if (lab("--help", user).error) return t.skip("Only root can run this Node.");
  for (const [line, name] of [
    ["run drop.json --vtk locked", "locked"],
    ["run drop.json --snapshot locked/state", "locked/state"],
    ["copy locked", "locked"],
    ["site lessons locked/out", "locked/out"],
  ]) {
    const { status, stdout, stderr } = lab(line, user);
    assert.deepEqual(
      [status, stdout, stderr],
      [1, "", `stokes-lab: ${name}: permission denied.\n`],
    );
  }
});
