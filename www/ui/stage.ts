import { clamp } from "../base/numbers.ts";
import { Frame } from "../draw/frame.ts";
import { dots } from "../draw/layers.ts";
import { type Painter, paintOn, polyline } from "../draw/painter.ts";
import { hasSolid, paintScene, type Scene } from "../draw/scene.ts";
import type { Editor } from "../edit/editor.ts";
import { nib } from "../edit/sketch.ts";
import { isRevolved, isSpatial, type Point } from "../scenario/geometry.ts";
import { ARROW_KEYS, Turntable } from "./turntable.ts";

/** The font size, in pixels, at which lines and signs have their usual weight. */
const USUAL_TEXT = 14;

/** One canvas: draws the fluid, and passes a mouse, a finger or the keyboard to the editor. */
export class Stage {
  readonly canvas = document.createElement("canvas");
  /** Holds the canvas and, for drops of revolution, the solid's beside it. */
  readonly element = document.createElement("div");
  frame: Frame | undefined;
  readonly #turntable: Turntable;
  readonly #editor: Editor;
  readonly #changed: () => void;
  #side = 0;
  #scene: Scene | undefined;
  /** Where the pointer is, in the canvas's own CSS pixels. */
  #pointer: Point | undefined;
  /** What began the gesture under way. */
  #holder: number | "keyboard" | undefined;
  #byKeyboard = false;

