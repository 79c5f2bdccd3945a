// What we use of @exodus/bytes. Its own types would bring Node's globals into the page's.
export function legacyHookDecode(bytes: Uint8Array): string;
