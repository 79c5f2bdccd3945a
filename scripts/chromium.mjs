// Finds, installs and launches the browser that the tests drive.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { attempt, isRoot, npmBin, run, say, which } from "./shell.mjs";

/** Keep the browser off the network. Only root needs, and gets, `--no-sandbox`. */
export const chromiumFlags = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--no-first-run",
  ...(isRoot ? ["--no-sandbox"] : []),
];

/** @returns {string | undefined} */
function findChromium() {
  const { CHROMIUM, PROGRAMFILES, LOCALAPPDATA } = process.env;
  if (CHROMIUM) {
    if (existsSync(CHROMIUM)) return CHROMIUM;
    throw new Error(`CHROMIUM is set to ${CHROMIUM}, which does not exist.`);
  }
  return [
    ...["chromium", "google-chrome", "google-chrome-stable", "chromium-browser"].map(which),
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    ...[PROGRAMFILES, LOCALAPPDATA].map(
      (folder) => folder && join(folder, "Google/Chrome/Application/chrome.exe"),
    ),
    chromium.executablePath(),
  ].find((path) => path && existsSync(path));
}

/**
 * Installs Debian packages where this process may.
 * @param {string[]} packages
 * @returns {boolean} whether they are now installed
 */
export function aptInstall(packages) {
  if (!isRoot || !which("apt-get")) return false;
  say(`Installing ${packages.join(" and ")} with apt-get`);
  const env = { DEBIAN_FRONTEND: "noninteractive" };
  return (
    attempt("apt-get", ["update", "-qq"]) &&
    attempt("apt-get", ["install", "-qq", "--yes", ...packages], { env })
  );
}

/** @returns {string} the path of a Chromium or Chrome, installed now if there was none */
export function ensureChromium() {
  if (!findChromium() && !aptInstall(["chromium", "chromium-driver"])) {
    say("Downloading Chromium (set CHROMIUM to use a browser that is already installed)");
    run(...npmBin("playwright-core", ["install", "--no-shell", "chromium"]));
  }
  const path = findChromium();
  if (!path) throw new Error("Found no browser. Install Chrome, or set CHROMIUM to its path.");
  return path;
}

/**
 * @param {import("playwright-core").LaunchOptions} [options]
 * @returns {Promise<import("playwright-core").Browser>} a headless browser
 */
export function launchChromium(options = {}) {
  const args = [...chromiumFlags, ...(options.args ?? [])];
  return chromium.launch({ executablePath: ensureChromium(), ...options, args });
}
