import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { startFirefox } from "../../scripts/firefox.mjs";
import { assertPlays } from "./self-report.mjs";

test("Firefox plays it in the right theme, even while it resists fingerprinting", async (t) => {
  const profile = mkdtempSync(join(tmpdir(), "stokes-lab-firefox-"));
  t.after(() => rmSync(profile, { recursive: true, force: true, maxRetries: 10 }));
  await assertPlays(t, (url) =>
    startFirefox(url, profile, { "privacy.resistFingerprinting": true }),
  );
});
