import { FONT } from "../draw/palette.ts";
import controls from "./controls.css";
import layout from "./layout.css";
import panels from "./panels.css";
import words from "./words.css";

let sheet: CSSStyleSheet | undefined;

/** A constructed sheet is parsed once for all figures, and no `style-src` policy forbids it. */
export function adoptStyles(root: ShadowRoot): void {
  if (!sheet) {
    sheet = new CSSStyleSheet();
    sheet.replaceSync(`.room{--font:${FONT}}${controls}${panels}${words}${layout}`);
  }
  root.adoptedStyleSheets = [sheet];
}
