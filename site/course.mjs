// What `stokes-lab course` copies out: the manual, each notebook with and without its solution, and
// the lessons' sources. Their paths are those of the repository, so the manual's links hold.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { MANUAL, manualPage } from "./manual.mjs";

const SOLUTION = /^( *)### BEGIN SOLUTION\n.*?### END SOLUTION/gms;

/**
 * @param {string} notebook
 * @returns {string} as a student gets it, with a gap for each solution between nbgrader's marks
 */
export function withoutSolutions(notebook) {
  /** @type {{ cells: { source: string[] }[] }} */
  const whole = JSON.parse(notebook);
  for (const cell of whole.cells) {
    const text = cell.source
      .join("")
      .replace(SOLUTION, "$1# YOUR CODE HERE\n$1raise NotImplementedError");
    cell.source = text.split(/(?<=\n)/);
  }
  return `${JSON.stringify(whole, null, 1)}\n`;
}

/**
 * @param {string} root the checkout
 * @returns {{ files: Map<string, string | Buffer>, dead: string[] }} by path, and the manual's dead links
 */
export function courseFiles(root) {
  /** @type {(path: string) => [string, string]} */
  const read = (path) => [path, readFileSync(join(root, path), "utf8")];
  /** @type {(folder: string, ending: string) => [string, string][]} */
  const all = (folder, ending) =>
    readdirSync(join(root, folder))
      .filter((file) => file.endsWith(ending))
      .sort()
      .map((file) => read(`${folder}/${file}`));
  const readme = read("README.md");
  // In the order of the README's last mention, which is its table of the docs.
  /** @type {(page: [string, string]) => number} */
  const rank = ([path]) => readme[1].lastIndexOf(`(${path})`) >>> 0;
  const docs = all("docs", ".md").sort((a, b) => rank(a) - rank(b));
  const pages = new Map([readme, ...docs, read("CHANGELOG.md")]);
  const solutions = all("examples", ".ipynb");
  const homework = new Map(solutions.map(([path, text]) => [path, withoutSolutions(text)]));
  // Students read the site, so its manual hands out no solution.
  const { html, dead } = manualPage(pages, homework);
  /** @type {Map<string, string | Buffer>} */
  const files = new Map([...pages, ...solutions, ...all("site/lessons", ".md"), [MANUAL, html]]);
  for (const [path, text] of homework) files.set(path.replace("examples", "homework"), text);
  files.set("docs/screenshot.png", readFileSync(join(root, "docs/screenshot.png")));
  return { files, dead };
}
