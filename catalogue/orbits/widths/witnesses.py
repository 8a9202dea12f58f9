"""Trees of cuts as nested lists of vertices. Each list, and each start of one, is a side of a cut.

So [a, b, c] stands for [[a, b], c], which keeps a long tree shallow enough for JSON, and an order
of the vertices is a tree with no inner list.
"""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from catalogue.core.graphs.cuts import ranks_along
from catalogue.core.graphs.graph import Graph

Tree = list[Any]
# For each width, the field of a description that holds its witness.
WITNESS_FIELDS = {"rank_width": "rank_width_tree", "linear_rank_width": "linear_rank_width_order"}


def width_of(graph: Graph, tree: Tree) -> int:
    """The largest rank of its cuts.

    >>> pairs = Graph.from_edges(4, [(0, 2), (1, 3)])
    >>> width_of(pairs, [0, 1, 2, 3]), width_of(pairs, [0, 2, [1, 3]])
    (2, 1)
    """
    lists, leaves, width = [tree], dict[int, list[int]](), 0
    for each in lists:
        lists += [item for item in each if isinstance(item, list)]
    for each in reversed(lists):
        items = [leaves.pop(id(item)) if isinstance(item, list) else [item] for item in each]
        leaves[id(each)] = order = [v for item in items for v in item]
        ranks = ranks_along(graph, order)
        width = max([width, *(ranks[end] for end in accumulate(map(len, items)))])
    # A single vertex is a cut too.
    return max(width, int(any(graph.rows)))


def shown_width(graph: Graph, name: str, witness: object) -> int | None:
    """None if it is no witness for the width of that name, with each vertex once.

    >>> edge = Graph.from_edges(2, [(0, 1)])
    >>> [shown_width(edge, "rank_width", tree) for tree in ([1, 0], [0, 0], [0, True], [[], 1, 0])]
    [1, None, None, None]
    """
    if not isinstance(witness, list):
        return None
    items = [*witness]
    for item in items if name == "rank_width" else ():
        if isinstance(item, list):
            if len(item) < 2 or len(items) > 2 * len(graph):
                return None
            items += item
    leaves = [item for item in items if name != "rank_width" or not isinstance(item, list)]
    if any(type(v) is not int for v in leaves) or sorted(leaves) != [*range(len(graph))]:
        return None
    return width_of(graph, witness)


def renamed(tree: Tree, vertices: Sequence[int]) -> Tree:
    return [renamed(item, vertices) if isinstance(item, list) else vertices[item] for item in tree]
