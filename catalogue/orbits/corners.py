"""Straightens the corners of a sparse graph, where the MERs of a lattice differ from each other.

A pivot at a vertex with two neighbours can move an edge and keep the count. So the solvers may
reach any of many MERs of a grid, of which only one is the grid itself.
"""

from collections import Counter

from catalogue.core.graphs.graph import Graph, members

_MAX_CORNERS = 8


def straightened(graph: Graph, model: Graph) -> Graph:
    """A member of the orbit of `graph`, made more like `model` by pivots at its corners."""
    wanted = _surroundings(model)

    def unlikeness(member: Graph) -> int:
        return (wanted - _surroundings(member)).total()

    least = unlikeness(graph)
    while least:
        corners = [v for v, row in enumerate(graph.rows) if row.bit_count() == 2]
        if len(corners) > _MAX_CORNERS:
            break
        pivots = (graph.after([v, u, v]) for v in corners for u in members(graph.rows[v]))
        nearest = min(pivots, key=unlikeness, default=graph)
        if (found := unlikeness(nearest)) >= least:
            break
        graph, least = nearest, found
    return graph


def _surroundings(graph: Graph) -> Counter[tuple[int, ...]]:
    """How many vertices have neighbours of each list of degrees."""
    degrees = [row.bit_count() for row in graph.rows]
    return Counter(tuple(sorted(degrees[u] for u in members(row))) for row in graph.rows)
