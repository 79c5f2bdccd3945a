// From the successive pictures on a canvas to H.264 in MP4, by the browser's own encoder.

import { t } from "../base/labels.ts";
import { mp4, type Sample } from "./mp4.ts";

/** Constrained Baseline at level 4.2: every player has it, and it never reorders frames. */
const CODEC = "avc1.42e02a";
/** Thin lines and small text need more than a camera's pictures do. */
const BITS_A_FRAME = 400_000;
const KEY_FRAME_EVERY = 30;

/**
 * In the colours of HD video, BT.709 from 16 to 235, which a player assumes whatever a file says.
 * Left to itself a browser may use the whole range, and such a player then turns pale fluid white.
 */
function toFrame(canvas: HTMLCanvasElement, timestamp: number, duration: number): VideoFrame {
  const { width, height } = canvas;
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  const { data } = context.getImageData(0, 0, width, height);
  const size = width * height;
  const planes = new Uint8Array(1.5 * size);
  for (let top = 0, block = size; top < size; top += 2 * width) {
    for (let corner = top; corner < top + width; corner += 2, block++) {
      let blue = 0;
      let red = 0;
      for (let i = 0; i < 4; i++) {
        const k = corner + (i & 1) + (i >> 1) * width;
        const luma = 0.2126 * data[4 * k] + 0.7152 * data[4 * k + 1] + 0.0722 * data[4 * k + 2];
        planes[k] = 16.5 + (219 / 255) * luma;
        blue += data[4 * k + 2] - luma;
        red += data[4 * k] - luma;
      }
      planes[block] = 128.5 + (224 / 255 / 4 / 1.8556) * blue;
      planes[block + size / 4] = 128.5 + (224 / 255 / 4 / 1.5748) * red;
    }
  }
  return new VideoFrame(planes, {
    format: "I420",
    codedWidth: width,
    codedHeight: height,
    timestamp,
    duration,
    colorSpace: { matrix: "bt709", primaries: "bt709", transfer: "bt709", fullRange: false },
  });
}

/** Takes a frame from `canvas` each time that `pictures` yields. Rejects rather than lose one. */
export async function encodeVideo(
  canvas: HTMLCanvasElement,
  rate: number,
  pictures: AsyncIterable<unknown>,
): Promise<Blob> {
  const { width, height } = canvas;
  const stream = { codec: CODEC, avc: { format: "annexb" }, framerate: rate } as const;
  const config = { ...stream, width, height, bitrate: rate * BITS_A_FRAME };
  const support = await globalThis.VideoEncoder?.isConfigSupported(config).catch(() => {});
  if (!support?.supported) {
    throw new Error(
      t(
        "This browser cannot encode H.264 here. Try a recent Chrome, Edge or Safari, on an https page.",
      ),
    );
  }
  const samples: Sample[] = [];
  let failure: Error | undefined;
  let wake = (): void => {};
  const encoder = new VideoEncoder({
    output(chunk) {
      const data = new Uint8Array(chunk.byteLength);
      chunk.copyTo(data);
      samples.push({ data, key: chunk.type === "key" });
    },
    error(error) {
      failure = error;
      wake();
    },
  });
  encoder.ondequeue = () => wake();
  let count = 0;
  try {
    encoder.configure(config);
    for await (const _ of pictures) {
      const [timestamp, duration] = [count, 1].map((frames) => Math.round((1e6 * frames) / rate));
      const frame = toFrame(canvas, timestamp, duration);
      try {
        encoder.encode(frame, { keyFrame: count++ % KEY_FRAME_EVERY === 0 });
      } finally {
        frame.close();
      }
      // Each waiting frame holds 3 MB.
      while (encoder.encodeQueueSize > 2) await new Promise<void>((resolve) => (wake = resolve));
    }
    await encoder.flush();
  } catch (error) {
    throw failure ?? error;
  } finally {
    if (encoder.state !== "closed") encoder.close();
  }
  if (samples.length !== count) throw new Error(`${samples.length} / ${count} frames`);
  return mp4({ width, height, rate, samples });
}
