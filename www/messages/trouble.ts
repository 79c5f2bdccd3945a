// Warnings and failures in plain words, chosen by the solver's `cause` or else by its `code`.

import type { Report, Warning } from "../../api/core.ts";
import type { Failure } from "../base/failure.ts";
import { fill, phrases, t } from "../base/labels.ts";
import { formatNumber } from "../base/numbers.ts";

const WORDS: Record<string, string> = phrases({
  "small-drop": "A drop spans too few cells of the mesh for the flow to see it.",
  "crowded-nodes": "The drop has more nodes than the mesh can keep smooth.",
  "under-resolved": "The drop is too sharp or too stretched for its nodes to follow.",
  "thin-triangles":
    "The drop is so far from round that its triangles have grown too thin to trust.",
  "spoilt-triangles":
    "The triangles can follow the drop no further, and a surface is not meshed anew.",
  misweighed: "Mixing the cut cells half and half gives the drop the wrong weight.",
  "pinch-off": "A neck that pinches off is sharper than any mesh, so the split is only rough.",
  "viscous-drop": "The drop is so viscous that this mesh makes it move too slowly.",
  "inviscid-drop":
    "The drop is so much thinner a fluid than its surroundings that this mesh gets its speed wrong.",
  "thin-film": "A film of fluid has become too thin for the mesh, so it drains at the wrong speed.",
  "large-multipliers":
    "The multipliers have grown so large that they, not the flow, move the drop.",
  "inertia-matters":
    "This flow is fast enough for inertia to matter, and Stokes flow leaves it out.",
  "long-step": "The drop changes faster than the time step can follow.",
  "numerical-damping":
    "These fluids are so thin that the mesh damps the drop’s swinging more than their viscosity does.",
  contact:
    "A drop is about to touch a wall, another drop or itself, and this model cannot follow that.",
  "neck-closes": "A neck is about to close, and the drop can split only if its nodes adapt.",
  "source-exhausted": "The source has driven the drop against a wall, or the hole.",
  overshoot: "A step was so long that it would have carried a drop into something.",
  "nodes-collide":
    "This scheme’s nodes drift with the fluid, which has swept them into each other.",
  "unsettled-normals": "The step is too long for the weighted normals to settle.",
  "too-much-work": "The step is so long that solving it would take too much work.",
  "boundary-layer":
    "The layer of fluid that the drop drags along is too thin for this mesh, so its speed is off.",
  "scheme-damping":
    "This time stepping loses energy, as if the fluids were more viscous, so the drop is too slow.",
  "bulk-multiplier":
    "The mesh misses so much of the flow’s energy that a multiplier, not the flow, sets the drop’s speed.",
  "carried-out": "The moving walls have carried a drop to the side of the box.",
  "tension-vanishes":
    "The surfactant has gathered until no tension is left, and the model ends there.",
  "crowded-surfactant":
    "The surfactant has gathered on too few segments for the nodes to follow it.",
  wrinkles: "The membrane buckles into wrinkles that are too quick or too fine to follow.",
  "tangential-force": "These cut cells misjudge a force along the interface, such as this one has.",
  "coarse-surface": "The surface has so few nodes that it relaxes too slowly.",
  "self-propelled": "This mesh is so coarse that it turns the drop’s swinging into a push.",
  vanishes: "The curve is about to shrink to a point, and the flow ends there.",
  "no-convergence": "The solver found no way to take the next step.",
  overlap: "A drop would overlap a wall, another drop or itself, so nothing was changed.",
});

/** Each completes a sentence on steps that fell back. */
export const FALL_BACKS: Record<NonNullable<Report["fallBack"]>, string> = phrases({
  "near-circle": "on a drop this round the two multipliers do the same thing",
  "near-rest": "a membrane this near rest leaves the energy multiplier nothing to act on",
  "no-solution": "no solution kept both laws",
  contact: "keeping both would have pushed the drop into something",
  distortion: "keeping both would have distorted the drop",
  inertia: "with inertia, only Crank–Nicolson can keep it",
});

