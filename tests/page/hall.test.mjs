// The lecture hall: the physics alone, a following view, and a still and a film for a slide.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { assertSound } from "./film.mjs";
import {
  COLORS,
  ink,
  mainCanvas,
  openFigure,
  openPage,
  press,
  save,
  settle,
  step,
} from "./harness.mjs";

const RISING = `scenario='{"preset": "rising-bubble", "dt": 0.1}' h="1/8"`;

test("alone and followed, the bubble fills a lecture hall's screen, and the way back is at hand", async (t) => {
  const body = `<style>body{margin:0}</style><stokes-lab ${RISING} text="large" layers="streamlines"></stokes-lab>`;
  const page = await openPage(t, body, { viewport: { width: 1920, height: 1080 } });
  const tick = async (name, on) => {
    await press(page, "View");
    await page.getByRole("checkbox", { name }).setChecked(on);
    await press(page, "Close");
    await settle(page);
  };
  await tick("Follow the drop", true);
  await tick("Physics alone", true);
  await step(page, 3);
  const { left, right } = await ink(mainCanvas(page), COLORS.main);
  const { width } = await mainCanvas(page).boundingBox();
  assert.ok((right - left) * width > 750, `${(right - left) * width} px wide`);
  assert.ok(await page.evaluate(() => document.documentElement.scrollHeight <= innerHeight));
  assert.equal(await page.locator(".plot, .tools, .readout:visible").count(), 0);
  await tick("Physics alone", false);
  assert.equal(await page.locator(".plot").count(), 2);
});

test("a film has one frame for each step, in order, whatever becomes of the figure meanwhile", async (t) => {
  const page = await openFigure(t, `${RISING} layers="streamlines" speed="4"`);
  const stills = [await save(page, "Save still")];
  for (let k = 0; k < 3; k++) {
    await step(page);
    stills.push(await save(page, "Save still"));
  }
  const codec = { codec: "avc1.42e02a", width: 1920, height: 1080 };
  if (
    !(await page.evaluate(async (c) => (await VideoEncoder.isConfigSupported(c)).supported, codec))
  )
    return t.skip("this build of Chromium has no H.264");
  const saved = page.waitForEvent("download");
  const progress = await page
    .getByRole("button", { name: "Save film" })
    .evaluate(async (button) => {
      button.click();
      await lab.ready;
      lab.shadowRoot.querySelector(".sheet-head button").click();
      const shown = lab.shadowRoot.querySelector("progress").checkVisibility();
      await lab.reset();
      return shown;
    });
  assert.ok(progress, "its progress shows with the panel closed");
  const film = readFileSync(await (await saved).path());
  assertSound(film, 4);
  const files = [film, ...stills].map((bytes) => bytes.toString("base64"));
  // The browser's own player reads the file, and shares no code with what wrote it.
  const found = await page.evaluate(async (files) => {
    const [film, ...stills] = files.map(
      (text) => new Blob([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))]),
    );
    const context = new OffscreenCanvas(1920, 1080).getContext("2d", { willReadFrequently: true });
    const pixels = (source) => {
      context.drawImage(source, 0, 0);
      // The drawing only: the plots of a film have the whole run from its first frame.
      return context.getImageData(300, 80, 480, 840).data;
    };
    const images = await Promise.all(stills.map((still) => createImageBitmap(still)));
    const video = Object.assign(document.createElement("video"), {
      muted: true,
      src: URL.createObjectURL(film),
    });
    const once = (type) =>
      new Promise((resolve, reject) => {
        video.addEventListener(type, resolve, { once: true });
        video.onerror = () => reject(new Error(video.error.message));
      });
    await Promise.all([once("ended"), video.play()]);
    const frames = video.getVideoPlaybackQuality().totalVideoFrames;
    const distances = [];
    const expected = images.map(pixels);
    for (let k = 0; k < frames; k++) {
      video.currentTime = ((k + 0.5) * video.duration) / frames;
      await once("seeked");
      const shown = pixels(video);
      distances.push(
        expected.map(
          (still) =>
            still.reduce((sum, value, i) => sum + Math.abs(value - shown[i]), 0) / still.length,
        ),
      );
    }
    const sizes = [video.videoWidth, video.videoHeight, images[0].width, images[0].height];
    return { sizes, seconds: video.duration, distances };
  }, files);
  t.diagnostic(JSON.stringify(found));
  assert.deepEqual(found.sizes, [1920, 1080, 1920, 1080]);
  const nearest = found.distances.map((row) => row.indexOf(Math.min(...row)));
  assert.deepEqual(nearest, [0, 1, 2, 3]);
  assert.ok(found.distances[3][3] < 2, "the last frame is the last still, to 2 levels of 255");
  // Playback shows 2.5 steps a second at the least, here times four.
  assert.equal(found.seconds, 0.4);
});

