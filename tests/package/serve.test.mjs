// The server behind `stokes-lab serve`. The expected answers are those of RFC 9110.

import assert from "node:assert/strict";
import { once } from "node:events";
import { symlinkSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { after, test } from "node:test";
import { serve } from "../../cli/server.mjs";
import { Consumer } from "./consumer.mjs";

const consumer = new Consumer();
for (const file of ["week 1/index.html", "old.htm", "film.webm", "run.csv", ".hidden"]) {
  consumer.write(`public/${file}`, "0123456789");
}
consumer.write("private/index.html", "solutions");
const server = await serve(join(consumer.folder, "public"));
after(async () => {
  await server.close();
  consumer.remove();
});

async function ask(path, headers) {
  const request = get({ host: "127.0.0.1", port: server.port, path, headers, agent: false });
  const [response] = await once(request, "response");
  return { status: response.statusCode, ...response.headers, body: await text(response) };
}

test("a folder without its slash is redirected, and keeps its query", async () => {
  const { status, location } = await ask("/week%201?a=1");
  assert.deepEqual([status, location], [301, "/week%201/?a=1"]);
  assert.equal((await ask(location)).body, "0123456789");
});

test("files have their types, and a film can be sought in", async () => {
  for (const [path, type] of [
    ["/old.htm", "text/html"],
    ["/film.webm", "video/webm"],
    ["/run.csv", "text/csv"],
  ]) {
    assert.equal((await ask(path))["content-type"].split(";")[0], type);
  }
  const part = await ask("/film.webm", { Range: "bytes=2-4" });
  assert.deepEqual([part.status, part.body, part["content-range"]], [206, "234", "bytes 2-4/10"]);
  const beyond = await ask("/film.webm", { Range: "bytes=20-" });
  assert.deepEqual([beyond.status, beyond["content-range"]], [416, "bytes */10"]);
  for (const path of ["/absent", "/.hidden"]) assert.equal((await ask(path)).status, 404);
  assert.equal((await ask("/100%")).status, 400);
});

test("links are followed inside the folder only", {
  skip: process.platform === "win32",
}, async () => {
  const link = (to, name) => symlinkSync(to, join(consumer.folder, "public", name));
  link("run.csv", "latest.csv");
  link("../private", "away");
  link("../private/index.html", "index.html");
  assert.equal((await ask("/latest.csv")).status, 200);
  for (const path of ["/away/", "/away/index.html", "/index.html", "/"]) {
    assert.equal((await ask(path)).status, 403, path);
  }
});

test("only this machine's own names are answered", async () => {
  for (const [Host, status] of [
    [`localhost:${server.port}`, 200],
    ["127.0.0.1:9000", 200],
    ["notes.example", 403],
    ["localhost.notes.example", 403],
  ]) {
    assert.equal((await ask("/run.csv", { Host })).status, status, Host);
  }
});
