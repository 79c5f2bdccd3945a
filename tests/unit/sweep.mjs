// Puts a slider at one end, plays the run, checks the caption, and presses the remedy of any notice.

import assert from "node:assert/strict";
import { noticesOf } from "../../www/model/advice.ts";
import { verdict } from "../../www/model/caption.ts";
import { BGN } from "../../www/model/scenarios.ts";
import { open, play } from "./figure.mjs";

/** The caption's claims, against every step's report. */
export function checkCaption({ runner }) {
  const { moments, head } = runner.history;
  const steps = moments.filter(({ epoch, reports }) => epoch === head.epoch && reports);
  if (steps.length === 0) return;
  const kept = (side, law) => steps.every(({ reports }) => Math.abs(reports[side][law]) < 1e-12);
  const [left, right] = [0, 1].map((side) => [
    kept(side, "energyResidual"),
    kept(side, "volumeResidual"),
  ]);
  const text = verdict(head);
  if (text.includes("leaks")) {
    assert.ok(
      head.states[0].volume < head.epoch.states[0].volume || head.epoch.scenarios[0].domain.hole,
      text,
    );
    assert.deepEqual(right, [!text.includes("missed"), true], text);
    return;
  }
  const claims = text
    .split(". ")
    .map((sentence) => [
      /keeps (both|the energy)/.test(sentence),
      /keeps (both|the area|the volume)/.test(sentence),
    ]);
  assert.deepEqual(claims, [left, right], text);
}

/** Plays to the end, or to the first failure or warning. `steps` bounds the run. */
export async function playUntilNotice(figure, steps, kinds) {
  const found = () => noticesOf(figure).filter(({ cause, kind }) => kinds(cause, kind));
  await figure.runner.settled();
  for (let taken = 0; taken < steps && figure.runner.stepsLeft > 0; taken += 5) {
    if (found().some(({ kind }) => kind !== "fall-back")) break;
    await play(figure, Math.min(5, figure.runner.stepsLeft));
  }
  return found();
}

/** The ends of every slider that `preset` has, as [id, value]. */
export async function sliderEnds(t, preset) {
  const { groups } = await open(t, { preset });
  return groups
    .flatMap((group) => group.settings)
    .flatMap(({ id, slider }) =>
      slider
        ? [slider.min, slider.max].map((end) => [
            id,
            slider.snap?.(end) ?? Number(end.toPrecision(2)),
          ])
        : [],
    );
}

/** Returns, for each notice met, its cause, its remedy, and whether the notice stayed away after that or else after undoing. */
export async function tryEnd(t, preset, id, value, steps = Infinity) {
  const figure = await open(t, { preset }, BGN);
  figure.set(
    figure.groups.flatMap((group) => group.settings).find((found) => found.id === id),
    value,
  );
  const notices = await playUntilNotice(figure, steps, () => true);
  assert.ok(!figure.trouble || figure.trouble.side !== undefined, figure.trouble?.message);
  checkCaption(figure);
  const { time } = figure.runner.history.head;
  const outcomes = [];
  for (const { cause, kind, remedy, retreat } of notices) {
    // A failure and a fall-back can both be called `contact`.
    const isSame = (...met) => met[0] === cause && met[1] === kind;
    if (remedy) figure.applyRemedy(remedy);
    const dt = figure.runner.scenarios[0].dt;
    const again = await playUntilNotice(figure, Math.max(steps, time / dt), isSame);
    checkCaption(figure);
    // A failure's remedy must get past it. Any other must not make the run fail sooner.
    const reached = figure.runner.history.head.time;
    const lasted = !figure.trouble || reached > time || (reached === time && kind !== "error");
    const cured = !!remedy && again.length === 0 && lasted;
    let undone = false;
    if (!cured && retreat) {
      figure.applyRemedy(retreat);
      undone = (await playUntilNotice(figure, steps, isSame)).length === 0;
    }
    outcomes.push({ cause, remedy: remedy?.label, cured, undone });
  }
  figure.runner.suspend();
  return outcomes;
}