  constructor(editor: Editor, changed: () => void) {
    this.#editor = editor;
    this.#changed = changed;
    this.#turntable = new Turntable(editor.turn, changed);
    const { canvas, element } = this;
    element.className = "stage";
    element.append(canvas);
    canvas.onpointerdown = (event) => this.#down(event);
    canvas.onpointermove = (event) => this.#move(event);
    canvas.onpointerup = (event) => this.#end(event.pointerId, true);
    canvas.onpointercancel = (event) => this.#end(event.pointerId, false);
    canvas.onlostpointercapture = (event) => this.#end(event.pointerId, true);
    canvas.onpointerleave = () => this.#holder === undefined && this.#point(undefined);
    // A click must not take the focus, or the arrow keys would stop turning a lecturer's slides.
    canvas.onmousedown = (event) => event.preventDefault();
    canvas.onkeydown = (event) => this.#key(event);
    canvas.onblur = () => {
      this.#end("keyboard", false);
      if (this.#byKeyboard) this.#point(undefined);
    };
    // Only a finger that took hold of something stops the page from scrolling or changing slide.
    const keep = (event: TouchEvent): void => {
      if (this.#holder === undefined) return;
      if (event.cancelable) event.preventDefault();
      event.stopPropagation();
    };
    canvas.addEventListener("touchstart", keep, { passive: false });
    canvas.addEventListener("touchmove", keep, { passive: false });
  }

  /** Draws the scene's `sides`, and lets the last of them be edited. */
  draw(scene: Scene, sides: number[], ratio: number): void {
    const { canvas } = this;
    const { gesture } = this.#editor;
    const held = gesture?.outlines.map((outline) => ({
      nodes: Float64Array.from(outline.flat()),
      curvature: new Float64Array(),
    }));
    const shown = sides.map((side) => {
      const { domain, look, window } = scene.sides[side];
      if (!held || !this.#editor.edits(side)) return scene.sides[side];
      return { domain, look, window, drops: held, start: [], fields: undefined, marks: [] };
    });
    const last = shown[shown.length - 1];
    const solid = hasSolid(scene, last);
    const beside = this.#turntable.canvas;
    const spatial = isSpatial(last.domain);
    canvas.style.width = solid ? "50%" : "";
    if (!solid && !spatial) beside.remove();
    else if (!beside.parentNode) this.element.append(beside);

    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    if (width === 0 || height === 0) return;
    this.#side = sides[sides.length - 1];
    this.#scene = scene;
    const frame = new Frame(last.domain, { x: 0, y: 0, width, height }, last.window);
    this.frame = frame;
    const weight = Math.max(1, Number.parseFloat(getComputedStyle(canvas).fontSize) / USUAL_TEXT);
    const painter = paintOn(canvas, width, height, ratio, weight);
    paintScene(painter, held ? { ...scene, layers: [] } : scene, shown, frame, this.#editor.turn);
    if (spatial) this.#turntable.cover();
    if (solid) this.#turntable.draw(last, scene.palette, ratio);
    if (gesture && last.drops === held) {
      const line = polyline(frame.project(gesture.stroke.flat()));
      const thickness = (2 * nib(gesture.room) * frame.scale) / weight;
      painter.path(line, { stroke: last.look.color, width: thickness, alpha: 0.2 });
      painter.path(line, { stroke: last.look.color, width: 2 });
    }
    this.#paintPointer(painter, scene, frame);
  }

  #paintPointer(painter: Painter, { palette, sides }: Scene, frame: Frame): void {
    const editor = this.#editor;
    const pointer = this.#pointer;
    const grip = pointer && editor.gripAt(this.#side, frame.locate(...pointer), 1 / frame.scale);
    const resting = grip ? (grip.node === undefined ? "move" : "grab") : "";
    this.canvas.style.cursor =
      editor.tool !== "pull" && editor.edits(this.#side)
        ? "crosshair"
        : editor.gesture
          ? "grabbing"
          : resting;
    if (!pointer) return;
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

  /** By proportion, so that the host page's CSS scaling cancels out. */
  #position({ clientX, clientY }: PointerEvent): Point {
    const { left, top, width, height } = this.canvas.getBoundingClientRect();
    const { clientWidth, clientHeight } = this.canvas;
    return [((clientX - left) * clientWidth) / width, ((clientY - top) * clientHeight) / height];
  }

  #point(pointer: Point | undefined, byKeyboard = false): void {
    this.#pointer = pointer;
    this.#byKeyboard = byKeyboard;
    if (pointer && this.frame && this.#holder !== undefined) {
      this.#editor.gesture?.move(this.frame.locate(...pointer));
    }
    if (this.#editor.enabled) this.#changed();
  }

  #begin(holder: number | "keyboard"): boolean {
    const { frame } = this;
    if (!frame || !this.#pointer) return false;
    const began = this.#editor.press(this.#side, frame.locate(...this.#pointer), 1 / frame.scale);
    if (began) this.#holder = holder;
    return began;
  }

  #end(holder: number | "keyboard", accept: boolean): void {
    if (holder !== this.#holder) return;
    this.#holder = undefined;
    if (accept) this.#editor.release();
    else this.#editor.abandon();
    this.#changed();
  }

  #down(event: PointerEvent): void {
    this.#end("keyboard", false);
    if (event.button !== 0 || this.#holder !== undefined) return;
    this.#point(this.#position(event));
    if (!this.#begin(event.pointerId)) return;
    this.canvas.setPointerCapture(event.pointerId);
    event.stopPropagation();
  }

  #move(event: PointerEvent): void {
    if (this.#holder !== undefined && this.#holder !== event.pointerId) return;
    // The button came up where this frame could not hear it.
    if (event.buttons === 0) this.#end(event.pointerId, true);
    this.#point(this.#position(event));
  }

  #key(event: KeyboardEvent): void {
    const { frame } = this;
    const nodes = this.#scene?.sides[this.#side].drops[0].nodes;
    if (!frame || !nodes || !this.#editor.enabled || event.ctrlKey || event.metaKey || event.altKey)
      return;
    if (event.key === "Escape" && this.#holder !== undefined) {
      this.#end(this.#holder, false);
    } else if (typeof this.#holder === "number") {
      return;
    } else {
      const step = ARROW_KEYS[event.key];
      if (!step && event.key !== " " && event.key !== "Enter") return;
      const { x, y, width, height } = frame.seen;
      const [fromX, fromY] =
        (this.#byKeyboard && this.#pointer) || frame.project(nodes.subarray(0, 2));
      const [dx, dy] = (step ?? [0, 0]).map((sign) => sign * (event.shiftKey ? 32 : 8));
      this.#point([clamp(fromX + dx, x, x + width), clamp(fromY + dy, y, y + height)], true);
      if (!step && this.#holder) this.#end("keyboard", true);
      else if (!step) this.#begin("keyboard");
    }
    event.preventDefault();
    event.stopPropagation();
  }
}
