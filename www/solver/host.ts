import { type Report, type Scenario, Simulation, START_OVER } from "../../api/core.ts";
import { type Estimating, estimating } from "../../api/estimate.ts";
import { fieldsVtk, matrixMarket, unknownsCsv, vectorMarket } from "../../api/writers.ts";
import { invalid, toFailure } from "../base/failure.ts";
import type { Move } from "../scenario/recording.ts";
import { same } from "../scenario/scenarios.ts";
import { sampleFields } from "./fields.ts";
import type {
  Argument,
  Baseline,
  Call,
  Observed,
  Origin,
  Progress,
  Reply,
  Service,
  Step,
} from "./protocol.ts";
import { sliceOf } from "./slice.ts";
import { Tracers } from "./tracers.ts";

interface Run {
  simulation: Simulation;
  tracers?: Tracers;
}

function takeStep(simulation: Simulation, moves: Move[] | undefined): Report {
  const move = moves ? moves[simulation.state().step] : null;
  if (move === undefined) throw invalid("The run that Python sent ends here.");
  return move ? simulation.advance(...move) : simulation.step();
}

function takeShortStep(simulation: Simulation, dt: number): Report {
  const usual = simulation.scenario().dt;
  simulation.update({ dt });
  const report = simulation.step();
  simulation.update({ dt: usual });
  return report;
}

/** Owns one side's simulation, in a worker or, where there can be none, on the main thread. */
export class Host implements Service {
  #run: Run | undefined;
  /** The run's steps, if they are a recording's. An edit ends that. */
  #moves: Move[] | undefined;
  /** Visits earlier moments without disturbing the run. */
  #probe: (Origin & { simulation: Simulation }) | undefined;
  #estimate: { steps: Generator<Estimating, void>; answer: Estimating } | undefined;

  answer({ method, argument }: Call): Reply {
    try {
      return { result: this[method](argument as never) };
    } catch (error) {
      return { failure: toFailure(error) };
    }
  }

  load({ start, moves, changes, wanted = {} }: Argument<"load">): Baseline {
    const [before, origin] = [this.#run, start && "snapshot" in start ? start : undefined];
    if (origin) {
      const simulation = this.#visit(origin);
      // The visitor becomes the run, unless it refuses the changes.
      if (changes) simulation.update(changes);
      before?.simulation.free();
      [this.#run, this.#probe] = [{ simulation }, undefined];
    } else if (start) {
      before?.simulation[START_OVER](start as Scenario);
      this.#run = { simulation: before?.simulation ?? new Simulation(start as Scenario) };
    } else if (changes) this.#loaded().simulation.update(changes);
    this.#moves = changes ? undefined : (origin?.moves ?? moves);
    const { simulation } = this.#loaded();
    return {
      state: simulation.state(),
      snapshot: simulation.snapshot(),
      ...this.observe({ wanted }),
    };
  }

  advance({
    steps: count,
    dt,
    milliseconds,
    wanted,
    snapshotEvery,
  }: Argument<"advance">): Progress {
    const deadline = performance.now() + milliseconds;
    const { simulation, tracers } = this.#loaded();
    const before = simulation.state().time;
    const steps: Step[] = [];
    try {
      do {
        const report = dt ? takeShortStep(simulation, dt) : takeStep(simulation, this.#moves);
        const due = dt || (snapshotEvery && report.step % snapshotEvery === 0);
        steps.push({
          report,
          state: simulation.state(),
          snapshot: due ? simulation.snapshot() : undefined,
        });
      } while (steps.length < count && performance.now() < deadline);
    } catch (error) {
      return { steps, failure: toFailure(error) };
    }
    tracers?.carry(simulation, steps[steps.length - 1].state.time - before);
    return { steps, observed: wanted && this.observe({ wanted }) };
  }

  observe({ from, wanted, rehearse = false }: Argument<"observe">): Observed {
    const run: Run = from ? { simulation: this.#visit(from) } : this.#loaded();
    const { simulation, tracers } = run;
    const { domain } = simulation.scenario();
    // In a new box the tracers start again.
    const kept = same(tracers?.domain, domain) ? tracers : undefined;
    run.tracers = wanted.tracers && !from ? (kept ?? new Tracers(domain)) : undefined;
    const fields = {
      ...sampleFields(sliceOf(simulation, domain), domain, wanted),
      tracers: run.tracers?.trail,
    };
    return { fields, warnings: simulation.warnings({ rehearse }) };
  }

  estimate({ scenario, milliseconds }: Argument<"estimate">): Estimating {
    const deadline = performance.now() + milliseconds;
    this.#estimate ??= { steps: estimating(scenario, false), answer: { done: 0, total: 1 } };
    const own = this.#estimate;
    while ("done" in own.answer && performance.now() < deadline)
      own.answer = own.steps.next().value as Estimating;
    return own.answer;
  }

  write({ from, file }: Argument<"write">): string {
    const simulation = this.#visit(from);
    if (file === "fields") return fieldsVtk(simulation);
    const matrices = simulation.matrices();
    if (file === "unknowns") return unknownsCsv(matrices.unknowns);
    const part = matrices[file];
    return "indptr" in part ? matrixMarket(part) : vectorMarket(part);
  }

  close(): void {
    for (const held of [this.#run, this.#probe]) held?.simulation.free();
    this.#estimate?.steps.return();
    this.#run = this.#probe = this.#estimate = undefined;
  }

  #loaded(): Run {
    if (!this.#run) throw new Error("no run was loaded");
    return this.#run;
  }

  /** Playing forwards through the history takes only the steps in between. */
  #visit({ snapshot, steps, moves }: Origin): Simulation {
    let probe = this.#probe;
    const ahead =
      probe &&
      !moves &&
      !probe.moves &&
      probe.steps <= steps &&
      probe.snapshot.length === snapshot.length;
    if (!probe || !ahead || !probe.snapshot.every((byte, i) => byte === snapshot[i])) {
      const simulation = Simulation.restore(snapshot);
      probe?.simulation.free();
      this.#probe = probe = { simulation, snapshot, steps: 0, moves };
    }
    for (; probe.steps < steps; probe.steps++) takeStep(probe.simulation, moves);
    return probe.simulation;
  }
}
