// Errors, warnings and questions: the cause in plain words, and one press that puts it right.

import { html, nothing } from "lit-html";
import { retell, t } from "../base/labels.ts";
import { type Notice, noticesOf } from "../model/advice.ts";
import type { Controller } from "../model/controller.ts";
import { plainly } from "../model/describe.ts";
import { mainOf, sizeOf } from "../model/scenarios.ts";
import type { Context, Part } from "./context.ts";
import { button, icon } from "./widgets.ts";

/** A solver call that lasts this long offers to be cancelled. */
export const LONG_CALL_MS = 1000;

const FALL_BACK_LESSON = "#/lessons/breakdown";

/** `detail` is the solver's own account, for whoever points at the notice. */
function notice(kind: Notice["kind"], text: string, actions: Part[] = [], detail?: string): Part {
  // The solver marks keys as `code`. Every piece goes in as text.
  const pieces = text.split("`").map((piece, i) => (i % 2 ? html`<code>${piece}</code>` : piece));
  return html`<div class="notice ${kind}" role=${kind === "error" ? "alert" : "status"}>
    ${kind === "error" || kind === "warning" ? icon("alert") : nothing}<p title=${detail ? plainly(detail) : nothing}>${pieces}</p>${actions}
  </div>`;
}

function dismiss(controller: Controller): Part {
  return button(t("Dismiss"), () => controller.dismiss(), { icon: "close", kind: "bare" });
}

/** A crash, or input that was refused. A step that failed gets advice. */
function failure(controller: Controller): Part {
  const { trouble, runner } = controller;
  if (!trouble || trouble.source) return nothing;
  const { code, side, at, message } = trouble;
  const running = !!runner.history.head;
  const close = running ? dismiss(controller) : nothing;
  if (code === "crashed") {
    const restart = button(t("Restart solver"), () => controller.revive(), { kind: "remedy" });
    const kept = running ? ` ${t("The last good state is shown.")}` : "";
    return notice("error", retell(message) + kept, [runner.scenarios ? restart : nothing, close]);
  }
  if (side !== undefined) return nothing;
  if (!running || !at) return notice("error", retell(message), [close]);
  const text = t("A drop would overlap a wall, another drop or itself, so nothing was changed.");
  return notice("error", text, [close], message);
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

function advice(
  context: Context,
  { kind, cause, text, remedy, retreat, detail, aside }: Notice,
): Part {
  const { controller } = context;
  const failed = kind === "error";
  const actions: Part[] = [
    aside ? html`<span aria-live="off">${aside}</span>` : nothing,
    kind === "fall-back" && cause !== "inertia" ? lessonLink(context) : nothing,
    remedy
      ? button(remedy.label, () => controller.applyRemedy(remedy), { kind: "remedy" })
      : nothing,
    retreat ? button(retreat.label, () => controller.applyRemedy(retreat)) : nothing,
    failed ? dismiss(controller) : nothing,
  ];
  return notice(
    kind,
    failed ? `${text} ${t("The last good state is shown.")}` : text,
    actions,
    detail,
  );
}

export function notices(context: Context): Part {
  const { controller } = context;
  const advised = noticesOf(controller).map((found) => advice(context, found));
  return html`<div class="notices">${failure(controller)}${question(controller)}${advised}</div>`;
}
