// The one history of changes, from which Undo takes them back.

import type { Drop } from "../scenario/geometry.ts";
import { mainOf, type Scenarios, same } from "../scenario/scenarios.ts";
import type { Request } from "./effect.ts";

/** What a change replaces, and an undo brings back. */
export interface SetUp {
  scenarios: Scenarios;
  original: Scenarios;
  name?: string;
}

const MOST_UNDOS = 100;

export function remember(past: SetUp[], replaced: SetUp): SetUp[] {
  return [...past.slice(1 - MOST_UNDOS), replaced];
}

/** The index of the set-up to go back to, or -1. A change that was refused left one that equals the `newest`. */
export function lastChange(past: SetUp[], newest: Scenarios | undefined): number {
  return past.findLastIndex(({ scenarios }) => !same(scenarios, newest));
}

/** Whether a change takes away drops of the problem in hand, or outlines that the reader made. */
export function losesDrops(
  { scenarios, original }: SetUp,
  next: Scenarios,
  request: Request,
): boolean {
  const [before, loaded, after] = [scenarios, original, next].map((sides) => mainOf(sides).drops);
  const outlines = (drops: Drop[]): unknown[] => drops.flatMap(({ polygon }) => polygon ?? []);
  const drawn = outlines(before).length > 0 && !same(outlines(before), outlines(loaded));
  if (drawn && !request.shapes && !same(outlines(before), outlines(after))) return true;
  return request.by !== "load" && after.length < before.length;
}
