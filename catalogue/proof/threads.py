"""Shares a search among threads. It ends only when every stack has come back empty."""

from collections.abc import Callable, Generator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

from catalogue.proof.search import Stack

# So many calls are made before any thread starts, since most searches need no more.
_ALONE = 3


def open_roles(
    root: Stack, workers: int, tick: Callable[[float], None]
) -> Generator[tuple[int, int] | None]:
    """Pauli strings (x, z). If the search has a graph to find, one has such a string as roles.

    None stands for a stretch of work that gave no string.
    """
    calls = 0
    while root.depth >= root.top and (workers == 1 or calls < _ALONE):
        tick(root.share_done())
        yield (roles := root.advance())
        calls += roles is None
    # Each stack that has work left is in one of these two.
    waiting, running = [root], dict[Future[tuple[int, int] | None], Stack]()
    done = 0.0
    with ThreadPoolExecutor(workers) as pool:
        while (waiting := [stack for stack in waiting if stack.depth >= stack.top]) or running:
            done = max([done, *(stack.share_done() for stack in waiting if stack.top == 0)])
            tick(done)
            for stack in sorted(waiting, key=lambda stack: stack.top):
                # Spare stacks keep a thread busy when its own runs out.
                while stack.depth > stack.top and len(waiting) + len(running) < 2 * workers:
                    waiting.append(stack.split())
            running |= {pool.submit(stack.advance): stack for stack in waiting}
            ended = wait(running, return_when=FIRST_COMPLETED).done
            waiting = [running.pop(future) for future in ended]
            # `result` raises whatever went wrong in a thread.
            yield from [future.result() for future in ended]
