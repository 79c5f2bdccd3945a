import type { VNode } from "preact";
import type { Palette } from "../draw/palette.ts";
import type { Editor } from "../edit/editor.ts";
import type { FilmJob } from "../export/film.ts";
import type { Controller } from "../run/controller.ts";

export type Part = VNode | null;
export type SheetName = "view" | "settings" | "share";

/** What the templates read and act on. */
export interface Context {
  readonly controller: Controller;
  readonly editor: Editor;
  readonly root: ShadowRoot;
  readonly palette: Palette;
  /** The open side panel. */
  sheet: SheetName | undefined;
  /** Whether the Embed dialog is open. */
  embedding: boolean;
  /** The film that is being made, or that could not be. It outlives the Share panel. */
  film: FilmJob | undefined;
  /** Opens a side panel, or closes it if it is open. */
  toggle(sheet: SheetName): void;
  /** Renders again on the next frame. */
  invalidate(): void;
  /** The address of the page that shared links open. */
  linkBase(): string;
}
