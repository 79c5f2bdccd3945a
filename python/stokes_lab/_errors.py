"""What the solver says when it refuses, fails or doubts."""

from collections.abc import Mapping, Sequence
from typing import cast

from ._names import snake


class _Diagnosis(Exception):
    code: str
    """The kind of trouble, such as "invalid-scenario" or "thin-film"."""
    message: str
    """The cause and what to change, in plain words."""
    at: tuple[float, ...] | None = None
    """Where in the domain it is, if it has a place."""
    cause: str | None = None
    """A finer name for it than `code`."""
    drop: int | None = None
    """The index of the drop, if it concerns one."""
    values: Mapping[str, float | str]
    """The figures behind the message."""
    remedies: Sequence[Mapping[str, object]]
    """Changes to the scenario that help, best first, as `update()` takes them."""
    remedy_names: Sequence[str]
    """The name of each remedy, such as "shorter-step"."""

    def __init__(self, code: str, message: str, **details: object) -> None:
        super().__init__(code, message)
        self.code, self.message, self.values = code, message, {}
        self.remedies, self.remedy_names = [], []
        vars(self).update({snake(key): value for key, value in details.items()})
        if self.at is not None:
            self.at = tuple(cast(Sequence[float], self.at))

    def __str__(self) -> str:
        return self.message


class StokesError(_Diagnosis):
    """A refusal or a failure. Unless its code is "crashed", the simulation is as it was before."""


class StokesWarning(_Diagnosis, UserWarning):
    """A reason why the numbers may be poor. The run goes on."""


def invalid_argument(message: str) -> StokesError:
    return StokesError("invalid-argument", message, cause="input")
