import type { Report, Warning } from "../../api/core.ts";
import { type Failure, toFailure } from "../base/failure.ts";
import { CANCELLED, SolverClient } from "../solver/client.ts";
import type { Fields, Origin, Wanted } from "../solver/protocol.ts";
import { stepsIn } from "../solver/run.ts";
import { type DrawableMoment, History } from "./history.ts";
import { mainOf, type Scenarios } from "./scenarios.ts";
import { addStep, startTally } from "./tally.ts";

/** `tune` keeps the shapes on show; `reshape` takes the scenarios' own. Both keep the time. */
export type ChangeKind = "tune" | "reshape" | "restart";

export interface Listener {
  changed(): void;
  stepped(reports: Report[]): void;
  /** `side` is the one whose step failed; `refused` is what was asked for in vain. */
  failed(failure: Failure, side: number | undefined, refused: Scenarios | undefined): void;
}

const STRENGTH: ChangeKind[] = ["tune", "reshape", "restart"];
/** A call that has taken this long is worth a new worker when its answer is no longer wanted. */
const PATIENCE_MS = 300;
/** With inertia a snapshot holds the whole flow, and costs more to keep than a few steps do to repeat. */
const INERTIA_STRIDE = 4;

/**
 * One figure's run: its history, and the solver that extends it. Callers state what they want, and
 * one loop works towards that a call at a time, so a dragged slider never queues stale work.
 */
export class Runner {
  readonly history = new History();
  /** The scenarios asked for, which may be a little ahead of those being solved. */
  scenarios: Scenarios | undefined;
  fields: Fields[] = [];
  warnings: Warning[][] = [];
  /** The largest speed sampled since the baseline. */
  fastest = 0;
  stopTime = 0;
  /** A step failed, so the run can go on only after an edit. */
  halted = false;
  /** When the call in progress began. */
  busySince: number | undefined;

  readonly #listener: Listener;
  #client: SolverClient | undefined;
  /** Whether the solver's simulations are at the newest moment. */
  #live = false;
  #change: ChangeKind | undefined;
  #applying: ChangeKind | undefined;
  #owed = 0;
  #wanted: Wanted = { arrows: 0, pressure: false, speed: false, mesh: false, tracers: false };
  #cursor: DrawableMoment | undefined;
  #peek: DrawableMoment | undefined;
  #sampled: { moment?: DrawableMoment; wanted?: Wanted } = {};
  #working: Promise<void> | undefined;
  /** Set by `suspend`, so that the mere need of a field starts no new worker. */
  #asleep = false;

  constructor(listener: Listener) {
    this.#listener = listener;
  }

  /** Where the timeline stands. */
  get current(): DrawableMoment | undefined {
    return this.#cursor ?? this.history.head;
  }

  /** What is drawn: a pointer over a plot looks at another moment without moving the timeline. */
  get shown(): DrawableMoment | undefined {
    return this.#peek ?? this.current;
  }

  get stepsLeft(): number {
    const { head } = this.history;
    if (!head || this.halted) return 0;
    return stepsIn(this.stopTime - head.time, mainOf(head.epoch.scenarios).dt);
  }

