import { render } from "preact";
import { labels, watchLabels } from "../base/labels.ts";
import { keepOwnKeys } from "../browser/keys.ts";
import { Surroundings } from "../browser/surroundings.ts";
import { composeScene, lagOf } from "../draw/compose.ts";
import { PALETTES, type Palette } from "../draw/palette.ts";
import { drawingsOf, type Scene } from "../draw/scene.ts";
import { Editor } from "../edit/editor.ts";
import type { FilmJob } from "../export/film.ts";
import { makeChart } from "../plots/chart.ts";
import type { Controller } from "../run/controller.ts";
import { wantedFor } from "../run/wanted.ts";
import { mainOf } from "../scenario/scenarios.ts";
import type { Context, SheetName } from "./context.ts";
import { LONG_CALL_MS } from "./notices.ts";
import { acceptDrops } from "./open.ts";
import { Plot } from "./plot.ts";
import { Stage } from "./stage.ts";
import { adoptStyles } from "./styles.ts";
import { template } from "./template.ts";

/**
 * In play the drops are drawn on every frame. The numbers and plots, which cost several times as
 * much, wait this many times their own cost, so that a slow device keeps the motion smooth.
 */
const RENDER_SHARE = 10;
const MAX_RENDER_GAP_MS = 500;
/** An edit is shown once, with its answer, unless that takes longer than this. */
const EDIT_WAIT_MS = 100;

/** Shows a controller's state in a shadow root. It draws only when something changed, or while playing in view. */
export class Figure implements Context {
  readonly controller: Controller;
  readonly editor: Editor;
  readonly root: ShadowRoot;
  readonly linkBase: () => string;
  palette: Palette = PALETTES.light;
  sheet: SheetName | undefined;
  embedding = false;
  film: FilmJob | undefined;

  readonly #box = Object.assign(document.createElement("div"), { className: "figure" });
  readonly #surroundings: Surroundings;
  readonly #stages = [new Stage(this), new Stage(this)];
  #plots: Plot[] = [];
  /** What the plots' charts were made from. */
  #charted: unknown[] = [];
  #frame: number | undefined;
  #alarm: number | undefined;
  #dirty = true;
  /** Whether anything has changed since the last frame. */
  #moved = false;
  #nextRender = 0;
  #gap = 0;
  #editedAt: number | undefined;
  #stopWatchingLabels: (() => void) | undefined;

