import type { Scenario } from "../../api/core.ts";
import { isRevolved, type Point } from "../scenario/geometry.ts";
import { nodeCount } from "../scenario/scenarios.ts";
import { closed, contains, crossesItself, depth, length, resample } from "../scenario/shapes.ts";

const NODES_A_CELL = 1.5;

/** The space that the walls, the hole and the other drops leave for one drop. */
export class Room {
  readonly scenario: Scenario;
  readonly revolved: boolean;
  readonly cell: number;
  /** The shorter side of the box as it is drawn. */
  readonly size: number;
  /** What a drop keeps clear around it, since the mesh cannot resolve a thinner film. */
  readonly gap: number;
  readonly #others: Point[][];
  readonly #obstacles: Point[][];

  constructor(scenario: Scenario, others: Point[][]) {
    const { domain, mesh } = scenario;
    const { x, y, hole } = domain;
    this.scenario = scenario;
    this.revolved = isRevolved(domain);
    this.cell = mesh.h;
    this.size = Math.min((this.revolved ? 2 : 1) * (x[1] - x[0]), y[1] - y[0]);
    this.gap = Math.max(this.size / 100, Math.min(1.25 * mesh.h, this.size / 14));
    this.#others = others;
    const corners = hole && [0, 1, 3, 2].map((k): Point => [hole.x[k & 1], hole.y[k >> 1]]);
    this.#obstacles = (corners ? [...others, corners] : others).map(closed);
  }

  onAxis(outline: Point[]): boolean {
    return this.revolved && outline[0][0] === 0;
  }

  /** The distance to the nearest thing in the way; negative within it. The axis is not in the way. */
  at(point: Point): number {
    const [{ x, y }, [u, v]] = [this.scenario.domain, point];
    const walls = Math.min(this.revolved ? Infinity : u - x[0], x[1] - u, v - y[0], y[1] - v);
    return this.#obstacles.reduce((least, loop) => Math.min(least, -depth(loop, point)), walls);
  }

  /** The thinnest film around an outline; not positive if the solver would refuse it. */
  around(outline: Point[]): number {
    if (crossesItself(outline) || this.#others.some(([point]) => contains(outline, point)))
      return 0;
    const ring = this.revolved && !this.onAxis(outline);
    const film = (point: Point): number => Math.min(this.at(point), ring ? point[0] : Infinity);
    return Math.min(...outline.map(film));
  }

  /** Evenly spaced nodes, `times` as many as suit the mesh. An odd count would make a drop in shear drift. */
  place(outline: Point[], times = 1): Point[] {
    const onAxis = this.onAxis(outline);
    const path = onAxis ? outline : closed(outline);
    const pieces = nodeCount(
      2 * Math.max(8, Math.round((NODES_A_CELL * length(path)) / this.cell / 2)),
    );
    return resample(path, times * pieces).slice(0, onAxis ? undefined : -1);
  }
}
