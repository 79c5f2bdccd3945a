// The view that follows the drop, and the steps of a film.

import assert from "node:assert/strict";
import { test } from "node:test";
import { composeScene } from "../../www/draw/compose.ts";
import { extentOf } from "../../www/draw/follow.ts";
import { Frame } from "../../www/draw/frame.ts";
import { PALETTES } from "../../www/draw/palette.ts";
import { attributesOf } from "../../www/export/snippet.ts";
import { decodeLink, encodeLink } from "../../www/scenario/link.ts";
import { assertClose } from "./drawings.mjs";
import { open, play, set } from "./figure.mjs";

const { retrace, stepsOf } = await import("../../www/run/retrace.ts");
const { SolverClient } = await import("../../www/solver/client.ts");
const SCREEN = { x: 0, y: 0, width: 1920, height: 960 };

/** Each side's scale, and its drops' middle and half-size on the screen. */
function seen(figure, moment) {
  figure.setView({ ...figure.view, follow: true });
  return composeScene(figure, moment, PALETTES.light).sides.map((side) => {
    const frame = new Frame(side.domain, SCREEN, side.window);
    const { middle, half } = extentOf([side]);
    const [x, y] = frame.project(middle);
    assert.ok(Math.hypot(x - 960, y - 480) < 1e-6, "the drop is in the middle");
    assertClose(frame.locate(x, y)[1], middle[1], 1e-12);
    return { scale: frame.scale, half: half.map((size) => size * frame.scale) };
  });
}

test("a rising drop stays in the middle, large and whole, planar or revolved", async (t) => {
  for (const preset of ["rising-bubble", "tube-bubble"]) {
    const figure = await open(t, { preset, mesh: { h: 1 / 8 }, dt: 0.1 });
    await play(figure, 8);
    for (const moment of figure.run.moments) {
      const [{ half }] = seen(figure, moment);
      assert.ok(half[0] > 300 && half[1] < 480, `${preset}: ${half}`);
    }
  }
});

test("a leaking drop is seen to shrink, on the scale of the one beside it", async (t) => {
  const figure = await open(t, { preset: "leak" }, { preserve: "none" });
  const [first] = seen(figure, figure.run.head);
  const [leaky, tight] = seen(figure, await play(figure, 60));
  assert.equal(leaky.scale, tight.scale);
  assert.ok(leaky.scale <= first.scale && leaky.half[0] < 0.98 * tight.half[0]);
});

test("links and snippets carry the lecture hall's views", async (t) => {
  const figure = await open(t, { mesh: { h: 1 / 8 } });
  figure.setView({ ...figure.view, bare: true, follow: true, layers: ["streamlines"] });
  assert.deepEqual((await decodeLink(await encodeLink(figure.spec))).view, figure.view);
  const { bare, follow, layers } = attributesOf(figure.spec);
  assert.deepEqual([bare, follow, layers], [true, true, "streamlines"]);
});

test("a film has each step once, through an edit, with the flow that the timeline shows", async (t) => {
  const wanted = { arrows: 5, streamlines: true };
  const figure = await open(t, { mesh: { h: 1 / 8 }, scheme: "bdf2" }, { scheme: "euler" });
  figure.solver.want(wanted);
  await play(figure, 2);
  await set(figure, "surface-tension", 9);
  await play(figure, 3);
  const client = new SolverClient();
  t.after(() => client.close());
  const steps = [];
  for await (const [moment, fields] of retrace(figure.run, stepsOf(figure.run), wanted, client)) {
    steps.push([moment.step, moment.epoch.scenarios[1].surfaceTension]);
    figure.seek(moment);
    await figure.solver.settled();
    assert.equal(fields.length, 2);
    for (const [side, { fastest }] of figure.run.fields.entries())
      assertClose(fields[side].fastest, fastest, 1e-8);
  }
  assert.deepEqual(
    steps,
    [5, 5, 9, 9, 9, 9].map((tension, step) => [step, tension]),
  );
});
