// The Embed dialog, what it hands out, and where links lead.

import assert from "node:assert/strict";
import { copyFileSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { root } from "../../scripts/shell.mjs";
import {
  folder,
  heard,
  newPage,
  openFigure,
  openPage,
  press,
  scenario,
  server,
  settle,
  state,
  step,
  writePage,
} from "./harness.mjs";

for (const file of ["stokes-lab.de.js", "widget.mjs"]) {
  copyFileSync(join(root, "dist/site", file), join(folder, file));
}
const GERMAN = '<script src="stokes-lab.de.js"></script><script src="stokes-lab.js"></script>';
const german = JSON.parse(readFileSync(join(root, "www/labels/de.json")));

async function openDialog(page) {
  await press(page, "Share");
  await press(page, "Embed…");
  await page.getByRole("dialog").waitFor();
  return page.getByRole("dialog");
}

test("each layout shows in the preview, and the snippets show what was chosen", async (t) => {
  const page = await openFigure(t, 'scheme="cn" h="1/8" autoplay end-time="0.02"');
  await page.waitForFunction(() => heard.end.length > 0);
  const dialog = await openDialog(page);
  const preview = dialog.locator("stokes-lab");
  assert.equal(await dialog.getByRole("checkbox").count(), 0, "folded away");
  assert.equal(await preview.getAttribute("controls"), "play timeline", "small at first");
  for (const [layout, plots] of [
    ["Picture only", 0],
    ["With plots", 2],
    ["Hands-on", 2],
  ]) {
    await press(page, layout);
    await page.waitForFunction((plots) => {
      const { shadowRoot, state } = lab.shadowRoot.querySelector("stokes-lab");
      return state?.step === 2 && shadowRoot.querySelectorAll(".plot").length === plots;
    }, plots);
  }
  assert.match(await preview.getAttribute("controls"), /edit dt/);
  assert.equal((await heard(page, "step")).length, 2, "the preview's steps stay inside");

  await dialog.getByText("Choose each part").click();
  const box = (name) => dialog.locator("details").getByLabel(name, { exact: true });
  await box("Compare two schemes").check();
  await box("Area residual").uncheck();
  await settle(page);
  const field = dialog.getByLabel("HTML to paste");
  const script = await field.inputValue();
  assert.equal(script.split("\n").length, 2);
  await press(page, "Iframe");
  await page.waitForFunction(() =>
    lab.shadowRoot.getElementById("snippet").value.startsWith("<iframe"),
  );
  const iframe = await field.inputValue();

  await dialog.getByText("This address is local").waitFor();
  await press(page, "Host them beside my page");
  await dialog.getByText("This address is local").waitFor({ state: "hidden" });
  assert.match(await field.inputValue(), / src="embed\.html\?theme=light#v1\./);
  const expected = await scenario(page);
  await page.keyboard.press("Escape");
  await dialog.waitFor({ state: "hidden" });

  const notes = await openPage(t, script + iframe, { head: "" });
  assert.equal(notes.frames().length, 2);
  for (const frame of notes.frames()) {
    await settle(frame);
    assert.deepEqual(await scenario(frame), expected);
    const runs = await frame.evaluate(() =>
      lab.history.slice(0, 2).map(({ preserve }) => preserve),
    );
    assert.deepEqual(runs, ["none", "both"]);
    assert.equal(await frame.locator(".plot").count(), 1);
    assert.equal(await frame.getByRole("slider", { name: "Time step" }).count(), 1);
    assert.equal(await frame.getByRole("button", { name: "Settings" }).count(), 0);
  }
});

test("the single file runs alone from disk, with the host's labels as text", async (t) => {
  const page = await openFigure(t, 'h="1/8" dt="0.125"');
  const hostile = "</script><!--<script>Schritt";
  await page.evaluate((Close) => Object.assign(StokesLab, { labels: { Close } }), hostile);
  await openDialog(page);
  await press(page, "Single file");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    press(page, "Save HTML file"),
  ]);
  const file = join(folder, "alone", download.suggestedFilename());
  await download.saveAs(file);
  assert.match(readFileSync(file, "utf8"), /THIRD-PARTY-NOTICES\.txt/);

  const reader = await newPage(t, { offline: true });
  await reader.goto(pathToFileURL(file).href);
  await settle(reader);
  await step(reader);
  assert.equal((await state(reader)).time, 0.125);
  assert.equal(await reader.evaluate(() => StokesLab.labels.Close), hostile);
});

