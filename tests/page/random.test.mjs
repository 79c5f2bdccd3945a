import assert from "node:assert/strict";
import { test } from "node:test";
import { generator } from "../unit/random.mjs";
import { drag, heard, openFigure, settle, state, step } from "./harness.mjs";

/** For each start. `ACTIONS=2000 SEED=7 node --test ...` searches further. */
const ACTIONS = Number(process.env.ACTIONS ?? 120);
const STARTS = {
  planar: 'h="1/16"',
  revolved: 'preset="spheroid" h="1/16"',
  inertia: 'preset="ringing-drop" h="1/4"',
};
const SEED = Number(process.env.SEED ?? 1);
const KEYS =
  "Tab Shift+Tab Enter Space Escape ArrowLeft ArrowRight ArrowUp ArrowDown Shift+ArrowUp Home End PageUp Backspace 0 1 7 - / e ,".split(
    " ",
  );
const TEXTS = [
  "0",
  "-1",
  "1e-8",
  "1e3",
  "1e308",
  "1e-320",
  "0,3",
  "1/12",
  "0.4",
  "3",
  "24",
  "",
  "NaN",
  "<b>",
];

/** Scrolls one control into view and gives its box. A list is chosen from, as its pop-up is not the page's. */
function findControl([which, option]) {
  const root = lab.shadowRoot.querySelector("dialog[open]") ?? lab.shadowRoot;
  const controls = [
    ...root.querySelectorAll("button, input, select, summary, .stage canvas, .plot-body"),
  ];
  const visible = controls.filter((element) => element.checkVisibility());
  const control = visible[Math.floor(which * visible.length)];
  control.scrollIntoView({ block: "nearest" });
  if (control.localName === "select") {
    control.selectedIndex = Math.floor(option * control.length);
    control.dispatchEvent(new Event("change", { bubbles: true }));
    return undefined;
  }
  return { ...control.getBoundingClientRect().toJSON(), typed: control.matches(".number") };
}

let refusals = 0;

async function monkey(t, attributes, seed) {
  const page = await openFigure(t, `${attributes} compare autoplay`, {
    viewport: { width: 1000, height: 640 },
    acceptDownloads: false,
  });
  page.on("filechooser", () => {});
  await page.addStyleTag({ content: "h1 { display: none }" });
  const random = generator(seed);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const within = ({ x, y, width, height }) => [x + random() * width, y + random() * height];
  // Over the drops, wherever the layout has put them.
  const drops = { x: 20, y: 130, width: 560, height: 280 };

  for (let action = 0; action < ACTIONS; action++) {
    const kind = random();
    if (kind < 0.5) {
      await page.keyboard.press(pick(KEYS));
    } else if (kind < 0.58) {
      await drag(
        page,
        [drops, drops, drops, { x: 0, y: 0, width: 1000, height: 640 }].map(within),
        { steps: 1 },
      );
    } else {
      const box = await page.evaluate(findControl, [random(), random()]);
      if (box) await page.mouse.click(...within(box), { clickCount: box.typed ? 3 : 1 });
      if (box?.typed) await page.keyboard.type(`${pick(TEXTS)}\n`);
    }
  }

  const errors = await heard(page, "error");
  const steps = await page.evaluate(() => heard.step.length);
  t.diagnostic(`${steps} steps, ${errors.length} explained refusals`);
  assert.deepEqual(
    errors.filter(({ code }) => code === "crashed"),
    [],
  );
  assert.ok(steps > 0, "the actions reached the solver");
  refusals += errors.length;
  await page.evaluate(() => {
    lab.pause();
    lab.scenario = { preset: "ellipse" };
  });
  await settle(page);
  await step(page);
  assert.equal((await state(page)).step, 1);
}

test(`random clicks, drags and keys (seed ${SEED}) break nothing`, async (t) => {
  for (const [k, [name, attributes]] of Object.entries(STARTS).entries()) {
    await t.test(name, (t) => monkey(t, attributes, SEED + 1000 * (k + 1)));
  }
  assert.ok(refusals > 0, "the actions reached the solver's guards");
});
