import { phrases, t } from "../base/labels.ts";
import type { Controller } from "../run/controller.ts";
import { isRevolved, isSpatial, type Point } from "../scenario/geometry.ts";
import { mainOf } from "../scenario/scenarios.ts";
import { findGrip, Gesture, type Grip, type Tool } from "./gesture.ts";

export const HINTS: Record<Tool, string> = phrases({
  pull: "Drag the drop to pull it",
  draw: "Trace a loop or a letter. It replaces what is there",
  add: "Tap, or trace a loop or a letter",
});

/** The tool in hand and the gesture under way, for all of a figure's drawings. */
export class Editor {
  tool: Tool = "pull";
  gesture: Gesture | undefined;
  /** Why the last gesture came to nothing. */
  refusal: string | undefined;
  readonly #controller: Controller;
  #wasPlaying = false;
  #remark: { text: string; about: unknown } | undefined;

  constructor(controller: Controller) {
    this.#controller = controller;
  }

  /** A gesture makes an outline, and a drop in three dimensions has none. */
  get enabled(): boolean {
    const { view, scenarios } = this.#controller;
    return view.controls.includes("edit") && !scenarios?.some(({ domain }) => isSpatial(domain));
  }

  /** Says something in the hint's place, for as long as the scenarios stay what they are. */
  remark(text: string): void {
    this.#remark = { text, about: this.#controller.scenarios };
  }

  /** How to use a chosen tool, or an invitation: to play, or once the run is over, to pull. */
  get hint(): string | undefined {
    const remark = this.tool === "pull" ? this.#remark : undefined;
    const [{ ended }, { halted }] = [this.#controller.playback, this.#controller.run];
    if (remark && remark.about === this.#controller.scenarios && !ended) return remark.text;
    const { held, view } = this.#controller;
    if (held && !ended && this.tool === "pull" && view.controls.includes("play"))
      return t("Press play. Your system asks for no motion, so the run waits.");
    const due = this.tool !== "pull" || (ended && !halted);
    return this.enabled && due ? HINTS[this.tool] : undefined;
  }

  /** The planar twin of a drop of revolution only follows it. */
  edits(side: number): boolean {
    const scenarios = this.#controller.run.current?.epoch.scenarios;
    if (!this.enabled || !scenarios?.[side]) return false;
    return isRevolved(scenarios[side].domain) === isRevolved(mainOf(scenarios).domain);
  }

  gripAt(side: number, [x, y]: Point, pixel: number): Grip | undefined {
    const moment = this.#controller.run.current;
    if (!moment || !this.edits(side) || this.tool !== "pull") return undefined;
    const folded = isRevolved(moment.epoch.scenarios[side].domain) ? Math.abs(x) : x;
    return findGrip(moment.states[side], [folded, y], pixel);
  }

  /** Returns whether the press began a gesture. The run waits while one lasts. */
  press(side: number, point: Point, pixel: number): boolean {
    const moment = this.#controller.run.current;
    const grip = this.gripAt(side, point, pixel);
    if (!moment || !this.edits(side) || this.gesture) return false;
    if (this.tool === "pull" && !grip) return false;
    const kept = this.tool === "draw" ? [] : moment.states[side].drops;
    this.gesture = new Gesture(moment.epoch.scenarios[side], kept, point, pixel, grip);
    this.refusal = undefined;
    this.#wasPlaying = this.#controller.playback.playing;
    this.#controller.pause();
    return true;
  }

  release(): void {
    const drops = this.gesture?.finish();
    this.abandon();
    if (drops?.length === 0) this.refusal = t("There is no room for a drop here.");
    if (!drops?.length) return;
    this.#controller.reshape(drops, this.tool === "draw");
    this.tool = "pull";
    if (this.#controller.solver.pending?.kind === "restart")
      this.remark(t("A new run, from your shape"));
  }

  abandon(): void {
    if (this.gesture && this.#wasPlaying) this.#controller.play();
    this.gesture = undefined;
  }
}
