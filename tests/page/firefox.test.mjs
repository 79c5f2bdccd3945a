import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { startFirefox } from "../../scripts/firefox.mjs";
import { assertPlays } from "./self-report.mjs";

// While it resists fingerprinting it has no video encoder, and a canvas's pixels cannot be read.
for (const [name, resists] of [
  ["plays it, and saves a sound film where it has H.264", false],
  ["plays it in the right theme, even while it resists fingerprinting", true],
]) {
  test(`Firefox ${name}`, async (t) => {
    const profile = mkdtempSync(join(tmpdir(), "stokes-lab-firefox-"));
    t.after(() => rmSync(profile, { recursive: true, force: true, maxRetries: 10 }));
    await assertPlays(t, (url) =>
      startFirefox(url, profile, { "privacy.resistFingerprinting": resists }),
    );
  });
}
