// A static file server for this machine only.

import { once } from "node:events";
import { realpath } from "node:fs/promises";
import { createServer, STATUS_CODES } from "node:http";
import { join } from "node:path";
import { unescape as unescapeUrl } from "node:querystring";
import serveStatic from "serve-static";
import { isWithin } from "./files.mjs";

/** Under any other name a web page could read the folder, by pointing its own name at this machine. */
const OWN_NAME = /^(([\w-]+\.)*localhost\.?|127\.0\.0\.1|\[::1\])(:\d+)?$/i;
const INDEX = ["index.html", "index.htm"];

/**
 * @param {string} folder with no link in its path
 * @param {string} address
 * @returns {Promise<boolean>} whether a link leads from there out of the folder
 */
async function leadsOut(folder, address) {
  const path = join(folder, unescapeUrl(address.replace(/[?#].*/s, "")));
  const candidates = [path, ...INDEX.map((name) => join(path, name))];
  const found = await Promise.all(candidates.map((file) => realpath(file).catch(() => folder)));
  return found.some((file) => !isWithin(file, folder));
}

/**
 * Serves a folder on the loopback address.
 * @param {string} dir
 * @param {{ port?: number }} [options] port 0, the default, takes any free one
 * @returns {Promise<{ url: string, port: number, close: () => Promise<void> }>} `url` ends in "/"
 */
export async function serve(dir, { port = 0 } = {}) {
  const folder = await realpath(dir);
  const files = serveStatic(folder, { index: INDEX, fallthrough: false, cacheControl: false });
  const server = createServer(async (request, response) => {
    /** @type {(status: number, text?: string, headers?: object) => void} */
    const refuse = (status, text = STATUS_CODES[status], headers = {}) => {
      if (response.headersSent) return void response.destroy();
      for (const name of response.getHeaderNames()) response.removeHeader(name);
      response.writeHead(status, { ...headers, "Content-Type": "text/plain" }).end(text);
    };
    const { url = "", headers } = request;
    if (!OWN_NAME.test(headers.host ?? "")) {
      return refuse(403, "This server answers only to localhost and 127.0.0.1.");
    }
    if (!url.startsWith("/")) return refuse(400);
    if (await leadsOut(folder, url)) return refuse(403, "That lies outside the served folder.");
    // A lesson is rebuilt while it is looked at.
    response.setHeader("Cache-Control", "no-store");
    files(request, response, (error) => refuse(error?.status ?? 404, undefined, error?.headers));
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  const address = /** @type {import("node:net").AddressInfo} */ (server.address());
  return {
    url: `http://127.0.0.1:${address.port}/`,
    port: address.port,
    async close() {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}
