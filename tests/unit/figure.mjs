// A figure's controller with no browser: where there is no `Worker`, its solver runs on this thread.

import { register } from "node:module";
import { resolveScenario } from "../../api/core.ts";
import { makeScenarios } from "../../www/model/scenarios.ts";

// The solver is loaded already, and the bundle's own loader wants a browser.
const hook = `export const load = (url, context, next) => url.endsWith("/solver/wasm.ts")
  ? { format: "module", source: "export async function loadWasm() {}", shortCircuit: true }
  : next(url, context)`;
register(`data:text/javascript,${encodeURIComponent(hook)}`);
const { Controller } = await import("../../www/model/controller.ts");

// With reduced motion nothing plays by itself.
globalThis.matchMedia ??= () => ({ matches: true });

export async function open(t, scenario, compare = null) {
  const controller = new Controller({ changed() {}, announce() {} });
  t.after(() => controller.runner.suspend());
  controller.load(makeScenarios(resolveScenario(scenario), compare));
  await controller.runner.settled();
  return controller;
}

/** Takes that many steps, or by default all that are left. Returns the newest moment. */
export async function play({ runner }, steps) {
  await runner.settled();
  runner.advance(steps ?? runner.stepsLeft);
  await runner.settled();
  return runner.history.head;
}

export function setting(controller, id) {
  return controller.groups.flatMap((group) => group.settings).find((found) => found.id === id);
}
