// The run so far as a film of slides, one for each step, however long each takes to solve and draw.

import { t } from "../base/labels.ts";
import { clamp } from "../base/numbers.ts";
import { composeScene } from "../draw/compose.ts";
import { Frame } from "../draw/frame.ts";
import type { Palette } from "../draw/palette.ts";
import type { Turn } from "../draw/solid.ts";
import type { Controller } from "../run/controller.ts";
import { stepsASecond } from "../run/playback.ts";
import { retrace, stepsOf } from "../run/retrace.ts";
import { wantedFor } from "../run/wanted.ts";
import { mainOf } from "../scenario/scenarios.ts";
import { SolverClient } from "../solver/client.ts";
import { paintCanvas, pictureOf } from "./figure.ts";
import { slideLayout } from "./layout.ts";
import { canEncode, encodeVideo } from "./video.ts";

/** The most that PowerPoint plays. */
const MAX_RATE = 60;

/** Rejects with a sentence for the reader, or with what `onFrame` throws. */
export async function film(
  controller: Controller,
  palette: Palette,
  turn: Turn,
  onFrame: (done: number, total: number) => void,
): Promise<Blob> {
  controller.pause();
  await controller.solver.settled();
  const { run, view } = controller;
  const [moments, { revision }] = [stepsOf(run), run];
  const picture = pictureOf(controller, palette, [...turn], slideLayout);
  const scenario = mainOf(mainOf(moments).epoch.scenarios);
  const rate = clamp(Math.round(view.speed * stepsASecond(scenario)), 1, MAX_RATE);
  const canvas = document.createElement("canvas");
  canvas.getContext("2d", { willReadFrequently: true });
  paintCanvas(canvas, picture);
  if (!(await canEncode(canvas, rate))) {
    throw new Error(
      t(
        "This browser cannot encode H.264 here. Try a recent Chrome, Edge or Safari, on an https page.",
      ),
    );
  }
  const { domain, window } = mainOf(picture.scene.sides);
  const wanted = wantedFor(view, scenario, new Frame(domain, picture.layout.stage, window).box);
  const client = new SolverClient();
  async function* pictures(): AsyncGenerator<void> {
    let [{ fastest }, done] = [run, 0];
    for await (const [moment, fields] of retrace(run, moments, wanted, client)) {
      if (run.revision !== revision || controller.view !== view) {
        throw new Error(t("The figure changed meanwhile."));
      }
      onFrame(++done, moments.length);
      fastest = [Math.max(0, ...fastest, ...fields.map((side) => side.fastest))];
      const scene = composeScene(controller, moment, palette, false, { fields, fastest });
      yield paintCanvas(canvas, { ...picture, moment, scene });
    }
  }
  return encodeVideo(canvas, rate, pictures()).finally(() => client.close());
}
