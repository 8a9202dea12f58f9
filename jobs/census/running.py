"""Runs a census that stores no orbit, and resumes it after any interruption."""

import random
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial

from catalogue.census.published import published_census as published_census
from catalogue.census.summary import CensusSummary, Shard, check_qubits, finished, summed
from catalogue.orbits.augmentation.mass import check_mass, total_mass
from jobs.census import pools
from jobs.census.checkpoint import checkpoint_of


def run_census(
    qubits: int,
    *,
    shard: str | tuple[int, int] | None = None,
    solve: bool = True,
    workers: int | None = None,
    address: str | None = None,
    report: Callable[[int, int, int], None] | None = None,
) -> CensusSummary:
    """Count the connected orbits on exactly so many qubits, and with `solve` find their minima.

    `shard` is "I/K" or a pair. It runs on all local cores, or on the Ray cluster at `address`.
    `report` is told the roots that are done, the number of all roots, and the orbits so far.

    >>> run_census(5).by_mer_edges
    {4: 3, 5: 1}
    """
    from catalogue.census.counting import roots_of  # Loads Numba.

    check_qubits(qubits)
    part = Shard.of(shard)
    pools.check_workers(workers)
    with checkpoint_of(qubits, part, solve=solve) as checkpoint:
        roots = roots_of(qubits, part)
        checkpoint.resume(roots)
        left = [root for root in roots.items() if root[0] not in checkpoint.done]
        random.Random(0).shuffle(left)  # So that the share done is a fair guide to the time left.
        work = partial(pools.count_roots, qubits, solve)
        results = pools.map_tasks(work, left, qubits, workers, address)
        orbits = sum(count.found.orbits for count in checkpoint.done.values())
        with closing(results):
            for done in results:
                for at, count in done:
                    checkpoint.add(at, count)
                    orbits += count.found.orbits
                if report is not None:
                    report(len(checkpoint.done), len(roots), orbits)
        counts = [checkpoint.done[at] for at in roots]
        checkpoint.discard()
    if part.parts == 1:
        mass = sum(count.parents_mass for count in counts)
        check_mass(f"parents on {qubits - 1} qubits", mass, total_mass(qubits - 1))
    total = summed(qubits, (count.found for count in counts))
    return finished(total if solve else replace(total, by_mer_edges=None), part)
