const LOCAL_HOST =
  /^(.*\.(local|localhost)|[^.:]*|\[(::1?|f[cde]..:.*)\]|(0|10|127|169\.254|172\.(1[6-9]|2\d|3[01])|192\.168)\.[\d.]+)$/;

/** Whether an address leads somewhere only from this computer or its own network. */
export function isLocal(address: string): boolean {
  try {
    return LOCAL_HOST.test(new URL(address).hostname);
  } catch {
    // A relative address goes wherever its page does.
    return false;
  }
}
