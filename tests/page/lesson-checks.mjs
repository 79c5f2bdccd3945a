// Plays a lesson in the browser, and reads its figures as a reader would, on a laptop and on a phone.
// `says` fails if the text and the figure disagree, and each test ends by looking for a number that it
// did not check and a button that it did not press.

import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../scripts/shell.mjs";
import { readLessons } from "../../site/lessons.mjs";
import { folder, newPage, server } from "./harness.mjs";

cpSync(join(root, "dist/site"), folder, { recursive: true });
const lessons = readLessons(join(root, "site/lessons"));
/** A folder for a picture of each reading. */
const SHOTS = process.env.SCREENSHOTS;
const SCREENS = [
  { width: 1366, height: 768 },
  { width: 390, height: 664 },
];

export function below(value, bound) {
  assert.ok(Math.abs(value) < bound, `${value} is not below ${bound}`);
}

export function between(low, value, high) {
  assert.ok(low < value && value < high, `${value} is not between ${low} and ${high}`);
}

/** A number on screen. In a sentence it is written as there, or rounded by `fixed`. */
function shown(text) {
  const [, mantissa, raised] = /([−\d.]+)(?:×10(\S+?))?(?:\s*%|\*)?$/.exec(text.trim()) ?? [];
  const power = raised?.replace(/./g, (c) => "-0123456789"["⁻⁰¹²³⁴⁵⁶⁷⁸⁹".indexOf(c)]);
  const value = Number(`${mantissa?.replace("−", "-")}e${power ?? 0}`);
  const size = mantissa?.replace("−", "");
  return {
    valueOf: () => value,
    toString: () => (power ? `$${size} \\times 10^{${power}}$` : size),
    fixed: (decimals) => Math.abs(value).toFixed(decimals),
  };
}

/** Runs in the page: the words and numbers of a part's figure, if they are whole and in view. */
async function look(part, anchor) {
  const figure = part.querySelector(".exhibit").firstElementChild;
  anchor?.scrollIntoView({ block: "end" });
  figure.parentElement.scrollIntoView({ block: "nearest" });
  const settle = async () => {
    for (let round = 0; round < 3; round++) {
      await figure.ready;
      await new Promise(requestAnimationFrame);
    }
  };
  await settle();
  const frame = figure.getBoundingClientRect();
  const hidden = [];
  const all = (selector, within = figure.shadowRoot ?? figure) =>
    [...within.querySelectorAll(selector)].map((element) => {
      const { top, bottom, left, right, width } = element.getBoundingClientRect();
      const across = width > 0 && left >= frame.left - 1 && right <= frame.right + 1;
      const down =
        top >= Math.max(0, frame.top) - 1 && bottom <= Math.min(innerHeight, frame.bottom) + 1;
      if (!across || !down) hidden.push(selector);
      return element;
    });
  const words = (element) => element.textContent.replace(/\s+/g, " ").trim();
  const entry = (element) => [words(element), ...all("b", element).map(words)];
  const plots = {};
  const tabs = part.querySelectorAll(".plot-tabs:not([hidden]) button");
  for (const tab of tabs.length > 0 ? tabs : [null]) {
    tab?.click();
    if (tab) await settle();
    all(".stage, .plot-body, .chart");
    for (const plot of all(".plot")) plots[plot.dataset.plot] = all(".key", plot).map(entry);
  }
  const seen = {
    readouts: all(".readout").map(entry),
    foot: all(".foot .key:has(b)").map(entry),
    plots,
    slopes: all(".order").map(words),
    scores: all(".scores tbody tr").map((row) => [...row.cells].map(words)),
    notice: all(".notice, .note:not(:empty)").map(words).join(" "),
  };
  if (anchor) {
    const { x, y, width, height } = anchor.getBoundingClientRect();
    if (!anchor.contains(document.elementFromPoint(x + width / 2, y + height / 2)))
      hidden.push("button");
  }
  return { seen, hidden };
}

function find(entries, label) {
  const found = entries.find(([text]) => label.test(text));
  assert.ok(found, `Nothing on show matches ${label}: ${entries.map(([text]) => text).join("; ")}`);
  return found.slice(1).map(shown);
}

