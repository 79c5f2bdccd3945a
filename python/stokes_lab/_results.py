"""What a simulation returns. Every result is a copy."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from ._names import snake

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.uint32]
History: TypeAlias = dict[str, Floats]
"""A column for each field of a report. All hold floats, but for the counts and the words."""


class _Result:
    def __eq__(self, other: object) -> bool:
        def same(a: object, b: object) -> bool:
            if isinstance(a, np.ndarray) and isinstance(b, np.ndarray):
                return np.array_equal(a, b)
            return bool(a == b)

        mine, theirs = vars(self), getattr(other, "__dict__", {})
        return type(other) is type(self) and all(same(mine[key], theirs[key]) for key in mine)


@dataclass(frozen=True, eq=False)
class Report(_Result):
    """The outcome of one step. The baseline is the start, or the last `update()`.

    For drops of revolution and in space, read surface area for length and volume for area.
    """

    step: int
    """Steps taken, this one included."""
    time: float
    """The time reached."""
    energy: float
    """Surface tension times the length of all interfaces, or the energy of their other law."""
    volume: float
    """The area that the interfaces enclose."""
    dissipation: float
    """The rate of viscous dissipation, with that of a surfactant's mixing."""
    work: float
    """The power of gravity and moving walls."""
    dissipated: float
    """Energy dissipated since the baseline."""
    work_done: float
    """Work done since the baseline."""
    energy_residual: float
    """The signed defect of the energy identity over this step, over the baseline energy."""
    volume_residual: float
    """The same for the volume identity, in the drop where it is largest."""
    volume_drift: float
    """Area gained since the baseline beyond what a source supplied, over the baseline area."""
    lambda_energy: float
    """The energy multiplier."""
    lambda_volume: Floats
    """The volume multiplier of each drop."""
    newton_iterations: int
    """Newton updates; 0 for a linear step."""
    enforced: Literal["both", "energy", "volume", "none"]
    """What this step really enforced."""
    fall_back: str | None
    """Why that is less than was asked."""
    adapt_energy: float
    """The energy that adapting and splitting have added since the baseline."""
    kinetic_energy: float
    """Zero without inertia."""
    flux_drift: float
    """The part of `volume_drift` that the computed velocity carried through the interfaces."""
    edge_ratio: float
    """The longest segment over the shortest, in the drop where that is largest."""
    lambda_kinetic: float
    """With inertia, Crank-Nicolson scaled the velocity by one plus this. Otherwise zero."""
    deformation: float
    """The largest drop's Taylor deformation."""
    angle: float
    """The angle of the largest drop's long axis to x, in degrees."""
    surfactant_drift: float
    """The surfactant gained since the baseline, over its amount then. Zero without one."""
    length_drift: float
    """The same for a membrane's length, on the segment where it is largest. Zero without one."""
    columns: Mapping[str, float]
    """The numbers that `advance()` was given for this step. Each is a column of the history."""


@dataclass(frozen=True, eq=False)
class DropState(_Result):
    """One drop's interface."""

    nodes: Floats
    """Of shape (K, 2): anticlockwise, with no closing point. On the axis, from pole to pole.
    In three dimensions, of shape (K, 3)."""
    triangles: Indices
    """Three nodes a row, anticlockwise from outside. Only a surface in three dimensions has any."""
    curvature: Floats
    """Of shape (K,), with the paper's sign: -1/r on a circle, -2/r on a sphere."""
    perimeter: float
    """The outline's length, without the axis."""
    area: float
    """The polygon's area."""
    centroid: Floats
    """The centre of the drop's volume."""
    on_axis: bool
    """Whether the outline runs from pole to pole."""
    volume: float
    """The volume; in the plane, `area`."""
    surface_area: float
    """The surface's area; in the plane, `perimeter`."""
    deformation: float
    """Taylor's (L - B) / (L + B), from the axes of the ellipse with the drop's second moments."""
    angle: float
    """The angle of that ellipse's long axis to x, in degrees: above -90, and up to 90."""
    coverage: Floats
    """The share of each segment that a surfactant covers; empty without one. Segment j runs from
    node j to node j + 1."""
    tension: Floats
    """Each segment's tension with a surfactant or a membrane; otherwise empty."""
    field: Floats
    """This drop's part of the `field` that `advance()` was given for the last step, or empty."""


@dataclass(frozen=True, eq=False)
class State(_Result):
    """The interfaces at the current time."""

    time: float
    step: int
    energy: float
    kinetic_energy: float
    volume: float
    drops: list[DropState]
    """In the scenario's order."""


@dataclass(frozen=True, eq=False)
class MeshState(_Result):
    """The bulk mesh of the present velocity and pressure."""

    vertices: Floats
    """Of shape (V, 2)."""
    triangles: Indices
    """Of shape (T, 3), anticlockwise."""
    inside: Floats
    """Each triangle's share of the inner phase."""
    remeshes: int
    """How often a fitted mesh was generated anew since the baseline."""


