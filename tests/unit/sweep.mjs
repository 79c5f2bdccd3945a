// Puts a slider at one end, plays the run, checks the caption, and presses the remedy of any notice.

import assert from "node:assert/strict";
import { noticesOf } from "../../www/run/notices.ts";
import { verdict } from "../../www/run/readout.ts";
import { BGN } from "../../www/scenario/scenarios.ts";
import { allSettings, open, play, set, troubleOf } from "./figure.mjs";

/** The caption's claims, against every step's report. */
export function checkCaption({ run }) {
  const { moments, head } = run;
  const steps = moments.filter(
    ({ tallies, reports }) => tallies[0].start === head.tallies[0].start && reports,
  );
  if (steps.length === 0) return;
  const kept = (side, law) => steps.every(({ reports }) => Math.abs(reports[side][law]) < 1e-12);
  const [left, right] = [0, 1].map((side) => [
    kept(side, "energyResidual"),
    kept(side, "volumeResidual"),
  ]);
  const text = verdict(head);
  if (text.includes("leaks")) {
    assert.ok(
      head.states[0].volume < head.tallies[0].start.volume || head.epoch.scenarios[0].domain.hole,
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
  await figure.solver.settled();
  for (let taken = 0; taken < steps && figure.run.stepsLeft > 0; taken += 5) {
    if (found().some(({ kind }) => kind !== "fall-back")) break;
    await play(figure, Math.min(5, figure.run.stepsLeft));
  }
  return found();
}

/** The ends of every slider that `preset` has, as [id, value]. */
export async function sliderEnds(t, preset) {
  return allSettings(await open(t, { preset })).flatMap(({ id, slider }) =>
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
  await set(figure, id, value);
  const notices = await playUntilNotice(figure, steps, () => true);
  assert.equal(figure.trouble, undefined);
  checkCaption(figure);
  const { time } = figure.run.head;
  const outcomes = [];
  for (const { cause, kind, remedy, retreat } of notices) {
    // A failure and a fall-back can both be called `contact`.
    const isSame = (...met) => met[0] === cause && met[1] === kind;
    if (remedy) figure.applyRemedy(remedy);
    const dt = figure.scenarios[0].dt;
    const again = await playUntilNotice(figure, Math.max(steps, time / dt), isSame);
    checkCaption(figure);
    // A failure's remedy must get past it. Any other must not make the run fail sooner.
    const reached = figure.run.head.time;
    const lasted = !troubleOf(figure) || reached > time || (reached === time && kind !== "error");
    const cured = !!remedy && again.length === 0 && lasted;
    let undone = false;
    if (!cured && retreat) {
      figure.applyRemedy(retreat);
      undone = (await playUntilNotice(figure, steps, isSame)).length === 0;
    }
    outcomes.push({ cause, remedy: remedy?.label, cured, undone });
  }
  figure.suspend();
  return outcomes;
}
