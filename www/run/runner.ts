import type { Report } from "../../api/core.ts";
import { type Failure, toFailure } from "../base/failure.ts";
import { movesOf } from "../scenario/recording.ts";
import type { Scenarios } from "../scenario/scenarios.ts";
import { SolverClient } from "../solver/client.ts";
import { CANCELLED } from "../solver/lane.ts";
import type { Wanted } from "../solver/protocol.ts";
import type { Effect } from "./effect.ts";
import type { DrawableMoment } from "./history.ts";
import type { RunRecord } from "./record.ts";

/** The effects that the solver has to carry out. */
type ChangeKind = Exclude<Effect, "none" | "end">;

interface Change {
  scenarios: Scenarios;
  kind: ChangeKind;
}

export interface Listener {
  changed(): void;
  stepped(reports: Report[]): void;
  /** A step failed. The record has the cause. */
  stopped(failure: Failure): void;
  /** The solver crashed, or would not take the `refused` scenarios. */
  failed(failure: Failure, refused: Scenarios | undefined): void;
}

const STRENGTH: ChangeKind[] = ["tune", "reshape", "restart"];
/** A call that has taken this long is worth a new worker when its answer is no longer wanted. */
const PATIENCE_MS = 300;
/** With inertia, or on a slow page, a snapshot costs more to keep than a few steps do to repeat. */
const DEAR_STRIDE = 4;
/** A script that steps a figure out of view will likely ask for another step within this time. */
const LINGER_MS = 2000;

/** Figures far from the view take turns, so that a page of thirty never holds thirty solvers. */
let lastInLine: Promise<unknown> = Promise.resolve();

/**
 * Writes a record with the solver. Callers state what they want, and one loop works towards that a
 * call at a time, so a dragged slider never queues stale work.
 */
export class Runner {
  /** When the call in progress began. */
  busySince: number | undefined;
  /** A slow page asks for the steps of this long at once, since each answer costs it a frame. */
  batchMs = 0;

  readonly #record: RunRecord;
  readonly #listener: Listener;
  #client: SolverClient | undefined;
  /** Whether the solver's simulations are at the newest moment. */
  #live = false;
  #waiting: Change | undefined;
  #applying: Change | undefined;
  #owed = 0;
  #wanted: Wanted = {};
  #observed: { moment?: DrawableMoment; wanted?: Wanted; rehearse?: boolean } = {};
  #working: Promise<void> | undefined;
  /** Set by `suspend`, so that the mere need of a field starts no new worker. */
  #asleep = false;
  #near = true;
  /** Ends the wait for a turn. */
  #admit: (() => void) | undefined;
  #linger: ReturnType<typeof setTimeout> | undefined;

  constructor(record: RunRecord, listener: Listener) {
    this.#record = record;
    this.#listener = listener;
  }

  /** The edit that is not yet in the record. */
  get pending(): Change | undefined {
    return this.#waiting ?? this.#applying;
  }

  get idle(): boolean {
    return !this.#working;
  }

  /** Resolves once the solver has caught up. */
  async settled(): Promise<void> {
    await this.#working;
  }

