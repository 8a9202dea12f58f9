"""Seeks orders of a connected graph's vertices whose starts have low ranks."""

import random
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from catalogue.core.graphs.arrays import word_rows
from catalogue.core.graphs.cuts import ranks_along
from catalogue.core.graphs.graph import Graph, members
from catalogue.core.kernels.jit import Array
from catalogue.orbits.widths import orders_kernel
from catalogue.orbits.widths.linear_kernel import Stack

_UNIT, _TRIES, _STEPS_A_TRY = 64, 4, 14


def stack_for(graph: Graph, depth: int) -> Stack:
    n, words = len(graph), (len(graph) + 63) // 64
    columns = np.empty((depth, words, 2 * n), np.int64)
    columns[0] = word_rows([c for v, row in enumerate(graph.rows) for c in (1 << v, row)], words).T
    held, facts = np.zeros((depth, words), np.int64), np.zeros((depth, 3), np.int64)
    return Stack(columns, held, facts, np.empty(n, np.int64), np.empty(2 * n, np.int64))


def step_work(n: int) -> int:
    """About the nanoseconds that it takes to add a vertex to a set."""
    return 30 + n * (2 + (n + 63) // 64) // 2


def first_orders(graph: Graph, rng: random.Random) -> Iterator[list[int]]:
    """Its own, and those of walks from its rim, which suit lattices and trees. They never end."""
    stack, n = stack_for(graph, 2), len(graph)

    def followed(priority: Sequence[int]) -> list[int]:
        orders_kernel.follow(stack, np.array(priority))
        return [*map(int, stack.order)]

    yield followed(range(n))
    while True:
        order, parents = _outwards(graph, _outwards(graph, rng.randrange(n), rng)[0][-1], rng)
        yield followed(order)
        sizes = [1] * n
        for v in order[:0:-1]:
            sizes[parents[v]] += sizes[v]
        # Depth first in the same tree, with the small branches first.
        places, ends = {order[0]: 0}, {order[0]: 1}
        depths = {order[0]: 0}
        for v in order[1:]:
            depths[v] = depths[parents[v]] + 1
        for v in sorted(order[1:], key=lambda v: (depths[v], sizes[v])):
            places[v] = ends[parents[v]]
            ends[v], ends[parents[v]] = places[v] + 1, places[v] + sizes[v]
        yield followed(sorted(order, key=places.__getitem__))


def annealed(
    graph: Graph,
    order: Sequence[int],
    limit: int,
    work: int,
    rng: random.Random,
    *,
    heat: float = 1,
    rise: float = 0,
    goes_on: Callable[[], bool] = lambda: True,
) -> list[int]:
    """The best it meets. A rank costs itself, far more above `limit`, and `rise` if it rose."""
    n, stack = len(graph), stack_for(graph, 3)
    present, ranks = np.array(order), np.array([ranks_along(graph, order)] * 2)
    excess = np.maximum(np.arange(n + 1) - limit, 0)
    costs = _UNIT * (np.arange(n + 1) + 2 * excess * (excess + 1))

    def cost() -> tuple[int, float]:
        rises = np.count_nonzero(np.diff(ranks[0]) > 0)
        return max(ranks[0].max(), limit), costs[ranks[0]].sum() + _UNIT * rise * rises

    best, least = [*order], cost()
    chances, state = np.random.default_rng(rng.getrandbits(63)), np.array([rng.getrandbits(63)])
    sweeps = work // (n * _TRIES * _STEPS_A_TRY * step_work(n) + 30_000)
    for done in range(sweeps):
        if not goes_on():
            break
        scale = _UNIT * heat * (1 - done / sweeps)
        limits: Array = (scale * chances.standard_exponential((n, _TRIES))).astype(np.int64)
        orders_kernel.sweep(present, ranks, stack, costs, int(_UNIT * rise), limits, state)
        # A cut has the same rank from both sides.
        present[:], ranks[0] = present[::-1].copy(), ranks[0, ::-1].copy()
        if (new := cost()) <= least:
            best, least = (present if done % 2 else present[::-1]).tolist(), new
    return best


def _outwards(graph: Graph, root: int, rng: random.Random) -> tuple[list[int], dict[int, int]]:
    """Breadth first, with the low degrees first, as Cuthill and McKee do. And each one's parent."""
    order, parents, unseen = [root], dict[int, int](), ~(1 << root)
    for v in order:
        reached = members(graph.rows[v] & unseen)
        order += sorted(reached, key=lambda u: graph.rows[u].bit_count() + rng.random())
        parents |= dict.fromkeys(reached, v)
        unseen &= ~graph.rows[v]
    return order, parents
