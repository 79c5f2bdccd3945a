/**
 * Runs in the page: what is wrong with the layout of a figure, a study or a scoreboard. Each line of
 * text, drawing and control must have its room to itself, and lie within the figure's width.
 */
export function layoutFaults(element) {
  const root = element.shadowRoot ?? element;
  const frame = element.getBoundingClientRect();
  const unseen = (part) =>
    !part.checkVisibility() ||
    part.closest(".spoken, .bare span, select, textarea, svg *, .sheet-body, .canvases > button");
  const parts = [];
  for (const part of root.querySelectorAll("*")) {
    if (unseen(part)) continue;
    for (const node of part.childNodes) {
      if (node.nodeType !== Node.TEXT_NODE || !node.data.trim()) continue;
      if (part.closest("button") || part.matches("details:not([open])")) continue;
      const range = new Range();
      range.selectNode(node);
      // Numbers in neighbouring cells need a gap, or they read as one.
      const gap = part.matches("td") ? 8 : 0;
      for (const { x, y, width, height } of range.getClientRects())
        parts.push([node.data, new DOMRect(x - gap, y, width + gap, height), 0.2 * height, part]);
    }
  }
  for (const part of root.querySelectorAll("canvas, button, select, input, .sheet, .chart")) {
    if (part.checkVisibility() && !part.matches(".sheet *, .canvases > button"))
      parts.push([
        part.ariaLabel ?? (part.className || part.localName),
        part.getBoundingClientRect(),
        1,
        part,
      ]);
  }
  const faults = [];
  const sheet = root.querySelector(".sheet-head");
  // What the column of plots has scrolled out of sight lies over nothing.
  const column = root.querySelector(".plots");
  const scrolls = column && getComputedStyle(column).overflowY === "auto";
  const { bottom } = scrolls ? column.getBoundingClientRect() : {};
  const seen = parts.filter(
    ([name, box, , part]) =>
      box.width > 1 &&
      name !== sheet?.firstChild.data &&
      !(box.bottom > bottom + 1 && column.contains(part)),
  );
  for (const [i, [name, a, slack]] of seen.entries()) {
    if (a.left < frame.left - 1 || a.right > frame.right + 1) faults.push(`“${name}” is cut off`);
    for (const [other, b, more] of seen.slice(0, i)) {
      const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
      const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
      if (across > 1.5 && down > slack + more) faults.push(`“${name}” lies over “${other}”`);
    }
  }
  for (const { clientHeight, className } of root.querySelectorAll(".plot-body, .stage")) {
    if (clientHeight < 60) faults.push(`A ${className} is ${clientHeight} px high`);
  }
  return faults;
}
