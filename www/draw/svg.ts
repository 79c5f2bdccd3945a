import { h, render, type VNode } from "preact";
import { HATCHING, type Painter, TILE, type Trace } from "./painter.ts";
import { FONT } from "./palette.ts";

function pathData(trace: Trace): string {
  const pieces: string[] = [];
  const at = (x: number, y: number): string => `${+x.toFixed(2)} ${+y.toFixed(2)}`;
  trace({
    moveTo: (x, y) => pieces.push(`M${at(x, y)}`),
    lineTo: (x, y) => pieces.push(`L${at(x, y)}`),
    closePath: () => pieces.push("Z"),
    circle: (x, y, r) => {
      const half = `a${at(r, r)} 0 1 1 `;
      pieces.push(`M${at(x + r, y)}${half}${at(-2 * r, 0)}${half}${at(2 * r, 0)}`);
    },
  });
  return pieces.join("");
}

/** What `paint` paints, as an `<svg>`. Text goes in as text nodes, so it is never read as markup. */
export function drawSvg(
  width: number,
  height: number,
  paint: (painter: Painter) => void,
  attributes: object = {},
): VNode {
  const shapes: VNode[] = [];
  let clips = 0;
  const add = (name: string, props: object, ...children: unknown[]): unknown =>
    shapes.push(h(name, { ...props }, children));
  const painter: Painter = {
    weight: 1,
    path(trace, { fill, hatched, stroke, width, dash, alpha }) {
      const [d, id] = [pathData(trace), `hatched-${fill?.replace(/\W/g, "")}`];
      const line = { stroke, "stroke-width": width, "stroke-dasharray": dash?.join(" ") || null };
      const tile = { id, width: TILE, height: TILE, patternUnits: "userSpaceOnUse" };
      if (hatched) add("pattern", tile, h("path", { d: pathData(HATCHING), stroke: fill }));
      if (d)
        add("path", { d, fill: hatched ? `url(#${id})` : fill || "none", ...line, opacity: alpha });
    },
    text(text, x, y, { color, size = 12, weight, align }) {
      const font = { fill: color, "font-size": size, "font-weight": weight };
      const anchor = { "text-anchor": align === "center" ? "middle" : align };
      // Drawing programs ignore dominant-baseline.
      const place = { x: +x.toFixed(2), y: +(y + 0.35 * size).toFixed(2) };
      // XML has no way to write these.
      const written = text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ");
      add("text", { ...place, ...font, ...anchor }, written);
    },
    image(source, box, matrix) {
      // Inkscape ignores a bare `href`.
      const ref = (image: Element | null): void =>
        image?.setAttributeNS("http://www.w3.org/1999/xlink", "xlink:href", source.toDataURL());
      const transform = matrix && `matrix(${matrix})`;
      add("image", { ...box, transform, preserveAspectRatio: "none", ref });
    },
    kept: (_key, _inputs, _slack, paint) => paint(painter),
    clipped(trace, paint) {
      const [first, id] = [shapes.length, `clip-${++clips}`];
      paint();
      const inside = shapes.splice(first);
      add("clipPath", { id }, h("path", { d: pathData(trace) }));
      add("g", { "clip-path": `url(#${id})` }, inside);
    },
  };
  paint(painter);
  const look = { "font-family": FONT, "stroke-linejoin": "round" };
  add(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, ...look, ...attributes },
    shapes.splice(0),
  );
  return shapes[0];
}

export function svgFile(picture: VNode): string {
  const holder = document.createElement("div");
  render(picture, holder);
  return new XMLSerializer().serializeToString(holder.children[0]);
}
