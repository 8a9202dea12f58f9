"""How Numba compiles the checker's inner loops. They let other threads run meanwhile."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

inlined: Callable[[Callable[..., Any]], Any] = numba.njit(
    forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False
)


@numba.extending.intrinsic  # type: ignore[untyped-decorator]
def ones(_context: Any, mask: Any) -> Any:
    """The number of set bits."""

    def code(context: Any, builder: Any, _types: Any, arguments: Any) -> Any:
        return builder.zext(builder.ctpop(arguments[0]), context.get_value_type(numba.int64))

    return numba.int64(mask), code


def compiled(*types: str, allocates: bool = False) -> Callable[[Callable[..., Any]], Any]:
    """Compile now, for each list of types. What allocates nothing counts no references."""

    def compile_now(function: Callable[..., Any]) -> Any:
        # Numba notices a change to the function's own file. The digest adds the helpers above.
        function.__qualname__ += f"_{hashlib.sha256(Path(__file__).read_bytes()).hexdigest()[:8]}"
        options = {"nogil": True, "no_cfunc_wrapper": True, "_nrt": allocates}
        try:
            return numba.njit(list(types), cache=True, **options)(function)
        except RuntimeError:  # There is no folder for the cache.
            return numba.njit(list(types), **options)(function)

    return compile_now
