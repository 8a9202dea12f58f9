"""Packs edges into layers of disjoint ones, which is an edge colouring.

No colouring has fewer layers than the largest degree. Misra and Gries's has at most one more, and
that one is then emptied if swaps along alternating paths allow it. In a bipartite graph they do.
A large dense graph goes to a kernel, which keeps the same promises.
"""

import random

import rustworkx

from catalogue.core.graphs.graph import Graph

Edge = tuple[int, int]

_TRIES_AN_EDGE = 200
# rustworkx cannot be stopped, and its work is the sum of the degrees' cubes. This takes a second.
_MAX_WORK = 1 << 32


def layers_of(graph: Graph) -> list[list[Edge]]:
    """
    >>> [len(layer) for layer in layers_of(Graph.from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)]))]
    [2, 2]
    """
    degree = max(map(int.bit_count, graph.rows), default=0)
    if sum(row.bit_count() ** 3 for row in graph.rows) > _MAX_WORK:
        from catalogue.core.graphs.layers_kernel import dense_layers  # Loads Numba.

        return dense_layers(graph, degree)
    edges = graph.edges()
    theirs: rustworkx.PyGraph[None, None] = rustworkx.PyGraph()
    theirs.extend_from_edge_list(edges)
    # For each vertex, its partner in each layer.
    partners: list[dict[int, int]] = [{} for _ in graph.rows]
    left = []
    for index, colour in sorted(rustworkx.graph_misra_gries_edge_color(theirs).items()):
        u, v = edges[index]
        if colour < degree:
            partners[u][colour], partners[v][colour] = v, u
        else:
            left.append((u, v))
    fewer, rng = [dict(mine) for mine in partners], random.Random(0)
    if all(_fit(fewer, edge, degree, rng) for edge in left):
        partners, left = fewer, []
    layers = [
        [(u, mine[colour]) for u, mine in enumerate(partners) if mine.get(colour, u) > u]
        for colour in range(degree)
    ]
    return [*layers, left] if left else layers


def _fit(partners: list[dict[int, int]], edge: Edge, colours: int, rng: random.Random) -> bool:
    u, v = edge
    for _ in range(_TRIES_AN_EDGE):
        a, b = (rng.choice([c for c in range(colours) if c not in partners[w]]) for w in (u, v))
        _swap(partners, v, a, b)  # Now a is free at v, and at u unless the path ended there.
        if a not in partners[u]:
            partners[u][a], partners[v][a] = v, u
            return True
        # Take the place of a random edge, and go on with that one.
        u, v = rng.sample([u, v], 2)
        a = rng.choice([c for c in range(colours) if c not in partners[u]])
        ousted = partners[v].get(a)
        partners[u][a], partners[v][a] = v, u
        if ousted is None:
            return True
        del partners[ousted][a]
        u = ousted
    return False


def _swap(partners: list[dict[int, int]], start: int, a: int, b: int) -> None:
    """Exchange two colours on the path that leaves `start` by a. It has no b."""
    vertex: int | None = start
    while vertex is not None:
        mine = partners[vertex]
        vertex, before = mine.pop(a, None), mine.pop(b, None)
        mine |= {colour: w for colour, w in ((b, vertex), (a, before)) if w is not None}
        a, b = b, a
