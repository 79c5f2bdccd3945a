// How a figure shows its scenarios. Links and snippets hold these names, so none may change.

import { readNumber } from "../../api/core.ts";
import { invalid } from "../base/failure.ts";
import { phrases } from "../base/labels.ts";

export const CONTROLS = phrases({
  play: "Play, step, reset",
  timeline: "Timeline",
  preset: "Presets",
  method: "List of schemes",
  scheme: "Time stepping",
  preserve: "What to preserve",
  edit: "Pull and draw",
  view: "View panel",
  settings: "Settings panel",
  share: "Share and embed",
  dt: "Time step",
  resolution: "Resolution",
  "surface-tension": "Surface tension",
  "viscosity-inside": "Inner viscosity",
  "viscosity-outside": "Outer viscosity",
  gravity: "Gravity",
  xfem: "XFEM",
  mesh: "Mesh kind",
  inertia: "Inertia",
  adapt: "Adapt the nodes",
});

export const PLOTS = phrases({
  "energy-residual": "Energy residual",
  "volume-residual": "Area residual",
  energy: "Surface energy",
  "volume-drift": "Area drift",
  multipliers: "Multipliers",
  budget: "Energy budget",
  kinetic: "Kinetic energy",
  circularity: "Circularity",
  "rise-speed": "Rise speed",
  waist: "Waist",
  deformation: "Deformation",
  height: "Height",
  leaks: "Two leaks",
  "edge-ratio": "Edge ratio",
  angle: "Angle",
  "surfactant-drift": "Surfactant drift",
  "length-drift": "Length drift",
});

/** The titles that differ for drops with a volume. */
export const SOLID_PLOTS: Partial<Record<PlotName, string>> = phrases({
  "volume-residual": "Volume residual",
  "volume-drift": "Volume drift",
  circularity: "Sphericity",
});

export const LAYERS = phrases({
  arrows: "Velocity arrows",
  nodes: "Nodes",
  start: "Starting outline",
  pressure: "Pressure",
  speed: "Speed",
  streamlines: "Streamlines",
  tracers: "Tracers",
  mesh: "Mesh",
  curvature: "Curvature",
  lost: "What was lost",
  swept: "A step’s moves",
  solid: "Solid of revolution",
  tension: "Tension",
});

export const LISTS = { controls: CONTROLS, plots: PLOTS, layers: LAYERS } as const;

export type ListName = keyof typeof LISTS;
export type ControlName = keyof typeof CONTROLS;
export type PlotName = keyof typeof PLOTS;
export type LayerName = keyof typeof LAYERS;

export interface View {
  controls: ControlName[];
  plots: PlotName[];
  layers: LayerName[];
  overlay: boolean;
  speed: number;
  autoplay: boolean;
  text: "normal" | "large";
  bare: boolean;
  follow: boolean;
  /** The moment at which the figure opens, and which it prints. */
  time: number | "end";
  /** Degrees by which a solid, or a box in three dimensions, is turned about the vertical and towards the reader. */
  spin: number;
  tilt: number;
}

/** What a link or a snippet means by leaving a key out. A new key's default is how figures were before it. */
export const DEFAULT_VIEW: View = {
  controls: [
    "play",
    "timeline",
    "preset",
    "scheme",
    "preserve",
    "edit",
    "view",
    "settings",
    "share",
  ],
  plots: ["energy-residual", "volume-residual"],
  layers: ["arrows", "nodes", "start", "solid"],
  overlay: false,
  speed: 1,
  autoplay: false,
  text: "normal",
  bare: false,
  follow: false,
  time: 0,
  spin: 0,
  tilt: 0,
};

export const VIEW_KEYS = Object.keys(DEFAULT_VIEW) as (keyof View)[];

/** Reads a switch; an attribute with no value is on. */
export function parseSwitch(text: string, name: string): boolean {
  const word = text.trim().toLowerCase();
  if (["", name, "true", "on", "yes", "1"].includes(word)) return true;
  if (["false", "off", "no", "0"].includes(word)) return false;
  throw invalid(`${name}: “${text}” is neither true nor false.`);
}

function parseList(text: string, name: ListName): string[] {
  const words = text
    .toLowerCase()
    .split(/[\s,]+/)
    .filter((word) => word && word !== "none");
  const known = Object.keys(LISTS[name]);
  const unknown = words.find((word) => !known.includes(word));
  if (unknown) throw invalid(`${name}: there is no “${unknown}”. Choose from ${known.join(", ")}.`);
  return [...new Set(words)];
}

/** `view` with one option read from text; no text means the default. */
export function withOption(
  view: View,
  name: keyof View,
  text: string | null,
  read = readNumber,
): View {
  if (text === null) return { ...view, [name]: DEFAULT_VIEW[name] };
  if (typeof DEFAULT_VIEW[name] === "boolean") return { ...view, [name]: parseSwitch(text, name) };
  if (name === "text") {
    const size = text.trim().toLowerCase();
    if (size === "normal" || size === "large") return { ...view, text: size };
    throw invalid(`text: “${text}” is neither normal nor large.`);
  }
  if (name in LISTS) return { ...view, [name]: parseList(text, name as ListName) };
  if (name === "time" && text.trim().toLowerCase() === "end") return { ...view, time: "end" };
  const value = read(text, name);
  if (value < 0 && name !== "spin" && name !== "tilt")
    throw invalid(`${name}: ${text} must not be negative.`);
  if (name === "speed" && value === 0) throw invalid("speed: it must be above zero.");
  return { ...view, [name]: value };
}

/** `view` with the options that a link or a file holds, as JSON. One that is newer than they are stays. */
export function withSaved(view: View, saved: Record<string, unknown>): View {
  return VIEW_KEYS.filter((key) => saved[key] !== undefined).reduce(
    (read, key) => withOption(read, key, [saved[key]].flat().join(" ")),
    view,
  );
}

/** `view` with one entry of a list switched. The two colour maps would hide each other. */
export function withEntry(view: View, list: ListName, entry: string, on: boolean): View {
  const rival = list === "layers" && on && { pressure: "speed", speed: "pressure" }[entry];
  const rest = view[list].filter((name) => name !== entry && name !== rival);
  return { ...view, [list]: on ? [...rest, entry] : rest };
}
