// Files that a reader opens, or drops on the figure: a scenario, or a table of points.

import { foreignFormat } from "../../api/formats.ts";
import { readOutlines } from "../../api/outline.ts";
import { decodeText } from "../../api/text.ts";
import { invalid } from "../base/failure.ts";
import { t } from "../base/labels.ts";
import { formatNumber } from "../base/numbers.ts";
import { fitOutlines } from "../edit/fit.ts";
import { readFigureFile } from "../scenario/file.ts";
import { type Drop, isSpatial } from "../scenario/geometry.ts";
import { MAX_BYTES } from "../scenario/link.ts";
import { mainOf } from "../scenario/scenarios.ts";
import type { Context } from "./context.ts";

export async function openFile({ controller, editor }: Context, file: File): Promise<void> {
  // One byte over the limit is enough for either reader to refuse it.
  const buffer = await file
    .slice(0, MAX_BYTES + 1)
    .arrayBuffer()
    .catch(() => undefined);
  controller.attempt(() => {
    if (!buffer) throw invalid(t("“{name}” could not be read.", { name: file.name }));
    const bytes = new Uint8Array(buffer);
    const text = decodeText(bytes);
    const { scenarios } = controller;
    const json = /\.json/i.test(file.name) ? !/^\s*\[/.test(text) : /^\s*\{/m.test(text);
    if ((json && !foreignFormat(text)) || !scenarios) {
      controller.open(readFigureFile(bytes, scenarios, controller.view));
      return;
    }
    if (isSpatial(mainOf(scenarios).domain)) {
      throw invalid(t("An outline is no drop in three dimensions. Choose a flat preset first."));
    }
    const { polygons, scale } = fitOutlines(mainOf(scenarios), readOutlines(bytes));
    controller.reshape(
      polygons.map((polygon) => ({ polygon }) as Drop),
      true,
    );
    if (!scale) return;
    editor.remark(
      t("To suit the box, the outline was centred and scaled by {factor}.", {
        factor: formatNumber(scale),
      }),
    );
  });
}

/** Only a figure that has an Open button takes files, and other drags are left to the host page. */
export function acceptDrops(context: Context, target: HTMLElement): void {
  const wanted = (event: DragEvent): boolean => {
    const takes = context.controller.view.controls.includes("share");
    if (!takes || !event.dataTransfer?.types.includes("Files")) return false;
    event.preventDefault();
    event.stopPropagation();
    return true;
  };
  target.addEventListener("dragover", wanted);
  target.addEventListener("drop", (event) => {
    const file = event.dataTransfer?.files[0];
    if (wanted(event) && file) void openFile(context, file);
  });
}
