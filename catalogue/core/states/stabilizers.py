"""The light stabilizers of a graph state, weight by weight.

Local Cliffords and relabelling keep weights, so everything here is the same for all members of an
orbit, up to the names of qubits and Paulis. That includes the point where the listing gives up,
which depends only on the number of qubits and on how many stabilizers a weight has.
"""

import functools
from collections.abc import Callable, Iterator
from math import comb, inf
from typing import NamedTuple

import numpy as np

from catalogue.core.graphs.arrays import word_rows
from catalogue.core.graphs.graph import Graph
from catalogue.core.kernels.jit import Array
from catalogue.core.states import stabilizer_kernel as kernels

# Both limits decide which orbits have a key. Neither can be met on 16 qubits or fewer.
_MAX_WORK = 1 << 29
_MAX_OF_ONE_WEIGHT = 1 << 17


class Level(NamedTuple):
    """The stabilizers of one weight that lie outside the span of all lighter ones."""

    weight: int
    # One stabilizer a row, as its points 3 * qubit + pauli - 1.
    points: Array
    # How many dimensions they add to the span.
    rank_gained: int


def light_stabilizers(
    graph: Graph,
    affordable: Callable[[int], bool] = lambda _work: True,
    *,
    max_work: int = _MAX_WORK,
) -> Iterator[Level]:
    """One complete level for each weight from 1 up, until they span the group or cost too much.

    `affordable` is asked before each level, with its work in units of about a nanosecond.

    >>> cycle = Graph.from_edges(5, [(v, (v + 1) % 5) for v in range(5)])
    >>> [(level.weight, len(level.points), level.rank_gained) for level in light_stabilizers(cycle)]
    [(1, 0, 0), (2, 0, 0), (3, 10, 5)]
    """
    n = len(graph)
    words = (n + 63) // 64
    rows = word_rows(graph.rows, words)
    basis = np.zeros((n, words), dtype=np.int64)
    scratch = np.empty(words, dtype=np.int64)
    rank = weight = 0
    while rank < n:
        weight += 1
        if (points := _list(rows, weight, affordable, max_work)) is None:
            return
        kept, gained = kernels.extend_span(points, basis, scratch) if len(points) else (0, 0)
        rank += gained
        yield Level(weight, points[:kept], gained)


def stabilizers_of_weight(
    graph: Graph, weight: int, affordable: Callable[[int], bool] = lambda _work: True
) -> Array | None:
    """All of one weight, as in `Level.points`; None if they are too many or cost too much."""
    return _list(word_rows(graph.rows, (len(graph) + 63) // 64), weight, affordable, _MAX_WORK)


def syndromes_of(graph: Graph) -> list[int]:
    """For each point, the generators that anticommute with it."""
    return [mask for v, row in enumerate(graph.rows) for mask in (row, 1 << v, row | 1 << v)]


def listing_work(n: int, weight: int) -> float:
    """What `stabilizers_of_weight` costs on any graph, in nanoseconds; infinite if it refuses."""
    work, _ = _cheapest_lister(n, weight)
    return work if work <= _MAX_WORK else inf


def _list(
    rows: Array, weight: int, affordable: Callable[[int], bool], max_work: int
) -> Array | None:
    work, lister = _cheapest_lister(len(rows), weight)
    if work > max_work or not affordable(work):
        return None
    points = lister(rows, weight, 1024)
    return lister(rows, weight, _MAX_OF_ONE_WEIGHT) if points is None else points


_Lister = Callable[[Array, int, int], Array | None]


@functools.cache
def _cheapest_lister(n: int, weight: int) -> tuple[int, _Lister]:
    if weight == 1:
        return n, _isolated_vertices
    by_subsets = 2 * sum(comb(n, size) for size in range(weight + 1))
    low = weight // 2
    by_halves = 100 * _strings(n, low) + 4 * _strings(n, weight - low)
    if n <= 16 or (n <= 64 and by_subsets <= by_halves):
        return by_subsets, _by_subsets
    return by_halves, _by_halves


def _strings(n: int, size: int) -> int:
    """The number of Pauli strings of one weight."""
    return comb(n, size) * int(3**size)


def _isolated_vertices(rows: Array, _weight: int, _capacity: int) -> Array:
    return (3 * np.flatnonzero(~rows.any(axis=1))).reshape(-1, 1)


def _by_subsets(rows: Array, weight: int, capacity: int) -> Array | None:
    out = np.empty((capacity, weight), dtype=np.int64)
    count = kernels.list_by_subsets(rows.ravel(), np.empty((weight, 3), dtype=np.int64), out)
    return None if count < 0 else out[:count]


def _by_halves(rows: Array, weight: int, capacity: int) -> Array | None:
    n = len(rows)
    hashes = np.empty(3 * n, dtype=np.int64)
    kernels.hash_syndromes(rows, hashes)
    entries = _strings(n, weight // 2)
    slots = 1 << entries.bit_length()
    table = (
        np.zeros(max(slots // (2 if weight % 2 else 8), 4096), dtype=np.int64),
        np.zeros(slots, dtype=np.int32),
        np.empty((entries + 1, 2), dtype=np.int32),
    )
    out = np.empty((capacity + 1, weight), dtype=np.int64)
    count = kernels.list_by_halves(rows, hashes, table, np.empty(weight, dtype=np.int64), out)
    return None if count < 0 else out[:count]
