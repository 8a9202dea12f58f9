"""Shares short calls of kernels among threads.

Only the caller's thread reads the clock, reports, or touches a `SolverState`, and it does so
between two batches of calls. So no result depends on how the threads were scheduled.
"""

from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

from catalogue.core.graphs.arrays import aligned_zeros
from catalogue.core.kernels.jit import Array

# The search always has this many parts, so further threads would find no work.
MAX_THREADS = 32


def run_all(calls: Sequence[Callable[[], object]], threads: int) -> None:
    """Return once every call has. An error or Ctrl-C is raised once those that began have ended."""
    waiting, others = deque(calls), min(threads, len(calls)) - 1

    def work() -> None:
        try:
            while call := _next_of(waiting):
                call()
        finally:
            waiting.clear()

    if others < 1:
        work()
        return
    with ThreadPoolExecutor(others, "mer-solver") as pool:
        started = [pool.submit(work) for _ in range(others)]
        work()
        for each in started:
            each.result()


def copy_apart(array: Array) -> Array:
    """A copy on cache lines of its own. Threads that write to one line slow each other down."""
    padded = aligned_zeros(1, array.size + 128 // array.itemsize, array.dtype)
    copy: Array = padded[0, : array.size].reshape(array.shape)
    copy[...] = array
    return copy


def _next_of(waiting: deque[Callable[[], object]]) -> Callable[[], object] | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None
