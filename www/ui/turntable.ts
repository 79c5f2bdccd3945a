import { t } from "../base/labels.ts";
import { clamp } from "../base/numbers.ts";
import { paintOn } from "../draw/painter.ts";
import type { Palette } from "../draw/palette.ts";
import type { SideScene } from "../draw/scene.ts";
import { paintSolid, type Turn } from "../draw/solid.ts";
import type { Point } from "../scenario/geometry.ts";

export const ARROW_KEYS: Record<string, Point> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

const RADIANS_A_PIXEL = 0.012;
const STEEPEST = 1.5;

/** The canvas of the solid, which a drag or the arrow keys turn. */
export class Turntable {
  readonly canvas = document.createElement("canvas");
  readonly #turn: Turn;

  /** Changes `turn` in place, so that the two sides of a comparison can share it. */
  constructor(turn: Turn, changed: () => void) {
    this.#turn = turn;
    const { canvas } = this;
    const rotate = (dx: number, dy: number): void => {
      turn[0] += RADIANS_A_PIXEL * dx;
      turn[1] = clamp(turn[1] + RADIANS_A_PIXEL * dy, -STEEPEST, STEEPEST);
      changed();
    };
    let last: Point = [0, 0];
    canvas.className = "solid";
    canvas.setAttribute("role", "application");
    canvas.tabIndex = 0;
    // A finger that starts upwards or downwards still scrolls the page.
    canvas.style.cssText = "cursor:grab;touch-action:pan-y";
    canvas.onmousedown = (event) => event.preventDefault();
    canvas.onpointerdown = (event) => {
      last = [event.clientX, event.clientY];
      canvas.setPointerCapture(event.pointerId);
      event.stopPropagation();
    };
    canvas.onpointermove = ({ pointerId, clientX, clientY }) => {
      if (!canvas.hasPointerCapture(pointerId)) return;
      rotate(clientX - last[0], clientY - last[1]);
      last = [clientX, clientY];
    };
    canvas.onkeydown = (event) => {
      const way = ARROW_KEYS[event.key];
      if (!way || event.ctrlKey || event.metaKey || event.altKey) return;
      rotate(16 * way[0], 16 * way[1]);
      event.preventDefault();
      event.stopPropagation();
    };
  }

  /** Lies, clear, over a drawing in three dimensions, and turns that. */
  cover(): void {
    const { canvas } = this;
    canvas.style.left = canvas.style.width = "";
    if (canvas.width > 1) canvas.width = canvas.height = 1;
    canvas.ariaLabel = t("The box, in three dimensions. Drag it or use the arrow keys to turn it.");
  }

  draw(side: SideScene, palette: Palette, ratio: number): void {
    const { canvas } = this;
    canvas.style.left = canvas.style.width = "50%";
    const { clientWidth: width, clientHeight: height } = canvas;
    const label = t(
      "The solid, with a quarter cut away. Drag it or use the arrow keys to turn it.",
    );
    canvas.setAttribute("aria-label", label);
    const box = { x: 0, y: 0, width, height };
    paintSolid(paintOn(canvas, width, height, ratio), side, palette, box, this.#turn);
  }
}
