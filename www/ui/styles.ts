import alone from "./alone.css";
import controls from "./controls.css";
import embed from "./embed.css";
import layout from "./layout.css";
import panels from "./panels.css";
import tight from "./tight.css";
import widths from "./widths.css";

let sheet: CSSStyleSheet | undefined;

/** A constructed sheet is parsed once for all figures, and no `style-src` policy forbids it. */
export function adoptStyles(root: ShadowRoot): void {
  if (!sheet) {
    sheet = new CSSStyleSheet();
    sheet.replaceSync(layout + controls + panels + embed + widths + tight + alone);
  }
  root.adoptedStyleSheets = [sheet];
}
