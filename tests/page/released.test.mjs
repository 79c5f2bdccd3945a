// The released links, snippets and element, which notes already in print depend on.

import assert from "node:assert/strict";
import { test } from "node:test";
import { inflateSync } from "node:zlib";
import { assertFiveSteps, assertHolds, RELEASED } from "../api/released.mjs";
import { heard, openFigure, openPage, server, settle, step } from "./harness.mjs";

const STILL = { reducedMotion: "reduce" };

function unpack(link) {
  return JSON.parse(inflateSync(Buffer.from(link.split("#v1.")[1], "base64url")));
}

for (const [name, { link, html, file, afterFiveSteps }] of RELEASED) {
  test(`the released link and snippet "${name}" give its recorded five steps`, async (t) => {
    const fiveSteps = async (page) => {
      await step(page, 5);
      const nodes = await page.evaluate(() => lab.state.drops.map((drop) => [...drop.nodes]));
      assertFiveSteps((await heard(page, "step"))[4], nodes, afterFiveSteps);
      assert.deepEqual(await heard(page, "error"), []);
      return unpack(await page.evaluate(() => lab.link()));
    };
    const page = await openPage(t, html, STILL);
    const { scenario, compare } = await fiveSteps(page);
    assertHolds(scenario, file);
    assert.deepEqual(compare, unpack(link).compare);

    await page.goto(`${server.url}embed.html${link}`);
    await settle(page);
    assertHolds(await fiveSteps(page), unpack(link));
  });
}

const ATTRIBUTES = {
  preset: "shear",
  scenario: '{"inside": {"viscosity": 2}}',
  scheme: "cn",
  preserve: "volume",
  dt: "0,05",
  "end-time": "0.1",
  "surface-tension": "2",
  h: "1/4",
  mesh: "unfitted",
  xfem: "false",
  compare: "bgn",
  controls:
    "play timeline preset scheme preserve edit view settings share dt resolution surface-tension viscosity-inside viscosity-outside gravity xfem mesh",
  plots: "energy-residual volume-residual energy volume-drift multipliers budget",
  layers: "arrows nodes start pressure speed tracers mesh curvature",
  overlay: "",
  speed: "4",
  autoplay: "",
  theme: "dark",
  "link-base": "notes.html",
  ask: "",
};

test("every attribute, member and event of the first release's element works", async (t) => {
  const attributes = Object.entries(ATTRIBUTES).map(([name, value]) => `${name}='${value}'`);
  const page = await openFigure(t, attributes.join(" "), STILL);
  const link = await page.evaluate(() => lab.link());
  assert.ok(link.startsWith(`${server.url}notes.html#v1.`));
  const [controls, plots, layers] = ["controls", "plots", "layers"].map((list) =>
    ATTRIBUTES[list].split(" "),
  );
  assertHolds(unpack(link), {
    scenario: {
      domain: { walls: { shear: 1 } },
      mesh: { kind: "unfitted", h: 0.25, xfem: false },
      inside: { viscosity: 2 },
      scheme: "cn",
      preserve: "volume",
      dt: 0.05,
      endTime: 0.1,
      surfaceTension: 2,
    },
    compare: { scheme: "euler", preserve: "none" },
    view: { controls, plots, layers, overlay: true, speed: 4, autoplay: true },
  });

  const seen = await page.evaluate(async (link) => {
    const ended = new Promise((resolve) => lab.addEventListener("stokes-end", resolve));
    lab.play();
    const playing = [lab.playing];
    await ended;
    lab.pause();
    playing.push(lab.playing);
    const steps = [lab.state.step];
    await lab.reset();
    await lab.update({ dt: 0.025 });
    await lab.step();
    steps.push(lab.state.step);
    const dts = [lab.scenario.dt];
    await lab.open(link);
    dts.push(lab.scenario.dt);
    let progress;
    const { scenario, reports, state } = await StokesLab.run(lab.scenario, {
      signal: new AbortController().signal,
      onProgress: (...counts) => {
        progress = counts;
      },
    });
    lab.scenario = '{"dt": -1}';
    await lab.ready;
    const isLink = [link, "#top"].map((text) => StokesLab.isLink(text));
    const run = [scenario.dt, reports.length, state.step, progress];
    return { playing, steps, dts, run, isLink, isClass: lab instanceof StokesLab };
  }, link);
  assert.deepEqual(seen, {
    playing: [true, false],
    steps: [2, 1],
    dts: [0.025, 0.05],
    run: [0.05, 2, 2, [2, 2]],
    isLink: [true, false],
    isClass: true,
  });
  assert.equal((await heard(page, "step"))[0].compared.enforced, "none");
  assertHolds(await heard(page, "error"), [{ code: "invalid-scenario" }]);
});

test("every attribute, plot, layer and member that the second release added works", async (t) => {
  const [plots, layers] = ["kinetic circularity rise-speed waist", "lost swept solid"];
  const attributes = `preset="spheroid" h="1/8" endTime="0.3" surfaceTension="2" text="large" plots="${plots}" layers="${layers}" compare='{"domain": {"geometry": "planar"}}'`;
  const page = await openFigure(t, attributes, STILL);
  await step(page, 2);
  assertHolds(unpack(await page.evaluate(() => lab.link())), {
    scenario: { endTime: 0.3, surfaceTension: 2 },
    compare: { domain: { geometry: "planar" } },
    view: { plots: plots.split(" "), layers: layers.split(" "), text: "large" },
  });
  const seen = await page.evaluate(async () => {
    const rows = lab.history.map(({ run, step }) => `${run} ${step}`).slice(-2);
    await lab.tryOut({ ...lab.scenario, dt: 0.1 }, "Longer");
    StokesLab.labels = { Waist: "Taille" };
    return [rows, lab.scenario.dt, lab.history.slice(0, 2).map(({ run }) => run)];
  });
  assert.deepEqual(seen, [["compared 2", "main 2"], 0.1, ["compared", "main"]]);
  await page.getByText("Taille").waitFor();
  assert.deepEqual(await heard(page, "error"), []);
});
