import assert from "node:assert/strict";
import { test } from "node:test";
import { resolveScenario, Simulation } from "../../api/core.ts";
import { fitOutlines } from "../../www/edit/fit.ts";

function ellipse([x, y], [a, b], count) {
  return Array.from({ length: count }, (_, k) => {
    const angle = (2 * Math.PI * k) / count;
    return [x + a * Math.cos(angle), y + b * Math.sin(angle)];
  });
}

function opened(scenario, outlines) {
  const { polygons, scale } = fitOutlines(scenario, outlines);
  const drops = polygons.map((polygon) => ({ polygon }));
  return { scale, ...new Simulation({ ...scenario, drops }).state() };
}

test("an outline that is in the box stays exactly as it is", () => {
  const outline = ellipse([0.4, 0.6], [0.3, 0.1], 50);
  assert.deepEqual(fitOutlines(resolveScenario({ preset: "ellipse" }), [outline]), {
    polygons: [outline],
    scale: undefined,
  });
});

test("pixels and microns are centred and scaled, and thousands of points are thinned", () => {
  for (const unit of [500, 1e-6]) {
    const outline = ellipse([3 * unit, 2 * unit], [2 * unit, unit], 20_000);
    const { scale, drops } = opened(resolveScenario({ preset: "ellipse" }), [outline]);
    const [{ area, centroid, curvature }] = drops;
    assert.ok(Math.abs(scale * 4 * unit - 0.7) < 1e-12);
    assert.ok(Math.abs(area / (Math.PI * 0.35 * 0.175) - 1) < 0.005);
    assert.ok(centroid.every((value) => Math.abs(value - 0.5) < 1e-6));
    assert.ok(curvature.length < 100);
  }
});
