import type { Box, Matrix, Painter, Style, TextStyle, Trace } from "./painter.ts";
import { FONT } from "./palette.ts";

type Attributes = Record<string, string | number | undefined>;

function create(name: string, attributes: Attributes, parent?: Element): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== "") element.setAttribute(key, String(value));
  }
  parent?.append(element);
  return element;
}

function pathData(trace: Trace): string {
  let data = "";
  const at = (x: number, y: number): string => `${+x.toFixed(2)} ${+y.toFixed(2)}`;
  trace({
    moveTo: (x, y) => {
      data += `M${at(x, y)}`;
    },
    lineTo: (x, y) => {
      data += `L${at(x, y)}`;
    },
    closePath: () => {
      data += "Z";
    },
    circle: (x, y, r) => {
      const half = `a${at(r, r)} 0 1 1 `;
      data += `M${at(x + r, y)}${half}${at(-2 * r, 0)}${half}${at(2 * r, 0)}`;
    },
  });
  return data;
}

/** Paints into SVG elements. Text goes in as text nodes, so it is never read as markup. */
export class SvgPainter implements Painter {
  readonly weight = 1;
  readonly root: SVGElement;
  #parent: SVGElement;
  #clips = 0;

  constructor(width: number, height: number) {
    const viewBox = `0 0 ${width} ${height}`;
    this.root = create("svg", {
      width,
      height,
      viewBox,
      "font-family": FONT,
      "stroke-linejoin": "round",
    });
    this.#parent = this.root;
  }

  path(trace: Trace, { fill = "none", stroke, width, dash, alpha }: Style): void {
    const d = pathData(trace);
    const line = { stroke, "stroke-width": width, "stroke-dasharray": dash?.join(" ") };
    if (d) create("path", { d, fill, ...line, opacity: alpha }, this.#parent);
  }

  text(text: string, x: number, y: number, { color, size = 12, weight, align }: TextStyle): void {
    const font = { "font-size": size, "font-weight": weight };
    const anchor = { "text-anchor": align === "center" ? "middle" : align };
    // Drawing programs ignore dominant-baseline.
    const place = { x: +x.toFixed(2), y: +(y + 0.35 * size).toFixed(2) };
    const element = create("text", { ...place, fill: color, ...font, ...anchor }, this.#parent);
    // XML has no way to write these.
    element.textContent = text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ");
  }

  image(source: HTMLCanvasElement, box: Box, matrix?: Matrix): void {
    const transform = matrix && `matrix(${matrix})`;
    const image = create("image", { ...box, transform, preserveAspectRatio: "none" }, this.#parent);
    // Inkscape ignores a bare `href`.
    image.setAttributeNS("http://www.w3.org/1999/xlink", "xlink:href", source.toDataURL());
  }

  kept(_inputs: unknown[], paint: (painter: Painter) => void): void {
    paint(this);
  }

  clipped(trace: Trace, paint: () => void): void {
    const outer = this.#parent;
    const id = `clip-${++this.#clips}`;
    create("path", { d: pathData(trace) }, create("clipPath", { id }, outer));
    this.#parent = create("g", { "clip-path": `url(#${id})` }, outer);
    paint();
    this.#parent = outer;
  }
}
