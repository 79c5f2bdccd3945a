// Numbers as people type and read them.

import { invalid } from "./failure.ts";
import { t } from "./labels.ts";

const DECIMAL = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i;

/** Reads `0.01`, `0,01`, `1e-2` or `1/32`. `name` is what an error calls the value. */
export function parseNumber(text: string, name: string): number {
  const parts = text
    .replaceAll("−", "-")
    .split("/")
    .map((part) => part.trim());
  if (parts.some((part) => /^[+-]?[1-9]\d{0,2},\d{3}$/.test(part))) {
    const [whole, decimal] = [text.replace(",", ""), text.replace(",", ".")];
    throw invalid(
      t("{name}: “{text}” could mean {whole} or {decimal}. Write one of those.", {
        name,
        text,
        whole,
        decimal,
      }),
    );
  }
  const [top, bottom = 1] = parts.map((part) => Number(part.replace(",", ".")));
  const value = top / bottom;
  if (parts.length > 2 || !parts.every((part) => DECIMAL.test(part)) || !Number.isFinite(value)) {
    throw invalid(
      t("{name}: “{text}” is not a number. Write it like 0.01, 0,01, 1e-2 or 1/32.", {
        name,
        text,
      }),
    );
  }
  return value;
}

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
  const [, decimals = ""] = String(Number(dt.toPrecision(2))).split(".");
  return time.toFixed(decimals.length);
}

/** For a number field: text that `parseNumber` reads back. */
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
