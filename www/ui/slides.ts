import { html } from "htm/preact";
import { t } from "../base/labels.ts";
import { download } from "../browser/download.ts";
import { figurePng } from "../export/figure.ts";
import { film } from "../export/film.ts";
import { slideLayout } from "../export/layout.ts";
import type { Context, Part } from "./context.ts";
import { button } from "./widgets.ts";

/** The part of the Share panel that saves a still or a film for a slide. */
export class SlideFiles {
  readonly #context: Context;
  /** The film that is being made. */
  #job: { share: number } | undefined;
  /** Why the last one was not saved. */
  #refusal = "";

  constructor(context: Context) {
    this.#context = context;
  }

  render(): Part {
    const { controller, palette, editor } = this.#context;
    const job = this.#job;
    const still = async (): Promise<void> =>
      download("slide.png", await figurePng(controller, palette, editor.turn, slideLayout));
    const stop = (): void => {
      this.#job = undefined;
    };
    const stepped = !!controller.run.head?.step;
    return html`<fieldset><legend>${t("For a slide")}</legend>
      <p class="help">${t("In 16:9. The film has a frame for each step so far, so play the run first.")}</p>
      <div class="actions">${button(t("Save still"), still, { idle: !controller.run.shown })}
        ${button(job ? t("Cancel film") : t("Save film"), job ? stop : () => this.#film(), { idle: !job && !stepped })}
        <progress aria-label=${t("Save film")} hidden=${!job} value=${job?.share ?? 0}></progress>
        <span role="status">${this.#refusal}</span></div>
    </fieldset>`;
  }

  async #film(): Promise<void> {
    const context = this.#context;
    const job = { share: 0 };
    [this.#job, this.#refusal] = [job, ""];
    const wanted = (): boolean => this.#job === job && context.root.host.isConnected;
    try {
      const file = await film(
        context.controller,
        context.palette,
        context.editor.turn,
        (done, total) => {
          if (!wanted()) throw new Error();
          // Each rendering of the figure costs as much as a frame.
          if (done / total < job.share + 0.02) return;
          job.share = done / total;
          context.invalidate();
        },
      );
      if (wanted()) download("film.mp4", file);
    } catch (error) {
      if (wanted())
        this.#refusal = t("No film was saved. {reason}", { reason: (error as Error).message });
    }
    if (this.#job === job) this.#job = undefined;
    context.invalidate();
  }
}
