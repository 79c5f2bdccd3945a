"""A run as the figure replays it: its scenario, and how each step was taken."""

from base64 import b64encode
from dataclasses import dataclass, field, replace
from struct import pack
from typing import TypeAlias, cast

from ._scenario import Scenario


@dataclass(frozen=True)
class OwnStep:
    """What `advance()` was given."""

    arrays: dict[str, bytes | None]
    """The doubles of the nodes, the force, `at`, the energies and the field, in that order."""
    columns: dict[str, float]

    def arguments(self) -> tuple[bytes, bytes]:
        """As `advance` in src/wasm/dispatch.rs reads them."""
        lists = [*self.arrays.values(), pack(f"<{len(self.columns)}d", *self.columns.values())]
        counted = (
            pack("<d", -1) if own is None else pack("<d", len(own) / 8) + own for own in lists
        )
        return b"".join(counted), "".join(f"{name}\0" for name in self.columns).encode()

    def message(self) -> dict[str, object]:
        arrays = {name: b64encode(own).decode() for name, own in self.arrays.items() if own}
        return {**arrays, "columns": self.columns}


Move: TypeAlias = OwnStep | None
"""`None` is the scenario's own step."""


@dataclass
class Recording:
    scenario: Scenario
    moves: list[Move] = field(default_factory=list)

    def copy(self) -> "Recording":
        return replace(self, moves=self.moves.copy())

    def message(self) -> dict[str, object]:
        """As www/embed/widget.ts reads it. Not every host carries bytes."""
        end = len(self.moves) * cast(float, self.scenario["dt"])
        moves = [move and move.message() for move in self.moves]
        return {"scenario": self.scenario | {"endTime": end}, "moves": moves}