  constructor(host: HTMLElement, controller: Controller, linkBase: () => string) {
    [this.controller, this.linkBase] = [controller, linkBase];
    this.editor = new Editor(controller);
    controller.solver.setNear(false);
    this.#surroundings = new Surroundings(host, (now) =>
      now ? this.#render() : this.invalidate(),
    );
    this.root = host.attachShadow({ mode: "open" });
    const room = Object.assign(document.createElement("div"), { className: "room" });
    room.append(this.#box);
    this.root.append(this.#surroundings.probe, room);
    host.addEventListener("fullscreenchange", () => this.invalidate());
    keepOwnKeys(this.root);
    acceptDrops(this, this.#box);
    // Whatever a control's handler did, the templates show it.
    for (const type of ["click", "input", "change", "focusout"]) {
      this.root.addEventListener(type, () => {
        this.#nextRender = 0;
        this.invalidate();
      });
    }
  }

  connect(): void {
    adoptStyles(this.root);
    this.#stopWatchingLabels = watchLabels(() => this.invalidate());
    const sized = [this.#box, ...this.#stages.map((stage) => stage.canvas)];
    this.#surroundings.watch(sized, (near) => this.controller.solver.setNear(near));
    this.invalidate();
  }

  disconnect(): void {
    this.#surroundings.unwatch();
    this.#stopWatchingLabels?.();
    clearTimeout(this.#alarm);
    this.editor.abandon();
  }

  invalidate(): void {
    this.#dirty = this.#moved = true;
    this.#schedule();
  }

  toggle(name: SheetName): void {
    const closing = this.sheet === name;
    this.sheet = closing ? undefined : name;
    // An error shown in the panel would otherwise go unseen.
    if (this.controller.trouble?.source?.startsWith("sheet")) this.controller.dismiss();
    this.#render();
    const target = this.root.getElementById(closing ? `open-${name}` : "sheet");
    target?.focus({ preventScroll: true });
    target?.scrollIntoView({ block: "nearest" });
  }

  requestFields(): void {
    const { view, scenarios } = this.controller;
    const box = this.#stages[0].frame?.box;
    this.controller.solver.want(wantedFor(view, scenarios && mainOf(scenarios), box));
  }

  #schedule(): void {
    if (!this.root.isConnected) return;
    this.#frame ??= requestAnimationFrame((now) => {
      this.#frame = undefined;
      const { playback, run, solver } = this.controller;
      const running = playback.playing && this.#surroundings.visible;
      // Where the numbers have to wait that long, the steps come in batches too.
      const batchMs = running ? Math.max(0, this.#gap - MAX_RENDER_GAP_MS / 2) : 0;
      this.controller.tick(running ? now : undefined, batchMs);
      const resting = !running || !playback.playing;
      this.#editedAt = resting && solver.pending && run.shown ? (this.#editedAt ?? now) : undefined;
      const waiting = now < (this.#editedAt ?? -Infinity) + EDIT_WAIT_MS;
      if (waiting) {
        this.#schedule();
      } else if (resting ? this.#dirty || running : this.#dirty && now >= this.#nextRender) {
        const start = performance.now();
        this.#render();
        const gap = Math.min(MAX_RENDER_GAP_MS, RENDER_SHARE * (performance.now() - start));
        // The first picture waits for nothing.
        [this.#nextRender, this.#gap] = [run.shown ? now + gap : 0, resting ? 0 : gap];
      } else if (running && this.#moved) this.#drawStages(this.#scene());
      // A glide needs one more frame to reach its end.
      this.#moved = lagOf(this.controller) > 0;
      if (running) this.#schedule();
    });
  }

  #scene(): Scene | undefined {
    const { shown } = this.controller.run;
    const lag = this.#surroundings.visible ? lagOf(this.controller) : 0;
    return shown && composeScene(this.controller, shown, this.palette, lag);
  }

  #drawStages(scene: Scene | undefined, ratio?: number): void {
    if (!scene) return;
    for (const [i, sides] of drawingsOf(scene).entries()) this.#stages[i].draw(scene, sides, ratio);
  }

  #render(): void {
    if (!this.root.isConnected) return;
    this.#dirty = false;
    const { run, solver, view } = this.controller;
    this.#applyTheme();
    this.#box.classList.toggle("large", view.text === "large");
    this.#box.classList.toggle("alone", view.bare);
    this.#updateCharts();
    const [scene, [{ frame }]] = [this.#scene(), this.#stages];
    render(template(this, scene, this.#stages, this.#plots), this.#box);
    const { ratio } = this.#surroundings;
    this.#drawStages(scene, ratio);
    // The legend's arrow is to the scale of the drawing.
    if (this.#stages[0].frame?.scale !== frame?.scale) this.invalidate();
    for (const plot of this.#plots) if (run.shown) plot.draw(run.shown, ratio);
    this.requestFields();
    clearTimeout(this.#alarm);
    if (!solver.idle) this.#alarm = setTimeout(() => this.invalidate(), LONG_CALL_MS / 2);
  }

  #applyTheme(): void {
    const { theme } = this.#surroundings;
    const { style } = this.#box;
    if (style.colorScheme === theme) return;
    style.colorScheme = theme;
    this.palette = PALETTES[theme];
    const { maps: _, ...colors } = this.palette;
    for (const [name, color] of Object.entries(colors)) style.setProperty(`--${name}`, color);
  }

  #updateCharts(): void {
    const { run, view, earlier } = this.controller;
    const inputs = [
      run.revision,
      !run.shown,
      view.plots,
      view.bare,
      this.palette,
      earlier,
      labels(),
    ];
    if (inputs.every((input, i) => input === this.#charted[i])) return;
    this.#charted = inputs;
    this.#plots = (run.shown && !view.bare ? view.plots : []).map((name, i) => {
      const chart = makeChart(name, run, this.palette, earlier);
      return Object.assign(this.#plots[i] ?? new Plot(this, chart), { chart });
    });
  }
}