/** One part's figure, study or scoreboard. Each action returns what is then on show. */
function drive(page, index, { figure }, { problems, pressed }) {
  const part = page.locator(".part").nth(index);
  const lab = part.locator("stokes-lab");
  const screens = [...SCREENS];
  let [anchor, label] = [null, "Play"];

  async function read() {
    const views = [];
    // A pointer that rests on a plot shows the moment under it.
    await page.mouse.move(0, 0);
    // It starts with the screen that it ended with.
    for (const screen of screens) {
      await page.setViewportSize(screen);
      const { seen, hidden } = await part.evaluate(look, anchor);
      problems.push(
        ...hidden.map((what) => `At ${screen.width} px, after “${label}”, ${what} is out of view.`),
      );
      views.push(seen);
      const name = `${page.url().split("/").pop()}-${index}-${label.replace(/\W/g, "")}`;
      if (SHOTS) await page.screenshot({ path: join(SHOTS, `${screen.width}-${name}.png`) });
    }
    screens.reverse();
    const [{ readouts, slopes, scores, notice }] = views;
    for (const key of ["readouts", "slopes", "scores", "notice"]) {
      assert.deepEqual(views[1][key], views[0][key]);
    }
    /** A phone leaves out some earlier runs, so only what is quoted has to agree. */
    const agreed = (pick) => {
      const [one, other] = views.map(pick);
      assert.deepEqual(one.map(Number), other.map(Number));
      return one;
    };
    const data = ({ history, state }) => ({ history, state });
    const { history = [], state } = figure.kind === "figure" ? await lab.evaluate(data) : {};
    const change = (word) => readouts.map(([text, value]) => shown(word.test(text) ? value : ""));
    const steps = (run) => history.filter((row) => row.run === run && !row.baseline);
    return {
      /** By side. Not a number, if that side's readout says the other. */
      lost: change(/lost/),
      gained: change(/gained/),
      splitAt: readouts.at(-1)?.[2]?.split("= ")[1],
      /** The legend's first value with such a label. */
      plot: (name, label = /./) => agreed(({ plots }) => find(plots[name], label))[0],
      /** The values of the legend's first keys, which are the sides'. */
      sides: (name) =>
        agreed(({ plots }) =>
          plots[name].slice(0, readouts.length).map(([, value]) => shown(value)),
        ),
      beneath: (label) => agreed(({ foot }) => find(foot, label)),
      slopes: slopes.map((text) => (/\d/.test(text) ? shown(text) : text)),
      score: (name) => find(scores, name),
      notice,
      /** What the curves are drawn from. */
      steps: steps("main"),
      leftSteps: steps("compared"),
      state,
    };
  }

  async function finish() {
    if (figure.kind === "figure") {
      const [time, endTime] = await lab.evaluate(async (element) => {
        await element.ready;
        while (element.playing) await new Promise((resolve) => setTimeout(resolve, 30));
        await element.ready;
        return [element.state.time, element.scenario.endTime];
      });
      below(time, endTime * (1 + 1e-9));
    } else await part.getByRole("button", { name: "Run again" }).waitFor();
    return read();
  }

  return {
    ...figure,
    async play() {
      await part.locator(".exhibit").scrollIntoViewIfNeeded();
      if (figure.kind !== "figure") await part.locator(".primary").click();
      else {
        await lab.evaluate((element) => {
          element.setAttribute("speed", "1000");
          element.play();
        });
      }
      return finish();
    },
    async press(name) {
      const button = part.getByRole("button", { name, exact: true });
      [anchor, label] = [await button.elementHandle(), name];
      await button.click();
      pressed.add(await button.getAttribute("data-setup"));
      return finish();
    },
    /** The second press comes while the first one's runs are under way. */
    async refineTwice() {
      await part.getByRole("button", { name: "Finer" }).dblclick();
      return finish();
    },
    /** Drags the timeline. */
    async at(step) {
      await lab.getByRole("slider", { name: "Timeline" }).fill(String(step));
      return read();
    },
    /** A study's errors by count, and then by scheme. */
    async numbers() {
      const toggle = part.locator(".exhibit summary");
      await toggle.click();
      const rows = await part.locator(".exhibit tbody tr").allInnerTexts();
      await toggle.click();
      const cells = rows.map((row) => row.split("\t"));
      return Object.fromEntries(cells.map(([count, ...errors]) => [count, errors.map(shown)]));
    },
  };
}

/** The step at which `key` is largest in size. */
export function peakStep({ steps }, key) {
  return steps.reduce((a, b) => (Math.abs(b[key]) > Math.abs(a[key]) ? b : a)).step;
}

export function atRoundOff(steps, ...keys) {
  assert.ok(steps.length > 0);
  for (const step of steps) for (const key of keys) below(step[key], 1e-13);
}

export const fallBacks = ({ steps }) => steps.filter((step) => step.fallBack);

/** `check` gets `says`, and then each figure of the lesson. */
export function lesson(slug, check) {
  test(`the lesson "${slug}" quotes what its figures show`, async (t) => {
    const { source, parts } = lessons.find((found) => found.slug === slug);
    const text = source
      .replace(/```[^`]*```|\$\$[^$]*\$\$|(?<=\])\([^)]*\)/g, "")
      .replace(/\s+/g, " ");
    let unchecked = text;
    const notes = { problems: [], pressed: new Set() };
    const says = (phrase) => {
      if (!text.includes(phrase)) notes.problems.push(`The lesson should say: ${phrase}`);
      unchecked = unchecked.replace(phrase, "");
    };
    const page = await newPage(t, { reducedMotion: "reduce", viewport: SCREENS[0] });
    await page.goto(`${server.url}#/lessons/${slug}`);
    for (const answer of await page.locator(".prose summary").all()) await answer.click();
    try {
      await check(says, ...parts.map((part, i) => drive(page, i, part, notes)));
    } finally {
      for (const problem of new Set(notes.problems)) t.diagnostic(problem);
    }
    assert.equal(notes.problems.length, 0, notes.problems[0]);
    assert.deepEqual(unchecked.replaceAll("BDF2", "").match(/.{0,30}\d.{0,30}/g), null);
    assert.equal(notes.pressed.size, parts.flatMap(({ trials }) => Object.keys(trials)).length);
  });
}
