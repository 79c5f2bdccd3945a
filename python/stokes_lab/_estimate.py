"""The estimate of a run's error, and a scenario at another resolution."""

import struct
import warnings
from dataclasses import dataclass
from typing import Literal, cast

from . import _arrays
from ._errors import StokesWarning
from ._names import Keys
from ._results import State, build, field, to_state
from ._running import progress_line
from ._scenario import Scenario, ScenarioInput, layers, parse
from ._solver import Solver


@dataclass(frozen=True)
class Companion:
    """A run of the same problem at another resolution."""

    factor: float
    """How many times as fine as the run it is: 0.5 or 2."""
    state: State
    """Its drops at the end."""
    warnings: list[StokesWarning]
    """Those of its warnings at the end whose cause the run does not share."""


@dataclass(frozen=True)
class ErrorEstimate:
    """How far a run's last state is from the true one."""

    outline: float
    """The Hausdorff distance from the true outline, over the drop's radius, for the worst drop."""
    centroid: float
    """The distance from the true centroid, over the drop's radius."""
    perimeter: float
    """The relative error of the perimeter; in three dimensions, of the area."""
    worst: Literal["space", "time"]
    """What is to blame for most of `outline`."""
    message: str
    """The finding and what to change, in words."""
    remedies: list[Keys]
    """Changes to the scenario that would lessen the error, best first."""
    remedy_names: list[str]
    """A stable name for each of the `remedies`."""
    state: State
    """The run at its end."""
    warnings: list[StokesWarning]
    """The run's warnings at its end."""
    companion: Companion
    """The run that it was compared with."""


def refine(scenario: ScenarioInput, factor: float) -> Scenario:
    """The resolved scenario with its cells, its nodes and its steps all `factor` times as fine."""
    number = struct.pack("<d", _arrays.number(factor, "factor"))
    return parse(Solver().call("refine", layers(scenario, {})[0], number))


def _outcome(data: object) -> dict[str, object]:
    state = field(data, "state")
    first = cast(list[object], field(state, "drops"))[0]
    found = cast(list[dict[str, str]], field(data, "warnings"))
    return {
        "state": to_state(state, len(cast(list[float], field(first, "centroid")))),
        "warnings": [StokesWarning(**each) for each in found],
    }


def estimate_error(
    scenario: ScenarioInput = None, *, thorough: bool = False, progress: bool = True, **keys: object
) -> ErrorEstimate:
    """Runs a scenario to its end beside two companions, and tells how far off its outlines are.

    The scenario and the keywords are those of `Simulation`. With `thorough` the companion is finer
    than the run, which is surer and many times as slow. Ctrl-C stops it after the step under way.
    """
    solver = Solver()
    solver.call("estimateThoroughly" if thorough else "estimate", *layers(scenario, keys))
    with progress_line(progress) as show:
        while "outline" not in (answer := cast(Keys, solver.call("estimateStep"))):
            show(cast(int, answer["done"]), cast(int, answer["total"]))
    companion = build(Companion, answer["companion"], **_outcome(answer["companion"]))
    estimate = build(ErrorEstimate, answer, companion=companion, **_outcome(answer))
    for warning in estimate.warnings:
        warnings.warn(warning, stacklevel=2)
    return estimate
