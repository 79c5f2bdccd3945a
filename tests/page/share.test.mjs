import assert from "node:assert/strict";
import { test } from "node:test";
import { deflateSync, inflateSync } from "node:zlib";
import { init, Simulation } from "../../dist/index.js";
import { assertHolds } from "../api/released.mjs";
import {
  assertNear,
  heard,
  newPage,
  openFigure,
  openPage,
  press,
  save,
  saveCsv,
  scenario,
  server,
  settle,
  state,
  step,
} from "./harness.mjs";

// What version 1 has promised. These must open for ever: never regenerate them.
const V1_LINK =
  "v1.eJyNUrtuwzAM_BeudQMnfQzeiv5AhmxBBlWiHaEyKUiykyDIv5eUkwLdOhiQj8fj8aQrZItkkmforjBjyp4JunUDjkfjSdEzdPu2WR8auPyeTiaEDB0QP-fgIzRw5IDQ0RTCrYER81Fbvz05YU3U-1LQKQ26dtW-b94aiAlznpJ0wXb9tG2leu5xhK6kCRuwU_nEZUqfjC1qTKRd4ijY_gpS9DGjzpEdCiZ1t3pr5BOHGUf_ccZcwVcB1wfpJnYKvWyEEI31NIi8STYgDeUIN2n0lL2rqrPPlrMvsrbwHdJybkWHp_IPlmzXG4s7xTRWWXpIZq51CbJVm_aIo0ZgCZZIMM36_8XipyLO28JJoUE5rtQIZRaS23lt3sgsy2M0qTp6pL-k2ZuQ8fZHm5hQs5w9nmp8TCWxRr2HGMxlmSLuYuBS0a_JDVghKcsrqczH_T1ilSrLE1KB-x3miHLrmouZClfpu5_bD3oEzsM";
const V1_SNIPPET = `<stokes-lab controls="play dt" plots="budget" layers="pressure nodes" speed="2" overlay compare='{"mesh":{"xfem":false},"preserve":"none"}' scenario='{"version":1,"domain":{"x":[0,1],"y":[0,1],"walls":"no-slip","hole":null},"mesh":{"kind":"unfitted","h":0.0625,"pressure":"P1+P0","xfem":true,"cutCells":"fraction"},"drops":[{"ellipse":{"center":[0.5,0.5],"semiAxes":[0.4,0.1]},"nodes":32,"spacing":"arclength"}],"inside":{"viscosity":2,"density":0},"outside":{"viscosity":2,"density":0},"surfaceTension":5,"gravity":[0,0],"scheme":"cn","preserve":"both","predictor":"bgn","dt":0.02,"endTime":2}'></stokes-lab>`;
const V1_SETUP = {
  scenario: {
    version: 1,
    domain: { x: [0, 1], y: [0, 1], walls: "no-slip", hole: null },
    mesh: { kind: "unfitted", h: 0.0625, pressure: "P1+P0", xfem: true, cutCells: "fraction" },
    drops: [
      { ellipse: { center: [0.5, 0.5], semiAxes: [0.4, 0.1] }, nodes: 32, spacing: "arclength" },
    ],
    inside: { viscosity: 2, density: 0 },
    outside: { viscosity: 2, density: 0 },
    surfaceTension: 5,
    gravity: [0, 0],
    scheme: "cn",
    preserve: "both",
    predictor: "bgn",
    dt: 0.02,
    endTime: 2,
  },
  compare: { mesh: { xfem: false }, preserve: "none" },
  view: {
    controls: ["play", "dt"],
    plots: ["budget"],
    layers: ["pressure", "nodes"],
    overlay: true,
    speed: 2,
    autoplay: false,
  },
};

function pack(setup) {
  return `#v1.${deflateSync(JSON.stringify(setup)).toString("base64url")}`;
}

async function setupOf(page) {
  const link = await page.evaluate(() => lab.link());
  return JSON.parse(inflateSync(Buffer.from(link.split("#v1.")[1], "base64url")));
}

async function openLink(page, link) {
  await page.evaluate((link) => lab.open(link), link);
  await settle(page);
}

async function openFile(page, buffer, name = "scenario.json") {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, "Open…")]);
  await chooser.setFiles({ name, mimeType: "text/plain", buffer });
}

