"""The fewest layers of disjoint edges, exactly, for graphs of up to 16 vertices.

That is the largest degree or one more (Vizing, 1964), so only the first has to be tried.
"""

import random

from catalogue.core.graphs.graph import Graph, members

_FIRST_STEPS = 200


class _OutOfStepsError(Exception):
    pass


def chromatic_index(graph: Graph) -> int:
    """
    >>> [chromatic_index(Graph.from_edges(n, [(v, (v + 1) % n) for v in range(n)])) for n in (4, 5)]
    [2, 3]
    """
    degree = max((row.bit_count() for row in graph.rows), default=0)
    parts = (part for _, part in _hard_part(graph, degree).split() if len(part) > 1)
    return degree + (not all(_fits(part, degree) for part in parts))


def _hard_part(graph: Graph, colours: int) -> Graph:
    """Without the edges that can always be added to a colouring of the rest.

    By Vizing's adjacency lemma, uv is one if u has at most `colours` - degree(v) other neighbours
    of full degree.
    """
    rows, before = list(graph.rows), None
    full = sum(1 << v for v, row in enumerate(rows) if row.bit_count() == colours)
    while full and rows != before:
        before = list(rows)
        for u in range(len(rows)):
            for v in members(rows[u]):
                if (rows[u] & full & ~(1 << v)).bit_count() + rows[v].bit_count() <= colours:
                    rows[u] ^= 1 << v
                    rows[v] ^= 1 << u
                    full &= ~(1 << u | 1 << v)
    return Graph(tuple(rows) if full else ())


def _fits(graph: Graph, colours: int) -> bool:
    """A bad early choice can cost much, so the search starts anew with ever more steps."""
    edges, rng = graph.edges(), random.Random(0)
    steps = _FIRST_STEPS
    while True:
        try:
            return _Search(len(graph), colours, steps).extend(edges, 0)
        except _OutOfStepsError:
            if steps == _FIRST_STEPS and _is_overfull(graph, colours):
                return False
            steps += steps // 2
            rng.shuffle(edges)


def _is_overfull(graph: Graph, colours: int) -> bool:
    """Whether some k vertices hold more edges than the layers can, at k // 2 each."""
    inside = [0]
    for row in graph.rows:
        inside += [edges + (row & subset).bit_count() for subset, edges in enumerate(inside)]
    return any(edges > colours * (subset.bit_count() // 2) for subset, edges in enumerate(inside))


class _Search:
    def __init__(self, vertices: int, colours: int, steps: int) -> None:
        self._free, self._steps = [(1 << colours) - 1] * vertices, steps

    def extend(self, edges: list[tuple[int, int]], used: int) -> bool:
        """Start at the edge with the fewest choices. Of the unused colours, one is enough."""
        if not edges:
            return True
        if (steps := self._steps - 1) < 0:
            raise _OutOfStepsError
        self._steps, free = steps, self._free
        u, v = edge = min(edges, key=lambda edge: (free[edge[0]] & free[edge[1]]).bit_count())
        rest = [other for other in edges if other != edge]
        for colour in members(free[u] & free[v] & (2 << used) - 1):
            free[u] ^= 1 << colour
            free[v] ^= 1 << colour
            if self.extend(rest, max(used, colour + 1)):
                return True
            free[u] ^= 1 << colour
            free[v] ^= 1 << colour
        return False
