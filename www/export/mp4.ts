// An MP4 file (ISO/IEC 14496-12) of one H.264 track whose frames are equally long and in order.
// A well-kept muxing library costs 35 kB gzipped, for audio and streaming that a film here has not.

type Bytes = Uint8Array<ArrayBuffer>;

export interface Sample {
  /** As in Annex B of H.264: NAL units, each after the bytes 0, 0, 1. */
  data: Bytes;
  key: boolean;
}

export interface Track {
  width: number;
  height: number;
  /** Frames a second, a whole number. */
  rate: number;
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

function unitsOf({ data }: Sample): Bytes[] {
  const starts: number[] = [];
  for (let i = data.indexOf(1, 2); i >= 0; i = data.indexOf(1, i + 1)) {
    if (data[i - 1] === 0 && data[i - 2] === 0) starts.push(i + 1);
  }
  return starts.map((start, k) => {
    // No unit ends in a zero: any there are padding, or belong to the next start code.
    const unit = data.subarray(start, (starts[k + 1] ?? Infinity) - 1);
    return unit.subarray(0, unit.findLastIndex(Boolean) + 1);
  });
}

/** From the parameter sets in the first frame. Firefox's own description of its stream is malformed. */
function configuration(first: Sample): number[] {
  const [sequence, picture] = [7, 8].map((type) => {
    const unit = unitsOf(first).find(([header]) => (header & 31) === type) ?? [];
    return [unit.length >> 8, unit.length & 255, ...unit];
  });
  // The version, the profile and level, lengths of four bytes, and one set of each kind.
  return box("avcC", [1, ...sequence.slice(3, 6), 0xff, 0xe1], sequence, [1], picture);
}

/** The index, for frames of these `sizes` that lie one after another from `offset` in the file. */
function movie({ width, height, rate, samples }: Track, sizes: number[], offset: number): number[] {
  const count = samples.length;
  const [scale, duration] = [rate * TICKS, count * TICKS];
  const keys = samples.flatMap(({ key }, i) => (key ? [i + 1] : []));
  const entry = box(
    "avc1",
    // The data reference, the size, 72 dots an inch, and one frame a sample.
    words([0, 1, 0, 0, 0, 0, width * ONE + height, 72 * ONE, 72 * ONE, 0]),
    [0, 1, ...zeros(32), 0, 24, 255, 255],
    configuration(samples[0]),
    // The primaries, transfer and matrix of BT.709, in the limited range.
    box("colr", letters("nclx"), [0, 1, 0, 1, 0, 1, 0]),
  );
  const samplesTable = box(
    "stbl",
    box("stsd", words([0, 1]), entry),
    table("stts", [1, count, TICKS]),
    table("stss", [keys.length, ...keys]),
    table("stsc", [1, 1, count, 1]),
    table("stsz", [0, count, ...sizes]),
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
  // In the file, each unit comes after its length.
  const frames = track.samples.map(
    (sample) =>
      new Blob(unitsOf(sample).flatMap((unit) => [Uint8Array.from(words([unit.length])), unit])),
  );
  const sizes = frames.map(({ size }) => size);
  const size = sizes.reduce((sum, more) => sum + more, 8);
  const brands = box("ftyp", letters("mp42"), zeros(4), letters("isommp42avc1"));
  const head = (offset: number): number[] =>
    brands.concat(movie(track, sizes, offset), words([size]), letters("mdat"));
  return new Blob([Uint8Array.from(head(head(0).length)), ...frames], { type: "video/mp4" });
}
