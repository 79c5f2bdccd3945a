"""Structure-preserving finite elements for two-phase Stokes flow: the solver, and a live figure.

>>> from stokes_lab import Simulation
>>> history = Simulation(preset="shear", end_time=1).run()
"""

from typing import TYPE_CHECKING

from ._errors import StokesError, StokesWarning
from ._estimate import Companion, ErrorEstimate, estimate_error, refine
from ._results import (
    DropState,
    Matrices,
    MeshState,
    MobilityMatrix,
    Report,
    SparseMatrix,
    State,
    Timings,
    Unknowns,
)
from ._scenario import Scenario, presets, resolve_scenario
from ._simulation import Simulation

if TYPE_CHECKING:
    from ._widget import Options as Options
    from ._widget import StokesLab

__all__ = [
    "Companion",
    "DropState",
    "ErrorEstimate",
    "Matrices",
    "MeshState",
    "MobilityMatrix",
    "Report",
    "Scenario",
    "Simulation",
    "SparseMatrix",
    "State",
    "StokesError",
    "StokesLab",
    "StokesWarning",
    "Timings",
    "Unknowns",
    "estimate_error",
    "presets",
    "refine",
    "resolve_scenario",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        # The widget brings in IPython, which takes longer than all the rest of a start.
        if name not in ("Options", "StokesLab"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from . import _widget

        return getattr(_widget, name)

    def __dir__() -> list[str]:
        return [*__all__, "Options"]
