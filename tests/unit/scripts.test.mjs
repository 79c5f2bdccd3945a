// How the build finds its tools.

import assert from "node:assert/strict";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { test } from "node:test";
import { ensureChromeDriver } from "../../scripts/chromium.mjs";
import { virtualEnvironment } from "../../scripts/python.mjs";
import { exe, which } from "../../scripts/shell.mjs";
import { isAtLeast } from "../../scripts/toolchain.mjs";

const posix = { skip: exe !== "" };

/** Makes shell scripts the only programs on PATH, after `before`. */
function programs(t, scripts, before = () => []) {
  const folder = mkdtempSync(join(tmpdir(), "stokes-lab-path-"));
  for (const [name, text] of Object.entries(scripts)) {
    writeFileSync(join(folder, name), `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  }
  const { env } = process;
  process.env = { PATH: [...before(folder), folder].join(delimiter) };
  t.after(() => {
    process.env = env;
    rmSync(folder, { recursive: true });
  });
  return folder;
}

test("which passes over a folder on PATH that cannot be read", posix, (t) => {
  const folder = programs(t, { tool: "" }, (folder) => {
    // Unlike a folder's permissions, a loop stops root too.
    symlinkSync(join(folder, "loop"), join(folder, "loop"));
    return [join(folder, "loop"), join(folder, "tool")];
  });
  assert.equal(which("tool"), join(folder, "tool"));
  assert.equal(which("absent"), undefined);
});

test("an older wasm-pack does not serve", () => {
  const answers = [
    "wasm-pack 0.9.1",
    "wasm-pack 0.15.0",
    "wasm-pack 0.15.1",
    "wasm-pack 1.0.0",
    "",
    undefined,
  ];
  assert.deepEqual(
    answers.map((text) => isAtLeast(text, "0.15.1")),
    [false, false, true, true, false, false],
  );
});

test("the driver is the one of the browser's version", posix, (t) => {
  const folder = programs(t, {
    chromedriver: "echo ChromeDriver 156.0.1.2",
    "chromedriver@140": "echo ChromeDriver 140.0.3.4",
    // Stands in for the download, and answers as it does with the name and the path.
    npm: 'echo "$6 $PATH/$6"',
  });
  assert.equal(ensureChromeDriver("156.0.8078.73"), join(folder, "chromedriver"));
  process.env.CHROMIUM = process.execPath;
  assert.equal(ensureChromeDriver("140.0.1.1"), join(folder, "chromedriver@140"));
  assert.throws(() => ensureChromeDriver("15.0.1.1"), /no ChromeDriver 15 /);
});

test("an old Python is named, and the environment that it made is not used again", posix, (t) => {
  // It answers the question of its version, and makes an environment as a bare folder.
  const python = (recent) => `[ "$2" = venv ] && /bin/mkdir "$3" "$3/new"; echo ${recent}`;
  const folder = programs(t, { python3: python("False") });
  const venv = join(folder, "venv");
  assert.throws(() => virtualEnvironment(venv), /Python 3\.10 or later/);
  mkdirSync(join(venv, "bin"), { recursive: true });
  symlinkSync(join(folder, "python3"), join(venv, "bin/python"));
  writeFileSync(join(folder, "python3.12"), `#!/bin/sh\n${python("True")}`, { mode: 0o755 });
  virtualEnvironment(venv);
  assert.ok(existsSync(join(venv, "new")));
});

test("the build needs no native npm module that must be compiled or fetched by a script", () => {
  const lock = readFileSync(new URL("../../package-lock.json", import.meta.url), "utf8");
  assert.doesNotMatch(lock, /node-gyp|node-addon-api|prebuild-install/);
});

test("a release lints with one version of Rust", () => {
  const steps = readFileSync(
    new URL("../../.github/workflows/release.yml", import.meta.url),
    "utf8",
  );
  assert.match(steps, /rustup default 1\.\d+\.\d+\s.*npm test/s);
});
