"""What the benchmarks share."""

import contextlib
import io
import platform
import sys
import time
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import TypeVar

_T = TypeVar("_T")


def timed[T](work: Callable[..., _T], *arguments: object, **options: object) -> tuple[float, _T]:
    """The seconds that a call takes, and its result. What it prints is dropped."""
    with contextlib.redirect_stdout(io.StringIO()):
        began = time.perf_counter()
        result = work(*arguments, **options)
        return time.perf_counter() - began, result


def print_machine() -> None:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(": ")[2] for line in lines if line.startswith("model name")]
    processor = f"{len(names)} cores of {names[0]}" if names else platform.machine()
    print(f"{processor}, Python {platform.python_version()}")


def authors_package() -> ModuleType:
    """graphstate-opt, on HiGHS. Its CVXPY would take MOSEK if it saw it, licensed or not."""
    sys.modules["mosek"] = None
    import graphstate_opt

    return graphstate_opt
