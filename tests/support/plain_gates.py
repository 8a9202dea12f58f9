"""Plain, slow twins for the fewest gates and for the ranks of cuts."""

import itertools
from functools import cache

import networkx as nx

from catalogue.core.graphs.graph import Graph
from tests.support import plain


def ours(graph):
    """Of a graph on 0..n-1, in whichever order they were added."""
    return Graph.from_edges(len(graph), graph.edges)


def distances(n, pairs):
    """Over numbered graphs: complementations are free, and a step is a CZ or a CNOT on a pair."""

    def neighbours(edges):
        for u, v in [*pairs, *(pair[::-1] for pair in pairs)]:
            others = {frozenset((u, w)) for e in edges if v in e for w in e - {u, v}}
            yield from (edges ^ {frozenset((u, v))}, edges ^ others)

    found, level = {}, [frozenset()]
    while level:
        fresh, distance = [], max(found.values(), default=-1) + 1
        for edges in level:
            if edges not in found:
                graph = nx.empty_graph(n)
                graph.add_edges_from(map(tuple, edges))
                found |= dict.fromkeys(orbit := plain.labelled_orbit(graph), distance)
                fresh += orbit
        level = {other for edges in fresh for other in neighbours(edges)}
    return found


def cut_rank(graph, side):
    rows, rank = [frozenset(graph[v]) - side for v in side], 0
    while rows := [row for row in rows if row]:
        pivot, rank = rows.pop(), rank + 1
        rows = [row ^ pivot if min(pivot) in row else row for row in rows]
    return rank


def linear_rank_width(graph):
    @cache
    def width(side):
        return max(cut_rank(graph, side), min((width(side - {v}) for v in side), default=0))

    return width(frozenset(graph))


def tree_width(graph, tree):
    """Of nested lists that hold each vertex once. Each item and each start of a list is a side."""
    sides = []

    def leaves(item):
        found = [] if isinstance(item, list) else [item]
        for inner in item if isinstance(item, list) else ():
            sides.append(frozenset(found := found + leaves(inner)))
        sides.append(frozenset(found))
        return found

    assert sorted(leaves(tree)) == sorted(graph)
    return max(cut_rank(graph, side) for side in sides)


def rank_width(graph):
    @cache
    def width(side):
        first, *rest = side
        halves = (
            frozenset([first, *more])
            for size in range(len(rest))
            for more in itertools.combinations(rest, size)
        )
        below = min((max(width(half), width(side - half)) for half in halves), default=0)
        return max(cut_rank(graph, side), below)

    return width(frozenset(graph))
