"""What is being compiled now. It can be asked without loading Numba."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from catalogue.core.kernels import clock

_NOTICE = "Compiling kernels for this machine; later runs reuse them."

_count = 0
_module: str | None = None
_listeners: list[Callable[[str], None]] = []


def stage() -> str | None:
    """Words for a status line, while a kernel compiles."""
    module = _module
    if module is None:
        return None
    folder = module.split(".")[-2]
    return f"compiling kernel {_count} ({folder})"


@contextmanager
def announced_to(listener: Callable[[str], None]) -> Iterator[None]:
    """Meanwhile, the notice of a process's first compilation goes here, not to standard error."""
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def begin(module: str) -> None:
    """Numba compiles one kernel at a time, so this and `end` take turns."""
    global _count, _module
    _count += 1
    if _count == 1 and _listeners:
        _listeners[-1](_NOTICE)
    elif _count == 1:
        print(_NOTICE, file=sys.stderr)
    _module = module
    clock.stop()


def end() -> None:
    global _module
    clock.resume()
    _module = None
