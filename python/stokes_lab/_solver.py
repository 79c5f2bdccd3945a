"""Calls into the solver, by the protocol of src/wasm/plain.rs."""

import json
import struct
import sys
import threading
from collections.abc import MutableSequence
from typing import Protocol, TypedDict, cast

import numpy as np

from ._errors import StokesError, invalid_argument
from ._names import Keys
from ._running import whole_steps

if sys.platform == "emscripten":
    from ._pyodide import Instance as _Instance
else:
    from ._wasmtime import Instance as _Instance


_decode = json.JSONDecoder(object_hook=Keys).decode


class Instance(Protocol):
    """One instance of the wasm module. A trap comes out as a `StokesError`, "crashed"."""

    def call(self, export: str, *arguments: int) -> int: ...
    def write(self, address: int, data: bytes) -> None: ...
    def read(self, address: int, length: int) -> memoryview:
        """Valid only until the next call."""


class _Failure(TypedDict):
    code: str
    message: str


class _Header(TypedDict):
    data: object
    blocks: list[tuple[str, str, int, int]]
    error: _Failure | None


class Solver:
    """An instance with room for one simulation, so that threads and crashes share nothing."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        with whole_steps():
            self._instance: Instance | None = _Instance()
        self._crashed = False
        self._request = self._room = 0

    def close(self) -> None:
        with whole_steps(), self.lock:
            self._instance = None

    def call(self, method: str, first: bytes = b"", second: bytes | None = None) -> object:
        """The answer of the dispatch, as JSON's values with flat arrays among them."""
        with whole_steps(), self.lock:
            if self._instance is None:
                raise self._gone()
            try:
                header = self._exchange(self._instance, method.encode(), first, second)
            except StokesError:
                # A trap unwinds nothing, so the stack and the allocator can no longer be trusted.
                self._instance, self._crashed = None, True
                raise
            if header["error"]:
                raise StokesError(**header["error"])
            data = header["data"]
            for place, kind, address, length in header["blocks"]:
                block = self._instance.read(address, length)
                part = bytes(block) if kind == "u1" else np.frombuffer(block, kind).copy()
                data = _put(data, place.split("."), part) if place else part
            return data

    def _exchange(
        self, instance: Instance, name: bytes, first: bytes, second: bytes | None
    ) -> _Header:
        lengths = struct.pack("<iii", len(name), len(first), -1 if second is None else len(second))
        request = lengths + name + first + (second or b"")
        if len(request) > self._room:
            room = max(len(request), 1 << 14)
            self._request = instance.call("plain_reserve", room)
            self._room = room
        instance.write(self._request, request)
        reply = instance.call("plain_call")
        length = int.from_bytes(instance.read(reply, 4), "little")
        header: _Header = _decode(str(instance.read(reply + 4, length), "utf-8"))
        return header

    def _gone(self) -> StokesError:
        if not self._crashed:
            return invalid_argument("This simulation was freed. Create a new one.")
        message = "This simulation was lost when the solver stopped unexpectedly. Create a new one."
        return StokesError("crashed", message)


def _put(whole: object, place: list[str], part: object) -> object:
    if not place:
        return part
    if isinstance(whole, dict):
        # The solver's own spelling needs none of the work of `Keys`.
        dict.__setitem__(whole, place[0], _put(dict.get(whole, place[0]), place[1:], part))
    else:
        items, index = cast(MutableSequence[object], whole), int(place[0])
        items[index] = _put(items[index], place[1:], part)
    return whole
