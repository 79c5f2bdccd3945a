// Every scenario setting as the page offers it.

import type { Scenario } from "../../api/core.ts";
import { PRESERVED, SCHEMES } from "./describe.ts";
import { withCellSize } from "./scenarios.ts";

export type Value = string | number | boolean;
type Path = (string | number)[];

export interface Slider {
  min: number;
  max: number;
  log?: boolean;
  /** The nearest value worth offering; two significant digits by default. */
  snap?(value: number): number;
}

/** A switch if its value is a boolean, a list if it has `choices`, and otherwise a number. */
export interface Setting {
  id: string;
  label: string;
  symbol?: string;
  help?: string;
  /** Changes a run in progress, rather than starting it again. */
  live?: boolean;
  /** Each side of a comparison has its own. */
  perSide?: boolean;
  choices?: Record<string, string>;
  slider?: Slider;
  get(scenario: Scenario): Value;
  set(scenario: Scenario, value: Value): Scenario;
}

export interface Group {
  title: string;
  settings: Setting[];
  /** The drop that these settings shape. */
  drop?: number;
}

type Node = Record<string | number, unknown>;

function at(...path: Path): Pick<Setting, "get" | "set"> {
  const parent = (scenario: Scenario): Node =>
    path.slice(0, -1).reduce((node: Node, key) => node[key] as Node, scenario as unknown as Node);
  const key = path[path.length - 1];
  return {
    get: (scenario) => parent(scenario)[key] as Value,
    set(scenario, value) {
      const copy = structuredClone(scenario);
      parent(copy)[key] = value;
      return copy;
    },
  };
}

/** A slider about the scenario's own value, so that it suits any units. */
function around(value: number, down: number, up = down): Slider {
  return { min: (value || 1) / down, max: (value || 1) * up, log: true };
}

function pair(label: string, symbols: [string, string], path: Path, help?: string): Setting[] {
  return symbols.map((symbol, i) => {
    return {
      id: [...path, i].join("."),
      label,
      symbol,
      help: i ? help : undefined,
      ...at(...path, i),
    };
  });
}

function physics(anchor: Scenario): Setting[] {
  const gravity = Math.max(2 * Math.hypot(...anchor.gravity), 10);
  const density = 2 * Math.max(anchor.inside.density, anchor.outside.density) || 100;
  const phases = [
    ["inside", "₋", "the drop"],
    ["outside", "₊", "the fluid around it"],
  ] as const;
  const settings: Setting[] = [
    {
      id: "surface-tension",
      label: "Surface tension",
      symbol: "γ",
      help: "Energy for each unit of interface. It pulls the drop round.",
      slider: around(anchor.surfaceTension, 10),
      ...at("surfaceTension"),
    },
    ...phases.map(([phase, sign, where]) => ({
      id: `viscosity-${phase}`,
      label: `Viscosity ${phase}`,
      symbol: `μ${sign}`,
      help: `How strongly ${where} resists shear.`,
      slider: around(anchor[phase].viscosity, 100),
      ...at(phase, "viscosity"),
    })),
    ...phases.map(([phase, sign, where]) => ({
      id: `density-${phase}`,
      label: `Density ${phase}`,
      symbol: `ρ${sign}`,
      help: `Mass for each unit of area of ${where}. It matters only under gravity.`,
      slider: { min: 0, max: density },
      ...at(phase, "density"),
    })),
    ...(["upward", "rightward"] as const).map((way, i) => ({
      id: i ? "gravity-x" : "gravity",
      label: i ? "Gravity, sideways" : "Gravity",
      symbol: i ? "g₁" : "g₂",
      help: `Positive is ${way}. It moves a drop only if the two densities differ.`,
      slider: { min: -gravity, max: gravity },
      ...at("gravity", 1 - i),
    })),
  ];
  return settings.map((setting) => ({ ...setting, live: true }));
}

/** The cell size nearest `h` that fits the box and puts the hole's sides on mesh lines. */
function snapCellSize({ x, hole }: Scenario["domain"], h: number): number {
  const width = x[1] - x[0];
  const fits = (cells: number): boolean =>
    (hole?.x ?? []).every(
      (side) => Math.abs(Math.sin((Math.PI * cells * (side - x[0])) / width)) < 1e-6,
    );
  const nearest = Math.max(4, Math.round(width / h));
  return width / (Array.from({ length: 64 }, (_, i) => nearest + i).find(fits) ?? nearest);
}

function discretisation(scenario: Scenario, anchor: Scenario): Setting[] {
  return [
    {
      id: "dt",
      label: "Time step",
      symbol: "Δt",
      help: "Larger steps are cheaper, and the classical scheme leaks more.",
      live: true,
      slider: around(anchor.dt, 10, 20),
      ...at("dt"),
    },
    {
      id: "end-time",
      label: "End time",
      symbol: "T",
      help: "Where playback stops.",
      live: true,
      ...at("endTime"),
    },
    {
      id: "resolution",
      label: "Cell size",
      symbol: "h",
      help: "The side of a mesh cell. The number of nodes follows it.",
      slider: { ...around(anchor.mesh.h, 2.5, 3), snap: (h) => snapCellSize(scenario.domain, h) },
      get: ({ mesh }) => mesh.h,
      set: (base, h) => withCellSize(base, Number(h)),
    },
  ];
}

