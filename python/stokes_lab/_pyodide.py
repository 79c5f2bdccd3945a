"""The solver under Pyodide, where the browser's own engine runs it."""

from functools import cache
from importlib.resources import files

import js
from pyodide.ffi import JsException, create_proxy, to_js

from ._errors import StokesError


def _unreachable(*_: object) -> None:
    raise RuntimeError("it called an import that is meant for JavaScript")


@cache
def _program() -> tuple[object, object]:
    """The compiled module, and its imports."""
    wasm = files(__package__).joinpath("stokes_lab.wasm").read_bytes()
    module = js.WebAssembly.Module.new(to_js(wasm))
    clock, stub = js.performance.now.bind(js.performance), create_proxy(_unreachable)
    imports: dict[str, dict[str, object]] = {}
    for wanted in js.WebAssembly.Module.imports(module):
        # A browser does not tell an import's type, so the clock goes by its name.
        is_clock = wanted.name.startswith("__wbg_now_")
        imports.setdefault(wanted.module, {})[wanted.name] = clock if is_clock else stub
    return module, to_js(imports, dict_converter=js.Object.fromEntries)


class Instance:
    """JavaScript's garbage collector frees its memory once it is dropped."""

    def __init__(self) -> None:
        self._exports = js.WebAssembly.Instance.new(*_program()).exports

    def call(self, export: str, *arguments: int) -> int:
        try:
            address: int = getattr(self._exports, export)(*arguments)
        except (JsException, RuntimeError) as trap:
            raise StokesError("crashed", f"The solver stopped unexpectedly ({trap}).") from trap
        return address & 0xFFFF_FFFF

    def read(self, address: int, length: int) -> memoryview:
        part = js.Uint8Array.new(self._exports.memory.buffer, address, length)
        return memoryview(part.to_bytes())

    def write(self, address: int, data: bytes) -> None:
        js.Uint8Array.new(self._exports.memory.buffer, address, len(data)).assign(data)
