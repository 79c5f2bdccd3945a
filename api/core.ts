// The API without the wasm bytes, so that a bundle with a worker needs to hold them only once.

import type {
  Matrices,
  MeshState,
  Report,
  Scenario,
  State,
  Timings,
  Warning,
} from "../build/pkg/stokes_lab.js";
import instantiate, * as wasm from "../build/pkg/stokes_lab.js";
import { StokesError } from "./errors.ts";
import { flatPoints, type ScenarioInput, scenarioJson, typeName } from "./input.ts";

export type { DropState } from "../build/pkg/stokes_lab.js";
export type { Matrices, MeshState, Report, Scenario, ScenarioInput, State, Timings, Warning };
export { StokesError };

let loading: Promise<void> | undefined;
let ready = false;
/** Counts the wasm instances given up. */
let crashes = 0;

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

/** A trap unwinds nothing, so the instance's stack and allocator can no longer be trusted. */
function replaceInstance(trap: Error): StokesError {
  crashes++;
  ready = false;
  wasm.__wbg_reset_state();
  ready = true;
  const error = new StokesError("crashed", `The solver stopped unexpectedly (${trap.message}).`);
  return Object.assign(error, { cause: trap });
}

/** Calls into the solver, which throws its errors as plain `{ code, message, at }` objects. */
function call<T>(action: () => T): T {
  if (!ready) {
    throw new StokesError("invalid-argument", "The solver is not loaded. `await init()` first.");
  }
  try {
    return action();
  } catch (thrown) {
    // A full stack is a RangeError.
    const trapped = thrown instanceof WebAssembly.RuntimeError || thrown instanceof RangeError;
    if (trapped) throw replaceInstance(thrown);
    if (typeName(thrown) !== "Object") throw thrown;
    const { code, message, at } = thrown as StokesError;
    throw new StokesError(code, message, at);
  }
}

/** The names that a scenario's `preset` takes. */
export function presets(): string[] {
  return call(wasm.presets);
}

/**
 * Checks a scenario's keys, values and size, and fills in every default. A string or bytes are the
 * contents of a scenario file. The drops' shapes are checked by `new Simulation()`.
 */
export function resolveScenario(input: ScenarioInput | string | Uint8Array): Scenario {
  return JSON.parse(
    call(() => {
      if (typeName(input) === "Uint8Array") return wasm.resolveBytes(input as Uint8Array);
      return wasm.resolveText(typeof input === "string" ? input : scenarioJson(input));
    }),
  );
}

/**
 * `base` with `changes` laid over it, as `update()` lays them, but with no simulation.
 * @internal
 */
export function mergeScenario(base: Scenario, changes: ScenarioInput): Scenario {
  return JSON.parse(call(() => wasm.merge(scenarioJson(base), scenarioJson(changes))));
}

/**
 * The key of a method that only the page uses.
 * @internal
 */
export const START_OVER = Symbol("start over");

/** One run. Every method either completes, or throws a `StokesError` and changes nothing. */
export class Simulation {
  #solver: wasm.Solver | undefined;
  readonly #instance = crashes;

  constructor(scenario: ScenarioInput = {}) {
    this.#solver = call(() =>
      scenario instanceof wasm.Solver ? scenario : new wasm.Solver(scenarioJson(scenario)),
    );
  }

  /** The run of which `snapshot()` gave these bytes. It goes on as if it had never stopped. */
  static restore(bytes: Uint8Array): Simulation {
    if (typeName(bytes) !== "Uint8Array") {
      throw new StokesError(
        "invalid-argument",
        "A snapshot must be the Uint8Array that snapshot() gave.",
      );
    }
    return new Simulation(call(() => wasm.Solver.restore(bytes)) as ScenarioInput);
  }

  #use<T>(action: (solver: wasm.Solver) => T): T {
    const solver = this.#solver;
    if (!solver) {
      throw new StokesError("invalid-argument", "This simulation was freed. Create a new one.");
    }
    if (this.#instance !== crashes) {
      const message =
        "This simulation was lost when the solver stopped unexpectedly. Create a new one.";
      throw new StokesError("crashed", message);
    }
    return call(() => action(solver));
  }

  /** Takes one time step. It may go past `endTime`. */
  step(): Report {
    return this.#use((solver) => solver.step());
  }

  /** A copy of the interfaces at the current time. */
  state(): State {
    return this.#use((solver) => solver.state());
  }

  /** The scenario, with every default filled in. */
  scenario(): Scenario {
    return JSON.parse(this.#use((solver) => solver.scenario()));
  }

  /**
   * Merges `changes` over the scenario in mid-run and starts a new baseline. Time and step count
   * stay, and so do the current shapes unless `changes` has `drops` or `preset`.
   */
  update(changes: ScenarioInput): void {
    this.#use((solver) => solver.update(scenarioJson(changes)));
  }

  /**
   * Becomes `new Simulation(scenario)`, but keeps the mesh and the factors if they fit.
   * @internal
   */
  [START_OVER](scenario: ScenarioInput): void {
    this.#use((solver) => solver.startOver(scenarioJson(scenario)));
  }

  /** The velocity u0, v0, u1, v1, ... at the points x0, y0, x1, y1, ... */
  velocityAt(points: Float64Array | readonly number[]): Float64Array {
    return this.#use((solver) => solver.velocityAt(flatPoints(points)));
  }

  /** The pressure at each of the points x0, y0, x1, y1, ... */
  pressureAt(points: Float64Array | readonly number[]): Float64Array {
    return this.#use((solver) => solver.pressureAt(flatPoints(points)));
  }

  /** Where the current velocity field carries the points x0, y0, x1, y1, ... in `duration`. */
  advect(points: Float64Array | readonly number[], duration: number): Float64Array {
    if (typeof duration !== "number") {
      throw new StokesError("invalid-argument", "`duration` must be a number.");
    }
    return this.#use((solver) => solver.advect(flatPoints(points), duration));
  }

  /** A copy of the bulk mesh. */
  mesh(): MeshState {
    return this.#use((solver) => solver.mesh());
  }

  /** Reasons why the current numbers may be poor, each with what to change. */
  warnings(): Warning[] {
    return this.#use((solver) => solver.warnings());
  }

  /** Everything that `Simulation.restore()` needs, the scenario included. */
  snapshot(): Uint8Array {
    return this.#use((solver) => solver.snapshot());
  }

  /** The last step's linear system, assembled plainly: `stokes` x = `load`, and `coupling` x = `flux`. */
  matrices(): Matrices {
    return this.#use((solver) => solver.matrices());
  }

  /** The milliseconds spent in each phase since the baseline. */
  timings(): Timings {
    return this.#use((solver) => solver.timings());
  }

  /** Releases the solver's memory now rather than at garbage collection. Safe to repeat. */
  free(): void {
    if (this.#instance === crashes) this.#solver?.free();
    this.#solver = undefined;
  }
}