  /** Whether there is nothing left to play, nor will be once the change under way is made. */
  get ended(): boolean {
    const { head } = this.history;
    if (!head || !this.scenarios || this.#cursor || this.stepsLeft > 0) return false;
    const sameEnd = mainOf(this.scenarios).endTime === mainOf(head.epoch.scenarios).endTime;
    const kinds = [this.#change, this.#applying];
    return kinds.every((kind) => !kind || (kind === "tune" && sameEnd && !this.halted));
  }

  /** Whether an edit is waiting for its answer. */
  get changing(): boolean {
    return !!(this.#change ?? this.#applying);
  }

  get idle(): boolean {
    return !this.#working;
  }

  originOf(moment: DrawableMoment): Origin | undefined {
    return this.history.originOf(moment);
  }

  /** Resolves once the solver has caught up. */
  async settled(): Promise<void> {
    await this.#working;
  }

  change(scenarios: Scenarios, kind: ChangeKind): void {
    if (kind === "restart" && performance.now() - (this.busySince ?? Infinity) > PATIENCE_MS) {
      this.#drop();
    }
    this.scenarios = scenarios;
    this.#owed = 0;
    this.#change =
      STRENGTH[Math.max(STRENGTH.indexOf(kind), STRENGTH.indexOf(this.#change ?? kind))];
    this.#wake();
  }

  /** Moves on: through the history if the timeline stands earlier, otherwise by solving. */
  advance(steps: number): void {
    if (this.#cursor && !this.#change) {
      this.seek(this.history.drawableAt(this.history.moments.indexOf(this.#cursor) + steps, 1));
    } else if (!this.halted || this.#change) {
      this.#owed += steps;
      this.#wake();
    }
  }

  /** Forgets steps that were asked for and not begun. */
  forgive(): void {
    this.#owed = 0;
  }

  seek(moment: DrawableMoment | undefined): void {
    this.#cursor = moment === this.history.head ? undefined : moment;
    this.#wake();
  }

  peek(moment: DrawableMoment | undefined): void {
    if (moment === this.#peek) return;
    this.#peek = moment;
    this.#work();
  }

  want(wanted: Wanted): void {
    if (JSON.stringify(wanted) === JSON.stringify(this.#wanted)) return;
    this.#wanted = wanted;
    this.#work();
  }

  /** Ends the worker and whatever it is doing. The history stays, and the run can go on from it. */
  suspend(): void {
    this.#drop();
    this.#asleep = true;
    this.#change = undefined;
    this.#owed = 0;
    this.scenarios = this.history.head?.epoch.scenarios ?? this.scenarios;
    this.#listener.changed();
  }

  /** Starts the solver again at the last good state. */
  revive(): void {
    if (this.current) this.#wake();
    else if (this.scenarios) this.change(this.scenarios, "restart");
  }

  #drop(): void {
    this.#client?.close();
    this.#client = undefined;
    this.#live = false;
  }

  #wake(): void {
    this.#asleep = false;
    this.#work();
  }

  #work(): void {
    this.#listener.changed();
    if (this.#next()) this.#working ??= this.#loop();
  }

  #next(): ((client: SolverClient) => Promise<void>) | undefined {
    const { scenarios, shown } = this;
    if (!scenarios || this.#asleep) return undefined;
    if (this.#change || (this.#owed > 0 && !shown))
      return (client) => this.#apply(client, scenarios);
    if (this.#owed > 0)
      return (client) => (this.#live ? this.#step(client) : this.#restore(client));
    const stale = this.#sampled.moment !== shown || this.#sampled.wanted !== this.#wanted;
    return shown && stale ? (client) => this.#sample(client, shown) : undefined;
  }

  async #loop(): Promise<void> {
    // Lets `#working` be set first, and requests made together be served together.
    await undefined;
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
  }

  #fail(failure: Failure, side?: number): void {
    const asked = this.scenarios;
    this.#owed = 0;
    if (failure.code === "crashed" || failure.code === "unavailable") this.suspend();
    else if (!this.#change) this.scenarios = this.history.head?.epoch.scenarios ?? this.scenarios;
    this.#listener.failed(failure, side, asked === this.scenarios ? undefined : asked);
  }

  async #apply(client: SolverClient, scenarios: Scenarios): Promise<void> {
    const kind = this.#change ?? "tune";
    const { current, history } = this;
    // A moment whose snapshots have been given up cannot be edited, so the edit goes to the newest.
    const edited = current && this.originOf(current) ? current : history.head;
    const from = kind === "restart" ? undefined : edited;
    const wanted = this.#wanted;
    this.#change = undefined;
    this.#applying = kind;
    const changes = scenarios.map(({ drops, ...rest }) =>
      kind === "tune" ? rest : { ...rest, drops },
    );
    const inPlace = from && from === history.head && this.#live;
    const origin = from && this.originOf(from);
    // If only one side refuses, the other has already changed.
    this.#live &&= scenarios.length === 1 && history.head?.states.length === 1;
    const baseline = await (inPlace
      ? client.call("update", { changes, wanted })
      : client.call(
          "load",
          origin ? { from: origin, changes, wanted } : { scenarios: [...scenarios], wanted },
        ));
    // A link opened at start-up should not be preceded by a flash of the default figure.
    if (this.#change && !this.history.head) return;
    const { states, snapshots } = baseline;
    const { endTime } = mainOf(scenarios);
    if (!from || endTime !== mainOf(from.epoch.scenarios).endTime) this.stopTime = endTime;
    // A new shape deserves a whole run, however late it comes.
    if (from && kind === "reshape") this.stopTime = from.time + endTime;
    this.history.rewind(from);
    const { step, time } = states[0];
    const tallies = states.map((state, side) => startTally(state, scenarios[side]));
    this.history.add({ step, time, epoch: { scenarios, states }, tallies, states, snapshots });
    this.#live = true;
    this.halted = false;
    this.#cursor = this.#peek = undefined;
    this.warnings = baseline.warnings;
    this.fastest = 0;
    this.#take(baseline.fields, this.history.head, wanted);
  }

  /** Brings a new or disturbed solver to the newest moment, with no new baseline. */
  async #restore(client: SolverClient): Promise<void> {
    const from = this.originOf(this.history.head as DrawableMoment) as Origin;
    await client.call("load", { from, wanted: this.#wanted });
    this.#live = true;
  }

  async #step(client: SolverClient): Promise<void> {
    const { epoch } = this.history.head as DrawableMoment;
    const wanted = this.#wanted;
    const least = epoch.scenarios.some(({ inertia }) => inertia) ? INERTIA_STRIDE : 1;
    const snapshotEvery = Math.max(least, this.history.snapshotStride);
    const request = { steps: this.#owed, milliseconds: client.slice, wanted, snapshotEvery };
    const { steps, fields, warnings, failure } = await client.call("advance", request);
    if (!this.#change) this.#owed = Math.max(0, this.#owed - steps.length);
    for (const { reports, states, snapshots } of steps) {
      const [{ step, time }] = reports;
      const last = this.history.head as DrawableMoment;
      const tallies = last.tallies.map((tally, side) =>
        addStep(tally, reports[side], [last.states[side], states[side]], epoch.scenarios[side]),
      );
      this.history.add({ step, time, epoch, reports, tallies, states, snapshots });
      this.#listener.stepped(reports);
    }
    if (fields) {
      this.warnings = warnings;
      if (this.shown === this.history.head) this.#take(fields, this.shown, wanted);
    }
    if (failure) {
      const { side, ...cause } = failure;
      this.#live &&= epoch.scenarios.length === 1;
      this.halted = cause.code !== "crashed";
      // The reader has already asked for something else.
      if (this.#change && this.halted) return;
      this.#fail(cause, side);
    }
  }

  async #sample(client: SolverClient, moment: DrawableMoment): Promise<void> {
    const wanted = this.#wanted;
    const earlier = moment !== this.history.head || !this.#live;
    const from = earlier ? this.originOf(moment) : undefined;
    try {
      this.#take(
        earlier && !from ? [] : await client.call("sample", { from, wanted }),
        moment,
        wanted,
      );
    } catch (error) {
      if (error === CANCELLED || toFailure(error).code === "crashed") throw error;
      // A moment that cannot be brought back is drawn without fields.
      this.#take([], moment, wanted);
    }
  }

  #take(fields: Fields[], moment: DrawableMoment | undefined, wanted: Wanted): void {
    this.fields = fields;
    this.fastest = Math.max(this.fastest, ...fields.map((side) => side.fastest));
    this.#sampled = { moment, wanted };
  }
}
