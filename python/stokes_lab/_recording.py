"""A run as the figure replays it: its scenario, and how each step was taken."""

from base64 import b64encode
from dataclasses import dataclass, field, replace
from typing import TypeAlias, cast

from ._scenario import Scenario

Move: TypeAlias = tuple[bytes, bytes | None] | None
"""The nodes and the force that `advance()` was given, or `None` for the scenario's own step."""


@dataclass
class Recording:
    scenario: Scenario
    moves: list[Move] = field(default_factory=list)

    def copy(self) -> "Recording":
        return replace(self, moves=self.moves.copy())

    def message(self) -> dict[str, object]:
        """As www/embed/widget.ts reads it. Not every host carries bytes."""
        end = len(self.moves) * cast(float, self.scenario["dt"])
        moves = [
            move and [b64encode(part).decode() for part in move if part] for move in self.moves
        ]
        return {"scenario": self.scenario | {"endTime": end}, "moves": moves}
