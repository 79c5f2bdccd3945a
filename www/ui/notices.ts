// Errors, warnings and questions: the cause in plain words, and one press that puts it right.

import { html, nothing } from "lit-html";
import { type Advice, onFailure, onFallBack, onWarning, onWeightless } from "../model/advice.ts";
import type { Controller } from "../model/controller.ts";
import { plainly, sideNames } from "../model/describe.ts";
import { retell, t } from "../model/labels.ts";
import { mainOf, sizeOf } from "../model/scenarios.ts";
import type { Context, Part } from "./context.ts";
import { button, icon } from "./widgets.ts";

/** A solver call that lasts this long offers to be cancelled. */
export const LONG_CALL_MS = 1000;

const FALL_BACK_LESSON = "#/lessons/breakdown";

type Kind = "error" | "warning" | "question" | "fall-back";

/** `detail` is the solver's own account, for whoever points at the notice. */
function notice(kind: Kind, text: string, actions: Part[] = [], detail?: string): Part {
  // The solver marks keys as `code`. Every piece goes in as text.
  const pieces = text.split("`").map((piece, i) => (i % 2 ? html`<code>${piece}</code>` : piece));
  return html`<div class="notice ${kind}" role=${kind === "error" ? "alert" : "status"}>
    ${kind === "error" || kind === "warning" ? icon("alert") : nothing}<p title=${detail ? plainly(detail) : nothing}>${pieces}</p>${actions}
  </div>`;
}

function remedyButton(controller: Controller, { remedy }: Advice): Part {
  return remedy
    ? button(remedy.label, () => controller.applyRemedy(remedy), { kind: "remedy" })
    : nothing;
}

/** Names the side that `text` is about, if the other is not affected. */
function about({ runner }: Controller, sides: number[], text: string): string {
  const scenarios = runner.history.head?.epoch.scenarios ?? [];
  if (scenarios.length < 2 || sides.length !== 1) return text;
  return `${sideNames(scenarios, "plain")[sides[0]]}: ${text}`;
}

function failure(controller: Controller): Part {
  const { trouble, runner, situation } = controller;
  if (!trouble || trouble.source) return nothing;
  const { code, side, at, message } = trouble;
  const running = runner.history.head && situation;
  const dismiss = running
    ? button(t("Dismiss"), () => controller.dismiss(), { icon: "close", kind: "bare" })
    : nothing;
  const kept = running ? ` ${t("The last good state is shown.")}` : "";
  if (code === "crashed") {
    const restart = situation
      ? button(t("Restart solver"), () => controller.revive(), { kind: "remedy" })
      : nothing;
    return notice("error", retell(message) + kept, [restart, dismiss]);
  }
  if (running && side !== undefined) {
    const advice = onFailure(trouble, situation);
    const text = about(controller, [side], advice.text) + kept;
    return notice("error", text, [remedyButton(controller, advice), dismiss], message);
  }
  if (running && at) {
    const text = t("A drop would overlap a wall, another drop or itself, so nothing was changed.");
    return notice("error", text, [dismiss], message);
  }
  return notice("error", retell(message), [dismiss]);
}

function question(controller: Controller): Part {
  const { offer, runner } = controller;
  if (offer) {
    const size = sizeOf(mainOf(offer.scenarios));
    // Thin spaces group digits in every language.
    const [cells, nodes] = [size.cells, size.nodes].map((n) =>
      String(n).replace(/\B(?=(\d{3})+$)/g, "\u202f"),
    );
    const text = t(
      "This set-up is heavy: {cells} cells and {nodes} nodes. It may be slow on a phone.",
      { cells, nodes },
    );
    return notice("question", text, [
      button(t("Run it"), () => controller.open(offer, true), { kind: "primary" }),
      runner.scenarios ? button(t("Not now"), () => controller.dismiss()) : nothing,
    ]);
  }
  if (controller.cancelled) {
    return notice(
      "question",
      t("Cancelled. A larger cell size or fewer nodes make a step cheaper."),
      [button(t("Go on"), () => controller.play(), { kind: "remedy" })],
    );
  }
  if (performance.now() - (runner.busySince ?? Infinity) < LONG_CALL_MS) return nothing;
  return notice("question", t("The solver is working on a long step…"), [
    button(t("Cancel"), () => controller.cancel()),
  ]);
}

function lessonLink(context: Context): Part {
  const label = t("Why?");
  if (document.querySelector(`template[data-route="${FALL_BACK_LESSON}"]`)) {
    return location.hash === FALL_BACK_LESSON
      ? nothing
      : html`<a href=${FALL_BACK_LESSON}>${label}</a>`;
  }
  // Wherever embed.html is, so is the site.
  const [, folder] = /^(.*\/)embed\.html(\?.*)?$/.exec(context.linkBase()) ?? [];
  if (!folder) return nothing;
  return html`<a href=${`${folder}index.html${FALL_BACK_LESSON}`} target="_blank" rel="noopener">${label}</a>`;
}

/** One warning at a time: its remedy often cures the rest. */
function doubt(context: Context): Part {
  const { controller } = context;
  const { runner, situation, trouble } = controller;
  if (!situation || trouble?.side !== undefined) return nothing;
  const [warning] = runner.warnings.flat();
  if (warning) {
    const sides = runner.warnings.flatMap((list, side) =>
      list.some(({ code }) => code === warning.code) ? [side] : [],
    );
    const advice = onWarning(warning.code, situation);
    return notice(
      "warning",
      about(controller, sides, advice.text),
      [remedyButton(controller, advice)],
      warning.message,
    );
  }
  const weightless = onWeightless(situation);
  return weightless
    ? notice("question", weightless.text, [remedyButton(controller, weightless)])
    : nothing;
}

function fallBack(context: Context): Part {
  const { controller } = context;
  const { runner, situation } = controller;
  const reason = runner.history.head?.tallies.findLast((tally) => tally.fallBack)?.fallBack;
  if (!reason || !situation) return nothing;
  const advice = onFallBack(reason, situation);
  const link = reason === "inertia" ? nothing : lessonLink(context);
  return notice("fall-back", advice.text, [link, remedyButton(controller, advice)]);
}

export function notices(context: Context): Part {
  const { controller } = context;
  return html`<div class="notices">${failure(controller)}${question(controller)}${doubt(context)}${fallBack(context)}</div>`;
}
