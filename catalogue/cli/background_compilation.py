"""On a first run, compiles the kernels for gates on a spare core while the others compile here."""

import gc
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress

from catalogue.core.kernels import compiling
from catalogue.core.machine import usable_cores


@contextmanager
def compiling_gates_ahead(say: Callable[[str], None]) -> Iterator[None]:
    """Nothing waits for the other process: what it has not cached in time is compiled here too."""
    with ExitStack() as stack:

        def begin(notice: str) -> None:
            from catalogue.core.processes import Worker

            say(notice)
            if usable_cores() > 1:
                stack.callback((worker := Worker()).end)
                with suppress(OSError):
                    worker.begin(_compile)

        stack.enter_context(compiling.announced_to(begin))
        yield


def _compile() -> None:
    os.nice(19)  # A search that has a time limit comes first.
    gc.disable()  # This process is short-lived.
    from catalogue.synthesis.gates.beam import load_kernels

    with compiling.announced_to(lambda _notice: None):
        load_kernels(backwards=True)
