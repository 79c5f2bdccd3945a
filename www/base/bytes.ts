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

/** A `Blob` would do, but each costs a journey to the browser's own process and back. */
export function streamOf(bytes: Bytes): ReadableStream<Bytes> {
  return new ReadableStream({
    start(controller) {
      controller.enqueue(bytes);
      controller.close();
    },
  });
}

/** Compresses or expands bytes. Throws a `RangeError` as soon as the output passes `limit`. */
export function pipe(
  bytes: Bytes,
  transform: CompressionStream | DecompressionStream,
  limit?: number,
): Promise<Bytes> {
  return collect(streamOf(bytes).pipeThrough<Bytes>(transform), limit);
}

/** Unlike a `Response`, it passes the stream's own error on. */
export async function collect(
  stream: ReadableStream<Bytes>,
  limit = Number.POSITIVE_INFINITY,
): Promise<Bytes> {
  const reader = stream.getReader();
  const chunks: Bytes[] = [];
  let size = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    size += next.value.length;
    if (size > limit) throw new RangeError("output too long");
    chunks.push(next.value);
  }
  const all = new Uint8Array(size);
  let end = 0;
  for (const chunk of chunks) {
    all.set(chunk, end);
    end += chunk.length;
  }
  return all;
}
