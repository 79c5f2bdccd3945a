// What a figure works out about the page that hosts it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { isLocal } from "../../www/browser/local.ts";

test("loopback, private and disk addresses are local, and no others", () => {
  // The ranges are those of RFC 1122, 1918, 3927 and 4193. They are only parsed.
  const local =
    "127.0.0.1:8000 localhost a.localhost [::1] 0.0.0.0 10.1.2.3 172.31.0.1 192.168.1.5 169.254.1.1 [fd00::1] laptop.local laptop";
  const others =
    "example.org 172.32.0.1 192.0.2.1 10.example.org localhost.example.org [2001:db8::1]";
  for (const host of local.split(" ")) assert.equal(isLocal(`http://${host}/lab/`), true, host);
  for (const host of others.split(" ")) assert.equal(isLocal(`https://${host}/lab/`), false, host);
  assert.deepEqual(["file:///notes/", "../lab/", ""].map(isLocal), [true, false, false]);
});
