// Checks every number in a lesson against a run of the lesson's own scenario. `says` fails if the text
// and the run disagree, and each test ends by looking for a number that it did not check.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { Simulation } from "../../dist/index.js";
import { root } from "../../scripts/shell.mjs";
import { readLessons } from "../../site/lessons.mjs";

const lessons = readLessons(join(root, "site/lessons"));

export function run(scenario, changes) {
  const simulation = new Simulation(scenario);
  if (changes) simulation.update(changes);
  const { endTime, dt, preserve } = simulation.scenario();
  const states = [simulation.state()];
  const reports = Array.from({ length: Math.round(endTime / dt) }, () => {
    const report = simulation.step();
    states.push(simulation.state());
    return report;
  });
  const peak = (read) => Math.max(...reports.map((report) => Math.abs(read(report))));
  const [start, end] = [states[0], states.at(-1)];
  return {
    simulation,
    states,
    reports,
    start,
    end,
    last: reports.at(-1),
    peak,
    energyResidual: peak((report) => report.energyResidual),
    areaResidual: peak((report) => report.volumeResidual),
    percentLost: 100 * (1 - end.volume / start.volume),
    fallBacks: reports.filter(({ enforced }) => enforced !== preserve),
    neverRises: reports.every(({ energy }, i) => energy < states[i].energy),
  };
}

export function below(value, bound) {
  assert.ok(value < bound, `${value} is not below ${bound}`);
}

export function between(low, value, high) {
  assert.ok(low < value && value < high, `${value} is not between ${low} and ${high}`);
}

export function keepsBothLaws({ energyResidual, areaResidual }) {
  below(Math.max(energyResidual, areaResidual), 1e-13);
}

export function lesson(slug, check) {
  test(`the numbers of the lesson "${slug}"`, () => {
    const { source, parts } = lessons.find((found) => found.slug === slug);
    const text = source
      .replace(/```[^`]*```|\$\$[^$]*\$\$|\(set:[^)]*\)/g, "")
      .replace(/\s+/g, " ");
    let unchecked = text;
    const untried = new Map(parts.flatMap(({ trials }) => Object.entries(trials)));
    check({
      figures: parts.map((part) => part.figure),
      figure: parts[0].figure,
      says(phrase) {
        assert.ok(text.includes(phrase), `The lesson should say: ${phrase}`);
        unchecked = unchecked.replace(phrase, "");
      },
      /** Runs what the button with this label runs. */
      press(label, changes) {
        const [, address] = source.split(`[${label}]`)[1].match(/^\((set:[^)]*)\)/);
        const { scenario } = untried.get(address);
        untried.delete(address);
        return run(scenario, changes);
      },
    });
    assert.deepEqual(unchecked.replaceAll("BDF2", "").match(/.{0,30}\d.{0,30}/g), null);
    assert.deepEqual([...untried.keys()], []);
  });
}
