// Errors, warnings and questions, each with the way out.

import { html, nothing } from "lit-html";
import type { Controller } from "../model/controller.ts";
import { plainly, sideNames } from "../model/describe.ts";
import { mainOf, sizeOf } from "../model/scenarios.ts";
import type { Context, Part } from "./context.ts";
import { button, icon } from "./widgets.ts";

/** A solver call that lasts this long offers to be cancelled. */
export const LONG_CALL_MS = 1000;

function notice(kind: "error" | "warning" | "question", text: string, ...actions: Part[]): Part {
  // The solver marks keys as `code`. Every piece goes in as text.
  const pieces = text.split("`").map((piece, i) => (i % 2 ? html`<code>${piece}</code>` : piece));
  return html`<div class="notice ${kind}" role=${kind === "error" ? "alert" : "status"}>
    ${kind === "question" ? nothing : icon("alert")}<p>${pieces}</p>${actions}
  </div>`;
}

function failure(controller: Controller): Part {
  const { trouble, runner } = controller;
  if (!trouble || trouble.source) return nothing;
  const scenarios = runner.history.head?.epoch.scenarios;
  const message =
    trouble.code === "contact" || trouble.side !== undefined
      ? plainly(trouble.message)
      : trouble.message;
  const culprit = scenarios && scenarios.length > 1 && trouble.side !== undefined;
  const text = (culprit ? `${sideNames(scenarios)[trouble.side ?? 0]}: ` : "") + message;
  const kept = scenarios && (trouble.side !== undefined || trouble.code === "crashed");
  const restart = trouble.code === "crashed" && runner.scenarios;
  return notice(
    "error",
    kept ? `${text} The last good state is shown.` : text,
    restart ? button("Restart solver", () => controller.revive()) : nothing,
    scenarios
      ? button("Dismiss", () => controller.dismiss(), { icon: "close", kind: "bare" })
      : nothing,
  );
}

function question(controller: Controller): Part {
  const { offer, runner } = controller;
  if (offer) {
    const { cells, nodes } = sizeOf(mainOf(offer.scenarios));
    const [many, more] = [cells, nodes].map((count) => count.toLocaleString("en"));
    return notice(
      "question",
      `This set-up is heavy: ${many} cells and ${more} nodes. It may be slow on a phone.`,
      button("Run it", () => controller.open(offer, true), { kind: "primary" }),
      runner.scenarios ? button("Not now", () => controller.dismiss()) : nothing,
    );
  }
  if (controller.cancelled)
    return notice("question", "Cancelled. A larger cell size or fewer nodes make a step cheaper.");
  if (performance.now() - (runner.busySince ?? Infinity) < LONG_CALL_MS) return nothing;
  return notice(
    "question",
    "The solver is working on a long step…",
    button("Cancel", () => controller.cancel()),
  );
}

function warnings({ runner }: Controller): Part[] {
  const byKind = new Map(runner.warnings.flat().map(({ code, message }) => [code, message]));
  return [...byKind.values()].map((message) => notice("warning", plainly(message)));
}

/** Most presets have no density, and their gravity slider would seem broken. */
function weightless(controller: Controller): Part {
  const scenario = controller.runner.scenarios && mainOf(controller.runner.scenarios);
  if (!scenario?.gravity.some(Boolean) || scenario.inside.density !== scenario.outside.density)
    return nothing;
  const lighten = (): void => {
    const density = controller.groups
      .flatMap((group) => group.settings)
      .find(({ id }) => id === "density-outside");
    if (density?.slider) controller.set(density, scenario.inside.density + density.slider.max / 5);
  };
  const text = "Gravity moves nothing while the two densities are equal.";
  return notice("question", text, button("Make the drop buoyant", lighten));
}

export function notices({ controller }: Context): Part {
  return html`<div class="notices">${failure(controller)}${question(controller)}${warnings(controller)}${weightless(controller)}</div>`;
}
