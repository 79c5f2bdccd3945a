// Errors, warnings and questions: the cause in plain words, and one press that puts it right.

import { html } from "htm/preact";
import type { Failure } from "../base/failure.ts";
import { t } from "../base/labels.ts";
import { type Remedy, remediesFor, solversChoice } from "../messages/remedies.ts";
import { lastGood, plainly, wordsFor, wordsForAuthor } from "../messages/trouble.ts";
import type { Controller } from "../run/controller.ts";
import { type Notice, noticesOf, pressRemedy } from "../run/notices.ts";
import { mainOf, sizeOf } from "../scenario/scenarios.ts";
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
    ${kind === "error" || kind === "warning" ? icon("alert") : null}<p title=${detail ? plainly(detail) : null}>${pieces}</p>${actions}
  </div>`;
}

function dismiss(controller: Controller, failure?: Failure): Part {
  return button(t("Dismiss"), () => controller.dismiss(failure), { icon: "close", kind: "bare" });
}

export function offer(controller: Controller, remedy: Remedy | undefined, first = true): Part {
  const options = first ? ({ kind: "remedy" } as const) : {};
  return remedy ? button(remedy.label, () => controller.applyRemedy(remedy), options) : null;
}

/** A crash, or input that was refused. A step that failed is in the record, and gets advice. */
function refusal(controller: Controller): Part {
  const { trouble, run, scenarios } = controller;
  if (!trouble || trouble.source) return null;
  const { code, cause, message, remedy } = trouble;
  const close = run.head ? dismiss(controller) : null;
  if (code === "crashed") {
    const restart = button(t("Restart solver"), () => controller.revive(), { kind: "remedy" });
    const text = `${t("The solver stopped unexpectedly.")} ${run.head ? lastGood() : ""}`;
    return notice("error", text, [scenarios ? restart : null, close], message);
  }
  return run.head && (cause === "overlap" || remedy)
    ? notice("error", wordsFor(trouble), [offer(controller, remedy), close], message)
    : notice("error", wordsForAuthor(trouble), [close]);
}

function question(controller: Controller): Part {
  const { offer: heavy, solver, scenarios } = controller;
  if (heavy) {
    const sizes = heavy.scenarios.map(sizeOf);
    // Thin spaces group digits in every language.
    const [cells, nodes] = (["cells", "nodes"] as const).map((key) =>
      String(Math.max(...sizes.map((size) => size[key]))).replace(/\B(?=(\d{3})+$)/g, "\u202f"),
    );
    const text = t(
      "This set-up is heavy: {cells} cells and {nodes} nodes. It may be slow on a phone.",
      { cells, nodes },
    );
    return notice("question", text, [
      button(t("Run it"), () => controller.open(heavy, true), { kind: "primary" }),
      scenarios ? button(t("Not now"), () => controller.dismiss()) : null,
    ]);
  }
  if (controller.cancelled) {
    return notice(
      "question",
      t("Cancelled. A larger cell size or fewer nodes make a step cheaper."),
      [button(t("Go on"), () => controller.play(), { kind: "remedy" })],
    );
  }
  if (performance.now() - (solver.busySince ?? Infinity) < LONG_CALL_MS) return null;
  return notice("question", t("The solver is working on a long step…"), [
    button(t("Cancel"), () => controller.cancel()),
  ]);
}

function removal(controller: Controller): Part {
  if (!controller.removed) return null;
  return notice("question", t("That removed what was there before."), [
    button(t("Undo"), () => controller.undo(), { kind: "remedy" }),
    dismiss(controller),
  ]);
}

function checking(controller: Controller): Part {
  const { check } = controller;
  if (!check) return null;
  const { estimates, failure, moment, share } = check;
  const stop = (): void => controller.stopCheck();
  const close = button(t("Dismiss"), stop, { icon: "close", kind: "bare" });
  if (failure) {
    const text = `${t("The error cannot be estimated, because the run fails at another resolution.")} ${wordsFor(failure)}`;
    return notice("warning", text, [close], failure.message);
  }
  if (!estimates) {
    const text = t("Solving it again at other resolutions…");
    return notice("question", text, [
      html`<progress aria-label=${text} value=${share}></progress>`,
      button(t("Cancel"), stop),
    ]);
  }
  const [remedy] = remediesFor(moment.epoch.scenarios, mainOf(estimates));
  return notice("question", check.findings, [offer(controller, remedy), close]);
}

function filming({ film }: Context): Part {
  if (!film || film.over) return null;
  const stop = (label: string): Part => button(label, () => film.stop());
  const { failure: reason, share } = film;
  const progress = html`<progress aria-label=${t("Save film")} value=${share}></progress>`;
  if (!reason) return notice("question", t("Making the film…"), [progress, stop(t("Cancel film"))]);
  return notice("error", t("No film was saved. {reason}", { reason }), [stop(t("Dismiss"))]);
}

/** Only a site that has the lesson links to it. Anywhere else the answer unfolds in place. */
function why(): Part {
  if (location.hash === FALL_BACK_LESSON) return null;
  if (document.querySelector(`template[data-route="${FALL_BACK_LESSON}"]`))
    return html`<a href=${FALL_BACK_LESSON}>${t("Why?")}</a>`;
  const answer = t(
    "One multiplier pushes the outline evenly, and the other in proportion to its curvature. On a nearly round drop those are the same push, which cannot keep two laws.",
  );
  return html`<details><summary>${t("Why?")}</summary>${answer}</details>`;
}

function advice({ controller }: Context, found: Notice): Part {
  const { kind, cause, text, remedy, retreat, source, aside, coarse } = found;
  const { scenarios, view, solver } = controller;
  // A figure with no settings has the resolution that its author means to show.
  const free = coarse && view.controls.includes("settings") && !solver.pending;
  const actions: Part[] = [
    aside ? html`<span aria-live="off">${aside}</span>` : null,
    kind === "fall-back" && cause !== "inertia" ? why() : null,
    remedy ? button(remedy.label, () => pressRemedy(controller, found), { kind: "remedy" }) : null,
    offer(controller, free && scenarios ? solversChoice(scenarios) : undefined, false),
    offer(controller, retreat, false),
    kind === "error" ? dismiss(controller, source as Failure) : null,
  ];
  return notice(kind, text, actions, source?.message);
}

export function notices(context: Context): Part {
  const { controller } = context;
  const advised = noticesOf(controller).map((found) => advice(context, found));
  return html`<div class="notices">${refusal(controller)}${question(controller)}${removal(controller)}${checking(controller)}${filming(context)}${advised}</div>`;
}
