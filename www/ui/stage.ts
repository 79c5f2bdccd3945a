import { html } from "htm/preact";
import { t } from "../base/labels.ts";
import { clamp } from "../base/numbers.ts";
import { paintDrawing } from "../draw/drawing.ts";
import type { Frame } from "../draw/frame.ts";
import { dots, type Painter, paintOn, polyline } from "../draw/painter.ts";
import { hasSolid, type Scene } from "../draw/scene.ts";
import { nib } from "../edit/sketch.ts";
import { isRevolved, isSpatial, type Point } from "../scenario/geometry.ts";
import { mainOf } from "../scenario/scenarios.ts";
import type { Context, Part } from "./context.ts";
import { arrowOf, keepFocus, keepToOurselves, turntable } from "./turntable.ts";
import { holding, textScale } from "./widgets.ts";

/** One canvas: draws the fluid, and passes a mouse, a finger or the keyboard to the editor. */
export class Stage {
  readonly canvas = document.createElement("canvas");
  /** Where the domain was last drawn. */
  frame: Frame | undefined;
  readonly #context: Context;
  #side = 0;
  /** Where the pointer is, in the canvas's own CSS pixels. */
  #pointer: Point | undefined;
  /** What began the gesture under way. */
  #holder: number | "keyboard" | undefined;
  #byKeyboard = false;
  #size: number[] = [];

