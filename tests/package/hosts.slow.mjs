// `npm run test:install`: the manual's recipes, word for word, in the real hosts.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { build } from "esbuild";
import { serve } from "../../cli/server.mjs";
import { virtualEnvironment } from "../../scripts/python.mjs";
import { pack } from "../../scripts/release.mjs";
import { npm, root } from "../../scripts/shell.mjs";
import { assertPlays, Consumer, recipe, withPage } from "./consumer.mjs";

const consumer = new Consumer();
const path = (file) => join(consumer.folder, file);
const PAGE = '<!doctype html><main></main><script type="module" src="./main.js"></script>';
// The hosts are large, so they are kept between runs.
const python = virtualEnvironment(join(root, "build/hosts-venv"));
const pip = (...args) => consumer.run([python, ["-m", "pip", "install", "--quiet", ...args]]);

before(() => {
  const { tarball, wheel } = pack(path("release"));
  consumer.run(npm(["install", tarball]));
  pip("--force-reinstall", "--no-deps", wheel);
  pip(wheel, "pandas");
});
after(() => consumer.remove());

/** Runs a recipe's `npx stokes-lab …` line. */
const follow = (line) => consumer.run(consumer.command(...line.split(" ").slice(2)));

async function served(t, folder) {
  const server = await serve(path(folder));
  t.after(server.close);
  return server.url;
}

/** Plays the notebook's figure a little way, and returns what Python must then print. */
async function playAndPause(page) {
  const lab = page.locator("stokes-lab");
  await lab.getByRole("button", { name: "Play", exact: true }).click();
  await assertPlays(page);
  await lab.getByRole("button", { name: "Pause", exact: true }).click();
  const { step, energy } = await lab.evaluate((element) => element.ready.then(() => element.state));
  return `rows ${2 * (step + 1)}, energy ${energy.toFixed(12)}`;
}

const PRINT =
  'f"rows {len(table)}, energy {table.energy.iloc[-1]:.12f}" if len(table) else "empty"';

test("JupyterLab plays the figure, and Python reads its history and changes it", async (t) => {
  pip("jupyterlab");
  const [show, read] = recipe("notebooks.md", "## Jupyter");
  const [own] = recipe("notebooks.md", "## A run made in Python");
  const printed = `${own.replace(/^StokesLab.*/m, "display($&)")}\nprint(f"drift {sim.history['volume_drift'][-1]:.12f}")`;
  const sources = [show, `${read}\nprint(${PRINT})`, "lab.surface_tension = 7", printed];
  const cells = sources.map((source, id) => ({
    id: `${id}`,
    cell_type: "code",
    source,
    metadata: {},
    outputs: [],
    execution_count: null,
  }));
  const metadata = { kernelspec: { name: "python3", display_name: "Python" } };
  consumer.write("drop.ipynb", JSON.stringify({ cells, metadata, nbformat: 4, nbformat_minor: 5 }));
  const offline = [
    "--LabApp.news_url=None",
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
  ];
  const args = [
    "-m",
    "jupyterlab",
    "--no-browser",
    "--allow-root",
    "--ip=127.0.0.1",
    "--port=0",
    ...offline,
  ];
  const env = { JUPYTER_CONFIG_DIR: path("jupyter"), JUPYTER_RUNTIME_DIR: path("jupyter") };
  await consumer.start(t, [python, args], env).says(/is running at/);
  const info = readdirSync(path("jupyter")).find((file) => /^jpserver.*json$/.test(file));
  const { url, token } = JSON.parse(readFileSync(path(`jupyter/${info}`)));
  await withPage(async (page) => {
    await page.goto(`${url}lab/tree/drop.ipynb?token=${token}`);
    await page.getByText("| Idle").waitFor();
    const execute = async (index) => {
      await page.locator(".jp-Cell .cm-content").nth(index).click();
      await page.keyboard.press("Control+Enter");
    };
    await execute(0);
    const expected = await playAndPause(page);
    // The history is sent once the figure has rested.
    for (let tries = 0; !(await page.getByText(expected).isVisible()); tries++) {
      assert.ok(tries < 30, `Python never printed ${expected}`);
      await execute(1);
      await page.waitForTimeout(1000);
    }
    await execute(2);
    await page.waitForFunction(
      () => document.querySelector("stokes-lab").scenario.surfaceTension === 7,
    );
    await execute(3);
    const second = page.locator("stokes-lab").nth(1);
    await second.getByRole("button", { name: "Play", exact: true }).click();
    await page.waitForFunction((lab) => lab.state?.step === 20, await second.elementHandle());
    const drift = await second.evaluate((lab) => lab.history.at(-1).volumeDrift);
    await page.getByText(`drift ${drift.toFixed(12)}`).waitFor();
  });
});