/** By the rule that a value breaks. */
const RULES: Record<string, string> = phrases({
  number: "{key} must be a number like 0.01, 0,01, 1e-2 or 1/32, not “{value}”.",
  ambiguous: "{key}: “{value}” could mean {whole} or {decimal}. Write one of those.",
  positive: "{key} must be positive, not {value}.",
  "zero or more": "{key} must be zero or more, not {value}.",
  range: "{key} must be between {low} and {high}, not {value}.",
});

/** By the key that is refused, and the one that it is refused beside. */
const PAIRS: Record<string, string> = phrases({
  "domain.walls inertia": "Inertia needs walls that are at rest.",
  "mesh.kind inertia": "Inertia needs an unfitted mesh.",
  "inside.density inertia": "With inertia, both fluids need a density above zero.",
  "outside.density inertia": "With inertia, both fluids need a density above zero.",
  "inertia method": "The rival schemes know no inertia.",
  "method domain.geometry": "The rival schemes are written for curves.",
  "method surfactant": "The rival schemes are written for a constant tension.",
  "method membrane": "The rival schemes are written for a constant tension.",
  "domain.walls domain.hole": "A source needs a hole in the box to flow from.",
});

/** A scenario's keys as the Settings panel has them. */
const KEYS: Record<string, string> = phrases({
  dt: "Time step",
  endTime: "End time",
  surfaceTension: "Surface tension",
  gravity: "Gravity",
  inertia: "Inertia",
  method: "Scheme",
  flow: "Model",
  surfactant: "Model",
  membrane: "Model",
  "surfactant.coverage": "Coverage",
  "surfactant.elasticity": "Elasticity",
  "surfactant.diffusivity": "Diffusivity",
  "membrane.bending": "Bending stiffness",
  ".coverage": "Coverage",
  adapt: "Adapt the nodes",
  "mesh.kind": "Mesh",
  "mesh.h": "Cell size",
  "inside.viscosity": "Viscosity inside",
  "outside.viscosity": "Viscosity outside",
  "inside.density": "Density inside",
  "outside.density": "Density outside",
  "domain.x": "The box’s width",
  "domain.y": "The box’s height",
  "domain.geometry": "Geometry",
  "domain.walls": "Walls",
  "domain.walls.shear": "Shear rate",
  "domain.walls.source": "Source strength",
  "domain.hole": "Hole",
  ".nodes": "Nodes",
  ".ellipse.center": "Centre",
  ".ellipse.semiAxes": "Semi-axis",
});

/** A key of the scenario, such as `drops[0].nodes`, as the Settings panel puts it. */
function nameOf(key: string): string {
  const [, index, part = key] = /^drops\[(\d+)\]([\w.]*)/.exec(key) ?? [];
  const name = Object.hasOwn(KEYS, part) ? KEYS[part] : part;
  return [index && t("Drop {n}", { n: Number(index) + 1 }), name].filter(Boolean).join(": ");
}

/** The solver's own message. It marks each key as `code`. */
export function plainly(message: string): string {
  const pieces = message.split("`");
  return pieces.map((piece, i) => (i % 2 ? nameOf(piece) : piece)).join("");
}

/** For whoever wrote a scenario or an attribute, and so knows its keys. */
export function wordsForAuthor({ values = {}, message }: Failure): string {
  const rule = RULES[String(values.rule)];
  return rule && !values.line ? fill(rule, { ...values, key: `\`${values.key}\`` }) : message;
}

/** For a reader. One that this page does not know is put as the solver puts it. */
export function wordsFor({ cause, code, values, message }: Failure | Warning): string {
  const [key, other] = [values?.key, values?.with].map((name) => nameOf(String(name)));
  if (values?.rule) return fill(RULES[String(values.rule)], { ...values, key });
  if (cause === "refused-pair") {
    const pair = PAIRS[`${values?.key} ${values?.with}`];
    return pair ?? t("This choice of “{key}” does not go with that of “{other}”.", { key, other });
  }
  const longest = cause === "blow-up" && formatNumber(Number(values?.longest), 2);
  if (!longest) return WORDS[cause ?? code] ?? WORDS[code] ?? plainly(message);
  const what =
    code === "contact" ? t("The drop has blown up.") : t("The drop is starting to blow up.");
  return `${what} ${t("Here an explicit step longer than {longest} overshoots, so each wiggle comes back larger.", { longest })}`;
}

export function lastGood(): string {
  return t("The last good state is shown.");
}
