"""The solver under wasmtime, which compiles it to this machine's code."""

import atexit
import ctypes
import os
import threading
import weakref
from functools import cache
from importlib.resources import files
from typing import cast

import wasmtime

from ._errors import StokesError

# The solver reads the clock dozens of times a step. A Python callback would cost more than the
# step, so this module reads WASI's, which is native.
_CLOCK = """
(module
  (import "wasi_snapshot_preview1" "clock_time_get" (func $get (param i32 i64 i32) (result i32)))
  (memory (export "memory") 1)
  (func (export "milliseconds") (result f64)
    (drop (call $get (i32.const 1) (i64.const 0) (i32.const 0)))
    (f64.div (f64.convert_i64_u (i64.load (i32.const 0))) (f64.const 1e6))))
"""

_ADDRESSES = ctypes.c_ubyte * 2**32

_alive: weakref.WeakSet[object] = weakref.WeakSet()


@atexit.register
def _outlive_python() -> None:
    """wasmtime's finalisers fail once Python has cleared its modules, so none may run that late."""
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(list(_alive)))


class _Program:
    """What all instances share."""

    def __init__(self) -> None:
        _alive.add(self)
        config = wasmtime.Config()
        # Mach ports do not survive a fork.
        config.macos_use_mach_ports = False
        config.memory_may_move = False
        try:
            config.cache = True
        except wasmtime.WasmtimeError:
            pass  # With no folder to keep the machine code in, each process compiles it again.
        self.engine = wasmtime.Engine(config)
        wasm = files(__package__).joinpath("stokes_lab.wasm").read_bytes()
        self.solver = wasmtime.Module(self.engine, wasm)
        self.clock = wasmtime.Module(self.engine, _CLOCK)
        self.wasi = wasmtime.Linker(self.engine)
        self.wasi.define_wasi()
        [self.clock_import] = [
            (wanted.module, str(wanted.name))
            for wanted in self.solver.imports
            if isinstance(kind := wanted.type, wasmtime.FuncType)
            and (kind.params, kind.results) == ([], [wasmtime.ValType.f64()])
        ]


_program = cache(_Program)
_compiling = threading.Lock()
if hasattr(os, "register_at_fork"):
    # A child has none of the compiler's threads, so it must not be born in mid-compilation.
    os.register_at_fork(
        before=_compiling.acquire,
        after_in_parent=_compiling.release,
        after_in_child=_compiling.release,
    )


class Instance:
    """Its memory goes back to the system when it is dropped."""

    def __init__(self) -> None:
        with _compiling:
            program = _program()
        _alive.add(self)
        self._store = store = wasmtime.Store(program.engine)
        store.set_wasi(wasmtime.WasiConfig())
        linker = wasmtime.Linker(program.engine)
        try:
            clock = program.wasi.instantiate(store, program.clock).exports(store)["milliseconds"]
            linker.define(store, *program.clock_import, clock)
            linker.define_unknown_imports_as_traps(program.solver)
            self._exports = linker.instantiate(store, program.solver).exports(store)
        except wasmtime.WasmtimeError as error:
            message = "There is no memory for another simulation. Free some, or raise the limit."
            raise StokesError("too-large", message, cause="input") from error
        # Memory.read() and write() are slow, and copy twice. This memory never moves as it grows.
        first = cast(wasmtime.Memory, self._exports["memory"]).data_ptr(store).contents
        self._bytes = memoryview(_ADDRESSES.from_address(ctypes.addressof(first))).cast("B")

    def call(self, export: str, *arguments: int) -> int:
        try:
            address: int = cast(wasmtime.Func, self._exports[export])(self._store, *arguments)
        except (wasmtime.Trap, wasmtime.WasmtimeError) as trap:
            reason = str(trap).strip().splitlines()[-1].strip()
            raise StokesError("crashed", f"The solver stopped unexpectedly ({reason}).") from trap
        return address & 0xFFFF_FFFF

    def read(self, address: int, length: int) -> memoryview:
        return self._bytes[address : address + length]

    def write(self, address: int, data: bytes) -> None:
        self._bytes[address : address + len(data)] = data
