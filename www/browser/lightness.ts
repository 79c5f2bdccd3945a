/**
 * Whether a computed CSS colour is light. It reads the numbers, because a browser that resists
 * fingerprinting answers a canvas's `getImageData` with noise.
 */
export function isLight(color: string): boolean {
  const [space, ...words] = color.replace(/^color\(/, "").split(/[\s(),/]+/);
  const [first, second, third] = words.map((word) => Number(word) || 0);
  // Each threshold is the grey rgb(140, 140, 140).
  if (space.startsWith("ok")) return first > 0.64;
  if (space === "lab" || space === "lch") return first > 58;
  if (space.startsWith("xyz")) return second > 0.26;
  const luma = 0.3 * first + 0.59 * second + 0.11 * third;
  return luma > (space.startsWith("rgb") ? 140 : space.endsWith("linear") ? 0.26 : 0.55);
}
