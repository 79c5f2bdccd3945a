import type { Theme } from "../draw/palette.ts";

/** How often a visible figure looks for a CSS scale, which no observer reports. */
const ZOOM_POLL_MS = 400;

let swatch: CanvasRenderingContext2D | undefined;

/** Through a canvas, which reads every CSS colour syntax. */
function isLight(color: string): boolean {
  swatch ??= new OffscreenCanvas(1, 1).getContext("2d", {
    willReadFrequently: true,
  }) as unknown as CanvasRenderingContext2D;
  swatch.clearRect(0, 0, 1, 1);
  swatch.fillStyle = color;
  swatch.fillRect(0, 0, 1, 1);
  const [red, green, blue] = swatch.getImageData(0, 0, 1, 1).data;
  return 0.3 * red + 0.59 * green + 0.11 * blue > 140;
}

/** Watches what the host page does to a figure: hiding, resizing, scaling, theming and printing it. */
export class Surroundings {
  /** Inherits the host's text colour, and has a transition so that a change fires an event. */
  readonly probe = document.createElement("span");
  visible = false;
  #printing = false;
  readonly #host: HTMLElement;
  readonly #changed: (now: boolean) => void;
  #stop: AbortController | undefined;
  #color = { text: "", light: false };

  /** `changed` is told when drawing cannot wait for the next frame. */
  constructor(host: HTMLElement, changed: (now: boolean) => void) {
    this.#host = host;
    this.#changed = changed;
    this.probe.className = "probe";
    this.probe.ontransitionend = () => changed(false);
  }

  /** Dark where the text around is light, however the host page switches its theme. */
  get theme(): Theme {
    const chosen = this.#host.getAttribute("theme")?.trim().toLowerCase();
    if (this.#printing || chosen === "light") return "light";
    if (chosen === "dark") return "dark";
    const text = getComputedStyle(this.#host).color;
    if (text !== this.#color.text) this.#color = { text, light: isLight(text) };
    return this.#color.light ? "dark" : "light";
  }

  /** Pixels to draw for each CSS pixel: the screen's, through any transforms, or enough for paper. */
  get ratio(): number {
    if (this.#printing) return 3;
    const zoom = this.#host.getBoundingClientRect().width / this.#host.offsetWidth || 1;
    return devicePixelRatio * Math.min(8, Math.max(0.25, Math.round(zoom * 50) / 50));
  }

  /** `sized` are the elements whose size decides what is drawn. */
  watch(sized: Element[]): void {
    this.unwatch();
    this.#stop = new AbortController();
    const { signal } = this.#stop;
    const changed = (): void => this.#changed(false);
    let poll: number | undefined;
    let ratio = 0;
    const sight = new IntersectionObserver((entries) => {
      this.visible = entries[entries.length - 1].isIntersecting;
      clearInterval(poll);
      if (this.visible) poll = setInterval(checkScale, ZOOM_POLL_MS);
      changed();
    });
    const checkScale = (): void => {
      if (this.ratio !== ratio) changed();
      ratio = this.ratio;
    };
    const size = new ResizeObserver(changed);
    sight.observe(this.#host);
    for (const element of sized) size.observe(element);
    const print = (printing: boolean) => (): void => {
      this.#printing = printing;
      this.#changed(true);
    };
    addEventListener("beforeprint", print(true), { signal });
    addEventListener("afterprint", print(false), { signal });
    // By now the page is laid out for paper, and the canvases need its sizes.
    matchMedia("print").addEventListener("change", ({ matches }) => print(matches)(), { signal });
    signal.addEventListener("abort", () => {
      sight.disconnect();
      size.disconnect();
      clearInterval(poll);
    });
  }

  unwatch(): void {
    this.#stop?.abort();
    this.visible = false;
  }
}
