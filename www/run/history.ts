import type { Report, State, Warning } from "../../api/core.ts";
import type { Failure } from "../base/failure.ts";
import { movesOf } from "../scenario/recording.ts";
import type { Scenarios } from "../scenario/scenarios.ts";
import type { Origin } from "../solver/protocol.ts";
import type { Tally } from "./tally.ts";

/** The start or an edit, with the settings and the shapes from which the solver then went on. */
export interface Epoch {
  scenarios: Scenarios;
  states: State[];
}

/** One instant of a run. Each list has an entry for each side. */
export interface Moment {
  step: number;
  time: number;
  epoch: Epoch;
  /** Absent at a baseline. */
  reports?: Report[];
  /** The step to here was shortened, to meet the end time. Only its own snapshots lead to it. */
  short?: boolean;
  tallies: Tally[];
  warnings: Warning[][];
  /** Why a side got no further than this. */
  failures: (Failure | undefined)[];
  /** Absent once thinned out. */
  states?: State[];
  /** From which the solver can go on. Only some moments have them. */
  snapshots?: Uint8Array[];
}

export type DrawableMoment = Moment & { states: State[] };

export const MAX_MOMENTS = 10_000;
/** For the shapes, and again for the snapshots. */
const MAX_BYTES = 32 * 2 ** 20;

/** The parts of a moment that may be given up. */
const PARTS = ["states", "snapshots"] as const;

function weight(moment: Moment, part: (typeof PARTS)[number]): number {
  const shapes = moment.states?.flatMap(({ drops }) => drops.flatMap(Object.values));
  const arrays = (part === "states" ? shapes : moment.snapshots) ?? [];
  return arrays.reduce((sum, array) => sum + (array?.byteLength ?? 0), 0);
}

function drawable(moment: Moment | undefined): moment is DrawableMoment {
  return moment?.states !== undefined;
}

/** The run so far, in bounded memory. The first and the newest moment always have their shapes. */
export class History {
  moments: Moment[] = [];
  /** Changes whenever the moments do. */
  revision = 0;
  /** Snapshots are kept of the steps whose number this divides. */
  snapshotStride = 1;
  readonly #bytes = { states: 0, snapshots: 0 };

  get head(): DrawableMoment | undefined {
    return this.moments[this.moments.length - 1] as DrawableMoment | undefined;
  }

  add(moment: DrawableMoment): void {
    this.moments.push(moment);
    this.#count([moment], 1);
    if (this.moments.length > MAX_MOMENTS + 1) {
      const dropped = this.moments.findIndex((old, index) => index > 0 && drawable(old));
      this.#count(this.moments.splice(0, dropped), -1);
    }
    for (const part of PARTS) if (this.#bytes[part] > MAX_BYTES) this.#thin(part);
    this.revision++;
  }

  /** Forgets what came after `last`, or everything. A baseline with no step after it goes too, unless it `stays`. */
  rewind(last?: Moment, stays = false): void {
    const index = last ? this.moments.lastIndexOf(last) : -1;
    this.#count(this.moments.splice(Math.max(0, last?.reports || stays ? index + 1 : index)), -1);
    if (!last) this.snapshotStride = 1;
    this.revision++;
  }

  /** The moment at `index`, or the next one in `direction` that still has its shapes. */
  drawableAt(index: number, direction: 1 | -1): DrawableMoment | undefined {
    const last = this.moments.length - 1;
    for (let i = Math.max(0, Math.min(last, index)); i >= 0 && i <= last; i += direction) {
      const moment = this.moments[i];
      if (drawable(moment)) return moment;
    }
    return undefined;
  }

  drawable(): DrawableMoment[] {
    return this.moments.filter(drawable);
  }

  nearest(time: number): DrawableMoment | undefined {
    const after = this.moments.findIndex((moment) => moment.time >= time);
    if (after < 0) return this.head;
    const [early, late] = [this.drawableAt(after - 1, -1), this.drawableAt(after, 1)];
    return early && late && time - early.time < late.time - time ? early : late;
  }

  /** How the solver gets back to `moment`: from the last snapshots before it, if any are left since its baseline. */
  originOf({ epoch, step }: Moment): Origin[] | undefined {
    const from = this.moments.findLast(
      (old) => old.snapshots && old.epoch === epoch && old.step <= step,
    );
    return from?.snapshots?.map((snapshot, side) => ({
      snapshot,
      steps: step - from.step,
      moves: movesOf(epoch.scenarios[side]),
    }));
  }

  #count(moments: Moment[], sign: 1 | -1): void {
    for (const part of PARTS)
      for (const moment of moments) this.#bytes[part] += sign * weight(moment, part);
  }

  /**
   * Keeps the part of every so many steps, so that the start of a run thins no faster than its end.
   * Steps in between can be taken again, so baselines go last. The newest stays, and the first's shapes.
   */
  #thin(part: (typeof PARTS)[number]): void {
    const holders = this.moments.filter((old) => old[part]).slice(part === "states" ? 1 : 0, -1);
    const full = (): boolean => this.#bytes[part] > 0.75 * MAX_BYTES;
    const release = (moment: Moment): void => {
      this.#bytes[part] -= weight(moment, part);
      moment[part] = undefined;
    };
    const steps = holders.filter((old) => old.reports && !old.short);
    const canThin = (): boolean => full() && steps.some((old) => old[part]);
    for (let stride = 2; stride < MAX_MOMENTS / 2 && canThin(); stride *= 2) {
      for (const old of steps) if (old.step % stride !== 0) release(old);
      if (part === "snapshots") this.snapshotStride = Math.max(this.snapshotStride, stride);
    }
    for (const old of holders) if (full()) release(old);
  }
}
