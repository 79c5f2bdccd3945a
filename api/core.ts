// The API without the wasm bytes, so that a bundle with a worker needs to hold them only once.

import type {
  Matrices,
  MeshState,
  MobilityMatrix,
  Report,
  Scenario,
  State,
  Timings,
  Warning,
} from "../build/pkg/stokes_lab.js";
import instantiate, * as wasm from "../build/pkg/stokes_lab.js";
import { StokesError } from "./errors.ts";
import {
  type Argument,
  bytesOf,
  flatPoints,
  type ScenarioInput,
  scenarioJson,
  scenarioText,
  typeName,
} from "./input.ts";
import {
  type AdvanceOptions,
  advanceArguments,
  type MobilityOptions,
  mobilityNodes,
  type Numbers,
} from "./own-step.ts";

export type { DropState, RemedyName } from "../build/pkg/stokes_lab.js";
export type {
  AdvanceOptions,
  Matrices,
  MeshState,
  MobilityMatrix,
  MobilityOptions,
  Report,
  Scenario,
  ScenarioInput,
  State,
  Timings,
  Warning,
};
export { StokesError };

let loading: Promise<void> | undefined;
let ready = false;
/** What ended each wasm instance that was given up. */
const traps: Error[] = [];
/** Takes the calls that need no simulation. */
let idle: wasm.Solver | undefined;

/**
 * Loads the solver from its compiled module or its bytes. Once it has, later calls do nothing.
 * @internal
 */
export function initWith(source: WebAssembly.Module | BufferSource): Promise<void> {
  loading ??= instantiate({ module_or_path: source }).then(
    () => {
      ready = true;
    },
    (error: unknown) => {
      loading = undefined;
      throw error;
    },
  );
  return loading;
}

function crashed(message: string, trap: Error): StokesError {
  return Object.assign(new StokesError("crashed", message), { cause: trap });
}

/** A trap unwinds nothing, so the instance's stack and allocator can no longer be trusted. */
function replaceInstance(trap: Error): StokesError {
  traps.push(trap);
  ready = false;
  idle = undefined;
  wasm.__wbg_reset_state();
  ready = true;
  return crashed(`The solver stopped unexpectedly (${trap.message}).`, trap);
}

const NOTHING = new Uint8Array();

function requireLoaded(): void {
  if (ready) return;
  throw new StokesError("invalid-argument", "The solver is not loaded. `await init()` first.");
}

/** One call of the dispatch in src/wasm/dispatch.rs, which throws its errors as plain objects. */
function call<T>(solver: wasm.Solver, method: string, ...given: Argument[]): T {
  const [first = NOTHING, second] = given.map(bytesOf);
  try {
    return solver.call(method, first, second);
  } catch (thrown) {
    // A full stack is a RangeError.
    const trapped = thrown instanceof WebAssembly.RuntimeError || thrown instanceof RangeError;
    if (trapped) throw replaceInstance(thrown);
    if (typeName(thrown) !== "Object") throw thrown;
    const { code, message, at, ...details } = thrown as StokesError;
    throw Object.assign(new StokesError(code, message, at), details);
  }
}

/**
 * Gives the answers of `next`, after a `first` call, from a solver of its own. Ending the loop frees it.
 * @internal
 */
export function* answers<T>(first: string, given: Argument, next: string): Generator<T, void> {
  requireLoaded();
  const [solver, instance] = [new wasm.Solver(), traps.length];
  try {
    call(solver, first, given);
    for (;;) yield call<T>(solver, next);
  } finally {
    if (instance === traps.length) solver.free();
  }
}

/**
 * The steps of `dt` that reach or pass `duration`.
 * @internal
 */
export function stepsIn(duration: number, dt: number): number {
  return Math.max(0, ask<number>("steps", Float64Array.of(duration, dt)));
}

/**
 * The most nodes that all drops together may have.
 * @internal
 */
export function maxNodes(): number {
  return ask("maxNodes");
}

/**
 * A call that needs no simulation.
 * @internal
 */
export function ask<T>(method: string, ...given: Argument[]): T {
  requireLoaded();
  idle ??= new wasm.Solver();
  return call(idle, method, ...given);
}

/** The names that a scenario's `preset` takes. */
export function presets(): string[] {
  return ask("presets");
}

/**
 * Checks a scenario's keys, values and size, and fills in every default. A string or bytes are the
 * contents of a scenario file. The drops' shapes are checked by `new Simulation()`.
 */
export function resolveScenario(input: ScenarioInput | string | Uint8Array): Scenario {
  const isFile = typeof input === "string" || typeName(input) === "Uint8Array";
  return JSON.parse(
    ask("resolve", isFile ? scenarioText(input as Uint8Array) : scenarioJson(input)),
  );
}

/**
 * `base` with `changes` laid over it, as `update()` lays them, but with no simulation.
 * @internal
 */
export function mergeScenario(base: ScenarioInput, changes: ScenarioInput): Scenario {
  return JSON.parse(ask("resolve", scenarioJson(base), scenarioJson(changes)));
}

/**
 * A JSON object, read as forgivingly as a scenario file.
 * @internal
 */
export function readJson(file: string | Uint8Array): Record<string, unknown> {
  return JSON.parse(ask("json", scenarioText(file)));
}

/**
 * A number as people type it, and a scenario may have it: `0.01`, `0,01`, `1e-2` or `1/32`.
 * @internal
 */
