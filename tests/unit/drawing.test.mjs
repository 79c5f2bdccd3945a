// What the drawings hold, read from a painter that only records.

import assert from "node:assert/strict";
import { test } from "node:test";
import { resolveScenario } from "../../api/core.ts";
import { signedArea } from "../../api/measures.mjs";
import { phase } from "../../www/draw/colormap.ts";
import { paintMark } from "../../www/draw/layers.ts";
import { lossAt, MAGNIFICATION, sweptUpTo } from "../../www/draw/loss.ts";
import { PALETTES, sideLook } from "../../www/draw/palette.ts";
import { toPoints } from "../../www/scenario/scenarios.ts";
import { assertClose, history, recorder } from "./drawings.mjs";

const area = (flat) => signedArea(toPoints(flat));

test("each ghost has its drop's starting area, so that the gaps are what was lost", () => {
  const moment = history({ preset: "two-drops", preserve: "none", dt: 0.2 }, 4).at(-1);
  const [[start], [now]] = [moment.epoch.states, moment.states];
  const { ghosts, shrunk } = lossAt(moment, 0, now.drops);
  for (const [d, { nodes }] of ghosts.entries())
    assertClose(area(nodes), start.drops[d].area, 1e-12);
  assert.equal(shrunk, true);
});

test("nothing is drawn as lost at a baseline, or by a scheme that keeps the area", () => {
  for (const scenario of [{ dt: 0.2 }, { preset: "expanding-bubble" }]) {
    for (const moment of history(scenario, 2)) {
      assert.equal(lossAt(moment, 0, moment.states[0].drops), undefined);
    }
  }
});

test("the polygon drawn as Q has the area that its step leaked", () => {
  const moments = history({ preserve: "none", dt: 0.05 }, 6);
  const steps = sweptUpTo(moments, moments[5], 0);
  assert.equal(steps.length, 5);
  for (const [k, [polygon]] of steps.entries()) {
    const leaked = moments[k + 1].states[0].volume - moments[k].states[0].volume;
    assertClose(area(polygon) / MAGNIFICATION ** 2, leaked, 1e-4);
  }
});

test("a scheme has its colour alone and on either side of a comparison", () => {
  const schemes = ["none", "both", "volume", "energy"].map((preserve) =>
    resolveScenario({ preset: "ellipse", preserve }),
  );
  for (const palette of Object.values(PALETTES)) {
    const alone = schemes.map((scheme) => sideLook(palette, [scheme], 0).color);
    assert.equal(new Set(alone).size, schemes.length);
    for (const [i, left] of schemes.entries()) {
      for (const [j, right] of schemes.entries()) {
        const [a, b] = [0, 1].map((side) => sideLook(palette, [left, right], side));
        assert.deepEqual([a.color, b.color], [alone[i], alone[j]]);
        assert.notDeepEqual(a.dash, b.dash);
      }
    }
  }
});

test("a warning's marker is a triangle inside the box that points at the place, and nothing round", () => {
  const box = { x: 0, y: 0, width: 200, height: 100 };
  for (const place of [
    [100, 60],
    [0, 0],
    [200, 100],
  ]) {
    const painter = recorder();
    paintMark(painter, place, box, undefined, "sign", "paper");
    const sign = painter.paths.find(({ fill }) => fill === "sign");
    assert.equal(sign.points.length, 3);
    assert.ok(sign.points.every(([x, y]) => x > 0 && x < 200 && y > 0 && y < 100));
    assert.deepEqual(painter.paths[0].points[0], place);
    assert.ok(painter.paths.every(({ radii }) => radii.every((radius) => radius < 2)));
  }
});

test("each phase of a map keeps its own samples, and fills the rest with the nearest", () => {
  const grid = { columns: 6, rows: 2, values: Float64Array.from({ length: 12 }, (_, k) => k) };
  const mask = Uint8Array.of(0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1);
  assert.deepEqual([...phase(grid, mask, 0).values], [0, 1, 2, 3, 4, 4, 6, 7, 8, 9, 10, 10]);
  assert.deepEqual([...phase(grid, mask, 1).values], [5, 5, 5, 5, 5, 5, 11, 11, 11, 11, 11, 11]);
});