  change(scenarios: Scenarios, kind: ChangeKind): void {
    if (kind === "restart" && performance.now() - (this.busySince ?? Infinity) > PATIENCE_MS) {
      this.#release();
    }
    const strongest = STRENGTH.findLast((own) => own === kind || own === this.#waiting?.kind);
    this.#waiting = { scenarios, kind: strongest ?? kind };
    this.#owed = 0;
    this.wake();
  }

  /** Moves on: through the record if the timeline stands earlier, otherwise by solving. */
  advance(steps: number): void {
    const record = this.#record;
    if (record.current !== record.head && !this.pending) record.skip(steps);
    else if (!record.halted || this.pending) this.#owed += steps;
    this.wake();
  }

  /** Forgets steps that were asked for and not begun. */
  dropSteps(): void {
    this.#owed = 0;
  }

  /** Moves the end time. If that `cuts` the record short, the solver is ahead of it and has to go. */
  endAt(time: number, cuts: boolean): void {
    this.#record.endAt(time);
    if (cuts && this.#record.cut(time)) this.#release();
    this.#owed = 0;
    this.wake();
  }

  want(wanted: Wanted): void {
    if (JSON.stringify(wanted) === JSON.stringify(this.#wanted)) return;
    this.#wanted = wanted;
    this.work();
  }

  /** Looks at the moment on show again, and has the solver try the remedies of its warnings. */
  async rehearse(): Promise<void> {
    await this.settled();
    this.#observed = { rehearse: true };
    this.wake();
    await this.settled();
  }

  /** Ends the worker and whatever it is doing. The record stays, and the run can go on from it. */
  suspend(): void {
    this.#release();
    this.#asleep = true;
    this.#waiting = this.#applying = undefined;
    this.#owed = 0;
    this.#listener.changed();
  }

  /** Only a figure that is `near` the view keeps its workers. */
  setNear(near: boolean): void {
    this.#near = near;
    if (near) this.#admit?.();
    else if (this.idle) this.#release();
  }

  wake(): void {
    this.#asleep = false;
    this.work();
  }

  /** Catches up with the moment on show. */
  work(): void {
    this.#listener.changed();
    if (this.#next()) this.#working ??= this.#loop();
  }

  #release(): void {
    clearTimeout(this.#linger);
    this.#client?.close();
    this.#client = undefined;
    this.#live = false;
  }

  #next(): ((client: SolverClient) => Promise<void>) | undefined {
    const [change, { shown, head, halted }] = [this.#waiting, this.#record];
    if (this.#asleep) return undefined;
    if (change) return (client) => this.#apply(client, change);
    if (!shown || !head) return undefined;
    if (this.#owed > 0 && !halted)
      return (client) => (this.#live ? this.#step(client, head) : this.#restore(client, head));
    const stale = this.#observed.moment !== shown || this.#observed.wanted !== this.#wanted;
    return stale ? (client) => this.#observe(client, shown) : undefined;
  }

  async #loop(): Promise<void> {
    // Lets `#working` be set first, and requests made together be served together.
    await undefined;
    if (!this.#near && !this.#client) await this.#queueUp();
    const scripted = this.#owed > 0;
    for (let job = this.#next(); job; job = this.#next()) {
      this.#client ??= new SolverClient((error) => this.#fail(toFailure(error)));
      this.busySince = performance.now();
      try {
        await job(this.#client);
      } catch (error) {
        if (error !== CANCELLED) this.#fail(toFailure(error));
      }
      this.busySince = this.#applying = undefined;
      this.#listener.changed();
    }
    this.#working = undefined;
    if (this.#near) return;
    clearTimeout(this.#linger);
    if (scripted) this.#linger = setTimeout(() => this.setNear(this.#near), LINGER_MS);
    else this.#release();
  }

  #queueUp(): Promise<void> {
    const ahead = lastInLine;
    lastInLine = Promise.allSettled([ahead, this.#working]);
    return new Promise((admit) => {
      this.#admit = admit;
      void ahead.then(() => admit());
    });
  }

  #fail(failure: Failure): void {
    const refused = this.#applying?.scenarios;
    this.#applying = undefined;
    this.#owed = 0;
    if (failure.code === "crashed" || failure.code === "unavailable") this.suspend();
    this.#listener.failed(failure, refused);
  }

  async #apply(client: SolverClient, change: Change): Promise<void> {
    const [{ scenarios, kind }, record, wanted] = [change, this.#record, this.#wanted];
    [this.#waiting, this.#applying] = [undefined, change];
    // A moment whose snapshots have been given up cannot be edited, so the edit goes to the newest.
    const edited = record.current && record.originOf(record.current) ? record.current : record.head;
    const from = kind === "restart" ? undefined : edited;
    const origin = from && record.originOf(from);
    const inPlace = from && from === record.head && this.#live;
    const requests = scenarios.map((scenario, side) => {
      if (!from) return { start: scenario, moves: movesOf(scenario), wanted };
      const { drops: _, ...rest } = scenario;
      const start = inPlace ? undefined : origin?.[side];
      return { start, changes: kind === "tune" ? rest : scenario, wanted };
    });
    // If only one side refuses, the other has already changed.
    this.#live &&= scenarios.length === 1 && record.head?.states.length === 1;
    const sides = await client.call("load", requests);
    // A link opened at start-up should not be preceded by a flash of the default figure.
    if (this.#waiting && !record.head) return;
    record.begin(scenarios, sides, from, kind === "tune");
    this.#live = true;
    this.#observed = { moment: record.head, wanted };
  }

  /** Brings a new or disturbed solver to the newest moment, with no new baseline. */
  async #restore(client: SolverClient, head: DrawableMoment): Promise<void> {
    const requests = this.#record.originOf(head)?.map((start) => ({ start }));
    await client.call("load", requests ?? []);
    this.#live = true;
  }

  async #step(client: SolverClient, { epoch }: DrawableMoment): Promise<void> {
    const [record, wanted] = [this.#record, this.#wanted];
    const isDear = this.batchMs > 0 || epoch.scenarios.some(({ inertia }) => inertia);
    const snapshotEvery = Math.max(isDear ? DEAR_STRIDE : 1, record.snapshotStride);
    const { lastStep, stepsLeft } = record;
    const dt = stepsLeft === 1 ? lastStep : undefined;
    const steps = lastStep ? Math.min(this.#owed, stepsLeft - 1 || 1) : this.#owed;
    const pace = { steps, dt, milliseconds: client.slice(this.batchMs), wanted, snapshotEvery };
    const sides = await client.advance(pace);
    const count = sides[0].steps.length;
    if (!this.#waiting) this.#owed = Math.max(0, this.#owed - count);
    const reports = Array.from({ length: count }, (_, k) =>
      record.extend(
        sides.map((side) => side.steps[k]),
        !!dt,
      ),
    );
    const failure = sides.find((side) => side.failure)?.failure;
    if (failure?.code === "crashed") this.#fail(failure);
    else if (failure) {
      this.#live &&= sides.length === 1 && !dt;
      record.stop(sides.map((side) => side.failure));
      if (!this.#waiting) this.#owed = 0;
    } else if (record.head) {
      const seen = sides.flatMap(({ observed }) => observed ?? []);
      record.note(record.head, seen);
      if (record.shown === record.head) this.#observed = { moment: record.head, wanted };
    }
    // A listener may edit the run, so it hears only once the record is whole.
    for (const step of reports) this.#listener.stepped(step);
    if (failure && failure.code !== "crashed" && !this.#waiting) this.#listener.stopped(failure);
  }

  async #observe(client: SolverClient, moment: DrawableMoment): Promise<void> {
    const [record, wanted, { rehearse }] = [this.#record, this.#wanted, this.#observed];
    const requests =
      moment === record.head && this.#live
        ? moment.states.map(() => ({ wanted, rehearse }))
        : record.originOf(moment)?.map((from) => ({ from, wanted, rehearse }));
    const sides = await client.call("observe", requests ?? []).catch((error: unknown) => {
      if (error === CANCELLED || toFailure(error).code === "crashed") throw error;
      // A moment that cannot be brought back is drawn without fields.
      return [];
    });
    record.note(moment, sides);
    if (moment === record.shown) this.#observed = { moment, wanted };
  }
}
