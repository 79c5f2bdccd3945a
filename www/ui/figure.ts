import { html } from "htm/preact";
import { render } from "preact";
import { labels, t, watchLabels } from "../base/labels.ts";
import { keepOwnKeys } from "../browser/keys.ts";
import { Surroundings } from "../browser/surroundings.ts";
import { composeScene, glides } from "../draw/compose.ts";
import { sceneKeys } from "../draw/legend.ts";
import { PALETTES, type Palette } from "../draw/palette.ts";
import { aspectOf, type Scene } from "../draw/scene.ts";
import { Editor } from "../edit/editor.ts";
import { type Chart, makeChart } from "../plots/chart.ts";
import { Plot } from "../plots/plot.ts";
import type { Controller } from "../run/controller.ts";
import type { DrawableMoment } from "../run/history.ts";
import { summary } from "../run/readout.ts";
import { wantedFor } from "../run/wanted.ts";
import { mainOf } from "../scenario/scenarios.ts";
import type { PlotName } from "../scenario/view.ts";
import { SHEET_TITLES, toolBar, transportBar } from "./bars.ts";
import type { Context, Part, SheetName } from "./context.ts";
import { EmbedDialog } from "./embed-dialog.ts";
import { LONG_CALL_MS, notices } from "./notices.ts";
import { acceptDrops } from "./open.ts";
import { caption, gauges, heads, plotCard, readouts } from "./panels.ts";
import { ShareSheet } from "./share.ts";
import { settingsSheet, viewSheet } from "./sheets.ts";
import { Stage } from "./stage.ts";
import { adoptStyles } from "./styles.ts";
import { button, holding, legend, variables } from "./widgets.ts";

/**
 * In play the drops are drawn on every frame. The numbers and plots, which cost several times as
 * much, wait this many times their own cost, so that a slow device keeps the motion smooth.
 */
const RENDER_SHARE = 10;
const MAX_RENDER_GAP_MS = 200;
/** An edit is shown once, with its answer, unless that takes longer than this. */
const EDIT_WAIT_MS = 100;
/** A phone's width, in pixels. */
const NARROW = 540;

/** Shows a controller's state in a shadow root. It draws only when something changed, or while playing in view. */
export class Figure implements Context {
  readonly controller: Controller;
  readonly editor: Editor;
  readonly root: ShadowRoot;
  readonly linkBase: () => string;
  palette: Palette = PALETTES.light;
  sheet: SheetName | undefined;

  readonly #host: HTMLElement;
  readonly #box = document.createElement("div");
  readonly #surroundings: Surroundings;
  readonly #stages: Stage[];
  readonly #plots = new Map<PlotName, Plot>();
  readonly #share = new ShareSheet(this);
  readonly #dialog = new EmbedDialog(this);
  #charts: { key: unknown[]; list: Chart[] } = { key: [], list: [] };
  #frame: number | undefined;
  #alarm: number | undefined;
  #dirty = true;
  /** Whether anything has changed since the last frame. */
  #moved = false;
  #nextRender = 0;
  #editedAt: number | undefined;
  #captionKey: unknown[] = [];
  /** The size at which the host's fixed height left no room for one drawing above the other. */
  #cramped: string | undefined;
  #measured: string | undefined;
  #stopWatchingLabels: (() => void) | undefined;

  constructor(host: HTMLElement, controller: Controller, linkBase: () => string) {
    this.linkBase = linkBase;
    this.#host = host;
    this.controller = controller;
    this.editor = new Editor(controller);
    controller.solver.setNear(false);
    this.#surroundings = new Surroundings(host, (now) =>
      now ? this.#render() : this.invalidate(),
    );
    this.#stages = [0, 1].map(() => new Stage(this.editor, () => this.invalidate()));
    this.root = host.attachShadow({ mode: "open" });
    this.#box.className = "figure";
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

  #schedule(): void {
    if (!this.#host.isConnected) return;
    this.#frame ??= requestAnimationFrame((now) => {
      this.#frame = undefined;
      const { playback, run, solver } = this.controller;
      const running = playback.playing && this.#surroundings.visible;
      this.controller.tick(running ? now : undefined);
      const resting = !running || !playback.playing;
      this.#editedAt = resting && solver.pending && run.shown ? (this.#editedAt ?? now) : undefined;
      const waiting = now < (this.#editedAt ?? -Infinity) + EDIT_WAIT_MS;
      if (waiting) {
        this.#schedule();
      } else if (resting ? this.#dirty || running : this.#dirty && now >= this.#nextRender) {
        const start = performance.now();
        this.#render();
        this.#nextRender =
          now + Math.min(MAX_RENDER_GAP_MS, RENDER_SHARE * (performance.now() - start));
      } else if (running && run.shown && (this.#moved || glides(this.controller))) {
        this.#drawStages(this.#scene(run.shown));
      }
      this.#moved = false;
      if (running) this.#schedule();
    });
  }

