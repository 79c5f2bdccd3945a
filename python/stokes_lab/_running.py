"""What a long run owes its user: a sign of life, and a clean stop."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_QUIET_SECONDS = 2.0
_REDRAW_SECONDS = 0.5
_holding = False


@contextmanager
def progress_line(shown: bool) -> Iterator[Callable[[int, int], None]]:
    """Gives a function to call with the steps done and in all. A short run prints nothing."""
    start = time.monotonic()
    due, width = start + _QUIET_SECONDS, 0

    def draw(done: int, total: int) -> None:
        nonlocal due, width
        if not shown or (now := time.monotonic()) < due:
            return
        left = (now - start) * (total - done) / done
        line = f"Step {done} of {total}, about {left:.0f} s left"
        due, width = now + _REDRAW_SECONDS, max(width, len(line))
        print(f"\r{line:{width}}", end="", file=sys.stderr, flush=True)

    try:
        yield draw
    finally:
        if width:
            print(f"\r{'':{width}}\r", end="", file=sys.stderr, flush=True)


@contextmanager
def whole_steps() -> Iterator[Callable[[], None]]:
    """Holds Ctrl-C back until the function given is called, or the block ends.

    Otherwise it could fall between a step and the keeping of its report, or into one of wasmtime's
    destructors, where Python ignores it.
    """
    global _holding
    is_first = threading.current_thread() is threading.main_thread() and not _holding
    if not is_first or not callable(handler := signal.getsignal(signal.SIGINT)):
        yield lambda: None
        return
    pending: list[int] = []

    def deliver() -> None:
        while pending:
            handler(pending.pop(), None)

    signal.signal(signal.SIGINT, lambda number, _: pending.append(number))
    _holding = True
    try:
        yield deliver
    finally:
        _holding = False
        signal.signal(signal.SIGINT, handler)
        deliver()
