"""The linear rank-width: the largest rank of a start of an order of the vertices, at its least."""

import random
from collections.abc import Callable
from functools import lru_cache
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from catalogue.core.graphs.cuts import ranks_along
from catalogue.core.graphs.graph import Graph
from catalogue.orbits.widths import linear_kernel
from catalogue.orbits.widths.orders import annealed, first_orders, stack_for, step_work

EXACT_QUBITS = 20
# In about nanoseconds: for each width that is to be refuted, and for a narrow order.
_REFUTING_WORK, _ORDER_WORK = 400_000_000, 150_000_000
_SLOT_BITS, _WALKS = 19, 9


class Linear(NamedTuple):
    """The order has the width `upper`, and none has less than `lower`."""

    order: list[int]
    lower: int
    upper: int


def narrowest(
    graph: Graph, work: int = _ORDER_WORK, seed: int = 0, goes_on: Callable[[], bool] = lambda: True
) -> Linear:
    """One component follows another. The lower bound depends on the orbit alone.

    >>> from catalogue.core.graphs.shapes import grid, ring
    >>> narrowest(ring(30)).upper, narrowest(grid(4, 4))[1:]
    (2, (4, 4))
    """
    order, lower, upper = list[int](), 0, 0
    for vertices, part in graph.split():
        own = _of_component(part, work * len(part) // len(graph), random.Random(seed), goes_on)
        order += [vertices[v] for v in own.order]
        lower, upper = max(lower, own.lower), max(upper, own.upper)
    return Linear(order, lower, upper)


def lower_bound(graph: Graph) -> int:
    return max((_searched(part)[0] for _, part in graph.split()), default=0)


def _of_component(
    graph: Graph, work: int, rng: random.Random, goes_on: Callable[[], bool]
) -> Linear:
    lower, found = _searched(graph)
    if found is not None:
        return Linear([*found], lower, lower)

    def measured(order: list[int]) -> tuple[int, int, list[int]]:
        return max(ranks := ranks_along(graph, order)), sum(ranks), order

    starts = sorted(map(measured, islice(first_orders(graph, rng), _WALKS)))
    best = starts[0]
    for share, heat in ((0.2, 0.5), (0.2, 4), (0.3, 1.5), (0.3, 1)):
        if best[0] > lower:
            order = annealed(
                graph, best[2], best[0] - 1, int(share * work), rng, heat=heat, goes_on=goes_on
            )
            best = min(best, measured(order))
    return Linear(best[2], lower, best[0])


@lru_cache(maxsize=64)
def _searched(graph: Graph) -> tuple[int, tuple[int, ...] | None]:
    """The least width that is not refuted, with an order if one was found."""
    if (n := len(graph)) == 1:
        return 0, (0,)
    stack, is_small = stack_for(graph, n + 1), n <= EXACT_QUBITS
    steps = 1 << 62 if is_small else _REFUTING_WORK // step_work(n)
    priority = np.array(
        range(n) if is_small else [*islice(first_orders(graph, random.Random(0)), 2)][1]
    )
    for limit in count(1):
        seen = np.zeros((2 << (n if is_small else _SLOT_BITS), stack.held.shape[1]), np.int64)
        outcome = linear_kernel.search(stack, priority, limit, seen, steps)
        if outcome != linear_kernel.REFUTED:
            break
    return limit, tuple(stack.order.tolist()) if outcome == linear_kernel.FOUND else None