const METHOD: Setting[] = [
  {
    id: "scheme",
    label: "Time stepping",
    help: "Euler is of first order, the other two of second.",
    choices: SCHEMES,
    ...at("scheme"),
  },
  {
    id: "preserve",
    label: "Preserve",
    help: "The laws that Lagrange multipliers enforce. Euler with none is the classical BGN scheme.",
    choices: PRESERVED,
    ...at("preserve"),
  },
  {
    id: "predictor",
    label: "Predictor",
    help: "The step that guesses the curve for a second-order scheme.",
    choices: { bgn: "BGN", euler: "Euler" },
    ...at("predictor"),
  },
  {
    id: "mesh",
    label: "Mesh",
    help: "An unfitted mesh stands still and the interface cuts it. A fitted one moves with it.",
    choices: { unfitted: "Unfitted", fitted: "Fitted" },
    ...at("mesh", "kind"),
  },
  {
    id: "xfem",
    label: "XFEM",
    help: "Lets the pressure jump at the interface, inside cut cells.",
    ...at("mesh", "xfem"),
  },
  {
    id: "pressure",
    label: "Pressure space",
    help: "Continuous linear (P1), constant in each triangle (P0), or their sum.",
    choices: { "P1+P0": "P1 + P0", P1: "P1", P0: "P0" },
    ...at("mesh", "pressure"),
  },
  {
    id: "cut-cells",
    label: "Cut cells",
    help: "How a cut cell mixes the two fluids: by their areas, or half and half.",
    choices: { fraction: "By fraction", mean: "By mean" },
    ...at("mesh", "cutCells"),
  },
].map((setting) => ({ ...setting, perSide: true }) as Setting);

/** The middle two or three cells each way. */
function centralHole({ domain, mesh }: Scenario): Scenario["domain"]["hole"] {
  const [x, y] = [domain.x, domain.y].map(([low, high]): [number, number] => {
    const cells = Math.round((high - low) / mesh.h);
    const inset = ((Math.floor(cells / 2) - 1) * (high - low)) / cells;
    return [low + inset, high - inset];
  });
  return { x, y };
}

function box({ domain: { walls, hole } }: Scenario): Setting[] {
  const kind = typeof walls === "string" ? walls : Object.keys(walls)[0];
  const rate: Setting = {
    id: "wall-rate",
    live: true,
    ...(kind === "shear"
      ? {
          label: "Shear rate",
          symbol: "s",
          help: "The walls move at s times their height above the middle.",
        }
      : {
          label: "Source strength",
          symbol: "a",
          help: "Fluid leaves the hole at the speed a / r.",
        }),
    ...at("domain", "walls", kind),
  };
  return [
    {
      id: "walls",
      label: "Walls",
      help: "At rest, sliding, or letting through the flow of a source in the hole.",
      choices: { "no-slip": "No slip", shear: "Shear", source: "Source" },
      get: () => kind,
      set(base, name) {
        const chosen =
          name === "shear" ? { shear: 1 } : name === "source" ? { source: 0.01 } : "no-slip";
        return { ...base, domain: { ...base.domain, walls: chosen } };
      },
    },
    ...(typeof walls === "string" ? [] : [rate]),
    ...pair("Box", ["x₀", "x₁"], ["domain", "x"], "The left and right walls."),
    ...pair("Box", ["y₀", "y₁"], ["domain", "y"], "The bottom and top walls."),
    {
      id: "hole",
      label: "Hole",
      help: "A rectangle cut out of the box, with its sides on mesh lines.",
      get: ({ domain }) => !!domain.hole,
      set: (base, on) => ({
        ...base,
        domain: { ...base.domain, hole: on ? centralHole(base) : null },
      }),
    },
    ...(hole
      ? pair("Hole", ["x₀", "x₁"], ["domain", "hole", "x"], "Its left and right sides.")
      : []),
    ...(hole ? pair("Hole", ["y₀", "y₁"], ["domain", "hole", "y"], "Its bottom and top.") : []),
  ];
}

function drop({ ellipse, polygon }: Scenario["drops"][number], index: number): Setting[] {
  const nodes: Setting = {
    id: `drops.${index}.nodes`,
    label: "Nodes",
    symbol: "K",
    help: "Corners of the interface's polygon. About 1.5 a cell is best.",
    ...at("drops", index, "nodes"),
    get: ({ drops }) => drops[index].nodes ?? polygon?.length ?? 0,
  };
  if (!ellipse) return [nodes];
  return [
    ...pair("Centre", ["x", "y"], ["drops", index, "ellipse", "center"], "Where the drop starts."),
    ...pair(
      "Semi-axis",
      ["a", "b"],
      ["drops", index, "ellipse", "semiAxes"],
      "Half its width and half its height.",
    ),
    nodes,
    {
      id: `drops.${index}.spacing`,
      label: "Spacing",
      help: "How the nodes are first spread round the ellipse.",
      choices: { arclength: "Equal chords", angle: "Equal angles" },
      ...at("drops", index, "spacing"),
    },
  ];
}

/** The settings that `scenario` has. Sliders are centred on `anchor`, the scenario as first loaded. */
export function settingGroups(scenario: Scenario, anchor: Scenario): Group[] {
  return [
    { title: "Time and resolution", settings: discretisation(scenario, anchor) },
    { title: "Fluids", settings: physics(anchor) },
    { title: "Method", settings: METHOD },
    { title: "Box", settings: box(scenario) },
    ...scenario.drops.map((spec, i) => ({
      title: `Drop ${i + 1}`,
      settings: drop(spec, i),
      drop: i,
    })),
  ];
}
