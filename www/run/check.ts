// "Check this answer": the solver's estimate of a finished run's error, made beside the figure.

import type { ErrorEstimate } from "../../api/estimate.ts";
import { type Failure, toFailure } from "../base/failure.ts";
import { t } from "../base/labels.ts";
import { formatNumber } from "../base/numbers.ts";
import { sideNames } from "../messages/names.ts";
import { SolverClient } from "../solver/client.ts";
import type { DrawableMoment } from "./history.ts";

export class Check {
  /** The end of the run that it is about. */
  readonly moment: DrawableMoment;
  /** Of the work, that is done. */
  share = 0;
  /** One for each side, once all are there. */
  estimates: ErrorEstimate[] | undefined;
  failure: Failure | undefined;
  readonly #client = new SolverClient();

  constructor(moment: DrawableMoment, changed: () => void) {
    this.moment = moment;
    this.#work(changed)
      .catch((error: unknown) => {
        this.failure = toFailure(error);
      })
      .finally(() => {
        this.stop();
        changed();
      });
  }

  stop(): void {
    this.#client.close();
  }

  /** What it found on each side. */
  get findings(): string {
    const names = sideNames(this.moment.epoch.scenarios, "plain");
    const sentences = this.estimates?.map(({ outline, worst }, side) => {
      const error = `${formatNumber(100 * outline, 2)}\u00a0%`;
      const finding =
        worst === "time"
          ? t(
              "The outline is off by about {error} of the drop’s radius, mostly because of the time step.",
              { error },
            )
          : t(
              "The outline is off by about {error} of the drop’s radius, mostly because of the mesh and the nodes.",
              { error },
            );
      return names.length > 1 ? `${names[side]}: ${finding}` : finding;
    });
    const warned = this.estimates?.some(({ companion }) => companion.warnings.length > 0);
    const doubt = warned && t("The other run had warnings of its own, so this is less sure.");
    return [...(sentences ?? []), doubt].filter(Boolean).join(" ");
  }

  async #work(changed: () => void): Promise<void> {
    const client = this.#client;
    // A script may have stepped past the end time.
    const scenarios = this.moment.epoch.scenarios.map((own) => ({
      ...own,
      endTime: this.moment.time,
    }));
    while (!this.estimates) {
      const requests = scenarios.map((scenario) => ({
        scenario,
        milliseconds: client.slice(),
      }));
      const answers = await client.call("estimate", requests);
      this.share = Math.min(...answers.map((own) => ("outline" in own ? 1 : own.done / own.total)));
      if (answers.every((own) => "outline" in own)) this.estimates = answers;
      changed();
    }
  }
}
