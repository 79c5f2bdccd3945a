// Numbers as people read them.

export function powerOfTen(exponent: number): string {
  const raised = String(exponent).replace(/./g, (c) => (c === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(c)]));
  return `10${raised}`;
}

/** For reading: 0.0123, or 1.23×10⁻⁷. */
export function formatNumber(value: number, digits = 3): string {
  if (value === 0) return "0";
  const [mantissa, exponent] = value.toExponential(digits - 1).split("e");
  const plain = Number(exponent) >= -3 && Number(exponent) < 5;
  const text = plain
    ? String(Number(value.toPrecision(digits)))
    : `${mantissa}×${powerOfTen(Number(exponent))}`;
  return text.replace("-", "−");
}

/** A time, with the decimals that its step needs, so that a running clock keeps its width. */
export function formatTime(time: number, dt: number): string {
  if (dt < 1e-6 || time >= 1e6) return formatNumber(time, 4);
  const decimals = (value: number, digits: number): number =>
    String(Number(value.toPrecision(digits))).split(".")[1]?.length ?? 0;
  // After a change of the step, the times are no longer multiples of it.
  const offset = Math.abs(time / dt - Math.round(time / dt)) > 1e-6;
  return time.toFixed(Math.max(decimals(dt, 3), offset ? decimals(time, 5) : 0));
}

/** For a number field: text that `readNumber` reads back. */
export function formatField(value: number, asFraction = false): string {
  const inverse = 1 / value;
  if (asFraction && inverse > 1.5 && inverse < 1e5) {
    if (Math.abs(inverse - Math.round(inverse)) < 1e-9) return `1/${Math.round(inverse)}`;
  }
  const rounded = Number(value.toPrecision(10));
  // Leading zeros would fill the field.
  return rounded && Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded);
}

/** The largest of 1, 2 and 5 times a power of ten that is at most `value`. */
export function niceBelow(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2].find((factor) => factor * power <= value) ?? 1);
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}