  #scene(moment: DrawableMoment): Scene {
    return composeScene(this.controller, moment, this.palette, this.#surroundings.visible);
  }

  /** The sides that each canvas draws. */
  #layout(sides: number): number[][] {
    return sides === 1 ? [[0]] : this.controller.view.overlay ? [[0, 1]] : [[0], [1]];
  }

  #drawStages(scene: Scene): void {
    const { ratio } = this.#surroundings;
    for (const [i, sides] of this.#layout(scene.sides.length).entries())
      this.#stages[i].draw(scene, sides, ratio);
  }

  #render(): void {
    if (!this.#host.isConnected) return;
    this.#dirty = false;
    this.#applyTheme();
    this.#box.classList.toggle("large", this.controller.view.text === "large");
    this.#box.classList.toggle("alone", this.controller.view.bare);
    const { run, solver } = this.controller;
    const moment = run.shown;
    const scene = moment && this.#scene(moment);
    let charts = moment && !this.controller.view.bare ? this.#updateCharts() : [];
    const { frame } = this.#stages[0];
    render(this.#template(moment, scene, charts), this.#box);
    if (this.#checkRoom()) {
      if (charts.length > 0) charts = this.#updateCharts();
      render(this.#template(moment, scene, charts), this.#box);
    }
    this.#holdCaption();
    this.#dialog.show();
    if (scene) this.#drawStages(scene);
    // The legend's arrow is to the scale of the canvas, which is known only once it is drawn.
    if (this.#stages[0].frame?.scale !== frame?.scale) this.invalidate();

    const { ratio } = this.#surroundings;
    for (const chart of charts) {
      if (moment) this.#plots.get(chart.name)?.draw(chart, moment, this.palette, ratio);
    }
    this.requestFields();
    clearTimeout(this.#alarm);
    if (!solver.idle) this.#alarm = setTimeout(() => this.invalidate(), LONG_CALL_MS / 2);
  }

  /** As the caption follows the run it may grow but not shrink, or the drawing would jump about. */
  #holdCaption(): void {
    const caption = this.#box.querySelector<HTMLElement>(".caption");
    if (!caption) return;
    const { original, view } = this.controller;
    const { fontSize } = getComputedStyle(caption);
    const key = [original, view, labels(), caption.offsetWidth, fontSize, this.#cramped];
    if (key.some((part, i) => part !== this.#captionKey[i])) caption.style.minHeight = "";
    this.#captionKey = key;
    caption.style.minHeight = getComputedStyle(caption).height;
  }

  /** Whether a narrow figure would be taller if it could. Its drops have no size to spare. */
  #squeezed(size: string): boolean {
    const { style, offsetWidth, offsetHeight } = this.#box;
    if (offsetWidth > NARROW || size === this.#measured || !this.controller.run.shown) return false;
    this.#measured = size;
    style.height = "auto";
    const wanted = this.#box.offsetHeight;
    style.height = "";
    return wanted > offsetHeight + 1;
  }

  /** Returns whether the arrangement has to change. */
  #checkRoom(): boolean {
    const { offsetWidth, offsetHeight, clientHeight, scrollHeight } = this.#box;
    const [before, size] = [this.#cramped, `${offsetWidth} ${offsetHeight}`];
    if (before === size) return false;
    const short = !before && (scrollHeight > clientHeight + 1 || this.#squeezed(size));
    this.#cramped = short ? size : undefined;
    // At a new size the roomy arrangement gets another try.
    if (before) {
      this.#measured = undefined;
      this.invalidate();
    }
    return this.#cramped !== before;
  }

  requestFields(): void {
    const { view, scenarios } = this.controller;
    this.controller.solver.want(
      wantedFor(view, scenarios && mainOf(scenarios), this.#stages[0].frame?.box),
    );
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

  #updateCharts(): Chart[] {
    const { run, view, earlier } = this.controller;
    const key = [run.revision, view.plots, this.palette, earlier, labels(), !this.#cramped];
    if (key.some((part, i) => part !== this.#charts.key[i])) {
      // Each earlier run takes a line of the legend, and the budget's is long already.
      const kept = (name: PlotName): typeof earlier =>
        !this.#cramped ? earlier : name === "budget" ? [] : earlier.slice(-1);
      this.#charts = {
        key,
        list: view.plots.map((name) => makeChart(name, run, this.palette, kept(name))),
      };
      for (const name of view.plots) this.#plots.set(name, this.#plots.get(name) ?? new Plot());
    }
    return this.#charts.list;
  }

  #toggleSheet(name: SheetName): void {
    const closing = this.sheet === name;
    this.sheet = closing ? undefined : name;
    // An error shown in the panel would otherwise go unseen.
    if (this.controller.trouble?.source?.startsWith("sheet")) this.controller.dismiss();
    this.#render();
    const target = this.root.getElementById(closing ? `open-${name}` : "sheet");
    target?.focus({ preventScroll: true });
    target?.scrollIntoView({ block: "nearest" });
  }

  #sheetPanel(): Part {
    const { sheet: name } = this;
    const { spec, view } = this.controller;
    if (!name || !spec || !view.controls.includes(name)) return null;
    const content = {
      view: () => viewSheet(this, spec.scenarios),
      settings: () => settingsSheet(this, spec.scenarios),
      share: () => this.#share.render(spec, () => this.#dialog.open()),
    }[name]();
    const close = (): void => this.#toggleSheet(name);
    const keydown = (event: KeyboardEvent): void => {
      if (event.key !== "Escape") return;
      event.stopPropagation();
      close();
    };
    return html`<div class="sheet" id="sheet" role="group" aria-label=${SHEET_TITLES[name]} tabIndex="-1" onKeyDown=${keydown}>
      <div class="sheet-head"><b>${SHEET_TITLES[name]}</b>${button(t("Close"), close, { icon: "close", kind: "bare" })}</div>
      <div class="sheet-body">${content}</div>
    </div>`;
  }

  #stagesPanel(moment: DrawableMoment, scene: Scene): Part {
    const { run, playback, view } = this.controller;
    const { scenarios } = moment.epoch;
    const layout = this.#layout(scenarios.length);
    const canvases = layout.map((sides, i) => {
      const { canvas, element } = this.#stages[i];
      const text = sides.map((side) => summary(moment, side)).join(" ");
      const editable = this.editor.edits(mainOf(sides));
      canvas.role = editable ? "application" : "img";
      // A screen reader would start again at every change.
      const frozen = playback.playing && this.root.activeElement === canvas;
      if (!frozen)
        canvas.ariaLabel = editable
          ? `${text} ${t("Arrow keys move a pointer; Space presses and releases it.")}`
          : text;
      if (editable) canvas.tabIndex = 0;
      else canvas.removeAttribute("tabindex");
      return element;
    });
    const box = this.#stages[0].frame?.box;
    const { editor } = this;
    const hint = editor.refusal ?? editor.hint;
    const aspect = aspectOf(scene);
    const shape = variables({ aspect, stages: layout.length });
    // How a phone may arrange them: see widths.css.
    const broad = layout.length > 1 && aspect >= 1;
    // A host's caption, or its lesson, may speak of left and right.
    const column =
      broad && aspect >= 1.2 && !this.#cramped && !this.#host.querySelector('[slot="caption"]');
    // Spoken when the run comes to rest, not at every step.
    const resting = !playback.playing && moment === run.head && moment.step > 0;
    return html`<div class="stages ${broad ? "broad" : ""} ${column ? "column" : ""}" style=${shape}>
      <div class="row">${heads(this, this.controller.scenarios ?? scenarios)}</div>
      <div class="row canvases" ref=${holding(...canvases)}></div>
      <div class="row">${readouts(this, moment)}</div>
      <div class="foot">
        <div class="keys legend">${box ? legend(sceneKeys(scene, box)) : null}${gauges(scene)}</div>
        ${(view.bare ? editor.refusal : editor.enabled || hint) ? html`<p class="hint ${editor.tool}" aria-live="polite">${hint}</p>` : null}
      </div>
      <p class="spoken" role="status">${resting ? scenarios.map((_, side) => summary(moment, side)).join(" ") : ""}</p>
    </div>`;
  }

  #template(moment: DrawableMoment | undefined, scene: Scene | undefined, charts: Chart[]): Part {
    const { trouble, offer, cancelled, view } = this.controller;
    const scenarios = moment?.epoch.scenarios;
    const twin = scenarios && this.#layout(scenarios.length).length > 1;
    const waiting = !moment && !trouble && !offer && !cancelled;
    const cards = charts.map(
      (chart) => moment && plotCard(this, chart, this.#plots.get(chart.name) as Plot, moment),
    );
    const tools = toolBar(
      this,
      (name) => this.#toggleSheet(name),
      () => this.#dialog.open(),
    );
    const plots = html`<div class="plots ${cards.length > 3 ? "many" : ""}" style=${variables({ plots: cards.length })}>${cards}</div>`;
    return html`<div class="frame ${this.#cramped ? "tight" : ""}">
      ${view.bare ? null : tools}${moment ? caption(this, moment) : null}
      <div class="body ${twin ? "twin" : ""} ${cards.length > 0 ? "plotted" : ""}">
        ${moment && scene ? this.#stagesPanel(moment, scene) : null}
        ${waiting ? html`<p class="waiting" role="status">${t("Starting the solver…")}</p>` : null}
        <div class="controls">${transportBar(this, view.bare ? tools : null)}${notices(this)}${this.#sheetPanel()}</div>
        ${cards.length > 0 ? plots : null}
      </div>
    </div>${this.#dialog.render()}`;
  }
}
