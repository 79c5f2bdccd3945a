// The last step of `npm run build`: our own lessons as dist/site/index.html and as dist/stokes-lab.html.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSite, singlePage } from "./build.mjs";

const [dist, lessons] = ["../dist", "lessons"].map((path) =>
  fileURLToPath(new URL(path, import.meta.url)),
);
const [element, notices] = ["stokes-lab.js", "THIRD-PARTY-NOTICES.txt"].map((file) =>
  readFileSync(join(dist, file), "utf8"),
);
const page = buildSite({ lessons, dist });
writeFileSync(join(dist, "site/index.html"), page);
writeFileSync(join(dist, "stokes-lab.html"), singlePage(page, element.trim(), notices, dist));
