import { Frame } from "../draw/frame.ts";
import { dots } from "../draw/layers.ts";
import { type Painter, paintOn, polyline } from "../draw/painter.ts";
import { paintScene, type Scene } from "../draw/scene.ts";
import type { Editor } from "../edit/editor.ts";
import { clamp } from "../model/numbers.ts";
import type { Point } from "../model/scenarios.ts";

const ARROW_KEYS: Record<string, Point> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** One canvas: draws the fluid, and passes a mouse, a finger or the keyboard to the editor. */
export class Stage {
  readonly canvas = document.createElement("canvas");
  frame: Frame | undefined;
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
    const { canvas } = this;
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
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    if (width === 0 || height === 0) return;
    this.#side = sides[sides.length - 1];
    this.#scene = scene;
    const frame = new Frame(scene.domain, { x: 0, y: 0, width, height });
    this.frame = frame;
    const painter = paintOn(canvas, width, height, ratio);
    const outlines = this.#editor.gesture?.outlines;
    const drops = outlines?.map((outline) => ({
      nodes: Float64Array.from(outline.flat()),
      curvature: new Float64Array(),
    }));
    const shown = sides.map((side) =>
      drops ? { ...scene.sides[side], drops, fields: undefined, marks: [] } : scene.sides[side],
    );
    paintScene(painter, drops ? { ...scene, layers: [] } : scene, shown, frame);
    const { hint } = this.#editor;
    const { x, y, width: wide, height: high } = frame.box;
    if (hint && this.#side === scene.sides.length - 1 && wide > 150) {
      const style = {
        color: scene.palette.muted,
        size: Math.min(13, wide / 14.5),
        align: "center",
      } as const;
      painter.text(hint, x + wide / 2, y + high - 15, style);
    }
    this.#paintPointer(painter, scene, frame);
  }

  #paintPointer(painter: Painter, { palette, sides }: Scene, frame: Frame): void {
    const editor = this.#editor;
    const pointer = this.#pointer;
    const grip = pointer && editor.gripAt(this.#side, frame.locate(...pointer), 1 / frame.scale);
    const resting = grip ? (grip.node === undefined ? "move" : "grab") : "";
    this.canvas.style.cursor =
      editor.tool !== "pull" ? "crosshair" : editor.gesture ? "grabbing" : resting;
    if (!pointer) return;
    const { look, drops } = sides[this.#side];
    if (grip?.node !== undefined && !editor.gesture && drops[grip.drop]) {
      const node = frame.project(drops[grip.drop].nodes.subarray(2 * grip.node, 2 * grip.node + 2));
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
      const { x, y, width, height } = frame.box;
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