test("a film that cannot be encoded, or is cancelled, saves nothing and says why", async (t) => {
  const page = await openFigure(t, 'h="1/8" layers="arrows"');
  page.on("download", () => assert.fail("a file was saved"));
  await step(page, 3);
  await press(page, "Share");
  // An encoder that takes no frame until it is let go.
  await page.evaluate(() => {
    window.VideoEncoder = class {
      static isConfigSupported = async () => ({ supported: true });
      encodeQueueSize = 0;
      configure() {}
      encode() {
        this.encodeQueueSize = 3;
        window.release = () => Object.assign(this, { encodeQueueSize: 0 }).ondequeue();
      }
      close() {
        window.release = undefined;
      }
    };
  });
  await press(page, "Save film");
  await page.waitForFunction(() => window.release);
  await press(page, "Cancel film");
  await page.evaluate(() => release());
  await page.waitForFunction(() => !window.release);
  await page.evaluate(() => delete window.VideoEncoder);
  await press(page, "Save film");
  await page.getByText("This browser cannot encode H.264 here.").waitFor();
});

test("a saved picture has the readouts, every plot, and large text", async (t) => {
  const plots = 'plots="energy-residual volume-residual energy height"';
  const page = await openFigure(
    t,
    `preset="static-drop" h="1/8" compare layers="arrows pressure" ${plots}`,
  );
  await step(page, 2);
  const svg = String(await save(page, "SVG"));
  for (const gauge of await page.locator(".legend .key:has(b)").allInnerTexts()) {
    for (const word of gauge.split(/\s+/)) assert.ok(svg.includes(word), word);
  }
  assert.match(svg, /top speed.*pressure jump/);
  const written = () =>
    page.evaluate(() => {
      window.words = new Map();
      CanvasRenderingContext2D.prototype.fillText = function (text) {
        if (!this.canvas.isConnected) words.set(text, this.getTransform().a);
      };
    });
  const scales = [];
  for (const text of ["normal", "large"]) {
    await page.evaluate((text) => lab.setAttribute("text", text), text);
    await settle(page);
    await written();
    await save(page, "Save still");
    scales.push(await page.evaluate(() => words.get("Height")));
  }
  assert.ok(scales[1] > scales[0], String(scales));
});

test("the plots of a film hold still while their legends' numbers change", async (t) => {
  const page = await openFigure(t, `${RISING} compare plots="budget energy-residual"`);
  await step(page, 5);
  await page.evaluate(() => {
    window.places = new Set();
    CanvasRenderingContext2D.prototype.fillText = function (text, _, y) {
      if (!this.canvas.isConnected && /^(10⁻¹⁶|t = 0)$/.test(text)) places.add(y);
    };
  });
  await save(page, "Save still");
  const count = await page.evaluate(() => places.size);
  await page.evaluate(() => {
    places.clear();
    window.VideoEncoder = class {
      static isConfigSupported = async () => ({ supported: true });
      configure() {}
      encode() {}
      flush() {}
      close() {}
    };
  });
  await press(page, "Save film");
  await page.getByText("0 / 6 frames").waitFor();
  assert.equal(await page.evaluate(() => places.size), count);
});
