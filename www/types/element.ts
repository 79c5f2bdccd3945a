// The published types of `stokes-lab/element`. The class in ../element.ts must implement them.

import type {
  Report,
  Scenario,
  ScenarioInput,
  State,
  StokesError,
  Warning,
} from "../../api/index.ts";

/** A step's report. In a comparison, `compared` is the left-hand run's. */
export type StepDetail = Report & { compared?: Report };

export interface ErrorDetail extends Partial<Omit<Warning, "code" | "at">> {
  code: StokesError["code"] | "damaged-link" | "crashed" | "unavailable";
  message: string;
  at?: [number, number];
}

export interface StokesLabElement extends HTMLElement {
  /** The resolved scenario, or `null` before loading. Assigning the same value again does nothing. */
  get scenario(): Scenario | null;
  set scenario(value: ScenarioInput | string | null | undefined);
  /** The attribute of this name. */
  get compare(): string | null;
  set compare(value: ScenarioInput | string | boolean | null | undefined);
  /** The attribute of this name. */
  get xfem(): string | null;
  set xfem(value: string | boolean | null | undefined);
  /** The solver's state at the moment on show. */
  readonly state: State | null;
  /** The rows of the CSV export. */
  readonly history: Record<string, number | string | null>[];
  readonly playing: boolean;
  /** Resolves when everything asked so far is done or has failed. */
  readonly ready: Promise<void>;
  play(): void;
  pause(): void;
  step(): Promise<void>;
  reset(): Promise<void>;
  /** Edits the run in progress. */
  update(changes: ScenarioInput): Promise<void>;
  /**
   * Plays a variation from its start, and keeps the earlier curves on the plots. `compare` is how
   * the left side differs, or `null` for none; without it the comparison stays.
   */
  tryOut(
    scenario: ScenarioInput | string,
    name?: string,
    compare?: ScenarioInput | null,
  ): Promise<void>;
  open(link: string): Promise<void>;
  link(): Promise<string>;
}

export interface StokesLabClass {
  new (): StokesLabElement;
  readonly observedAttributes: string[];
  /** Replacements for the English labels and notices of every figure on the page. */
  get labels(): Readonly<Record<string, string>>;
  set labels(table: Readonly<Record<string, string>> | null);
  isLink(text: string): boolean;
  /** Steps a scenario to its end time in a worker, with no figure. */
  run(
    scenario: ScenarioInput | string,
    options?: { signal?: AbortSignal; onProgress?: (done: number, total: number) => void },
  ): Promise<{ scenario: Scenario; reports: Report[]; state: State; milliseconds: number }>;
}

declare global {
  var StokesLab: StokesLabClass;
  interface HTMLElementTagNameMap {
    "stokes-lab": StokesLabElement;
  }
  /** They bubble, so any element, the document and the window hear them. */
  interface GlobalEventHandlersEventMap {
    "stokes-step": CustomEvent<StepDetail>;
    "stokes-change": CustomEvent<Scenario>;
    "stokes-end": CustomEvent<null>;
    "stokes-error": CustomEvent<ErrorDetail>;
  }
}
