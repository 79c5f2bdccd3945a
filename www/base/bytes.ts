export type Bytes = Uint8Array<ArrayBuffer>;

export function fromBase64(text: string): Bytes {
  // The loop below would delay every figure, since it runs cold over the whole packed solver.
  const native = (Uint8Array as { fromBase64?: (text: string) => Bytes }).fromBase64;
  if (native) return native(text);
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

export function toBase64(bytes: Bytes): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

/** What comes out of a stream that these bytes go into. */
export async function pipe(
  bytes: Bytes,
  through: (source: ReadableStream<Bytes>) => ReadableStream,
): Promise<Bytes> {
  const source = new Response(bytes).body as ReadableStream<Bytes>;
  // A Response would report any error of the stream as a failure to fetch, and hide its cause.
  const chunks: Bytes[] = [];
  await through(source).pipeTo(new WritableStream({ write: (chunk) => void chunks.push(chunk) }));
  const whole = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  for (let k = 0, at = 0; k < chunks.length; at += chunks[k++].length) whole.set(chunks[k], at);
  return whole;
}
