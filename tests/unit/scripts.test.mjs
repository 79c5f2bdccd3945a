// How the build finds its tools.

import assert from "node:assert/strict";
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { test } from "node:test";
import { ensureChromeDriver } from "../../scripts/chromium.mjs";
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