  constructor(context: Context) {
    this.#context = context;
    const { canvas } = this;
    canvas.onpointerdown = (event) => this.#down(event);
    canvas.onpointermove = (event) => this.#move(event);
    canvas.onpointerup = (event) => this.#end(event.pointerId, true);
    canvas.onpointercancel = (event) => this.#end(event.pointerId, false);
    canvas.onlostpointercapture = (event) => this.#end(event.pointerId, true);
    canvas.onpointerleave = () => this.#holder === undefined && this.#point(undefined);
    canvas.onmousedown = keepFocus;
    canvas.onkeydown = (event) => this.#key(event);
    canvas.onblur = () => {
      this.#end("keyboard", false);
      if (this.#byKeyboard) this.#point(undefined);
    };
    // Only a finger that took hold of something stops the page from scrolling or changing slide.
    const keep = (event: TouchEvent): unknown =>
      this.#holder === undefined || keepToOurselves(event);
    canvas.addEventListener("touchstart", keep, { passive: false });
    canvas.addEventListener("touchmove", keep, { passive: false });
  }

  /** The last of `sides` is the one that can be edited. `text` describes them to a screen reader. */
  render(scene: Scene, sides: number[], text: string): Part {
    const [{ canvas }, { controller, editor, root }] = [this, this.#context];
    this.#side = mainOf(sides);
    const editable = editor.edits(this.#side);
    const keys = t("Arrow keys move a pointer; Space presses and releases it.");
    canvas.setAttribute("role", editable ? "application" : "img");
    // A screen reader would start again at every change.
    if (!controller.playback.playing || root.activeElement !== canvas)
      canvas.ariaLabel = editable ? `${text} ${keys}` : text;
    if (editable) canvas.tabIndex = 0;
    else canvas.removeAttribute("tabindex");
    const side = scene.sides[this.#side];
    const solid = hasSolid(scene, side);
    return html`<div class="stage"><div ref=${holding(canvas)}></div>
      ${solid || isSpatial(side.domain) ? turntable(controller, solid) : null}</div>`;
  }

  /** `ratio` is the screen's pixels for each CSS pixel here. Without it, the layout is as it was. */
  draw(scene: Scene, sides: number[], ratio?: number): void {
    const [{ canvas }, { editor }] = [this, this.#context];
    if (ratio) this.#size = [canvas.clientWidth, canvas.clientHeight, ratio, textScale(canvas)];
    const [width, height, pixels, weight] = this.#size;
    if (!width || !height) return;
    const { gesture } = editor;
    const held = gesture?.outlines.map((outline) => ({
      nodes: Float64Array.from(outline.flat()),
      curvature: new Float64Array(),
    }));
    const shown = sides.map((side) => {
      const { domain, look, window } = scene.sides[side];
      if (!held || !editor.edits(side)) return scene.sides[side];
      return { domain, look, window, drops: held, start: [], fields: undefined, marks: [] };
    });
    const painter = paintOn(canvas, width, height, pixels, Math.max(1, weight));
    const layers = scene.layers.filter((name) => !held || name === "solid");
    const frame = paintDrawing(painter, { ...scene, layers }, shown, { x: 0, y: 0, width, height });
    this.frame = frame;
    if (gesture && mainOf(shown).drops === held) {
      const line = polyline(frame.project(gesture.stroke.flat()));
      const { color: stroke } = mainOf(shown).look;
      const thickness = (2 * nib(gesture.room) * frame.scale) / painter.weight;
      painter.path(line, { stroke, width: thickness, alpha: 0.2 });
      painter.path(line, { stroke, width: 2 });
    }
    this.#paintPointer(painter, scene, frame);
  }

  #paintPointer(painter: Painter, { palette, sides }: Scene, frame: Frame): void {
    const [{ editor }, pointer] = [this.#context, this.#pointer];
    if (!pointer) return;
    const grip = editor.gripAt(this.#side, frame.locate(...pointer), 1 / frame.scale);
    const resting = grip ? (grip.node === undefined ? "move" : "grab") : "";
    const sketching = editor.tool !== "pull" && editor.edits(this.#side);
    this.canvas.style.cursor = sketching ? "crosshair" : editor.gesture ? "grabbing" : resting;
    const { look, drops, domain } = sides[this.#side];
    if (grip?.node !== undefined && !editor.gesture && drops[grip.drop]) {
      const [r, z] = drops[grip.drop].nodes.subarray(2 * grip.node);
      const mirrored = isRevolved(domain) && frame.locate(...pointer)[0] < 0;
      const node = frame.project([mirrored ? -r : r, z]);
      painter.path(dots(node, 6), { fill: palette.paper, stroke: look.color, width: 2.5 });
    }
    if (!this.#byKeyboard) return;
    const [x, y] = pointer;
    const style = { stroke: palette.ink, width: 1.5 };
    painter.path(polyline([x - 13, y, x + 13, y]), style);
    painter.path(polyline([x, y - 13, x, y + 13]), style);
    painter.path(dots(pointer, 6), { ...style, fill: editor.gesture ? palette.ink : undefined });
  }

  #point(pointer: Point | undefined, byKeyboard = false): void {
    const { editor } = this.#context;
    [this.#pointer, this.#byKeyboard] = [pointer, byKeyboard];
    if (pointer && this.frame && this.#holder !== undefined)
      editor.gesture?.move(this.frame.locate(...pointer));
    if (editor.enabled) this.#context.invalidate();
  }

  #begin(holder: number | "keyboard"): boolean {
    const [{ frame }, { editor }] = [this, this.#context];
    if (!frame || !this.#pointer) return false;
    const began = editor.press(this.#side, frame.locate(...this.#pointer), 1 / frame.scale);
    if (began) this.#holder = holder;
    return began;
  }

  #end(holder: number | "keyboard", accept: boolean): void {
    if (holder !== this.#holder) return;
    this.#holder = undefined;
    this.#context.editor[accept ? "release" : "abandon"]();
    this.#context.invalidate();
  }

  #down(event: PointerEvent): void {
    this.#end("keyboard", false);
    if (event.button !== 0 || this.#holder !== undefined) return;
    this.#point([event.offsetX, event.offsetY]);
    if (!this.#begin(event.pointerId)) return;
    this.canvas.setPointerCapture(event.pointerId);
    event.stopPropagation();
  }

  #move(event: PointerEvent): void {
    if (this.#holder !== undefined && this.#holder !== event.pointerId) return;
    // The button came up where this frame could not hear it.
    if (event.buttons === 0) this.#end(event.pointerId, true);
    this.#point([event.offsetX, event.offsetY]);
  }

  #key(event: KeyboardEvent): void {
    const [{ frame }, { controller, editor }] = [this, this.#context];
    const nodes = controller.run.shown?.states[this.#side]?.drops[0].nodes;
    const way = arrowOf(event);
    if (!frame || !nodes || !editor.enabled) return;
    if (event.key === "Escape" && this.#holder !== undefined) this.#end(this.#holder, false);
    else if (typeof this.#holder !== "number" && (way || [" ", "Enter"].includes(event.key))) {
      const { x, y, width, height } = frame.seen;
      const [fromX, fromY] =
        (this.#byKeyboard && this.#pointer) || frame.project(nodes.subarray(0, 2));
      const [dx, dy] = (way ?? [0, 0]).map((sign) => sign * (event.shiftKey ? 32 : 8));
      this.#point([clamp(fromX + dx, x, x + width), clamp(fromY + dy, y, y + height)], true);
      if (!way && this.#holder) this.#end("keyboard", true);
      else if (!way) this.#begin("keyboard");
    } else return;
    keepToOurselves(event);
  }
}