export function readNumber(text: string, name: string): number {
  return ask<Float64Array>("numbers", JSON.stringify({ [name]: text }))[0];
}

/**
 * The key of a method that only the page uses.
 * @internal
 */
export const START_OVER = Symbol("start over");

/** How `restore()` hands its bytes to the constructor. */
class Snapshot {
  readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }
}

/** One run. Every method either completes, or throws a `StokesError` and changes nothing. */
export class Simulation {
  #solver: wasm.Solver | undefined;
  readonly #instance = traps.length;

  constructor(scenario: ScenarioInput = {}) {
    requireLoaded();
    this.#solver = new wasm.Solver();
    try {
      if (scenario instanceof Snapshot) this.#call("restore", () => [scenario.bytes]);
      else this.#call("new", () => [scenarioJson(scenario)]);
    } catch (error) {
      this.free();
      throw error;
    }
  }

  /** The run of which `snapshot()` gave these bytes. It goes on as if it had never stopped. */
  static restore(bytes: Uint8Array): Simulation {
    if (typeName(bytes) !== "Uint8Array") {
      throw new StokesError(
        "invalid-argument",
        "A snapshot must be the Uint8Array that snapshot() gave.",
      );
    }
    return new Simulation(new Snapshot(bytes) as ScenarioInput);
  }

  /** `given` is checked only once the simulation is known to be there. */
  #call<T>(method: string, given: () => Argument[] = () => []): T {
    if (!this.#solver) {
      throw new StokesError("invalid-argument", "This simulation was freed. Create a new one.");
    }
    if (this.#instance !== traps.length) {
      const message =
        "This simulation was lost when the solver stopped unexpectedly. Create a new one.";
      throw crashed(message, traps[this.#instance]);
    }
    return call(this.#solver, method, ...given());
  }

  /** Takes one time step. It may go past `endTime`. */
  step(): Report {
    return this.#call("step");
  }

  /**
   * The fluids as one matrix: the nodes' velocity is `matrix` times a force, plus `drift`. It is that
   * of the present nodes, or of those given as `at`, and changes nothing.
   */
  mobility(options: MobilityOptions = {}): MobilityMatrix {
    const at = mobilityNodes(options);
    return at ? this.#call("mobilityAt", () => [at]) : this.#call("mobility");
  }

  /**
   * Takes one step of `dt` to `nodes`, x0, y0, x1, ... for all drops in order, and computes its
   * residuals. The flow is that of `force`, laid out likewise, or else of the new nodes' tension.
   */
  advance(nodes: Numbers, force?: Numbers | null, options: AdvanceOptions = {}): Report {
    return this.#call("advance", () => advanceArguments(nodes, force, options));
  }

  /** A copy of the interfaces at the current time. */
  state(): State {
    return this.#call("state");
  }

  /** The scenario, with every default filled in. */
  scenario(): Scenario {
    return JSON.parse(this.#call("scenario"));
  }

  /**
   * Merges `changes` over the scenario in mid-run and starts a new baseline. Time and step count
   * stay, and so do the current shapes unless `changes` has `drops` or `preset`.
   */
  update(changes: ScenarioInput): void {
    this.#call("update", () => [scenarioJson(changes)]);
  }

  /**
   * Becomes `new Simulation(scenario)`, but keeps the mesh and the factors if they fit.
   * @internal
   */
  [START_OVER](scenario: ScenarioInput): void {
    this.#call("startOver", () => [scenarioJson(scenario)]);
  }

  /** The velocity u0, v0, u1, v1, ... at the points x0, y0, x1, y1, ... */
  velocityAt(points: Float64Array | readonly number[]): Float64Array {
    return this.#call("velocityAt", () => [flatPoints(points)]);
  }

  /** The pressure at each of the points x0, y0, x1, y1, ... */
  pressureAt(points: Float64Array | readonly number[]): Float64Array {
    return this.#call("pressureAt", () => [flatPoints(points)]);
  }

  /** Where the current velocity field carries the points x0, y0, x1, y1, ... in `duration`. */
  advect(points: Float64Array | readonly number[], duration: number): Float64Array {
    if (typeof duration !== "number") {
      throw new StokesError("invalid-argument", "`duration` must be a number.");
    }
    return this.#call("advect", () => [flatPoints(points), Float64Array.of(duration)]);
  }

  /** A copy of the bulk mesh. */
  mesh(): MeshState {
    return this.#call("mesh");
  }

  /**
   * Reasons why the current numbers may be poor, each with what to change. The remedies of a small run
   * are first tried on copies of it, which can take up to a second, unless `rehearse` is false.
   */
  warnings({ rehearse = true }: { rehearse?: boolean } = {}): Warning[] {
    return this.#call(rehearse ? "warnings" : "unrehearsedWarnings");
  }

  /** Everything that `Simulation.restore()` needs, the scenario included. */
  snapshot(): Uint8Array {
    return this.#call("snapshot");
  }

  /** The last step's linear system, assembled plainly: `stokes` x = `load`, and `coupling` x = `flux`. */
  matrices(): Matrices {
    return this.#call("matrices");
  }

  /** The milliseconds spent in each phase since the baseline. */
  timings(): Timings {
    return this.#call("timings");
  }

  /** Releases the solver's memory now rather than at garbage collection. Safe to repeat. */
  free(): void {
    if (this.#instance === traps.length) this.#solver?.free();
    this.#solver = undefined;
  }
}
