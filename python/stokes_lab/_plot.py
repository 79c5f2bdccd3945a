"""A simulation's present moment in Matplotlib."""

from typing import Protocol, cast

import numpy as np

from ._results import Floats, State, field
from ._scenario import Scenario

try:
    from matplotlib.axes import Axes
    from matplotlib.collections import LineCollection
    from matplotlib.colors import to_rgba
except ImportError as error:
    raise ImportError("plot() needs Matplotlib: pip install matplotlib") from error

# Arrows are scaled to the fastest one, so those of a drop at rest would show round-off as a storm.
_AT_REST = 1e-9


class Flow(Protocol):
    """What a picture needs of a simulation."""

    def state(self) -> State: ...
    def scenario(self) -> Scenario: ...
    def velocity_at(self, points: Floats) -> Floats: ...


def _span(box: object, axis: str) -> tuple[float, float]:
    low, high = cast(list[float], field(box, axis))
    return low, high


def plot(simulation: Flow, ax: Axes | None, arrows: int, color: str) -> Axes:
    state, domain = simulation.state(), simulation.scenario()["domain"]
    geometry = field(domain, "geometry")
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure().add_subplot(projection="3d" if geometry == "3d" else None)
    box = np.array([_span(domain, axis) for axis in ("xyz" if geometry == "3d" else "xy")], float)
    revolved = geometry == "axisymmetric"
    if revolved:
        box[0, 0] = -box[0, 1]
    if geometry == "3d":
        _draw_surfaces(state, ax, box, color)
    else:
        _draw_outlines(state, ax, field(domain, "hole"), revolved, color)
        _colour_segments(state, ax, revolved)
        ax.set(xlim=box[0], ylim=box[1])
    title = f"t = {state.time:g}"
    if arrows > 0:
        title += f", longest arrow {_draw_arrows(simulation, ax, box, arrows, revolved):.3g}"
    ax.set(aspect="equal", title=title)
    ax.set(xlabel="r" if revolved else "x", ylabel="z" if revolved else "y")
    return ax


def _draw_outlines(state: State, ax: Axes, hole: object, revolved: bool, color: str) -> None:
    sides = (1, -1) if revolved else (1,)
    if hole:
        (x0, x1), (y0, y1) = _span(hole, "x"), _span(hole, "y")
        for side in sides:
            ax.fill(side * np.array([x0, x1, x1, x0]), [y0, y0, y1, y1], color="0.75")
    for drop in state.drops:
        halves = [drop.nodes * (side, 1) for side in sides]
        for outline in [np.vstack([halves[0], halves[1][::-1]])] if drop.on_axis else halves:
            ax.fill(*outline.T, facecolor=to_rgba(color, 0.2), edgecolor=color, linewidth=1.5)


def _colour_segments(state: State, ax: Axes, revolved: bool) -> None:
    """By the field given to `advance()`, a surfactant's coverage or a membrane's tension."""
    name = next(
        (key for key in ("field", "coverage", "tension") if len(vars(state.drops[0])[key])), None
    )
    if name is None:
        return
    segments, values = [], []
    for drop in state.drops:
        own = vars(drop)[name]
        if drop.on_axis and len(own) == len(drop.nodes):
            own = (own[1:] + own[:-1]) / 2
        ends = np.stack([drop.nodes, np.roll(drop.nodes, -1, axis=0)], axis=1)[: len(own)]
        for side in (1, -1) if revolved else (1,):
            segments += list(ends * (side, 1))
            values += list(own)
    lines = LineCollection(segments, array=np.array(values), linewidths=3, capstyle="round")
    ax.figure.colorbar(ax.add_collection(lines), ax=ax, label=name)


def _draw_surfaces(state: State, ax: Axes, box: Floats, color: str) -> None:
    from mpl_toolkits.mplot3d import Axes3D  # type: ignore[import-untyped]

    if not isinstance(ax, Axes3D):
        raise TypeError('A drop in "3d" needs axes made with projection="3d".')
    for drop in state.drops:
        ax.plot_trisurf(*drop.nodes.T, triangles=drop.triangles, color=color)
    # A drop may have drifted through a periodic side.
    reach = np.vstack([box.T, *(drop.nodes for drop in state.drops)])
    x, y, z = zip(reach.min(axis=0), reach.max(axis=0), strict=True)
    ax.set(xlim=x, ylim=y, zlim=z, zlabel="z")
    ax.view_init(elev=20, azim=25, vertical_axis="y")
    # Matplotlib would sort all arrows before or behind the whole drop.
    ax.computed_zorder = False


def _draw_arrows(sim: Flow, ax: Axes, box: Floats, count: int, revolved: bool) -> float:
    """In space they lie in the first drop's slice of constant z. Returns their largest speed."""
    gap = np.ptp(box[:2], axis=1).max() / count
    edges = [np.linspace(low, high, max(1, round((high - low) / gap)) + 1) for low, high in box[:2]]
    grid = np.meshgrid(*((e[1:] + e[:-1]) / 2 for e in edges), *sim.state().drops[0].centroid[2:])
    points = np.stack(grid, axis=-1).reshape(-1, len(box))
    mirror = np.ones_like(points)
    mirror[revolved & (points[:, 0] < 0), 0] = -1
    velocity = sim.velocity_at(points * mirror) * mirror
    fastest = float(np.linalg.norm(velocity, axis=1).max())
    scenario = sim.scenario()
    viscosity = max(cast(float, field(scenario[key], "viscosity")) for key in ("inside", "outside"))
    if fastest > _AT_REST * cast(float, scenario["surfaceTension"]) / viscosity:
        columns, scale = np.hstack([points, velocity]).T, fastest / (0.9 * gap)
        if len(box) == 3:
            ax.quiver(*columns, length=1 / scale, pivot="middle", color="0.35", linewidth=0.7)
        else:
            ax.quiver(
                *columns, angles="xy", scale_units="xy", scale=scale, pivot="mid", color="0.35"
            )
    return fastest
