// `npm run test:webkit`: Safari's engine, as Debian's WebKitGTK, in a virtual display.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { test } from "node:test";
import { aptInstall, output, which } from "../../scripts/shell.mjs";
import { assertPlays } from "./self-report.mjs";

const PACKAGE = "libwebkit2gtk-4.1-0";
const miniBrowser = () =>
  output("dpkg", ["--listfiles", PACKAGE])?.match(/^.*\/MiniBrowser$/m)?.[0];

test("WebKitGTK plays it", async (t) => {
  if (!miniBrowser() || !which("Xvfb")) {
    assert.ok(aptInstall([PACKAGE, "xvfb"]), `Install ${PACKAGE} and xvfb.`);
  }
  t.diagnostic(output("dpkg-query", ["--show", PACKAGE]));
  const display = spawn("Xvfb", [
    "-displayfd",
    "1",
    "-nolisten",
    "tcp",
    "-screen",
    "0",
    "1400x1000x24",
  ]);
  t.after(() => display.kill());
  const [number] = await once(display.stdout, "data");
  const env = { ...process.env, DISPLAY: `:${Number(String(number))}` };
  await assertPlays(t, (url) =>
    spawn(miniBrowser(), ["--geometry=1400x1000", url], { env, stdio: "ignore" }),
  );
});
