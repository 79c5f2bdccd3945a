// dist/widget.mjs: the figure as an anywidget, whose model's keys are the element's attributes.

import type { Scenario } from "../../api/core.ts";
import { type Move, withMoves } from "../scenario/recording.ts";

type RecordedMove = { nodes: string; columns: Record<string, number> } & Partial<
  Record<"force" | "at" | "energy" | "field", string>
>;

/** `Recording.message()` of python/stokes_lab/_recording.py. The arrays are in base64. */
interface Recording {
  scenario: Scenario;
  moves: (RecordedMove | null)[];
}

/** What every host has. MyST's model throws on `off` and `send`, and on `save_changes` too. */
interface Model {
  get(key: string): unknown;
  set(key: string, value: unknown): void;
  on(event: string, listener: () => void): void;
  save_changes(): void;
}

/** A notebook may run cells on every change, so the history waits until the figure rests. */
const REST_MS = 300;

/** `end-time` is `end_time` in Python and `endTime` in a scenario. */
function spellings(name: string): string[] {
  const camel = name.replace(/-./g, (pair) => pair[1].toUpperCase());
  return [...new Set([name, name.replaceAll("-", "_"), camel])];
}

function attributeText(value: unknown): string {
  if (Array.isArray(value)) return value.join(" ") || "none";
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

function doubles(base64: string): Float64Array {
  return new Float64Array(Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0)).buffer);
}

function toMove(move: RecordedMove): Move {
  const [force, at, energy, field] = [move.force, move.at, move.energy, move.field].map((text) =>
    text ? doubles(text) : undefined,
  );
  return [doubles(move.nodes), force, { at, energy, field, columns: move.columns }];
}

function render({ model, el }: { model: Model; el: HTMLElement }): () => void {
  const panel = ["study", "scoreboard"].find((name) => name === model.get("element"));
  const lab = document.createElement(`stokes-${panel ?? "lab"}` as "stokes-lab");
  /** Applies the model now and whenever one of `keys` changes. */
  const follow = (keys: string[], apply: () => void): void => {
    for (const key of keys) model.on(`change:${key}`, apply);
    apply();
  };
  for (const name of (lab.constructor as typeof StokesLab).observedAttributes) {
    const keys = spellings(name);
    follow(keys, () => {
      const value = keys.map((key) => model.get(key)).find((found) => found != null);
      if (value === undefined) lab.removeAttribute(name);
      else lab.setAttribute(name, attributeText(value));
    });
  }
  const recording = model.get("_recording") as Recording | null | undefined;
  if (recording) {
    const moves = recording.moves.map((move) => move && toMove(move));
    lab.scenario = withMoves(recording.scenario, moves);
  }
  follow(["lang", "labels"], () => {
    const [lang, own] = [model.get("lang"), model.get("labels") as Record<string, string> | null];
    if (lang || own) StokesLab.labels = { ...LABEL_TABLES[String(lang)], ...own };
  });

  let timer: number | undefined;
  let sent = "[]";
  const send = async (): Promise<void> => {
    await lab.ready;
    const { history, playing } = lab;
    const text = JSON.stringify(history);
    if (playing) sendSoon();
    if (playing || text === sent) return;
    sent = text;
    model.set("history", history);
    model.save_changes();
  };
  const sendSoon = (): void => {
    clearTimeout(timer);
    if (lab.isConnected) timer = setTimeout(send, REST_MS);
  };
  // Only a model with a kernel behind it has this key.
  if (model.get("history") !== undefined) {
    for (const type of ["stokes-step", "click", "keyup"]) lab.addEventListener(type, sendSoon);
    new MutationObserver(sendSoon).observe(lab, { attributes: true });
  }
  // MyST keeps its stylesheet in `el`.
  el.append(lab);
  return () => {
    clearTimeout(timer);
    lab.remove();
  };
}

export default { render };
