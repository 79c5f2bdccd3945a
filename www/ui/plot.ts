import { html } from "htm/preact";
import { t } from "../base/labels.ts";
import { paintOn } from "../draw/painter.ts";
import type { Axes } from "../plots/axes.ts";
import { type Chart, chartKeys } from "../plots/chart.ts";
import { paintChart } from "../plots/paint.ts";
import { KINDS } from "../plots/series.ts";
import type { DrawableMoment } from "../run/history.ts";
import type { Context, Part } from "./context.ts";
import { holding, legend, textScale } from "./widgets.ts";

/** One live plot, with its title and legend. A pointer over it looks back at that moment. */
export class Plot {
  chart: Chart;
  readonly #context: Context;
  readonly #canvas = document.createElement("canvas");
  #axes: Axes | undefined;
  #drawn: unknown[] = [];

  constructor(context: Context, chart: Chart) {
    [this.#context, this.chart] = [context, chart];
  }

  render(moment: DrawableMoment): Part {
    const [{ chart }, { controller }] = [this, this.#context];
    const under = ({ offsetX }: PointerEvent): DrawableMoment | undefined => {
      const time = this.#axes?.time(offsetX / textScale(this.#canvas)) ?? Infinity;
      // Beyond the newest step there is nothing to look back at.
      return time > (controller.run.head?.time ?? 0) ? undefined : controller.run.nearest(time);
    };
    const stay = (event: PointerEvent): unknown => under(event) && controller.seek(under(event));
    return html`<div class="plot ${KINDS[chart.name].scale}" data-plot=${chart.name}>
      <div class="plot-head"><span class="plot-title">${chart.title} <span class="aside">${chart.help}</span></span>
        <span class="keys">${legend(chartKeys(chart, moment))}</span></div>
      <div class="plot-body" role="img" aria-label=${t("{plot} over time", { plot: chart.title })} onClick=${stay}
        onPointerMove=${(event: PointerEvent) => controller.peek(under(event))}
        onPointerLeave=${() => controller.peek(undefined)} ref=${holding(this.#canvas)}></div>
    </div>`;
  }

  /** `ratio` is the screen's pixels for each CSS pixel here, with any transforms. */
  draw(now: DrawableMoment, ratio: number): void {
    const [{ chart }, canvas] = [this, this.#canvas];
    // Ticks and lines grow with the figure's text.
    const unit = textScale(canvas);
    const [width, height] = [canvas.clientWidth / unit, canvas.clientHeight / unit];
    const inputs = [chart, now, ratio, unit, width, height];
    if (!width || inputs.every((input, i) => input === this.#drawn[i])) return;
    this.#drawn = inputs;
    const painter = paintOn(canvas, width, height, ratio * unit);
    const space = { x: 0, y: 0, width, height };
    this.#axes = paintChart(painter, chart, now, space, this.#context.palette);
  }
}
