import type { Controller } from "../model/controller.ts";
import type { Point } from "../model/scenarios.ts";
import { findGrip, Gesture, type Grip, type Tool } from "./gesture.ts";

export const HINTS: Record<Tool, string> = {
  pull: "Drag the drop to pull it",
  draw: "Trace a loop to draw a drop",
  add: "Tap, or trace a loop",
};

/** The tool in hand and the gesture under way, for all of a figure's drawings. */
export class Editor {
  tool: Tool = "pull";
  gesture: Gesture | undefined;
  readonly #controller: Controller;
  #wasPlaying = false;

  constructor(controller: Controller) {
    this.#controller = controller;
  }

  get enabled(): boolean {
    return this.#controller.view.controls.includes("edit");
  }

  /** What to write on the drawing: how to use a chosen tool, or an invitation once the run is over. */
  get hint(): string | undefined {
    const { ended, halted } = this.#controller.runner;
    const due = this.tool !== "pull" || (ended && !halted);
    return this.enabled && due && !this.gesture ? HINTS[this.tool] : undefined;
  }

  gripAt(side: number, point: Point, pixel: number): Grip | undefined {
    const state = this.#controller.runner.current?.states[side];
    return state && this.enabled && this.tool === "pull"
      ? findGrip(state, point, pixel)
      : undefined;
  }

  /** Returns whether the press began a gesture. The run waits while one lasts. */
  press(side: number, point: Point, pixel: number): boolean {
    const moment = this.#controller.runner.current;
    const grip = this.gripAt(side, point, pixel);
    if (!moment?.states[side] || !this.enabled || this.gesture) return false;
    if (this.tool === "pull" && !grip) return false;
    const kept = this.tool === "draw" ? [] : moment.states[side].drops;
    this.gesture = new Gesture(moment.epoch.scenarios[side], kept, point, pixel, grip);
    this.#wasPlaying = this.#controller.playback.playing;
    this.#controller.pause();
    return true;
  }

  release(): void {
    const drops = this.gesture?.finish();
    this.abandon();
    if (!drops) return;
    this.tool = "pull";
    this.#controller.reshape(drops);
  }

  abandon(): void {
    if (this.gesture && this.#wasPlaying) this.#controller.playback.play();
    this.gesture = undefined;
  }
}
