// Every page is a <template>, chosen by the address's fragment, so the site needs no server.
// Lecture notes link to these routes: none may change.

import type { StokesLabElement } from "../../www/types/element.ts";
import { elementLoaded, explainMissingElement } from "./loading.ts";
import { fitPlots } from "./tabs.ts";

const main = document.querySelector("main") as HTMLElement;
const templates = [...document.querySelectorAll<HTMLTemplateElement>("template[data-route]")];
/** Pages seen so far keep the reader's changes. A figure frees its worker while it is away. */
const visited = new Map<string, Node[]>();

function templateOf(route: string): HTMLTemplateElement | undefined {
  return templates.find(({ dataset }) => dataset.route === route);
}

/** A lesson's route may go on with the id of a place in it. */
function locate(fragment: string): { route: string; anchor?: string } {
  // A shared link starts with its version. The figure says what is wrong with a damaged one.
  if (/^#v\d/.test(fragment)) return { route: "link" };
  const whole = fragment.replace(/[#/]+$/, "") || "#/";
  const [, page = whole, anchor] = /^(#\/lessons\/[^/]+)\/(.+)/i.exec(whole) ?? [];
  const route = page.toLowerCase();
  return templateOf(route) ? { route, anchor } : { route: "missing" };
}

function instantiate(template: HTMLTemplateElement): Node[] {
  const page = document.importNode(template.content, true);
  const cards = document.getElementById("cards") as HTMLTemplateElement;
  page.querySelector(".cards")?.append(cards.content.cloneNode(true));
  return [...page.childNodes];
}

async function openLink(lab: StokesLabElement | null, link: string): Promise<void> {
  if ((await elementLoaded) && lab?.isConnected) await lab.open(link);
}

function show(route: string): void {
  const template = templateOf(route) as HTMLTemplateElement;
  const page = visited.get(route) ?? instantiate(template);
  // A link within a lesson must not interrupt its figure.
  if (!page[0].isConnected) main.replaceChildren(...page);
  fitPlots();
  void explainMissingElement(main);
  if (route === "link") void openLink(main.querySelector("stokes-lab"), location.hash);
  else visited.set(route, page);
  document.title = `${template.dataset.title} · stokes-lab`;
  for (const link of document.querySelectorAll<HTMLAnchorElement>(".masthead nav a")) {
    if (link.hash === route) link.setAttribute("aria-current", "page");
    else link.removeAttribute("aria-current");
  }
}

/** Tells a screen reader where it is, and starts the tab order there. */
export function focusHeading(): void {
  main.querySelector("h1")?.focus({ preventScroll: true });
}

/** Returns whether the page has such a place. */
function reveal(anchor: string | undefined): boolean {
  const target = [...main.querySelectorAll<HTMLElement>("[id], a[name]")].find(
    (at) => encodeURIComponent(at.id || (at.getAttribute("name") ?? "")) === anchor,
  );
  if (!target) return false;
  target.closest("details")?.setAttribute("open", "");
  if (target.tabIndex < 0) target.tabIndex = -1;
  target.focus({ preventScroll: true });
  target.scrollIntoView();
  return true;
}

/** The fragment of the page on show. The address changes a moment before the page does. */
let shown = "";

/** What each entry of the history keeps. The last two count the page's `stops` and its `<details>`. */
interface Place {
  top: number;
  focus: number;
  open: boolean[];
}

const stops = (): HTMLElement[] => [...main.querySelectorAll<HTMLElement>("a, button, summary")];

function arrive(event?: Event): void {
  shown = location.hash;
  const { route, anchor } = locate(shown);
  show(route);
  const { top, focus = -1, open = [] }: Partial<Place> = history.state ?? {};
  for (const [i, details] of main.querySelectorAll("details").entries()) details.open ||= open[i];
  if (focus >= 0) stops()[focus]?.focus({ preventScroll: true });
  else if (event) focusHeading();
  if (top !== undefined) scrollTo(0, top);
  else if (!reveal(anchor)) scrollTo(0, 0);
}

/** The browser would restore the reader's place before its page is back, so each entry keeps its own. */
function keepPlaces(): void {
  history.scrollRestoration = "manual";
  let timer: number | undefined;
  const save = (): void => {
    const focus = stops().indexOf(document.activeElement as HTMLElement);
    const open = [...main.querySelectorAll("details")].map((details) => details.open);
    const place: Place = { top: scrollY, focus, open };
    if (location.hash === shown) history.replaceState(place, "");
  };
  // Safari limits how often an entry may be replaced.
  addEventListener("scroll", () => {
    clearTimeout(timer);
    timer = setTimeout(save, 300);
  });
  main.addEventListener("toggle", save, { capture: true });
  addEventListener("click", ({ target }) => {
    const link = (target as Element).closest("a");
    if (link) save();
    if (link?.href === location.href) reveal(locate(location.hash).anchor);
  });
}

export function startRouter(): void {
  keepPlaces();
  arrive();
  addEventListener("hashchange", arrive);
}