@dataclass(frozen=True, eq=False)
class Timings(_Result):
    """Milliseconds since the baseline, by phase."""

    cutting: float
    factorising: float
    solving: float
    newton: float


@dataclass(frozen=True, eq=False)
class SparseMatrix(_Result):
    """A matrix in compressed rows, where SciPy is not installed."""

    rows: int
    columns: int
    indptr: Indices
    indices: Indices
    data: Floats


@dataclass(frozen=True, eq=False)
class Unknowns(_Result):
    """The unknowns of a linear system, in order."""

    kind: NDArray[np.str_]
    """One of "u", "v", "p-vertex", "p-cell" and "p-drop" for each."""
    at: Floats
    """Where each belongs, of shape (N, 2)."""


@dataclass(frozen=True, eq=False)
class Matrices:
    """The linear system of the present flow: `stokes @ x == load`, and `coupling @ x == flux`."""

    stokes: "csr_array | SparseMatrix"
    coupling: "csr_array | SparseMatrix"
    load: Floats
    flux: Floats
    unknowns: Unknowns


class MobilityMatrix(NamedTuple):
    """The fluid as one matrix: the nodes' velocity is `matrix @ force + drift`."""

    matrix: Floats
    """Of shape (2K, 2K), for the nodes of all drops in order, as x0, y0, x1, ..."""
    drift: Floats
    """Of shape (2K,): the part that gravity and the walls drive."""


_T = TypeVar("_T")
_Fields: TypeAlias = Mapping[str, object]


def build(kind: type[_T], data: object, /, **shaped: object) -> _T:
    """Has every field that the solver sent, so that one which is not yet declared is not lost."""
    result = object.__new__(kind)
    vars(result).update({snake(key): value for key, value in cast(_Fields, data).items()}, **shaped)
    return result


def field(data: object, key: str) -> object:
    return cast(_Fields, data)[key]


def _rows(data: object, key: str, width: int) -> object:
    return cast(Floats, field(data, key)).reshape(-1, width)


def to_report(data: object) -> Report:
    multipliers = np.array(field(data, "lambdaVolume"), float)
    columns = cast(_Fields, data).get("columns", {})
    return build(Report, data, lambda_volume=multipliers, columns=columns)


_NO_TRIANGLES = np.empty((0, 3), np.uint32)
_NO_FIELDS = dict.fromkeys(("coverage", "tension", "field"), np.empty(0))


def to_state(data: object, dimension: int) -> State:
    def to_drop(drop: _Fields) -> DropState:
        shaped = {"nodes": _rows(drop, "nodes", dimension), "centroid": np.array(drop["centroid"])}
        shaped["triangles"] = _rows(drop, "triangles", 3) if dimension == 3 else _NO_TRIANGLES
        return build(DropState, {**_NO_FIELDS, **drop}, **shaped)

    drops = cast(list[_Fields], field(data, "drops"))
    return build(State, data, drops=[to_drop(drop) for drop in drops])


def to_mesh(data: object) -> MeshState:
    vertices, triangles = _rows(data, "vertices", 2), _rows(data, "triangles", 3)
    return build(MeshState, data, vertices=vertices, triangles=triangles)


def to_matrices(data: object) -> Matrices:
    listed = field(data, "unknowns")
    kind, at = np.array(field(listed, "kind")), _rows(listed, "at", 2)
    sparse = {key: _to_sparse(field(data, key)) for key in ("stokes", "coupling")}
    return build(Matrices, data, unknowns=build(Unknowns, listed, kind=kind, at=at), **sparse)


def _to_sparse(data: object) -> object:
    matrix = build(SparseMatrix, data)
    try:
        from scipy.sparse import csr_array
    except ImportError:
        return matrix
    # SciPy's solvers take no other type of index.
    indices, indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    return csr_array((matrix.data, indices, indptr), shape=(matrix.rows, matrix.columns))


def to_history(reports: Sequence[Report]) -> History:
    """The volume multipliers get a column for each drop, which is NaN before that drop exists.

    So is a column of the user's own, in the steps that were not given it.
    """
    history: History = {}
    for name in vars(reports[0]) if reports else (each.name for each in fields(Report)):
        values = [getattr(report, name) for report in reports]
        if name in ("enforced", "fall_back"):
            # An array of objects could be saved only as a pickle.
            history[name] = np.array([value or "" for value in values], str)
            continue
        if name == "columns":
            for own in {key: None for value in values for key in value}:
                history[own] = np.array([value.get(own, np.nan) for value in values])
            continue
        if name != "lambda_volume":
            history[name] = np.array(values)
            continue
        for drop in range(max(map(len, values), default=0)):
            column = [value[drop] if drop < len(value) else np.nan for value in values]
            history[f"{name}{drop + 1}"] = np.array(column)
    return history
