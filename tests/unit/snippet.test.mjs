// The HTML that the Embed dialog hands out.

import assert from "node:assert/strict";
import { test } from "node:test";
import { parseHTML } from "linkedom";
import { iframeSnippet } from "../../www/export/snippet.ts";

test("an address stays inside its attribute", () => {
  const folder = `https://example.org/a'b&c<d/`;
  const { document } = parseHTML(iframeSnippet("v1.x", folder, "en"));
  assert.equal(document.querySelector("iframe").getAttribute("src"), `${folder}embed.html#v1.x`);
});
