"""A simulation's present moment in Matplotlib."""

from typing import TYPE_CHECKING, cast

import numpy as np

from ._results import Floats, State, field

try:
    from matplotlib.axes import Axes
    from matplotlib.colors import to_rgba
except ImportError as error:
    raise ImportError("plot() needs Matplotlib: pip install matplotlib") from error

if TYPE_CHECKING:
    from ._simulation import Simulation

# Arrows are scaled to the fastest one, so those of a drop at rest would show round-off as a storm.
_AT_REST = 1e-9


def _span(box: object, axis: str) -> tuple[float, float]:
    low, high = cast(list[float], field(box, axis))
    return low, high


def plot(simulation: "Simulation", ax: Axes | None, arrows: int, color: str) -> Axes:
    state, domain = simulation.state(), simulation.scenario()["domain"]
    spatial = field(domain, "geometry") == "3d"
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure().add_subplot(projection="3d" if spatial else None)
    if spatial:
        return _draw_surfaces(state, domain, ax, color)
    revolved = field(domain, "geometry") == "axisymmetric"
    (left, right), (bottom, top) = _span(domain, "x"), _span(domain, "y")
    sides = (1, -1) if revolved else (1,)
    if hole := field(domain, "hole"):
        (x0, x1), (y0, y1) = _span(hole, "x"), _span(hole, "y")
        for side in sides:
            ax.fill(side * np.array([x0, x1, x1, x0]), [y0, y0, y1, y1], color="0.75")
    for drop in state.drops:
        halves = [drop.nodes * (side, 1) for side in sides]
        for outline in [np.vstack([halves[0], halves[1][::-1]])] if drop.on_axis else halves:
            ax.fill(*outline.T, facecolor=to_rgba(color, 0.2), edgecolor=color, linewidth=1.5)
    box = np.array([[-right if revolved else left, right], [bottom, top]])
    title = f"t = {state.time:g}"
    if arrows > 0:
        title += f", longest arrow {_draw_arrows(simulation, ax, box, arrows, revolved):.3g}"
    ax.set(xlim=box[0], ylim=box[1], aspect="equal", title=title)
    ax.set(xlabel="r" if revolved else "x", ylabel="z" if revolved else "y")
    return ax


def _draw_surfaces(state: State, domain: object, ax: Axes, color: str) -> Axes:
    from mpl_toolkits.mplot3d import Axes3D  # type: ignore[import-untyped]

    if not isinstance(ax, Axes3D):
        raise TypeError('A drop in "3d" needs axes made with projection="3d".')
    for drop in state.drops:
        ax.plot_trisurf(*drop.nodes.T, triangles=drop.triangles, color=color)
    nodes = np.vstack([drop.nodes for drop in state.drops])
    for axis, values in zip("xyz", nodes.T, strict=True):
        # A drop may have drifted through a periodic side.
        low, high = _span(domain, axis)
        limits = min(low, values.min()), max(high, values.max())
        ax.set(**{f"{axis}lim": limits, f"{axis}label": axis})
    ax.view_init(elev=20, azim=25, vertical_axis="y")
    ax.set(aspect="equal", title=f"t = {state.time:g}")
    return cast(Axes, ax)


def _draw_arrows(sim: "Simulation", ax: Axes, box: Floats, count: int, revolved: bool) -> float:
    """Returns the largest speed among them."""
    sizes = box[:, 1] - box[:, 0]
    gap = sizes.max() / count
    edges = [np.linspace(low, high, max(1, round((high - low) / gap)) + 1) for low, high in box]
    points = np.stack(np.meshgrid(*((edge[1:] + edge[:-1]) / 2 for edge in edges)), axis=-1)
    points = points.reshape(-1, 2)
    mirror = np.where(revolved & (points < (0, -np.inf)), -1, 1)
    velocity = sim.velocity_at(points * mirror) * mirror
    fastest = float(np.linalg.norm(velocity, axis=1).max())
    scenario = sim.scenario()
    viscosity = max(cast(float, field(scenario[key], "viscosity")) for key in ("inside", "outside"))
    if fastest > _AT_REST * cast(float, scenario["surfaceTension"]) / viscosity:
        columns, scale = np.hstack([points, velocity]).T, fastest / (0.9 * gap)
        ax.quiver(*columns, angles="xy", scale_units="xy", scale=scale, pivot="mid", color="0.35")
    return fastest
