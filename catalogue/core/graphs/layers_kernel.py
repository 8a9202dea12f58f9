"""Colours the edges of a dense graph with at most one colour more than its largest degree.

`partners[v, c]` is the vertex that v meets in the colour c, or -1. The last colour is the spare
one, which is taken only where a vertex has no other left. In a bipartite graph that never happens.
"""

import numpy as np

from catalogue.core.graphs.graph import Graph, members
from catalogue.core.kernels.jit import Array, helper, kernel


def dense_layers(graph: Graph, degree: int) -> list[list[tuple[int, int]]]:
    """The kernel takes one vertex at a time, so that Ctrl-C is heard."""
    n = len(graph)
    partners = np.full((n, degree + 1), -1, dtype=np.int16)
    fan, place = np.zeros(n, dtype=np.int64), np.zeros(n, dtype=np.int64)
    for u, row in enumerate(graph.rows):
        _colour_edges(partners, u, np.array(members(row >> u << u), dtype=np.int64), fan, place)
    layers = ([(u, v) for u, v in enumerate(column.tolist()) if u < v] for column in partners.T)
    return [layer for layer in layers if layer]


@kernel
def _colour_edges(partners: Array, u: int, others: Array, fan: Array, place: Array) -> None:
    spare = partners.shape[1] - 1
    for v in others:
        colour = 0
        while colour < spare and (partners[u, colour] >= 0 or partners[v, colour] >= 0):
            colour += 1
        if colour == spare:
            colour = _free(partners, u)
            _swap(partners, v, colour, _free(partners, v))
        if partners[u, colour] < 0:
            partners[u, colour], partners[v, colour] = v, u
        else:  # The path ended at u, so it closes an odd cycle.
            _turn_fan(partners, u, v, fan, place)


@helper
def _turn_fan(partners: Array, u: int, v: int, fan: Array, place: Array) -> None:
    """Vizing's step. Each vertex of the fan lacks the colour that joins u to the next one.

    `place` gives a vertex's index in `fan`. It counts only if `fan` agrees, so it is never cleared.
    """
    last, own = 0, _free(partners, u)
    fan[0], place[v] = v, 0
    colour = _free(partners, v)
    while partners[u, colour] >= 0:
        w = partners[u, colour]
        if place[w] <= last and fan[place[w]] == w:
            _swap(partners, u, colour, own)
            if partners[fan[place[w] - 1], colour] < 0:
                last = place[w] - 1
            break
        last += 1
        fan[last], place[w] = w, last
        colour = _free(partners, w)
    for i in range(last, -1, -1):  # Each edge hands its colour to the one before it.
        freed = _colour_of(partners, fan[i], u if i else -1)
        partners[fan[i], freed] = -1
        partners[u, colour], partners[fan[i], colour] = fan[i], u
        colour = freed


@helper
def _free(partners: Array, v: int) -> int:
    return _colour_of(partners, v, -1)


@helper
def _colour_of(partners: Array, v: int, partner: int) -> int:
    colour = 0
    while partners[v, colour] != partner:
        colour += 1
    return colour


@helper
def _swap(partners: Array, v: int, a: int, b: int) -> None:
    """Exchange two colours on the path that leaves v by a. It has no b."""
    while v >= 0:
        following = partners[v, a]
        partners[v, a], partners[v, b] = partners[v, b], following
        v, a, b = following, b, a
