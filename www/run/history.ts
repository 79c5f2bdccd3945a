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
const MAX_SHAPE_BYTES = 32 * 2 ** 20;
const MAX_SNAPSHOT_BYTES = 32 * 2 ** 20;

function weight({ states = [] }: Moment): number {
  const drops = states.flatMap((state) => state.drops);
  return drops.reduce(
    (sum, { nodes, curvature, triangles }) =>
      sum + nodes.byteLength + curvature.byteLength + (triangles?.byteLength ?? 0),
    0,
  );
}

function snapshotWeight({ snapshots = [] }: Moment): number {
  return snapshots.reduce((sum, bytes) => sum + bytes.byteLength, 0);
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
  #bytes = 0;
  #snapshotBytes = 0;

  get head(): DrawableMoment | undefined {
    return this.moments[this.moments.length - 1] as DrawableMoment | undefined;
  }

  add(moment: DrawableMoment): void {
    this.moments.push(moment);
    this.#bytes += weight(moment);
    this.#snapshotBytes += snapshotWeight(moment);
    if (this.moments.length > MAX_MOMENTS + 1) {
      const dropped = this.moments.findIndex((old, index) => index > 0 && drawable(old));
      for (const old of this.moments.splice(0, dropped)) {
        this.#bytes -= weight(old);
        this.#snapshotBytes -= snapshotWeight(old);
      }
    }
    if (this.#bytes > MAX_SHAPE_BYTES) this.#thin();
    if (this.#snapshotBytes > MAX_SNAPSHOT_BYTES) this.#thinSnapshots();
    this.revision++;
  }

  /** Forgets what came after `last`, or everything. A baseline with no step after it goes too, unless it `stays`. */
  rewind(last?: Moment, stays = false): void {
    const index = last ? this.moments.lastIndexOf(last) : -1;
    this.moments.length = Math.max(0, last?.reports || stays ? index + 1 : index);
    this.#bytes = this.moments.reduce((sum, moment) => sum + weight(moment), 0);
    this.#snapshotBytes = this.moments.reduce((sum, moment) => sum + snapshotWeight(moment), 0);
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

  /** Steps in between can be taken again, so baselines go last. The newest snapshots always stay. */
  #thinSnapshots(): void {
    const holders = this.moments.filter((moment) => moment.snapshots).slice(0, -1);
    const full = (): boolean => this.#snapshotBytes > 0.75 * MAX_SNAPSHOT_BYTES;
    const release = (moment: Moment): void => {
      this.#snapshotBytes -= snapshotWeight(moment);
      moment.snapshots = undefined;
    };
    while (
      full() &&
      this.snapshotStride < MAX_MOMENTS / 4 &&
      holders.some((old) => old.reports && old.snapshots)
    ) {
      this.snapshotStride *= 2;
      for (const old of holders)
        if (old.reports && old.step % this.snapshotStride !== 0) release(old);
    }
    for (const old of holders) if (full()) release(old);
  }

  /** Keeps the shapes of every so many steps, so that the start of a run thins no faster than its end. */
  #thin(): void {
    const { moments } = this;
    for (let stride = 2; this.#bytes > 0.75 * MAX_SHAPE_BYTES; stride *= 2) {
      for (let index = 1; index < moments.length - 1; index++) {
        const moment = moments[index];
        // Edits can pile many moments on one step, so in the end all may have to go.
        if (!moment.states || (moment.step % stride === 0 && stride <= MAX_MOMENTS)) continue;
        this.#bytes -= weight(moment);
        // A copy, because the moment may be the one on show.
        moments[index] = { ...moment, states: undefined };
      }
    }
  }
}
