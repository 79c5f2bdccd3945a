"""A run as the figure replays it: where it began, and how each step was taken."""

from dataclasses import dataclass, field, replace
from typing import TypeAlias

from ._results import State
from ._scenario import Scenario

Move: TypeAlias = tuple[bytes, bytes | None] | None
"""The nodes and the force that `advance()` was given, or `None` for the scenario's own step."""


@dataclass
class Recording:
    scenario: Scenario
    shapes: State | None
    """The drops at the start, if they are not the scenario's."""
    moves: list[Move] = field(default_factory=list)

    def copy(self) -> "Recording":
        return replace(self, moves=self.moves.copy())