async function assertNoFigure(page) {
  await settle(page);
  assert.equal(await scenario(page), null);
  assert.equal(await page.locator("canvas, .transport").count(), 0);
}

test("a version-1 link and snippet keep their meaning", async (t) => {
  const page = await openPage(t, V1_SNIPPET);
  assertHolds(await setupOf(page), V1_SETUP);
  await page.goto(`${server.url}embed.html#${V1_LINK}`);
  await settle(page);
  assertHolds(await setupOf(page), V1_SETUP);
  assert.deepEqual(
    await page.locator(".plot").evaluateAll((plots) => plots.map((plot) => plot.dataset.plot)),
    ["budget"],
  );
});

test("a copied link restores an edited set-up, which then steps identically", async (t) => {
  const page = await openFigure(t, 'compare scheme="bdf2" h="1/16" layers="speed"', {
    permissions: ["clipboard-read"],
  });
  await page.evaluate(() =>
    lab.update({
      surfaceTension: 0.1 + 0.2,
      drops: [
        {
          polygon: [
            [0.2, 0.3],
            [0.8, 1 / 3],
            [0.5, 0.8],
          ],
          nodes: 40,
        },
      ],
    }),
  );
  await step(page, 3);
  await press(page, "Share");
  await page.waitForFunction(() =>
    lab.shadowRoot.getElementById("link")?.value.includes("embed.html#"),
  );
  await press(page, "Copy link");
  await page.getByText("Copied.").waitFor();
  const other = await newPage(t);
  await other.goto(await page.evaluate(() => navigator.clipboard.readText()));
  await settle(other);
  assert.deepEqual(await setupOf(other), await setupOf(page));
  await page.evaluate(() => lab.reset());
  for (const each of [page, other]) await step(each, 3);
  assert.deepEqual(await state(other), await state(page));
});

test("a scenario file is saved and opened, also as Notepad would save it", async (t) => {
  const page = await openFigure(t, 'preset="shear" scheme="cn" h="1/8"');
  const original = await scenario(page);
  const file = await save(page, "Save scenario");
  const { $figure, ...saved } = JSON.parse(file);
  assert.deepEqual([saved, $figure.compare], [original, null]);
  const notepad = Buffer.from(
    `\ufeff// mine\r\n${String(file).replaceAll("\n", "\r\n")}`,
    "utf16le",
  );
  for (const buffer of [file, notepad]) {
    await page.evaluate(() => lab.update({ preset: "ellipse", mesh: { h: 1 / 16 } }));
    await openFile(page, buffer);
    await page.waitForFunction(() => lab.scenario.scheme === "cn");
    assert.deepEqual(await scenario(page), original);
  }
  await openFile(page, Buffer.alloc(3 * 2 ** 20, " "));
  assert.match(await page.getByRole("alert").innerText(), /1 MB/);
  assert.deepEqual(await scenario(page), original);
});

