// Errors, warnings and questions, each with the way out.

import { html, nothing } from "lit-html";
import { plainly, sideNames } from "../model/describe.ts";
import type { Lab } from "../model/lab.ts";
import { mainOf, sizeOf } from "../model/problem.ts";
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

function failure(lab: Lab): Part {
  const { trouble, session } = lab;
  if (!trouble || trouble.source) return nothing;
  const problem = session.history.head?.epoch.problem;
  const message =
    trouble.code === "contact" || trouble.side !== undefined
      ? plainly(trouble.message)
      : trouble.message;
  const culprit = problem && problem.length > 1 && trouble.side !== undefined;
  const text = (culprit ? `${sideNames(problem)[trouble.side ?? 0]}: ` : "") + message;
  const kept = problem && (trouble.side !== undefined || trouble.code === "crashed");
  const restart = trouble.code === "crashed" && session.problem;
  return notice(
    "error",
    kept ? `${text} The last good state is shown.` : text,
    restart ? button("Restart solver", () => lab.revive()) : nothing,
    problem ? button("Dismiss", () => lab.dismiss(), { icon: "close", kind: "bare" }) : nothing,
  );
}

function question(lab: Lab): Part {
  const { offer, session } = lab;
  if (offer) {
    const { cells, nodes } = sizeOf(mainOf(offer.problem));
    const [many, more] = [cells, nodes].map((count) => count.toLocaleString("en"));
    return notice(
      "question",
      `This set-up is heavy: ${many} cells and ${more} nodes. It may be slow on a phone.`,
      button("Run it", () => lab.open(offer, true), { kind: "primary" }),
      session.problem ? button("Not now", () => lab.dismiss()) : nothing,
    );
  }
  if (lab.cancelled)
    return notice("question", "Cancelled. A larger cell size or fewer nodes make a step cheaper.");
  if (performance.now() - (session.busySince ?? Infinity) < LONG_CALL_MS) return nothing;
  return notice(
    "question",
    "The solver is working on a long step…",
    button("Cancel", () => lab.cancel()),
  );
}

function warnings({ session }: Lab): Part[] {
  const byKind = new Map(session.warnings.flat().map(({ code, message }) => [code, message]));
  return [...byKind.values()].map((message) => notice("warning", plainly(message)));
}

/** Most presets have no density, and their gravity slider would seem broken. */
function weightless(lab: Lab): Part {
  const scenario = lab.session.problem && mainOf(lab.session.problem);
  if (!scenario?.gravity.some(Boolean) || scenario.inside.density !== scenario.outside.density)
    return nothing;
  const lighten = (): void => {
    const density = lab.groups
      .flatMap((group) => group.settings)
      .find(({ id }) => id === "density-outside");
    if (density?.slider) lab.set(density, scenario.inside.density + density.slider.max / 5);
  };
  const text = "Gravity moves nothing while the two densities are equal.";
  return notice("question", text, button("Make the drop buoyant", lighten));
}

export function notices({ lab }: Context): Part {
  return html`<div class="notices">${failure(lab)}${question(lab)}${warnings(lab)}${weightless(lab)}</div>`;
}
