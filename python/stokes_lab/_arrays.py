"""Arrays on their way to the solver. It sees only flat numbers, so their shape is checked here."""

from collections.abc import Mapping
from dataclasses import fields
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from ._errors import invalid_argument
from ._results import Floats, Report

# They fill a sixteenth of what wasm can address, since the solver makes several copies.
_MAX_NUMBERS = 2**25


def units_of(value: object) -> str | None:
    """The units of a quantity of pint, unyt or astropy, or of any among a list's items."""
    if isinstance(value, list | tuple):
        # NumPy refuses a list that is nested deeper than rows of points.
        rows = (item if isinstance(item, list | tuple) else [item] for item in value)
        items = (item for row in rows for item in row if not isinstance(item, float | list | tuple))
        return next(filter(None, map(units_of, items)), None)
    if isinstance(value, np.ndarray | np.generic) and value.dtype.kind == "m":
        return str(value.dtype)
    units = getattr(value, "units", getattr(value, "unit", None))
    return None if units is None else str(units) or "dimensionless"


def no_units(name: str, units: str) -> str:
    return (
        f"`{name}` has units ({units}), and the solver knows none. "
        "Convert every quantity to one system, such as SI, and give the bare numbers."
    )


def as_typed(value: object) -> object:
    """NumPy's short floats as the decimals that they print: 0.01, not 0.009999999776."""
    if isinstance(value, np.ndarray | np.generic) and value.dtype in (np.float16, np.float32):
        return value.astype(str).astype(float)
    return value


def floats(values: ArrayLike, name: str) -> Floats:
    """Refuses text, complex numbers and the like, which NumPy would convert or truncate."""
    if units := units_of(values):
        raise invalid_argument(no_units(name, units))
    try:
        array = np.asarray(values)
    except (TypeError, ValueError) as error:
        raise invalid_argument(f"`{name}` must be an array of numbers: {error}") from None
    if array.dtype.kind not in "fiu":
        raise invalid_argument(f"`{name}` must hold real numbers, not {array.dtype.name}.")
    if array.size > _MAX_NUMBERS:
        raise invalid_argument(f"`{name}` has {array.size} numbers. Give at most {_MAX_NUMBERS}.")
    return array.astype("<f8", copy=False)


def points(values: ArrayLike, name: str, dimension: int) -> Floats:
    """Flat, or with the coordinates along the last axis."""
    array = floats(values, name)
    if array.ndim != 1 and array.shape[-1:] != (dimension,):
        wanted = f"the shape (N, {dimension}), or be flat as x0, y0, ..."
        raise invalid_argument(f"`{name}` must have {wanted}, but has the shape {array.shape}.")
    return array


def of_all_drops(values: ArrayLike, name: str, dimension: int) -> bytes:
    """One array for the nodes of all drops, or a list with an array for each."""
    if isinstance(values, list | tuple) and all(isinstance(part, np.ndarray) for part in values):
        if len(values) == dimension and {np.shape(part) for part in values} == {
            (np.size(values[0]),)
        }:
            cure = f"Use np.column_stack({name}), or give each drop's as rows of {dimension}."
            raise invalid_argument(f"`{name}` looks like one array for each coordinate. {cure}")
        return b"".join(points(part, name, dimension).tobytes() for part in values)
    return points(values, name, dimension).tobytes()


def number(value: float, name: str) -> Floats:
    array = floats(value, name)
    if array.ndim != 0 or not np.isfinite(array):
        raise invalid_argument(f"`{name}` must be one finite number, not {value!r}.")
    return np.asarray(as_typed(value), "<f8")


def values(given: ArrayLike, name: str) -> bytes:
    """A flat array of numbers, or a list with one for each drop."""
    is_split = isinstance(given, list | tuple) and all(isinstance(p, np.ndarray) for p in given)
    parts = [floats(part, name) for part in (cast(list[Floats], given) if is_split else [given])]
    if any(part.ndim > 1 for part in parts):
        raise invalid_argument(f"`{name}` must be a flat array of numbers.")
    return b"".join(part.tobytes() for part in parts)


def columns(given: Mapping[str, float]) -> dict[str, float]:
    """Numbers for the history, whose names must not be those of its own columns."""
    if not isinstance(given, Mapping) or not all(isinstance(name, str) for name in given):
        raise invalid_argument("`columns` must be a dict of numbers, by name.")
    taken = {each.name for each in fields(Report)}
    for name in given:
        if name.rstrip("0123456789") == "lambda_volume" or name in taken:
            raise invalid_argument(f'The history has a column "{name}" already. Use another name.')
    return {name: float(number(value, f"columns[{name!r}]")) for name, value in given.items()}
