"""The graphs that have everyday names, each in a fixed numbering."""

from collections.abc import Sequence
from itertools import accumulate, chain
from math import prod
from operator import mul

from catalogue.core.graphs.graph import Graph


def path(n: int) -> Graph:
    return Graph.from_edges(n, ((v, v + 1) for v in range(n - 1)))


def ring(n: int) -> Graph:
    return Graph.from_edges(n, ((v, (v + 1) % n) for v in range(n)))


def star(n: int) -> Graph:
    """Vertex 0 is the centre."""
    return Graph.from_edges(n, ((0, v) for v in range(1, n)))


def complete(n: int) -> Graph:
    return Graph(tuple((1 << n) - 1 - (1 << v) for v in range(n)))


def with_leaves(centre: Graph) -> Graph:
    """The leaf of vertex v is n + v."""
    n = len(centre)
    rows = (row | 1 << n + v for v, row in enumerate(centre.rows))
    return Graph((*rows, *(1 << v for v in range(n))))


def petersen() -> Graph:
    """The outer ring is 0 to 4, and the inner neighbour of v is 5 + v."""
    ends = (((v, (v + 1) % 5), (v, 5 + v), (5 + v, 5 + (v + 2) % 5)) for v in range(5))
    return Graph.from_edges(10, chain.from_iterable(ends))


def grid(*sides: int) -> Graph:
    """The last coordinate runs fastest.

    >>> grid(2, 3).edges()
    [(0, 1), (0, 3), (1, 2), (1, 4), (2, 5), (3, 4), (4, 5)]
    """
    n = prod(sides)
    steps = [(prod(sides[axis + 1 :]), side) for axis, side in enumerate(sides)]
    edges = ((v, v + step) for step, side in steps for v in range(n) if v // step % side < side - 1)
    return Graph.from_edges(n, edges)


def heavy_hex_size(d: int) -> int:
    return (5 * d * d - 2 * d - 1) // 2


def heavy_hex_points(d: int) -> list[tuple[int, int]]:
    """Its qubits on a square lattice: d rows of d, the links between rows, and those in rows."""
    end = 2 * d - 2
    rows, links = range(0, end + 1, 2), ([0, *range(3, end, 4)], [*range(1, end, 4), end])
    return [
        *((x, y) for y in rows for x in rows),
        *((x, y) for y in range(1, end, 2) for x in links[y // 2 % 2]),
        *((x, y) for y in rows for x in range(1, end, 2)),
    ]


def heavy_hex(d: int) -> Graph:
    """For odd d, as Qiskit numbers it.

    >>> heavy_hex(3).edges()[:4]
    [(0, 9), (0, 13), (1, 13), (1, 14)]
    """
    at = {point: v for v, point in enumerate(heavy_hex_points(d))}
    edges = [(v, at[x + 1, y]) for (x, y), v in at.items() if y % 2 == 0 and (x + 1, y) in at]
    edges += [(v, at[x, y + step]) for (x, y), v in at.items() if y % 2 for step in (-1, 1)]
    return Graph.from_edges(len(at), edges)


def tree_size(branching: Sequence[int]) -> int:
    return sum(accumulate(branching, mul, initial=1))


def tree(*branching: int) -> Graph:
    """Each vertex at depth i has `branching[i]` children. The numbers go level by level.

    >>> tree(2, 1).edges()
    [(0, 1), (0, 2), (1, 3), (2, 4)]
    """
    parents: list[int] = []
    level = range(1)
    for children in branching:
        parents += [v for v in level for _ in range(children)]
        level = range(level.stop, len(parents) + 1)
    return Graph.from_edges(len(parents) + 1, enumerate(parents, 1))
