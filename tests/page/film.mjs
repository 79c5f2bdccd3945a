import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";

/** Checks a film's header against ISO/IEC 14496-15, and has ffprobe decode it, where that is installed. */
export function assertSound(film, frames) {
  const record = film.subarray(film.indexOf("avcC") + 4);
  // The reserved bits are ones, and the sequence parameter set has one NAL header before its profile.
  assert.deepEqual([record[4], record[5], record[8] & 31, record[9]], [0xff, 0xe1, 7, record[1]]);
  assert.ok(film.includes("colrnclx\0\x01\0\x01\0\x01\0"));

  const options = "-v warning -count_frames -show_streams -of json -".split(" ");
  const { error, stdout, stderr } = spawnSync("ffprobe", options, {
    input: film,
    encoding: "utf8",
  });
  if (error?.code === "ENOENT") return;
  assert.equal(stderr, "");
  const [{ nb_read_frames, color_space, color_range }] = JSON.parse(stdout).streams;
  assert.deepEqual([Number(nb_read_frames), color_space, color_range], [frames, "bt709", "tv"]);
}
