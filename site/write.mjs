// The last step of `npm run build`: our lessons as dist/site/index.html and dist/stokes-lab.html,
// the manual beside them, and dist/course/.

import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSite, singlePage } from "./build.mjs";
import { courseFiles } from "./course.mjs";
import { MANUAL } from "./manual.mjs";

const [dist, lessons] = ["../dist", "lessons"].map((path) =>
  fileURLToPath(new URL(path, import.meta.url)),
);
const [element, notices] = ["stokes-lab.js", "THIRD-PARTY-NOTICES.txt"].map((file) =>
  readFileSync(join(dist, file), "utf8"),
);
const page = buildSite({ lessons, dist });
writeFileSync(join(dist, "site/index.html"), page);
writeFileSync(join(dist, "stokes-lab.html"), singlePage(page, element.trim(), notices, dist));

const { files } = courseFiles(dirname(dist));
rmSync(join(dist, "course"), { recursive: true, force: true });
for (const [path, contents] of files) {
  mkdirSync(dirname(join(dist, "course", path)), { recursive: true });
  writeFileSync(join(dist, "course", path), contents);
}
writeFileSync(join(dist, "site", MANUAL), files.get(MANUAL) ?? "");
