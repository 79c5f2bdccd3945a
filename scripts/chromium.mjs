// Finds, installs and launches the browser that the tests drive.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { aptInstall, cache, isRoot, npm, npmBin, output, run, say, which } from "./shell.mjs";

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
 * A driver works only with the browser of its own major version.
 * @param {string} version the browser's, such as "156.0.8078.73"
 * @returns {string} the driver's path
 */
export function ensureChromeDriver(version) {
  const [major] = version.split(".");
  /** @type {(path: string | undefined) => string | undefined} */
  const ifMatching = (path) =>
    path && output(path, ["--version"])?.includes(`ChromeDriver ${major}.`) ? path : undefined;
  const onPath = () => ifMatching(which("chromedriver"));
  const download = () => {
    say(`Fetching ChromeDriver ${major}`);
    const install = ["install", `chromedriver@${major}`, "--path", join(cache, "stokes-lab")];
    const printed = output(...npm(["exec", "--yes", "--", "@puppeteer/browsers@2", ...install]));
    return ifMatching(printed?.match(/^chromedriver@\S+ (.+)$/m)?.[1]);
  };
  const isDebians = () => findChromium() === which("chromium");
  const path = onPath() ?? (isDebians() && aptInstall(["chromium-driver"]) ? onPath() : download());
  if (!path)
    throw new Error(`Found no ChromeDriver ${major} for Chrome ${version}. Put one on PATH.`);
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