test("German reaches a page by a second script, and a frame by its address", async (t) => {
  const page = await openFigure(t, 'h="1/8"', { head: GERMAN });
  assert.equal(await page.evaluate(() => StokesLab.labels.Play), german.Play);
  await page.goto(`${server.url}embed.html?lang=de&h=1/8`);
  await settle(page);
  await page.waitForFunction((Play) => StokesLab.labels.Play === Play, german.Play);
  assert.match(await page.evaluate(() => lab.link()), /embed\.html\?lang=de#v1\./);
});

mkdirSync(join(folder, "only"));
copyFileSync(join(folder, "stokes-lab.js"), join(folder, "only/stokes-lab.js"));

for (const [how, head, target] of [
  ["beside embed.html", '<script src="stokes-lab.js"></script>', /\/embed\.html#v1/],
  ["imported as a module", '<script type="module">import "./stokes-lab.js"</script>', /page-/],
  ["with only the script copied", '<script src="only/stokes-lab.js"></script>', /page-/],
]) {
  test(`${how}, a link opens the set-up that was shared`, async (t) => {
    const page = await openPage(t, '<stokes-lab h="1/8"></stokes-lab>'.repeat(2), { head });
    const link = await page.evaluate(async () => {
      const second = document.querySelectorAll("stokes-lab")[1];
      await second.update({ surfaceTension: 7 });
      return second.link();
    });
    assert.match(link, target);
    await page.goto(link);
    const tensions = await page.evaluate(async () => {
      const all = [...document.querySelectorAll("stokes-lab")];
      await Promise.all(all.map(({ ready }) => ready));
      return all.map(({ scenario }) => scenario.surfaceTension === 7);
    });
    assert.deepEqual(tensions, link.includes("embed.html") ? [true] : [false, true]);
  });
}

test("the widget runs the dialog's directive as MyST's renderer would", async (t) => {
  const page = await openFigure(t, 'h="1/8" xfem="false" compare');
  const dialog = await openDialog(page);
  await press(page, "Jupyter Book");
  const [opening, body] = (await dialog.getByLabel("Markdown to paste").inputValue()).split("\n");
  const expected = await scenario(page);

  await page.goto(server.url + writePage("<div></div>", ""));
  // As in AnyWidgetRenderer and MystAnyModel of @myst-theme/anywidget 1.4.1.
  const found = await page.evaluate(
    async ([address, keys]) => {
      const refuse = () => {
        throw new Error("not implemented yet");
      };
      const model = {
        get: (key) => keys[key],
        on() {},
        off: refuse,
        send: refuse,
        save_changes: refuse,
      };
      const el = document.createElement("div");
      el.append(document.createElement("link"));
      document.querySelector("div").attachShadow({ mode: "open" }).append(el);
      const cleanUp = await (await import(address)).default.render({ model, el });
      const lab = el.lastChild;
      await lab.step();
      await new Promise((resolve) => setTimeout(resolve, 400));
      const shown = { scenario: lab.scenario, rows: lab.history.length };
      await cleanUp();
      return { ...shown, left: el.innerHTML };
    },
    [opening.replace("```{anywidget} ", ""), JSON.parse(body)],
  );
  assert.deepEqual(found, { scenario: expected, rows: 4, left: "<link>" });
});

test("a German figure's link opens in German, on a page in any language", async (t) => {
  const page = await openFigure(t, 'h="1/8"', { head: GERMAN });
  await page.goto(await page.evaluate(() => lab.link()));
  await page.getByRole("button", { name: german.Play }).waitFor();
});

test("the iframe fits a phone, keeps the page's theme on a dark system, and mends its folder", async (t) => {
  const page = await openFigure(t, 'preset="leak" compare');
  const dialog = await openDialog(page);
  await press(page, "Iframe");
  await dialog.getByLabel("Address of the folder").fill(`${server.url}stokes-lab.js`);
  await dialog.getByText(`The code uses the folder ${server.url}`).waitFor();
  const code = async (part) => {
    await page.waitForFunction(
      (part) => lab.shadowRoot.getElementById("snippet").value.includes(part),
      part,
    );
    return dialog.getByLabel("HTML to paste").inputValue();
  };
  const iframe = await code(`${server.url}embed.html?theme=light#`);
  await dialog.getByRole("combobox", { name: "Theme" }).selectOption("system");
  await code("embed.html#");

  const phone = await newPage(t, { viewport: { width: 390, height: 664 }, colorScheme: "dark" });
  await phone.goto(server.url + writePage(iframe, ""));
  const frame = phone.frames()[1];
  await settle(frame);
  await step(frame, 2);
  const seen = await frame
    .locator(".figure")
    .evaluate((box) => [box.scrollHeight - box.clientHeight, box.style.colorScheme]);
  assert.deepEqual([...seen, await frame.locator(".plot").count()], [0, "light", 2]);
});

test("the iframe's page says so if its script does not load", async (t) => {
  const page = await newPage(t);
  await page.route("**/stokes-lab.js", (route) => route.abort());
  await page.goto(`${server.url}embed.html`);
  assert.match(await page.getByRole("alert").innerText(), /stokes-lab\.js, could not be loaded/);
});

test("away from our lessons, “Why?” answers in place and links nowhere", async (t) => {
  const page = await newPage(t);
  await page.goto(`${server.url}embed.html?preset=static-drop&h=1/8&xfem=false&preserve=both`);
  await settle(page);
  await step(page, 3);
  await page.getByText("Why?").click();
  assert.match(await page.locator(".notice.fall-back").innerText(), /the same push/);
  assert.equal(await page.getByRole("link").count(), 0);
});
