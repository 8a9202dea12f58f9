"""Where the roots of a census are worked on: in this process, in others, or on Ray."""

import multiprocessing
from collections.abc import Callable, Generator
from functools import partial
from itertools import islice
from math import inf
from multiprocessing.connection import wait
from typing import TYPE_CHECKING, Any

from catalogue.census.summary import RootCount
from catalogue.core.machine import limit_parallelism
from catalogue.core.processes import Worker, WorkerLostError
from catalogue.core.validation import check_integer
from jobs.cluster import connecting
from jobs.errors import CampaignError
from jobs.worker.identity import identity

if TYPE_CHECKING:
    from catalogue.orbits.augmentation.children import State

Roots = list[tuple[int, "State"]]
Done = list[tuple[int, RootCount]]
# Up to this size, starting processes takes longer than the census.
_IN_PROCESS = 9
# By qubits, about how many roots a core does in a second. Other sizes have one root in a task.
_ROOTS_A_SECOND = {10: 16, 11: 16, 12: 16, 13: 4}
# The most tasks that are to end in a second, since each costs the driver some time.
_TASKS_A_SECOND = 200
# In order, each core may be so many tasks ahead of the first that is not done.
_AHEAD = 8


def count_roots(qubits: int, solve: bool, roots: Roots) -> Done:
    from catalogue.census.counting import census_below  # Loads Numba.

    return [(at, census_below(root, qubits, solve)) for at, root in roots]


def check_workers(workers: int | None) -> None:
    if workers is not None:
        check_integer("workers", workers, 1)


def map_tasks[T](
    work: Callable[[Roots], T],
    roots: Roots,
    qubits: int,
    workers: int | None,
    address: str | None,
    *,
    in_order: bool = False,
) -> Generator[T]:
    """The result of each task, which has some of the roots."""
    cores, size_for = limit_parallelism(workers), partial(_task_size, qubits, len(roots))
    if address is not None:
        return on_ray(work, roots, size_for, workers, address, in_order=in_order)
    size = size_for(cores)
    tasks = [roots[first : first + size] for first in range(0, len(roots), size)]
    # A daemon, such as a worker of `multiprocessing.Pool`, may start no process.
    is_daemon = multiprocessing.current_process().daemon
    if is_daemon or qubits <= _IN_PROCESS or min(cores, len(tasks)) <= 1:
        return (work(task) for task in tasks)
    return in_processes(work, tasks, min(cores, len(tasks)), in_order=in_order)


def in_processes[T](
    work: Callable[[Roots], T], tasks: list[Roots], workers: int, *, in_order: bool = False
) -> Generator[T]:
    pool, busy, results = (
        [Worker() for _ in range(workers)],
        dict[Any, tuple[int, Worker]](),
        dict[int, T](),
    )
    idle, begun, given = pool[:], 0, 0
    try:
        while given < len(tasks):
            while idle and begun < min(len(tasks), given + _AHEAD * workers if in_order else inf):
                (worker := idle.pop()).begin(partial(work, tasks[begun]))
                busy[worker.pipe], begun = (begun, worker), begun + 1
            # Only now is one given, so that no worker waits for the caller.
            if (first := given if in_order else next(iter(results), -1)) in results:
                given += 1
                yield results.pop(first)
                continue
            for place, worker in map(busy.pop, wait(list(busy))):
                results[place] = worker.result()
                idle.append(worker)
    except WorkerLostError:
        raise CampaignError(
            "a worker died. Run the same census again to resume. A Python script has to start it "
            'under `if __name__ == "__main__":`, or with workers=1'
        ) from None
    finally:
        for worker in pool:
            worker.end()


def on_ray[T](
    work: Callable[[Roots], T],
    roots: Roots,
    size_for: Callable[[int], int],
    workers: int | None,
    address: str,
    *,
    in_order: bool = False,
) -> Generator[T]:
    """Ray runs a task again if its worker or node dies. Nodes that join later get work too.

    `size_for` gives the roots of one task, for a number of cores.
    """
    with connecting.connected(address, 0):
        import ray

        remote: Any = ray.remote(max_retries=-1)(_if_alike)
        waiting = iter(roots)
        running: list[Any] = []
        try:
            while True:
                cores = workers or max(int(ray.cluster_resources().get("CPU", 0)), 1)
                room, size = workers or (_AHEAD if in_order else 2) * cores, size_for(cores)
                while len(running) < room and (task := list(islice(waiting, size))):
                    running.append(remote.remote(identity(), work, task))
                if not running:
                    return
                if in_order:
                    ended = ray.wait(running[:1], timeout=1)[0]
                    running = running[len(ended) :]
                else:
                    ended, running = ray.wait(
                        running, num_returns=max(len(running) // 4, 1), timeout=1
                    )
                yield from ray.get(ended)
        except ray.exceptions.RayError as error:
            cause = getattr(error, "cause", None) or error
            raise CampaignError(f"{cause}. Run the same census again to resume") from None
        finally:
            for reference in running:
                ray.cancel(reference, force=True)


def _if_alike[T](wanted: dict[str, str], work: Callable[[Roots], T], roots: Roots) -> T:
    if differing := [name for name, value in identity().items() if wanted.get(name) != value]:
        raise CampaignError(
            f"a worker was refused, since its {differing[0]} differs from the driver's. Install "
            "the same release on every node"
        )
    return work(roots)


def _task_size(qubits: int, roots: int, cores: int) -> int:
    """A second's work, or more on a large cluster, but at least two tasks for each core.

    >>> [_task_size(13, 45_144, cores) for cores in (2, 1000)], _task_size(13, 44, 32)
    ([4, 20], 1)
    """
    seconds = max(cores // _TASKS_A_SECOND, 1)
    return max(min(_ROOTS_A_SECOND.get(qubits, 0) * seconds, roots // (2 * cores)), 1)
