import { clamp } from "../base/numbers.ts";
import { download } from "../browser/download.ts";
import { composeScene } from "../draw/compose.ts";
import { Frame } from "../draw/frame.ts";
import type { Palette } from "../draw/palette.ts";
import type { Controller } from "../run/controller.ts";
import { stepsASecond } from "../run/playback.ts";
import { retrace, stepsOf } from "../run/retrace.ts";
import { wantedFor } from "../run/wanted.ts";
import { mainOf } from "../scenario/scenarios.ts";
import { SolverClient } from "../solver/client.ts";
import { paintCanvas, pictureOf } from "./figure.ts";
import { encodeVideo } from "./video.ts";

/** The most that PowerPoint plays. */
const MAX_RATE = 60;

/**
 * Saves the run so far as a film of slides, one for each step, however long each takes to solve and
 * draw. It works from a copy of the record, so the figure is free meanwhile.
 */
export class FilmJob {
  /** How much is done, from 0 to 1. */
  share = 0;
  /** Whether it was saved or stopped. */
  over = false;
  /** Why there will be no film, in a sentence for the reader. */
  failure: string | undefined;

  constructor(controller: Controller, palette: Palette, changed: () => void) {
    this.#make(controller, palette, changed)
      .catch((error: Error) => {
        this.failure = error.message;
      })
      .finally(changed);
  }

  stop(): void {
    this.over = true;
  }

  async #make(controller: Controller, palette: Palette, changed: () => void): Promise<void> {
    controller.pause();
    await controller.solver.settled();
    const { run, view } = controller;
    const [steps, moments] = [stepsOf(run), run.moments.map((moment) => ({ ...moment }))];
    const frames = steps.map((step) => moments[run.moments.indexOf(step)] as typeof step);
    const origins = new Map(frames.map((frame, i) => [frame, run.originOf(steps[i])]));
    const picture = pictureOf(controller, palette, "slide", steps);
    const scenario = mainOf(mainOf(frames).epoch.scenarios);
    const rate = clamp(Math.round(view.speed * stepsASecond(scenario)), 1, MAX_RATE);
    const { domain, window } = mainOf(picture.scene.sides);
    const wanted = wantedFor(view, scenario, new Frame(domain, picture.layout.stage, window).box);
    const [canvas, client] = [document.createElement("canvas"), new SolverClient()];
    canvas.getContext("2d", { willReadFrequently: true });
    paintCanvas(canvas, picture);

    let [{ fastest }, done] = [run, 0];
    const progress = (): void => {
      if (this.over) throw new Error("stopped");
      // Each rendering of the figure costs as much as a frame.
      if (++done / frames.length < this.share + 0.02) return;
      this.share = done / frames.length;
      changed();
    };
    async function* pictures(): AsyncGenerator<void> {
      const record = { originOf: (frame: (typeof frames)[0]) => origins.get(frame) };
      for await (const [moment, fields] of retrace(record, frames, wanted, client)) {
        progress();
        fastest = [Math.max(0, ...fastest, ...fields.map((side) => side.fastest))];
        const scene = composeScene({ view, run: { moments, fields, fastest } }, moment, palette);
        yield paintCanvas(canvas, { ...picture, moment, scene });
      }
    }
    const file = await encodeVideo(canvas, rate, pictures()).finally(() => client.close());
    if (!this.over) download("film.mp4", file);
    this.over = true;
  }
}
