// Colours, shared by the drawings and (as custom properties) the style sheet.

import type { Scenario } from "../../api/core.ts";
import { movesOf } from "../scenario/recording.ts";

const light = {
  paper: "#ffffff",
  fluid: "#f3f6fa",
  ink: "#16202e",
  muted: "#566275",
  line: "#dbe1ea",
  wall: "#a9b4c4",
  main: "#0967c2",
  compared: "#b94c04",
  good: "#0b7a53",
  violet: "#7a44c4",
  rival: "#b02a85",
  warn: "#8a5a00",
  danger: "#c22b3a",
};

export type Palette = typeof light & {
  /** Colour maps, low to high. Those of the fluid are pale enough for arrows and outlines on top. */
  maps: Record<"pressure" | "speed" | "outline", string[]>;
};

export const PALETTES: Record<"light" | "dark", Palette> = {
  light: {
    ...light,
    maps: {
      pressure: ["#8fb8e8", "#d3e2f4", "#f7f4ee", "#fbd7a8", "#f09a6b"],
      speed: ["#f3f6fa", "#d5efe0", "#9cdcc8", "#62bfc6", "#5596d0"],
      outline: ["#f5d04c", "#ee7b36", "#c22f7b", "#43188a"],
    },
  },
  dark: {
    paper: "#12171f",
    fluid: "#1a212c",
    ink: "#e9eef5",
    muted: "#9da9bb",
    line: "#2b3543",
    wall: "#566376",
    main: "#62b4ff",
    compared: "#ffa15c",
    good: "#54d3a0",
    violet: "#bd9cff",
    rival: "#ff8fd3",
    warn: "#f0c25e",
    danger: "#ff8791",
    maps: {
      pressure: ["#1f5596", "#1f3554", "#24262e", "#62392b", "#a8502c"],
      speed: ["#1a212c", "#24365f", "#1f5a7c", "#17807f", "#4aa06a"],
      outline: ["#5a41b8", "#c8468f", "#f68c4c", "#fdeb96"],
    },
  },
};

export const FONT = 'Inter, system-ui, -apple-system, "Segoe UI", Roboto, sans-serif';

export function channels(color: string): number[] {
  return [1, 3, 5].map((i) => Number.parseInt(color.slice(i, i + 2), 16));
}

/** The colour `share` of the way along a map, as red, green and blue. */
export function along(map: number[][], share: number): number[] {
  const position = Math.max(0, Math.min(1, share)) * (map.length - 1);
  const low = Math.min(map.length - 2, Math.floor(position));
  return map[low].map((value, c) =>
    Math.round(value + (position - low) * (map[low + 1][c] - value)),
  );
}

const SCHEME_COLORS = { none: "compared", both: "main", volume: "good", energy: "violet" } as const;

const RIVAL_COLORS = {
  explicit: "rival",
  dziuk: "violet",
  rescaled: "good",
  "weighted-normals": "good",
} as const;

/** How a run is known: by the colour of what it preserves and, beside another, by its dashes. */
export interface Look {
  color: string;
  dash: number[];
}

/** `name` is the colour's, as a custom property. */
export function sideLook(
  palette: Palette,
  scenarios: readonly Scenario[],
  side: number,
): Look & { name: string } {
  const { method } = scenarios[side];
  // A step of one's own enforces nothing.
  const preserve = movesOf(scenarios[side])?.some(Boolean) ? "none" : scenarios[side].preserve;
  const name = method === "bgn" ? SCHEME_COLORS[preserve] : RIVAL_COLORS[method];
  return { name, color: palette[name], dash: side < scenarios.length - 1 ? [6, 4] : [] };
}
