// A user's file as text. The solver itself takes only UTF-8.

import { legacyHookDecode } from "@exodus/bytes/encoding-browser.js";

/**
 * UTF-8, or UTF-16 after a byte-order mark. Keys and numbers are ASCII, which reads the same in any
 * other code page, and in UTF-16 with no mark once its zero bytes are gone.
 * @internal
 */
export function decodeText(file: string | Uint8Array): string {
  return typeof file === "string" ? file : legacyHookDecode(file).replaceAll("\0", "");
}
