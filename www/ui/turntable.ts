import { html } from "htm/preact";
import { t } from "../base/labels.ts";
import { clamp } from "../base/numbers.ts";
import type { Controller } from "../run/controller.ts";
import type { Point } from "../scenario/geometry.ts";
import type { Part } from "./context.ts";

const DEGREES_A_PIXEL = 0.7;
/** From the first view, which is a little from above. Nothing is ever seen straight down its axis. */
const TILTS = [-100, 65] as const;

/** The way that an arrow key points on the page. With a modifier it is the browser's. */
export function arrowOf({ key, ctrlKey, metaKey, altKey }: KeyboardEvent): Point | undefined {
  const ways = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
  return ctrlKey || metaKey || altKey ? undefined : (ways[key as keyof typeof ways] as Point);
}

/** A click must not take the focus, or the arrow keys would stop turning a lecturer's slides. */
export const keepFocus = (event: MouseEvent): void => event.preventDefault();

export function keepToOurselves(event: Event): void {
  if (event.cancelable) event.preventDefault();
  event.stopPropagation();
}

/** Where the pointer that turns a drawing last was. */
let last: Point = [0, 0];

/** Lies, clear, over a box in three dimensions or the `solid` beside a section, and turns that. */
export function turntable(controller: Controller, solid: boolean): Part {
  const rotate = ([dx, dy]: number[]): void => {
    const { view } = controller;
    const [spin, tilt] = [view.spin + DEGREES_A_PIXEL * dx, view.tilt + DEGREES_A_PIXEL * dy];
    const [around, up] = [spin % 360, clamp(tilt, ...TILTS)].map((angle) => +angle.toFixed(1));
    controller.setView({ ...view, spin: around, tilt: up });
  };
  const drag = (event: PointerEvent): void => {
    const [target, { pointerId, clientX, clientY }] = [event.target as Element, event];
    if (event.type === "pointerdown") {
      target.setPointerCapture(pointerId);
      event.stopPropagation();
    } else if (target.hasPointerCapture(pointerId)) rotate([clientX - last[0], clientY - last[1]]);
    last = [clientX, clientY];
  };
  const key = (event: KeyboardEvent): void => {
    const way = arrowOf(event);
    if (!way) return;
    rotate(way.map((sign) => 16 * sign));
    keepToOurselves(event);
  };
  const label = solid
    ? t("The solid, with a quarter cut away. Drag it or use the arrow keys to turn it.")
    : t("The box, in three dimensions. Drag it or use the arrow keys to turn it.");
  return html`<div class="turntable ${solid ? "half" : ""}" role="application" tabIndex="0" aria-label=${label}
    onMouseDown=${keepFocus} onPointerDown=${drag} onPointerMove=${drag} onKeyDown=${key}></div>`;
}
