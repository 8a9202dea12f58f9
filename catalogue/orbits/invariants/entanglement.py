"""The weights of a state's stabilizers, the ranks of its cuts, and its Schmidt measure."""

import random

import numpy as np

from catalogue.core.graphs import gf2
from catalogue.core.graphs.graph import Graph, members
from catalogue.core.kernels import clock
from catalogue.core.kernels.jit import Array
from catalogue.core.states.stabilizers import stabilizers_of_weight
from catalogue.orbits.invariants import entanglement_kernel as kernels
from catalogue.orbits.invariants.bipartite import colour_class
from catalogue.orbits.invariants.record import Bounds

_PIECE = 1 << 26
_RANDOM_CUTS, _CLIMBING_WORK = 16, 4_000_000


def weight_enumerator(graph: Graph, deadline: float) -> list[int] | None:
    """None if time runs out, which it is not asked about before 2^26 stabilizers.

    >>> weight_enumerator(Graph.from_edges(2, [(0, 1)]), 0)
    [1, 0, 3]
    """
    rows, total = np.array(graph.rows, dtype=np.int64), 1 << len(graph)
    counts = np.zeros(len(graph) + 1, dtype=np.int64)
    for first in range(0, total, _PIECE):
        if first and clock.now() > deadline:
            return None
        kernels.count_weights(rows, first, min(first + _PIECE, total), counts)
    found: list[int] = counts.tolist()
    return found


def distance_bounds(graph: Graph, deadline: float) -> Bounds:
    """By listing each weight in turn. The lightest generator bounds it from above."""
    upper = min(row.bit_count() for row in graph.rows) + 1
    for weight in range(1, upper):
        found = stabilizers_of_weight(graph, weight, lambda _work: clock.now() <= deadline)
        if found is None:
            return Bounds(weight, upper)
        if len(found):
            return Bounds(weight, weight)
    return Bounds(upper, upper)


def all_cuts(graph: Graph) -> tuple[Array, list[list[int]]]:
    """The rank of each set of vertices by its mask, and for each size the sets of each rank."""
    n = len(graph)
    ranks, counts = np.zeros(1 << n, np.int32), np.zeros((n + 1, n + 1), dtype=np.int64)
    kernels.count_cuts(np.array(graph.rows, dtype=np.int64), ranks, counts)
    return ranks, [row[: min(size, n - size) + 1] for size, row in enumerate(counts.tolist())]


def cut_ranks(graph: Graph) -> list[list[int]]:
    return all_cuts(graph)[1]


def least_ranks(graph: Graph) -> list[int]:
    """For each size of a set."""
    return [next(rank for rank, sets in enumerate(row) if sets) for row in cut_ranks(graph)]


def tight_schmidt(graph: Graph, ranks: list[list[int]]) -> Bounds:
    n = len(graph)
    lower = max(rank for row in ranks for rank, cuts in enumerate(row) if cuts)
    graphs = np.empty((n + 1, n), dtype=np.int64)
    graphs[0] = graph.rows
    return Bounds(lower, kernels.least_cover(graphs, np.empty(n + 1, dtype=np.int64), lower))


def loose_schmidt(best: Graph, bipartite: Graph | None) -> Bounds:
    """From a random climb among the cuts, and a vertex cover of each member given."""
    n, rng = len(best), random.Random(0)
    sides = [_across_a_matching(best, rng) for _ in range(_RANDOM_CUTS)]
    covers = [_greedy_cover(best)]
    if bipartite is not None and (side := colour_class(bipartite)) is not None:
        sides.append(side)
        covers += [_greedy_cover(bipartite), side.bit_count(), n - side.bit_count()]
    rank, side = max((_rank(best, side), side) for side in sides)
    for _ in range(_CLIMBING_WORK // n**2):
        if rank == min(n // 2, *covers):
            break
        other = side ^ sum(1 << v for v in rng.sample(range(n), rng.randint(1, 2)))
        if (found := _rank(best, other)) >= rank:
            rank, side = found, other
    return Bounds(rank, min(covers))


def _rank(graph: Graph, side: int) -> int:
    return sum(map(bool, gf2.remainders([graph.rows[v] & ~side for v in members(side)])))


def _across_a_matching(graph: Graph, rng: random.Random) -> int:
    side, free = 0, (1 << len(graph)) - 1
    for v in rng.sample(range(len(graph)), len(graph)):
        if free >> v & 1 and graph.rows[v] & free:
            side |= 1 << v
            free ^= 1 << v | 1 << rng.choice(members(graph.rows[v] & free))
    return side


def _greedy_cover(graph: Graph) -> int:
    left, independent = (1 << len(graph)) - 1, 0
    while left:
        v = min(members(left), key=lambda v: (graph.rows[v] & left).bit_count())
        left &= ~(graph.rows[v] | 1 << v)
        independent += 1
    return len(graph) - independent
