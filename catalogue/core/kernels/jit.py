"""The decorators that compile kernels.

Kernels allocate nothing: their callers pass every array in. That frees them of Numba's reference
counts, which would otherwise cost more than the work in the inner loops.
"""

import hashlib
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, cast

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

from catalogue.core.kernels import compiling

Array = NDArray[np.integer[Any]]

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_SOURCE_ROOT = Path(__file__).parents[3]
_IMPORT = re.compile(r"^from (catalogue[\w.]*) import (\([^)]*|.*)", re.MULTILINE)


@cache
def _read_source(module_name: str) -> bytes:
    """Return the source of a module of this package, or nothing if there is no such file."""
    path = _SOURCE_ROOT.joinpath(*module_name.split(".")).with_suffix(".py")
    return path.read_bytes() if path.is_file() else b""


@cache
def _compute_source_digest(module_name: str) -> str:
    """Hash a module together with all modules of this package that it imports, at any depth."""
    sources, pending = dict[str, bytes](), [module_name]
    while pending:
        if (name := pending.pop()) not in sources:
            sources[name] = _read_source(name)
            for parent, members in _IMPORT.findall(sources[name].decode()):
                pending += [parent, *(f"{parent}.{word}" for word in re.findall(r"\w+", members))]
    return hashlib.sha256(b"".join(sources[name] for name in sorted(sources))).hexdigest()[:8]


def kernel[F: Callable[..., Any]](function: F) -> F:
    """Compile a function that Python calls. It is cached on disk and releases the GIL.

    Numba invalidates its cache only when the kernel's own file changes. The digest in the cached
    name also covers the helpers and constants that this file imports.
    """
    function.__qualname__ += f"_{_compute_source_digest(function.__module__)}"
    try:
        compiled = numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:  # Numba found no folder to write to: compile in every process.
        compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    return cast(F, compiled)


def helper[F: Callable[..., Any]](function: F) -> F:
    """Compile a function that only kernels call. It is inlined into them.

    Numba would compile it again for each constant argument, even for a counter that merely starts
    as one. It gets their plain types instead, and LLVM folds the constants once it is inlined.
    """
    compiled = numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)
    for_types, plain = compiled.get_call_template, numba.types.unliteral
    compiled.get_call_template = lambda types, named: for_types(tuple(map(plain, types)), named)
    return cast(F, compiled)


def primitive(definition: Callable[..., Any]) -> Callable[..., Any]:
    """Define an operation by the LLVM code that it stands for."""
    return cast(Callable[..., Any], numba.extending.intrinsic(definition))


class _CompileWatch(event.Listener):  # type: ignore[misc]
    """Tells `compiling` of each of our kernels. Its helpers are compiled in the midst of it."""

    _kernel: object = None

    def on_start(self, happening: Any) -> None:
        module = str(happening.data["dispatcher"].py_func.__module__)
        if self._kernel is None and module.startswith("catalogue."):
            self._kernel = happening.data
            compiling.begin(module)

    def on_end(self, happening: Any) -> None:
        if happening.data is self._kernel:
            self._kernel = None
            compiling.end()


event.register("numba:compile", _CompileWatch())
