export type Theme = "light" | "dark";

/** How often a figure on screen checks its CSS scale and opacity, which no observer reports. */
const POLL_MS = 400;

/** Watches what the host page does to a figure: hiding, resizing, scaling, theming and printing it. */
export class Surroundings {
  /** Inherits the host's text colour, and has a transition so that a change fires an event. */
  readonly probe = document.createElement("span");
  visible = false;
  /** Whether enough has been in view; a run that began at the first pixel would be over unseen. */
  #noticed = false;
  #printing = false;
  readonly #host: HTMLElement;
  readonly #changed: (now: boolean) => void;
  #stop: AbortController | undefined;

  /** `changed` is told when drawing cannot wait for the next frame. */
  constructor(host: HTMLElement, changed: (now: boolean) => void) {
    this.#host = host;
    this.#changed = changed;
    // Mixing has the browser convert the colour to sRGB, in whatever space the host gave it.
    const mixed = "color-mix(in srgb, currentcolor, currentcolor)";
    this.probe.style.cssText = `position:absolute;transition:color 1ms;background-color:${mixed}`;
    this.probe.ontransitionend = () => changed(false);
  }

  /** Dark where the text around is light, however the host page switches its theme. */
  get theme(): Theme {
    const chosen = this.#host.getAttribute("theme")?.trim().toLowerCase();
    if (this.#printing || chosen === "light") return "light";
    if (chosen === "dark") return "dark";
    const [red, green, blue] = getComputedStyle(this.probe)
      .backgroundColor.split(" ")
      .slice(1)
      .map(parseFloat);
    return 0.3 * red + 0.59 * green + 0.11 * blue > 0.55 ? "dark" : "light";
  }

  /** Pixels to draw for each CSS pixel: the screen's, through any transforms, or enough for paper. */
  get ratio(): number {
    if (this.#printing) return 3;
    const zoom = this.#host.getBoundingClientRect().width / this.#host.offsetWidth || 1;
    const scale = Math.min(8, Math.max(0.25, Math.round(zoom * 50) / 50));
    // A scaled canvas lies between the screen's pixels, and on a coarse screen blurs unless it is finer.
    return scale * Math.max(devicePixelRatio, scale === 1 ? 0 : 2);
  }

  /** `sized` are the elements whose size decides what is drawn. `near` hears whether it is about to be seen. */
  watch(sized: Element[], near: (is: boolean) => void): void {
    this.unwatch();
    this.#stop = new AbortController();
    const { signal } = this.#stop;
    const changed = (): void => this.#changed(false);
    let poll: number | undefined;
    let [onScreen, ratio] = [false, 0];
    const look = (): void => {
      // A slide's fragment is on screen long before it is faded in.
      const shown =
        this.#host.checkVisibility?.({ opacityProperty: true, visibilityProperty: true }) ?? true;
      const visible = onScreen && this.#noticed && shown;
      if (visible !== this.visible || this.ratio !== ratio) changed();
      [this.visible, ratio] = [visible, this.ratio];
    };
    const sight = new IntersectionObserver(
      (entries) => {
        const { isIntersecting, intersectionRatio, intersectionRect } = entries[entries.length - 1];
        onScreen = isIntersecting;
        this.#noticed ||= intersectionRatio > 0.39 || intersectionRect.height > innerHeight / 2;
        clearInterval(poll);
        if (onScreen) poll = setInterval(look, POLL_MS);
        look();
      },
      { threshold: [0, 0.1, 0.2, 0.3, 0.4] },
    );
    const notice = (): void => {
      this.#noticed = true;
      look();
    };
    this.#host.addEventListener("click", notice, { signal });
    const size = new ResizeObserver(changed);
    const reach = new IntersectionObserver((all) => near(all[all.length - 1].isIntersecting), {
      rootMargin: "50%",
    });
    for (const observer of [sight, reach]) observer.observe(this.#host);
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
      for (const observer of [sight, reach, size]) observer.disconnect();
      clearInterval(poll);
    });
  }

  unwatch(): void {
    this.#stop?.abort();
    this.visible = false;
  }
}
