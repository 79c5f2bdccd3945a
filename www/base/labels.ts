// Every word on a figure passes through here, so that a host can replace it. The English text is
// its own key: a table that lacks an entry, or has an outdated one, shows today's English.

import { invalid } from "./failure.ts";

export type Labels = Readonly<Record<string, string>>;

let table: Labels = Object.freeze({});
const watchers = new Set<() => void>();

export function labels(): Labels {
  return table;
}

/** The language of the table, which it says by what it makes of "en". */
export function language(): string {
  return t("en");
}

/** Replaces the table of every figure on the page. `null` brings the English back. */
export function setLabels(given: Labels | null): void {
  if (typeof given !== "object" || Array.isArray(given)) {
    throw invalid('labels: give an object like {"Play": "Abspielen"}.');
  }
  for (const [english, text] of Object.entries(given ?? {})) {
    if (typeof text !== "string") throw invalid(`labels: the entry for “${english}” is not text.`);
    const unknown = text.match(/\{\w+\}/g)?.find((slot) => !english.includes(slot));
    if (unknown) throw invalid(`labels: “${english}” has no ${unknown} to fill in.`);
  }
  table = Object.freeze({ ...given });
  for (const watcher of watchers) watcher();
}

/** Calls `changed` whenever the table does. Returns how to stop. */
export function watchLabels(changed: () => void): () => void {
  watchers.add(changed);
  return () => watchers.delete(changed);
}

/** The host's wording of `english`, with each `{name}` filled in. Give a literal, so that it can be listed. */
export function t(english: string, values: Record<string, string | number> = {}): string {
  return fill(Object.hasOwn(table, english) ? table[english] : english, values);
}

export function fill(text: string, values: Record<string, unknown>): string {
  return text.replace(/\{(\w+)\}/g, (slot, name: string) => String(values[name] ?? slot));
}

/** A constant table of labels, whose entries are translated as they are read. */
export function phrases<Name extends string>(english: Record<Name, string>): Record<Name, string> {
  const result = {} as Record<Name, string>;
  for (const name of Object.keys(english) as Name[]) {
    Object.defineProperty(result, name, { enumerable: true, get: () => t(english[name]) });
  }
  return result;
}
