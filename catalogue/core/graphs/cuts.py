"""The rank of a cut, which is the number of Bell pairs that a state has across it."""

from collections.abc import Iterable
from itertools import accumulate

from catalogue.core.graphs.gf2 import remainders
from catalogue.core.graphs.graph import Graph


def ranks_along(graph: Graph, order: Iterable[int]) -> list[int]:
    """Of each start of the order, from the empty one on.

    A set's rows and unit vectors span as many dimensions as its size and its rank together.

    >>> ranks_along(Graph.from_edges(4, [(0, 2), (1, 3)]), range(4))
    [0, 1, 2, 1, 0]
    """
    new = [*map(bool, remainders(each for v in order for each in (1 << v, graph.rows[v])))]
    return [0, *accumulate(a + b - 1 for a, b in zip(new[::2], new[1::2], strict=True))]
