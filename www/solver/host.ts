import { type Scenario, Simulation } from "../../api/core.ts";
import { toFailure } from "./failure.ts";
import { sampleFields } from "./fields.ts";
import type {
  Argument,
  Baseline,
  Call,
  Changes,
  Clock,
  Fields,
  Progress,
  Reply,
  Service,
  Step,
  Wanted,
} from "./protocol.ts";
import { Tracers } from "./tracers.ts";

interface Side {
  simulation: Simulation;
  domain: Scenario["domain"];
  tracers?: Tracers;
}

function free(sides: Side[]): void {
  for (const { simulation } of sides.splice(0)) simulation.free();
}

/** All of the simulations, or none. */
function create(scenarios: Scenario[]): Side[] {
  const sides: Side[] = [];
  try {
    for (const scenario of scenarios) {
      sides.push({ simulation: new Simulation(scenario), domain: scenario.domain });
    }
    return sides;
  } catch (error) {
    free(sides);
    throw error;
  }
}

function change(sides: Side[], changes: Changes[]): void {
  for (const [index, side] of sides.entries()) {
    const { domain } = changes[index];
    side.simulation.update(changes[index]);
    if (JSON.stringify(domain) !== JSON.stringify(side.domain)) side.tracers = undefined;
    side.domain = domain;
  }
}

/** Owns one figure's simulations, in a worker or, where there can be none, on the main thread. */
export class Host implements Service {
  #sides: Side[] = [];
  /** Give the fields of earlier shapes without disturbing the run. */
  #probes: Side[] = [];
  #start: Clock = { step: 0, time: 0 };

  answer({ method, argument }: Call): Reply {
    try {
      return { result: this[method](argument as never) };
    } catch (error) {
      return { failure: toFailure(error) };
    }
  }

  load({ scenarios, clock, wanted }: Argument<"load">): Baseline {
    const sides = create(scenarios);
    this.close();
    this.#sides = sides;
    this.#start = clock;
    return this.#baseline(wanted);
  }

  update({ changes, wanted }: Argument<"update">): Baseline {
    change(this.#sides, changes);
    return this.#baseline(wanted);
  }

  advance({ steps: count, milliseconds, wanted }: Argument<"advance">): Progress {
    const deadline = performance.now() + milliseconds;
    const before = this.#sides[0].simulation.state().time + this.#start.time;
    const steps: Step[] = [];
    do {
      const step: Step = { reports: [], states: [] };
      try {
        for (const { simulation } of this.#sides) {
          step.reports.push(this.#shift(simulation.step()));
          step.states.push(this.#shift(simulation.state()));
        }
      } catch (error) {
        const failure = { ...toFailure(error), side: step.reports.length };
        return { steps, warnings: [], failure };
      }
      steps.push(step);
    } while (steps.length < count && performance.now() < deadline);

    const duration = steps[steps.length - 1].reports[0].time - before;
    for (const { simulation, tracers } of this.#sides) tracers?.carry(simulation, duration);
    return { steps, ...this.#observe(wanted) };
  }

  sample({ scenarios, wanted }: Argument<"sample">): Fields[] {
    if (!scenarios) return this.#observe(wanted).fields;
    if (this.#probes.length === 0) this.#probes = create(scenarios);
    else change(this.#probes, scenarios);
    return this.#probes.map(({ simulation, domain }) => sampleFields(simulation, domain, wanted));
  }

  close(): void {
    free(this.#sides);
    free(this.#probes);
  }

  #shift<T extends Clock>(value: T): T {
    return { ...value, step: value.step + this.#start.step, time: value.time + this.#start.time };
  }

  #baseline(wanted?: Wanted): Baseline {
    const states = this.#sides.map(({ simulation }) => this.#shift(simulation.state()));
    return { states, ...this.#observe(wanted) };
  }

  #observe(wanted?: Wanted): Omit<Baseline, "states"> {
    if (!wanted) return { fields: [], warnings: [] };
    return {
      fields: this.#sides.map((side) => {
        side.tracers = wanted.tracers ? (side.tracers ?? new Tracers(side.domain)) : undefined;
        const fields = sampleFields(side.simulation, side.domain, wanted);
        return { ...fields, tracers: side.tracers?.trail };
      }),
      warnings: this.#sides.map(({ simulation }) => simulation.warnings()),
    };
  }
}
