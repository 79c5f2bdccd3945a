"""One run of the solver."""

import struct
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, TypeAlias, cast

from numpy.typing import ArrayLike

from . import _arrays, _results
from ._errors import StokesError, StokesWarning, invalid_argument
from ._recording import Move, OwnStep, Recording
from ._results import Floats, History, Matrices, MeshState, MobilityMatrix, Report, State, Timings
from ._running import progress_line, whole_steps
from ._scenario import Scenario, ScenarioInput, layers, parse
from ._solver import Solver

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_Pickled: TypeAlias = tuple[bytes, list[Report], Recording | None]
# The share of a step that counts as a rounding error in a time.
_SLACK = 1e-6


def _overshoot(dt: float, last: float, end: float, fitting: float) -> StokesWarning:
    message = f"Steps of {dt:g} end at t = {last:g}, past the end time {end:g}."
    return StokesWarning(
        "past-end-time",
        f"{message} A dt of {fitting:.15g} would end there.",
        values={"time": last, "endTime": end},
        remedies=[{"dt": fitting}],
        remedy_names=["shorter-step"],
    )


class Simulation:
    """Drops in a viscous flow, advanced one time step at a time.

    `scenario` is a dict, the text of a scenario file or its `Path`. Keywords lie over it, in snake
    case: `Simulation(preset="leak", end_time=2)`.

    Every method either completes, or raises a `StokesError` and changes nothing. Simulations run
    side by side in threads, and can be pickled and copied.
    """

    def __init__(self, scenario: ScenarioInput = None, **keys: object) -> None:
        given = layers(scenario, keys)
        self._solver = Solver()
        self._solver.call("new", *given)
        self._reports: list[Report] = []
        self._begin(afresh=True)

    @classmethod
    def restore(cls, data: bytes) -> "Simulation":
        """The run of which `snapshot()` gave these bytes, here or in JavaScript."""
        if not isinstance(data, bytes | bytearray | memoryview):
            raise invalid_argument("A snapshot must be the bytes that snapshot() gave.")
        simulation = cls.__new__(cls)
        simulation._open(bytes(data))
        return simulation

    def _open(self, snapshot: bytes) -> None:
        self._solver, self._reports = Solver(), []
        self._solver.call("restore", snapshot)
        self._begin(afresh=False)

    def _begin(self, afresh: bool) -> None:
        scenario = self.scenario()
        self._dimension = 3 if _results.field(scenario["domain"], "geometry") == "3d" else 2
        self._has_own_force = False
        # A figure can begin only with a scenario, which holds neither a flow nor a scheme's memory.
        self._recording = Recording(scenario) if afresh else None

    def _move(self, move: Move) -> Report:
        with whole_steps(), self._solver.lock:
            call = self._solver.call
            data = call("advance", *move.arguments()) if move else call("step")
            report = _results.to_report(data)
            self._reports.append(report)
            if self._recording:
                self._recording.moves.append(move)
        return report

    def step(self) -> Report:
        """Takes one time step. It may go past the end time."""
        return self._move(None)

    def mobility(self, *, at: ArrayLike | None = None) -> MobilityMatrix:
        """The pair `(matrix, drift)`: the nodes' velocity is `matrix @ force + drift`.

        It is that of the present nodes, or of those given as `at`, and changes nothing.
        """
        known = self._nodal(at, "at")
        call = self._solver.call
        data = call("mobility") if known is None else call("mobilityAt", known)
        matrix, drift = (cast(Floats, _results.field(data, key)) for key in ("matrix", "drift"))
        self._warn_of_cut_cells()
        return MobilityMatrix(matrix.reshape(len(drift), -1), drift)

    def advance(
        self,
        nodes: ArrayLike,
        force: ArrayLike | None = None,
        *,
        at: ArrayLike | None = None,
        energy: ArrayLike | None = None,
        columns: Mapping[str, float] | None = None,
        field: ArrayLike | None = None,
    ) -> Report:
        """Takes one step of `dt` to `nodes`, and computes its residuals.

        `nodes` has those of all drops in order: of shape (K, 2), flat, or as a list with an array
        for each drop. The flow is that of `force` on the nodes `at`, both laid out likewise. By
        default it is that of -gamma L(X) Y, the tension of the new nodes Y, on the old ones X.

        `energy` is your own before and after the step, in place of tension times length.
        `columns` are your own numbers for `history`, by name. `field` has a value for each node or
        each segment, with which figures colour the outline.
        """
        arrays = {
            "nodes": _arrays.of_all_drops(nodes, "nodes", self._dimension),
            "force": self._nodal(force, "force"),
            "at": self._nodal(at, "at"),
            "energy": None if energy is None else _arrays.values(energy, "energy"),
            "field": None if field is None else _arrays.values(field, "field"),
        }
        report = self._move(OwnStep(arrays, _arrays.columns({} if columns is None else columns)))
        self._warn_of_cut_cells()
        return report

    def _nodal(self, values: ArrayLike | None, name: str) -> bytes | None:
        return None if values is None else _arrays.of_all_drops(values, name, self._dimension)

    def _warn_of_cut_cells(self) -> None:
        """Once for each scenario, since a loop of your own never asks for the warnings."""
        if not self._has_own_force:
            self._has_own_force = True
            for warning in self.warnings(rehearse=False):
                if warning.cause == "tangential-force":
                    warnings.warn(warning, stacklevel=3)

    def run(self, end_time: float | None = None, *, progress: bool = True) -> History:
        """Steps to `end_time`, by default the scenario's, and returns `history`.

        Each kind of warning is issued once, as a `StokesWarning`. After Ctrl-C or a `StokesError`
        the simulation and its `history` stand at the last whole step.
        """
        scenario = self.scenario()
        end = cast(float, scenario["endTime"]) if end_time is None else end_time
        end, dt = float(_arrays.number(end, "end_time")), cast(float, scenario["dt"])
        start = self.state().time
        steps = self._solver.call("steps", struct.pack("<dd", min(end - start, 2**53 * dt), dt))
        total = int(cast(float, steps))
        if total and (last := start + total * dt) - end > _SLACK * dt + 1e-12 * end:
            warnings.warn(_overshoot(dt, last, end, (end - start) / total), stacklevel=2)
        warned: set[str] = set()
        with whole_steps() as allow_interrupt, progress_line(progress) as show:
            for done in range(1, total + 1):
                self.step()
                for warning in self.warnings(rehearse=False):
                    if warning.code not in warned:
                        warned.add(warning.code)
                        warnings.warn(warning, stacklevel=2)
                show(done, total)
                allow_interrupt()
        return self.history

    @property
    def history(self) -> History:
        """The reports of every step so far, as a dict of arrays that `pandas.DataFrame` takes."""
        return _results.to_history(self._reports.copy())

    def state(self) -> State:
        """The interfaces now."""
        return _results.to_state(self._solver.call("state"), self._dimension)

    def scenario(self) -> Scenario:
        """The scenario in force, with every default filled in. As JSON it is a scenario file."""
        return parse(self._solver.call("scenario"))

    def update(self, changes: ScenarioInput = None, **keys: object) -> None:
        """Merges changes over the scenario in mid-run, and starts a new baseline.

        Time and step count stay, and so do the shapes, unless the changes have `drops` or `preset`.
        """
        given = layers(changes, keys)
        with whole_steps(), self._solver.lock:
            self._solver.call("update", *given)
            self._begin(afresh=False)

    def velocity_at(self, points: ArrayLike) -> Floats:
        """The velocity at points of shape (..., 2) or (..., 3). Zero outside the fluids."""
        at = _arrays.points(points, "points", self._dimension)
        return cast(Floats, self._solver.call("velocityAt", at.tobytes())).reshape(at.shape)

    def pressure_at(self, points: ArrayLike) -> Floats:
        """The pressure at each point, with zero mean. Zero outside the fluids."""
        at = _arrays.points(points, "points", self._dimension)
        pressure = cast(Floats, self._solver.call("pressureAt", at.tobytes()))
        return pressure.reshape(at.shape[:-1] or -1)

    def advect(self, points: ArrayLike, duration: float) -> Floats:
        """Where the present velocity, held fixed, carries the points in `duration`."""
        at = _arrays.points(points, "points", self._dimension)
        span = _arrays.number(duration, "duration").tobytes()
        return cast(Floats, self._solver.call("advect", at.tobytes(), span)).reshape(at.shape)

    def mesh(self) -> MeshState:
        """The bulk mesh."""
        return _results.to_mesh(self._solver.call("mesh"))

    def warnings(self, *, rehearse: bool = True) -> list[StokesWarning]:
        """Reasons why the current numbers may be poor, each with what to change.

        The remedies of a small run are first tried on copies of it, which can take up to a
        second, unless `rehearse` is false.
        """
        call = "warnings" if rehearse else "unrehearsedWarnings"
        found = cast(list[dict[str, str]], self._solver.call(call))
        return [StokesWarning(**warning) for warning in found]

    def matrices(self) -> Matrices:
        """The linear system of the present flow, in SciPy's `csr_array` if SciPy is installed."""
        return _results.to_matrices(self._solver.call("matrices"))

    def timings(self) -> Timings:
        """The milliseconds spent in each phase since the baseline."""
        return _results.build(Timings, self._solver.call("timings"))

    def snapshot(self) -> bytes:
        """Everything that `Simulation.restore()` needs, the scenario included."""
        return cast(bytes, self._solver.call("snapshot"))

    def plot(self, ax: "Axes | None" = None, *, arrows: int = 24, color: str = "C0") -> "Axes":
        """Draws the drops, with this many arrows along the longer side. It needs Matplotlib."""
        from ._plot import plot

        return plot(self, ax, arrows, color)

    def free(self) -> None:
        """Releases the solver's memory now, as leaving a `with` block does. `history` stays."""
        self._solver.close()

    def __enter__(self) -> "Simulation":
        return self

    def __exit__(self, *_: object) -> None:
        self.free()

    def _recorded(self) -> Recording | None:
        with self._solver.lock:
            return self._recording.copy() if self._recording else None

    def __getstate__(self) -> _Pickled:
        with self._solver.lock:
            return self.snapshot(), self._reports.copy(), self._recorded()

    def __setstate__(self, pickled: _Pickled) -> None:
        snapshot, reports, recording = pickled
        self._open(snapshot)
        self._reports, self._recording = reports, recording

    def __repr__(self) -> str:
        try:
            state = self.state()
        except StokesError:
            return "<Simulation, freed>"
        nodes = " + ".join(str(len(drop.nodes)) for drop in state.drops)
        return f"<Simulation at step {state.step}, t = {state.time:g}, with {nodes} nodes>"
