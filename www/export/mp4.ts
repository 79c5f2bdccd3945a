// An MP4 file (ISO/IEC 14496-12) of one H.264 track whose frames are equally long and in order.
// The muxing libraries cost 9 to 36 kB gzipped, for audio and streaming that a film here has not.

export interface Sample {
  data: Uint8Array<ArrayBuffer>;
  key: boolean;
}

export interface Track {
  width: number;
  height: number;
  /** Frames a second, a whole number. */
  rate: number;
  /** The encoder's AVCDecoderConfigurationRecord. */
  description: Uint8Array;
  samples: Sample[];
}

/** Units of time in a frame. */
const TICKS = 1000;
/** One, in 16.16 fixed point. */
const ONE = 0x10000;
const IDENTITY = [ONE, 0, 0, 0, ONE, 0, 0, 0, 0x40000000];

const words = (values: number[]): number[] =>
  values.flatMap((value) => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255));
const letters = (text: string): number[] => [...new TextEncoder().encode(text)];
const zeros = (count: number): number[] => Array(count).fill(0);

function box(type: string, ...parts: number[][]): number[] {
  const body = parts.flat();
  return [...words([8 + body.length]), ...letters(type), ...body];
}

/** A box of version 0 that holds only 32-bit numbers. */
function table(type: string, values: number[], flags = 0): number[] {
  return box(type, words([flags, ...values]));
}

/** The index, for frames that lie one after another from `offset` in the file. */
function movie({ width, height, rate, description, samples }: Track, offset: number): number[] {
  const count = samples.length;
  const [scale, duration] = [rate * TICKS, count * TICKS];
  const keys = samples.flatMap(({ key }, i) => (key ? [i + 1] : []));
  const entry = box(
    "avc1",
    // The data reference, the size, 72 dots an inch, and one frame a sample.
    words([0, 1, 0, 0, 0, 0, width * ONE + height, 72 * ONE, 72 * ONE, 0]),
    [0, 1, ...zeros(32), 0, 24, 255, 255],
    box("avcC", [...description]),
  );
  const samplesTable = box(
    "stbl",
    box("stsd", words([0, 1]), entry),
    table("stts", [1, count, TICKS]),
    table("stss", [keys.length, ...keys]),
    table("stsc", [1, 1, count, 1]),
    table("stsz", [0, count, ...samples.map(({ data }) => data.length)]),
    table("stco", [1, offset]),
  );
  const media = box(
    "mdia",
    // The language is "und".
    table("mdhd", [0, 0, scale, duration, 0x55c4 * ONE]),
    box("hdlr", zeros(8), letters("vide"), zeros(13)),
    box(
      "minf",
      table("vmhd", [0, 0], 1),
      box("dinf", box("dref", words([0, 1]), table("url ", [], 1))),
      samplesTable,
    ),
  );
  const header = [0, 0, 1, 0, duration, ...zeros(4), ...IDENTITY, width * ONE, height * ONE];
  return box(
    "moov",
    table("mvhd", [0, 0, scale, duration, ONE, 256 * ONE, 0, 0, ...IDENTITY, ...zeros(6), 2]),
    box("trak", table("tkhd", header, 3), media),
  );
}

/** The index comes first, so that a browser can start before it has the whole file. */
export function mp4(track: Track): Blob {
  const frames = track.samples.map(({ data }) => data);
  const size = frames.reduce((sum, data) => sum + data.length, 8);
  const brands = box("ftyp", letters("mp42"), zeros(4), letters("isommp42avc1"));
  const head = (offset: number): number[] =>
    brands.concat(movie(track, offset), words([size]), letters("mdat"));
  return new Blob([Uint8Array.from(head(head(0).length)), ...frames], { type: "video/mp4" });
}