test("marimo plays the figure, and its cells follow the history", async (t) => {
  pip("marimo");
  const [show, read] = recipe("notebooks.md", "## marimo");
  const cell = (code) => `@app.cell\ndef _():\n${code.replace(/^/gm, "    ")}\n    return\n`;
  const cells = [show, read, `mo.md(${PRINT})`].map(cell);
  consumer.write("drop.py", ["import marimo\napp = marimo.App()\n", ...cells].join("\n"));
  const args = ["-m", "marimo", "run", "drop.py", "--headless", "--host", "127.0.0.1"];
  const env = { MARIMO_SKIP_UPDATE_CHECK: "1", PYTHONUNBUFFERED: "1" };
  const address = await consumer.start(t, [python, args], env).says(/http:\/\/\S+:\d+/);
  await withPage(async (page) => {
    await page.waitForTimeout(2000);
    await page.goto(address.replace("localhost", "127.0.0.1"));
    await page.getByText(await playAndPause(page)).waitFor();
  });
});

test("MkDocs Material shows it on a subpage, under a sub-path", async (t) => {
  pip("mkdocs-material");
  const [command, settings, text] = recipe("embedding.md", "## MkDocs");
  follow(command);
  consumer.write(
    "mkdocs.yml",
    `site_name: Notes\nsite_dir: public/course\ntheme: material\n${settings}`,
  );
  consumer.write("docs/week/one.md", `# Week one\n\n${text}`);
  consumer.run([python, ["-m", "mkdocs", "build", "--strict"]]);
  const url = await served(t, "public");
  await withPage(async (page) => {
    await page.goto(`${url}course/week/one/`);
    const lab = await assertPlays(page);
    assert.match(await lab.evaluate((element) => element.link()), /course\/lab\/embed\.html#v1\./);
  });
});

test("mystmd builds the directive, and its theme's renderer plays it", async (t) => {
  consumer.run(npm(["install", "mystmd", "@myst-theme/anywidget", "react@19", "react-dom@19"]));
  const [command, text] = recipe("embedding.md", "## Jupyter Book 2 and mystmd");
  follow(command);
  consumer.write("chapter.md", text);
  // The real theme is a download from outside the registries, and the content does not depend on it.
  consumer.write("theme/template.yml", "jtex: v1\ntitle: None\nkind: site\nfiles: []\n");
  consumer.write(
    "myst.yml",
    "version: 1\nproject: { toc: [file: chapter.md] }\nsite: { template: ./theme }\n",
  );
  consumer.run(npm(["exec", "myst", "--", "build", "--site"]));
  const nodes = ({ children = [], ...node }) => [node, ...children.flatMap(nodes)];
  const { mdast } = JSON.parse(readFileSync(path("_build/site/content/index.json")));
  const node = nodes(mdast).find(({ type }) => type === "anywidget");
  const contents = `import { createElement } from "react"; import { createRoot } from "react-dom/client";
    import { AnyWidgetRenderer } from "./node_modules/@myst-theme/anywidget/dist/renderers.js";
    window.root = createRoot(document.querySelector("main"));
    root.render(createElement(AnyWidgetRenderer, { node: ${JSON.stringify(node)} }));`;
  const stdin = { contents, resolveDir: consumer.folder };
  await build({ stdin, bundle: true, format: "esm", outfile: path("_build/site/public/main.js") });
  consumer.write("_build/site/public/index.html", PAGE);
  const url = await served(t, "_build/site/public");
  await withPage(async (page) => {
    await page.goto(url);
    assert.equal(await (await assertPlays(page)).getAttribute("preset"), "shear");
    await page.evaluate(() => root.unmount());
  });
});

test("React 19 renders on every step without restarting the run", async (t) => {
  consumer.run(npm(["install", "react@19", "react-dom@19", "@types/react@19", "vite@8"]));
  const [component] = recipe("embedding.md", "## React");
  consumer.typeCheck("drop.tsx", component, { jsx: "react-jsx", lib: ["es2022", "dom"] });
  const imports = 'import { createElement } from "react"; import { Drop } from "./drop.tsx";';
  consumer.write(
    "server.js",
    `${imports} import { renderToString } from "react-dom/server"; console.log(renderToString(createElement(Drop)));`,
  );
  consumer.run(npm(["exec", "vite", "--", "build", "--ssr", "server.js", "--outDir", "ssr"]));
  assert.match(consumer.run([process.execPath, ["ssr/server.js"]]), /<stokes-lab/);

  consumer.write(
    "main.js",
    `${imports} import { createRoot } from "react-dom/client"; createRoot(document.querySelector("main")).render(createElement(Drop));`,
  );
  consumer.write("index.html", PAGE);
  consumer.run(npm(["exec", "vite", "build"]));
  const url = await served(t, "dist");
  await withPage(async (page) => {
    await page.goto(url);
    const lab = await assertPlays(page);
    await page.waitForFunction(
      () => document.querySelector("output").value.replace("t = ", "") > 0.3,
    );
    assert.equal(await lab.evaluate(({ scenario }) => scenario.mesh.xfem), false);
    // The bundler has rewritten the script, and the single file is a copy of that.
    await lab.getByRole("button", { name: "Share", exact: true }).click();
    for (const name of ["Embed…", "Single file"]) await lab.getByRole("button", { name }).click();
    const saved = page.waitForEvent("download");
    await lab.getByRole("button", { name: "Save HTML file" }).click();
    await (await saved).saveAs(path("dist/alone.html"));
    await page.goto(`${url}alone.html`);
    await assertPlays(page);
  });
});
