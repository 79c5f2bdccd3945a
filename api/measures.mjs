// Plain JavaScript, so that the paper's experiments can import it without a build.

/**
 * Summed about the first point, so that a polygon far from the origin loses no digits.
 * @param {readonly (readonly number[])[]} polygon
 * @returns {number} positive if anticlockwise
 */
export function signedArea(polygon) {
  const [x0, y0] = polygon[0] ?? [];
  return polygon.reduce((sum, [x, y], k) => {
    const [u, v] = polygon[(k + 1) % polygon.length];
    return sum + ((x - x0) * (v - y0) - (y - y0) * (u - x0)) / 2;
  }, 0);
}

/**
 * The least-squares line log y = intercept + slope log x.
 * @param {readonly { x: number, y: number }[]} points
 * @returns {{ slope: number, intercept: number }}
 */
export function fitPowerLaw(points) {
  const logs = points.map(({ x, y }) => [Math.log(x), Math.log(y)]);
  /** @type {(f: (point: number[]) => number) => number} */
  const mean = (f) => logs.reduce((sum, point) => sum + f(point), 0) / logs.length;
  const [x0, y0] = [mean(([x]) => x), mean(([, y]) => y)];
  const slope = mean(([x, y]) => (x - x0) * (y - y0)) / mean(([x]) => (x - x0) ** 2);
  return { slope, intercept: y0 - slope * x0 };
}
