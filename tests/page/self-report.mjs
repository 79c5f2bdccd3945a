// For browsers that we cannot drive: a page that plays two figures and posts what it saw.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { root } from "../../scripts/shell.mjs";
import { assertSound } from "./film.mjs";

/** Five Euler steps, whose energy comes from an independent scikit-fem implementation. */
const { scenario, expected } = JSON.parse(
  readFileSync(join(root, "tests/data/discrete.json")),
).euler;

async function observe(scenario) {
  const post = (body) => fetch("/report", { method: "POST", body: JSON.stringify(body) });
  addEventListener("error", ({ message }) => post({ error: message }));
  addEventListener("unhandledrejection", ({ reason }) => post({ error: String(reason) }));
  addEventListener("stokes-error", ({ detail }) => post({ error: detail.message }));
  let replies = 0;
  window.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      this.addEventListener("message", () => replies++);
    }
  };
  await customElements.whenDefined("stokes-lab");
  const figures = [...document.querySelectorAll("stokes-lab")];
  const seen = figures.map(async (lab) => {
    lab.scenario = scenario;
    lab.play();
    await new Promise((resolve) => lab.addEventListener("stokes-end", resolve));
    await lab.open(await lab.link());
    for (let m = 0; m < 5; m++) await lab.step();
    for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
    const canvases = [...lab.shadowRoot.querySelectorAll("canvas")];
    return {
      energy: lab.state.energy,
      theme: lab.shadowRoot.querySelector(".figure").style.colorScheme,
      canvases: canvases.filter(
        ({ offsetWidth, offsetHeight }) => offsetWidth > 50 && offsetHeight > 30,
      ).length,
    };
  });
  const report = { figures: await Promise.all(seen), replies, agent: navigator.userAgent };

  const { shadowRoot } = figures[0];
  shadowRoot.getElementById("open-share").click();
  const film = new Promise((resolve) => {
    URL.createObjectURL = (
      (create) => (blob) =>
        blob.type === "application/octet-stream" ? resolve(blob.bytes()) : create(blob)
    )(URL.createObjectURL);
    HTMLAnchorElement.prototype.click = () => {};
    // A browser with no H.264 says so.
    setInterval(() => shadowRoot.querySelector(".notice.error") && resolve(), 100);
  });
  [...shadowRoot.querySelectorAll("button")].find((one) => one.textContent === "Save film").click();
  await post({
    ...report,
    film: [...((await film) ?? [])],
    refusal: shadowRoot.querySelector(".notice.error p")?.textContent,
  });
}

const PAGE = `<!doctype html><title>Notes</title><body style="display: grid; grid: auto / 1fr 1fr">
  <stokes-lab speed="100" style="color: #222"></stokes-lab>
  <stokes-lab speed="100" style="color: oklch(0.9 0.02 250)"></stokes-lab>
  <script>(${observe})(${JSON.stringify(scenario)})</script><script src="stokes-lab.js"></script>`;

/** `start(url)` returns the browser's process. */
export async function assertPlays(t, start) {
  const files = {
    "/": ["text/html", PAGE],
    "/stokes-lab.js": ["text/javascript", readFileSync(join(root, "dist/stokes-lab.js"))],
  };
  const server = createServer(async (request, response) => {
    if (request.url === "/report") server.emit("report", await json(request));
    const [type, body] = files[request.url] ?? ["text/plain"];
    response.writeHead(body ? 200 : 404, { "Content-Type": type }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const browser = start(`http://127.0.0.1:${server.address().port}/`);
  const exited = once(browser, "exit");
  try {
    const [{ error, figures, replies, agent, film, refusal }] = await Promise.race([
      once(server, "report", { signal: AbortSignal.timeout(180_000) }),
      exited.then(([code]) => [{ error: `The browser left with the code ${code}.` }]),
    ]);
    assert.equal(error, undefined);
    t.diagnostic(agent);
    assert.deepEqual(
      figures.map(({ theme, canvases }) => [theme, canvases]),
      [
        ["light", 3],
        ["dark", 3],
      ],
    );
    for (const { energy } of figures)
      assert.ok(Math.abs(energy - expected.energy) < 1e-7, `${energy}`);
    assert.ok(replies > 10, "it solves in workers");
    t.diagnostic(refusal ?? `a film of ${film.length} bytes`);
    if (refusal) assert.match(refusal, /cannot encode/);
    else assertSound(Buffer.from(film), 6);
  } finally {
    browser.kill();
    await exited;
    server.close().closeAllConnections();
  }
}
