// Finds, installs and starts Firefox. The page under test reports by itself, so no driver is needed.

import { spawn } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { aptInstall, which } from "./shell.mjs";

/** @returns {string | undefined} */
function findFirefox() {
  const { FIREFOX, PROGRAMFILES = "" } = process.env;
  if (FIREFOX && !existsSync(FIREFOX))
    throw new Error(`FIREFOX is set to ${FIREFOX}, which does not exist.`);
  return [
    FIREFOX,
    ...["firefox-esr", "firefox"].map(which),
    "/Applications/Firefox.app/Contents/MacOS/firefox",
    join(PROGRAMFILES, "Mozilla Firefox/firefox.exe"),
  ].find((path) => path && existsSync(path));
}

/** @returns {string} the path of a Firefox, installed now if there was none */
export function ensureFirefox() {
  if (!findFirefox()) aptInstall(["firefox-esr"]);
  const path = findFirefox();
  if (!path) throw new Error("Found no Firefox. Install it, or set FIREFOX to its path.");
  return path;
}

/**
 * @param {string} url on this machine. Its server is also the proxy, which keeps Firefox off the network
 * @param {string} profile an empty folder
 * @param {Record<string, unknown>} [preferences]
 * @returns {import("node:child_process").ChildProcess} a headless browser
 */
export function startFirefox(url, profile, preferences = {}) {
  const { hostname, port } = new URL(url);
  const all = {
    "network.proxy.type": 1,
    "network.proxy.http": hostname,
    "network.proxy.http_port": Number(port),
    "network.proxy.ssl": hostname,
    "network.proxy.ssl_port": Number(port),
    "network.proxy.failover_direct": false,
    "network.proxy.allow_bypass": false,
    "network.dns.disabled": true,
    "network.captive-portal-service.enabled": false,
    "network.connectivity-service.enabled": false,
    "datareporting.policy.dataSubmissionEnabled": false,
    "browser.aboutwelcome.enabled": false,
    "browser.preonboarding.enabled": false,
    "browser.startup.homepage_override.mstone": "ignore",
    ...preferences,
  };
  const lines = Object.entries(all).map(
    ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`,
  );
  writeFileSync(join(profile, "user.js"), lines.join(""));
  return spawn(ensureFirefox(), ["--headless", "--no-remote", "--profile", profile, url], {
    stdio: "ignore",
  });
}
