// Every page is a <template>, chosen by the address's fragment, so the site needs no server.
// Lecture notes link to these routes: none may change.

import type { StokesLabElement } from "../../www/types/element.ts";

const main = document.querySelector("main") as HTMLElement;
const templates = [...document.querySelectorAll<HTMLTemplateElement>("template[data-route]")];
/** Pages seen so far keep the reader's changes. A figure frees its worker while it is away. */
const visited = new Map<string, Node[]>();

function templateOf(route: string): HTMLTemplateElement | undefined {
  return templates.find(({ dataset }) => dataset.route === route);
}

function routeOf(fragment: string): string {
  // A shared link starts with its version. The figure says what is wrong with a damaged one.
  if (/^#v\d/.test(fragment)) return "link";
  const route = fragment.toLowerCase().replace(/[#/]+$/, "") || "#/";
  return templateOf(route) ? route : "missing";
}

function instantiate(template: HTMLTemplateElement): Node[] {
  const page = document.importNode(template.content, true);
  const cards = document.getElementById("cards") as HTMLTemplateElement;
  page.querySelector(".cards")?.append(cards.content.cloneNode(true));
  return [...page.childNodes];
}

async function openLink(lab: StokesLabElement | null, link: string): Promise<void> {
  await customElements.whenDefined("stokes-lab");
  if (lab?.isConnected) await lab.open(link);
}

function show(): void {
  const route = routeOf(location.hash);
  const template = templateOf(route) as HTMLTemplateElement;
  const page = visited.get(route) ?? instantiate(template);
  main.replaceChildren(...page);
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

export function startRouter(): void {
  show();
  addEventListener("hashchange", () => {
    show();
    scrollTo(0, 0);
    focusHeading();
  });
}
