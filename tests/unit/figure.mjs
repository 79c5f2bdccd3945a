// A figure's controller with no browser: where there is no `Worker`, its solver runs on this thread.

import { register } from "node:module";
import { resolveScenario } from "../../api/core.ts";
import { makeScenarios } from "../../www/scenario/scenarios.ts";

// The solver is loaded already, and the bundle's own loader wants a browser.
const hook = `export const load = (url, context, next) => url.endsWith("/solver/wasm.ts")
  ? { format: "module", source: "export async function loadWasm() {} export { loadWasm as startWasm, loadWasm as compiledWasm }", shortCircuit: true }
  : next(url, context)`;
register(`data:text/javascript,${encodeURIComponent(hook)}`);
const { Controller } = await import("../../www/run/controller.ts");
const { Editor } = await import("../../www/edit/editor.ts");
const settings = await import("../../www/settings/apply.ts");

/** With reduced motion nothing plays by itself. `figure.heard` has the events. */
export async function open(t, scenario, compare = null) {
  const heard = [];
  const announce = (type, detail) => heard.push({ type, detail });
  const figure = new Controller({ changed() {}, announce, still: () => true });
  t.after(() => figure.suspend());
  figure.load(
    makeScenarios(
      resolveScenario(scenario.version ? scenario : { preset: "ellipse", ...scenario }),
      compare,
    ),
  );
  await figure.solver.settled();
  return Object.assign(figure, { heard });
}

/** Takes that many steps, or by default all that are left. Returns the newest moment. */
export async function play(figure, steps) {
  await figure.solver.settled();
  figure.step(steps ?? figure.run.stepsLeft);
  await figure.solver.settled();
  return figure.run.head;
}

/** Moves the timeline to the moment nearest `time`, and returns it. */
export async function scrub(figure, time) {
  figure.seek(figure.run.nearest(time));
  await figure.solver.settled();
  return figure.run.shown;
}

export function allSettings(figure) {
  return settings.groupsOf(figure).flatMap((group) => group.settings);
}

export function setting(figure, id) {
  return allSettings(figure).find((found) => found.id === id);
}

/** Changes a setting as its control does. */
export async function set(figure, id, value, side, amends) {
  settings.set(figure, setting(figure, id), value, side, id, amends);
  await figure.solver.settled();
}

/** A press, a drag through the other points and a release, in the domain's units. */
export async function gesture(figure, side, tool, [from, ...rest]) {
  const editor = Object.assign(new Editor(figure), { tool });
  figure.setView({ ...figure.view, controls: ["edit"] });
  if (editor.press(side, from, 0.005)) {
    for (const point of rest) editor.gesture.move(point);
    editor.release();
  }
  await figure.solver.settled();
  return editor;
}

/** Pulls the first drop's node `index` by `shift`. */
export function pull(figure, side, index, [dx, dy]) {
  const { nodes } = figure.run.current.states[side].drops[0];
  const [x, y] = nodes.subarray((2 * index) % nodes.length);
  return gesture(figure, side, "pull", [
    [x, y],
    [x + dx, y + dy],
  ]);
}

/** A refusal, a crash or a failed step. */
export function troubleOf(figure) {
  return figure.trouble ?? figure.run.head.failures.find(Boolean);
}
