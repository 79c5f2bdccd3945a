// Where a figure's links lead: to embed.html once that is known to exist, and else to the figure itself.

import { language } from "../base/labels.ts";
import { isLink } from "../scenario/link.ts";

/** Where this script was loaded from; empty if it is inline or a module. */
export const SCRIPT_FOLDER =
  (document.currentScript as HTMLScriptElement | null)?.src?.replace(/[^/]*([?#].*)?$/, "") ?? "";

const VIEWER = `${SCRIPT_FOLDER}embed.html`;
/** The query key with the number of the figure that a link to its own page is for. */
const NUMBER_KEY = "stokes-figure";

/** Those with no `link-base`, in the order of their arrival. A search would miss any in a shadow root. */
const figures: HTMLElement[] = [];
/** Whether the viewer is there. That is asked once, and only when someone wants a link. */
let search: Promise<boolean> | undefined;

export class LinkTarget {
  readonly #host: HTMLElement;
  readonly #changed: () => void;
  readonly #follow: () => void;
  #followed: string | undefined;
  #hasViewer = false;

  constructor(host: HTMLElement, changed: () => void, open: (link: string) => void) {
    this.#host = host;
    this.#changed = changed;
    this.#follow = () => {
      const { href, hash, search } = location;
      const mine = new URLSearchParams(search).get(NUMBER_KEY) === this.#number();
      // A figure that is only moved keeps its run.
      if (mine && isLink(hash) && href !== this.#followed) {
        open(hash);
        requestAnimationFrame(() => host.scrollIntoView());
      }
      this.#followed = href;
    };
  }

  connect(): void {
    if (this.#host.hasAttribute("link-base")) return;
    figures.push(this.#host);
    addEventListener("hashchange", this.#follow);
    this.#follow();
  }

  disconnect(): void {
    const index = figures.indexOf(this.#host);
    if (index >= 0) figures.splice(index, 1);
    removeEventListener("hashchange", this.#follow);
  }

  /** Resolves when `base()` has its final answer. */
  async settled(): Promise<void> {
    if (this.#host.hasAttribute("link-base") || !SCRIPT_FOLDER.startsWith("http")) return;
    search ??= fetch(VIEWER, { method: "HEAD" })
      .then(({ ok }) => ok)
      .catch(() => false);
    if ((await search) === this.#hasViewer) return;
    this.#hasViewer = true;
    this.#changed();
  }

  /** The address before a link's `#`. */
  base(): string {
    void this.settled();
    const query = LANGUAGES.includes(language()) ? `?lang=${language()}` : "";
    const chosen =
      this.#host.getAttribute("link-base") ?? (this.#hasViewer ? VIEWER + query : undefined);
    const anchor = Object.assign(document.createElement("a"), { href: chosen || location.href });
    if (chosen === undefined) {
      const own = new URLSearchParams(anchor.search);
      own.set(NUMBER_KEY, this.#number());
      anchor.search = String(own);
    }
    return anchor.href.replace(/#.*/, "");
  }

  #number(): string {
    return String(figures.indexOf(this.#host) + 1);
  }
}
