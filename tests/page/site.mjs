// The site, served under a sub-path, and ways to move about in it.

import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import axe from "axe-core";
import { root } from "../../scripts/shell.mjs";
import { folder, newPage, server } from "./harness.mjs";

cpSync(join(root, "dist/site"), join(folder, "course/week 3"), { recursive: true });

export const site = `${server.url}course/week%203/`;
export const lessonRoutes = readdirSync(join(root, "site/lessons"))
  .sort((a, b) => Number.parseInt(a, 10) - Number.parseInt(b, 10))
  .map((file) => `#/lessons/${file.replace(/^\d+-|\.md$/g, "")}`);
export const STILL = { reducedMotion: "reduce" };
/** In a context of its own, so that a stored theme reaches no other test. */
export const APART = { ...STILL, locale: "en" };

export async function open(t, fragment, options) {
  const page = await newPage(t, options);
  await page.goto(site + fragment);
  return page;
}

/** Makes each figure of the lessons open at its start. lessons.test.mjs looks at their ends. */
export function unposed(page) {
  return page.evaluate(() => {
    for (const { content } of document.querySelectorAll("template")) {
      for (const lab of content.querySelectorAll("[time]")) lab.removeAttribute("time");
    }
  });
}

export function follow(page, route) {
  return page.evaluate((route) => {
    location.hash = route;
    return new Promise((resolve) => addEventListener("hashchange", () => resolve()));
  }, route);
}

/** In light and in dark. */
export async function violations(page) {
  if (await page.evaluate(() => !window.axe)) await page.evaluate(axe.source);
  const found = [];
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    const themed = (theme) =>
      [...document.querySelectorAll("stokes-lab")].every(
        ({ shadowRoot }) => shadowRoot.querySelector(".figure").style.colorScheme === theme,
      );
    await page.waitForFunction(themed, colorScheme);
    const result = await page.evaluate(() => axe.run({ resultTypes: ["violations"] }));
    for (const { id, nodes } of result.violations) {
      found.push(...nodes.map((node) => `${colorScheme} ${id}: ${node.html.slice(0, 200)}`));
    }
  }
  return found;
}
