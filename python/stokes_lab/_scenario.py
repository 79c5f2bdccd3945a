"""Scenarios on their way to the solver, which alone judges their keys and values."""

import json
import math
import os
from collections.abc import Mapping
from numbers import Real
from pathlib import Path
from typing import Protocol, TypeAlias, cast

from ._arrays import as_typed, no_units, units_of
from ._errors import StokesError
from ._names import Json, Keys, camel
from ._solver import Solver

Scenario: TypeAlias = Keys
"""A dict as a scenario file has it. `scenario["end_time"]` finds `"endTime"`, at any depth."""

ScenarioInput: TypeAlias = Mapping[str, object] | str | bytes | os.PathLike[str] | None

# No scenario nests this deep, and one that contains itself does.
_MAX_DEPTH = 16
# One byte more than the solver reads is enough for it to refuse.
_MAX_BYTES = 2**20 + 1
# Each value takes two bytes of JSON or more.
_MAX_VALUES = 2**19


class ArrayOrScalar(Protocol):
    def tolist(self) -> object: ...


def _refusal(message: str, code: str = "invalid-scenario") -> StokesError:
    return StokesError(code, message, cause="input")


def from_numpy(value: object, key: str) -> object:
    """An array or one of NumPy's scalars as Python's own values. Anything else stays as it is."""
    if units := units_of(value):
        raise _refusal(no_units(key, units))
    return cast(ArrayOrScalar, as_typed(value)).tolist() if hasattr(value, "tolist") else value


def plain(whole: object, name: str = "") -> Json:
    """`whole` as JSON's values, with its keys in camel case. Refuses what JSON cannot carry."""
    count = 0

    def convert(value: object, key: str, depth: int) -> Json:
        nonlocal count
        if (count := count + 1) > _MAX_VALUES:
            raise _refusal("The scenario is larger than 1 MB. Use fewer points.", "too-large")
        if depth > _MAX_DEPTH:
            raise _refusal(f"`{key}` is nested deeper than any scenario key.")
        if type(value) not in (float, list, tuple):
            value = from_numpy(value, key)
        if value is None or isinstance(value, str | int):
            return value
        if isinstance(value, Real):
            if math.isfinite(value):
                return float(value)
            raise _refusal(f"`{key}` is {value}. Give a finite number.")
        if isinstance(value, list | tuple):
            return [convert(item, f"{key}[{i}]", depth + 1) for i, item in enumerate(value)]
        if isinstance(value, Mapping):
            parent = f"{key}." if key else ""
            # Of two spellings the later counts, so that `scenario | {"end_time": 2}` works.
            items = {camel(str(written)): item for written, item in value.items()}
            return {word: convert(item, parent + word, depth + 1) for word, item in items.items()}
        kind = type(value).__name__
        raise _refusal(f"`{key}` is a {kind}. Use only dicts, lists, arrays, numbers and strings.")

    return convert(whole, name, 0)


def _object(keys: Mapping[str, object]) -> dict[str, Json]:
    return cast(dict[str, Json], plain(keys))


def _dump(keys: Mapping[str, Json]) -> bytes:
    return json.dumps(keys, separators=(",", ":")).encode()


def layers(scenario: ScenarioInput, keys: Mapping[str, object]) -> tuple[bytes, bytes | None]:
    """A scenario's JSON, and that of any changes which the solver must lay over it."""
    over = _object(keys)
    if scenario is None or isinstance(scenario, Mapping):
        # The keywords join the dict, which need not be valid without them. Only where both have
        # an object is there anything to merge.
        base = _object(scenario or {})
        for name in list(over):
            if not (isinstance(base.get(name), dict) and isinstance(over[name], dict)):
                base[name] = over.pop(name)
        return _dump(base), _dump(over) if over else None
    if "preset" in over:
        raise _refusal("A `preset` would replace the whole file. Give one or the other.")
    return _contents(scenario), _dump(over) if over else None


def _contents(file: object) -> bytes:
    if isinstance(file, os.PathLike):
        try:
            with (path := Path(file)).open("rb") as opened:
                file = opened.read(_MAX_BYTES)
        except OSError as error:
            raise _refusal(f"Cannot read {path}: {error.strerror}.") from error
    if isinstance(file, bytes):
        if len(file) >= _MAX_BYTES:
            return file[:_MAX_BYTES]
        return file.decode(json.detect_encoding(file), errors="replace").encode()
    if not isinstance(file, str):
        kind = type(file).__name__
        raise _refusal(f"A scenario must be a dict, a file's text or a Path, not a {kind}.")
    if "{" not in file and 0 < len(file) < 256:
        hints = f"preset={file!r} for a preset, or Path({file!r}) for a file"
        raise _refusal(f"A string is read as the text of a scenario file. Write {hints}.")
    return file[:_MAX_BYTES].encode(errors="replace")


def parse(text: object) -> Scenario:
    return cast(Keys, json.loads(cast(str, text), object_hook=Keys))


def presets() -> list[str]:
    """The names that a scenario's `preset` takes."""
    return cast(list[str], Solver().call("presets"))


def resolve_scenario(scenario: ScenarioInput = None, **keys: object) -> Scenario:
    """Checks a scenario as `Simulation` takes it, and fills in every default.

    The drops' shapes are checked only when a simulation starts.
    """
    return parse(Solver().call("resolve", *layers(scenario, keys)))