test("outlines are saved, opened and dropped on the figure", async (t) => {
  const page = await openFigure(t, 'preset="two-drops" h="1/16"', { reducedMotion: "reduce" });
  await step(page, 2);
  const before = await state(page);
  const file = await save(page, "Outline as CSV");
  assert.match(String(await save(page, "Outline as VTK")), /^# vtk DataFile/);

  const dropText = async (text) => {
    const dataTransfer = await page.evaluateHandle((text) => {
      const data = new DataTransfer();
      data.items.add(new File([text], "traced.csv"));
      return data;
    }, text);
    await page.locator(".stage").dispatchEvent("drop", { dataTransfer });
  };
  await dropText("X;Y\n100;100\n300,5;100\n300,5;oops\n100;200");
  assert.match(await page.getByRole("alert").innerText(), /Line 4.*oops/);
  assert.deepEqual(await state(page), before);
  await dropText("X;Y\n100;100\n300;100\n300;300\n100;300");
  await page.getByText("centred and scaled by 0.0035").waitFor();
  await step(page);
  assertNear((await state(page)).volume, 0.7 ** 2, 1e-12);
  assert.ok((await state(page)).drops[0].nodes.length > 40, "the four corners gained nodes");

  await openFile(page, file, "outline.csv");
  await page.waitForFunction(() => lab.state.drops.length === 2);
  assertNear((await state(page)).volume, before.volume, 1e-13);
});

test("the matrices and fields that are saved are those of the step on show", async (t) => {
  const page = await openFigure(t, 'preset="ringing-drop" h="1/4" compare');
  await step(page, 5);
  await page.getByRole("slider", { name: "Timeline" }).fill("3");
  await settle(page);
  await init();
  const sim = new Simulation(await scenario(page));
  for (let m = 0; m < 3; m++) sim.step();
  const { stokes, flux } = sim.matrices();
  const lines = async (name) =>
    String(await save(page, name))
      .trim()
      .split("\n");
  await press(page, "Share");
  await page.getByText("This step’s linear system").click();
  const [, size, ...entries] = await lines("Stokes matrix");
  assert.equal(size, `${stokes.rows} ${stokes.columns} ${entries.length}`);
  const saved = (await lines("Fluxes")).slice(2);
  assert.equal(saved.length, flux.length);
  for (const [k, value] of flux.entries()) assertNear(Number(saved[k]), value, 1e-10);
  assert.match((await lines("Fields as VTK"))[1], /t = 0\.3/);
  assert.equal((await state(page)).step, 3);
});

test("the CSV has every report exactly, and PNG and SVG show the figure", async (t) => {
  const page = await openFigure(t, 'compare h="1/16" layers="pressure arrows"');
  await step(page, 6);
  const rows = (await saveCsv(page)).filter((row) => row.baseline === "0");
  const reports = (await heard(page, "step")).flatMap(({ compared, ...main }) => [compared, main]);
  assert.equal(rows.length, 12);
  for (const [i, { lambdaVolume, ...report }] of reports.entries()) {
    for (const [key, value] of Object.entries({ ...report, lambdaVolume1: lambdaVolume[0] })) {
      assert.equal(rows[i][key], String(value ?? ""), key);
    }
    // A spreadsheet runs a cell that starts with = + - or @ and is no number.
    for (const cell of Object.values(rows[i]))
      assert.ok(/^[a-z][\w-]*$/.test(cell) || Number.isFinite(Number(cell)), cell);
  }

  const files = { "image/png": await save(page, "PNG"), "image/svg+xml": await save(page, "SVG") };
  for (const text of ["Classical BGN", "Energy residual", "Area lost", "t = 0.06"]) {
    assert.ok(String(files["image/svg+xml"]).includes(text), text);
  }
  // Inkscape finds the colour map only under this name.
  assert.match(String(files["image/svg+xml"]), /<image [^>]*xlink:href="data:image\/png/);
  const urls = Object.entries(files).map(
    ([type, bytes]) => `data:${type};base64,${bytes.toString("base64")}`,
  );
  const { painted, differing } = await page.evaluate(async (urls) => {
    const [png, svg] = await Promise.all(
      urls.map(async (src) => {
        const image = Object.assign(new Image(), { src });
        await image.decode();
        const context = new OffscreenCanvas(960, 776).getContext("2d");
        context.drawImage(image, 0, 0, 960, 776);
        return context.getImageData(0, 0, 960, 776).data;
      }),
    );
    const share = (test) => png.filter(test).length / png.length;
    return {
      painted: share((value) => value < 235),
      differing: share((value, i) => Math.abs(value - svg[i]) > 60),
    };
  }, urls);
  assert.ok(painted > 0.1 && differing < 0.01, `${painted} painted, ${differing} differing`);
});

test("a damaged, newer or oversized link says so and loses nothing", async (t) => {
  const page = await openFigure(t, 'h="1/16"');
  await step(page, 2);
  const before = await state(page);
  const cuts = [3, 4, 40, V1_LINK.length >> 1, V1_LINK.length - 5, V1_LINK.length - 1];
  const cases = [
    ...cuts.map((length) => [`#${V1_LINK.slice(0, length)}`, /damaged/]),
    [`#${V1_LINK.slice(0, 90)}_${V1_LINK.slice(91)}`, /damaged/],
    [pack([1, 2]), /damaged/],
    [`#${V1_LINK.replace("v1", "v2")}`, /version 2/],
    [pack({ ...V1_SETUP, padding: " ".repeat(2 ** 21) }), /1 MB/],
  ];
  for (const [index, [link, cause]] of cases.entries()) {
    await openLink(page, link);
    assert.match(await page.getByRole("alert").innerText(), cause);
    assert.equal((await heard(page, "error")).length, index + 1);
  }
  assert.deepEqual(await state(page), before);
  await openLink(page, `https://example.org/#${V1_LINK}).`);
  assertHolds(await scenario(page), V1_SETUP.scenario);
});

test("text from a link is shown as text", async (t) => {
  const page = await openFigure(t, 'h="1/16"');
  const markup = "<img/src=x>";
  const setups = [
    { ...V1_SETUP, scenario: { scheme: markup } },
    { ...V1_SETUP, scenario: { [markup]: 1 } },
    { ...V1_SETUP, view: { ...V1_SETUP.view, plots: [markup] } },
  ];
  for (const setup of setups) {
    await openLink(page, pack(setup));
    assert.ok((await page.getByRole("alert").innerText()).includes(markup));
    assert.equal(await page.locator("img").count(), 0);
  }
});

test("a heavy link asks before it runs", async (t) => {
  const heavy = { ...V1_SETUP, compare: null, view: { ...V1_SETUP.view, autoplay: true } };
  heavy.scenario = { ...V1_SETUP.scenario, mesh: { ...V1_SETUP.scenario.mesh, h: 1 / 66 } };
  const page = await newPage(t);
  await page.goto(`${server.url}embed.html${pack(heavy)}`);
  await page.getByText(/4.356 cells/).waitFor();
  await settle(page);
  await assertNoFigure(page);
  assert.deepEqual(await heard(page, "step"), []);
  await page.goto(`${server.url}embed.html?ask#${V1_LINK.slice(0, -9)}`);
  await page.getByText("This link is damaged").waitFor();
  await assertNoFigure(page);
  // The size is that of the heavier side.
  await page.goto(
    `${server.url}embed.html?compare=${encodeURIComponent('{"mesh":{"h":0.00390625}}')}`,
  );
  await page.getByText(/65.536 cells/).waitFor();
  await page.goto(`${server.url}embed.html?h=1/66`);
  await page.getByText(/4.356 cells/).waitFor();
  assert.equal(await page.evaluate(() => document.querySelector("stokes-lab").state), null);
  await settle(page);
  await press(page, "Run it");
  await page.waitForFunction(() => heard.step.length > 0);
  assert.equal((await scenario(page)).mesh.h, 1 / 66);
});

test("a picture keeps long titles apart, and is valid XML whatever a run is called", async (t) => {
  const compare =
    '{"scheme": "euler", "preserve": "none", "mesh": {"kind": "fitted", "pressure": "P0", "xfem": false}}';
  const page = await openFigure(
    t,
    `preset="shear" h="1/4" scheme="bdf2" plots="energy" compare='${compare}'`,
    { reducedMotion: "reduce" },
  );
  for (const top of [0.7, 0.8]) {
    await page.evaluate(async (top) => {
      const drops = [
        {
          polygon: [
            [0.3, 0.3],
            [0.7, 0.3],
            [0.5, top],
          ],
          nodes: 12,
        },
      ];
      await lab.tryOut(
        { ...lab.scenario, domain: { x: [0, 1], y: [0, 1] }, drops },
        `bell\u0007\ud800${top}`,
      );
      await lab.step();
    }, top);
  }
  const svg = String(await save(page, "SVG"));
  assert.match(svg, /bell {2}0\.8/);
  const titles = await page.evaluate((svg) => {
    const picture = new DOMParser().parseFromString(svg, "image/svg+xml");
    if (picture.querySelector("parsererror")) throw new Error("invalid XML");
    const shown = document.body.appendChild(picture.documentElement);
    return [...shown.querySelectorAll('text[font-weight="600"][text-anchor]')].map((line) => {
      const { x, y, width } = line.getBBox();
      return { text: line.textContent, from: x, to: x + width, y };
    });
  }, svg);
  assert.match(
    titles.map(({ text }) => text).join(" "),
    /Fitted mesh, XFEM off, P0 pressure.*BDF2/,
  );
  for (const { text, from, to, y } of titles) {
    assert.ok(y >= 0 && ((from >= 0 && to <= 480) || (from >= 480 && to <= 960)), text);
  }
});
