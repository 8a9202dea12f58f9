"""Canonical forms: the graph6 that nauty's `labelg` prints for a graph."""

import functools
from typing import NamedTuple

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs import nauty
from catalogue.core.graphs.graph import Graph, members
from catalogue.core.graphs.graph6 import from_graph6, to_graph6

# Recorded in every database. Labels and keys made under another scheme do not mix with ours.
SCHEME = "nauty 2.8.8, dense"

# nauty takes exponential time on some large graphs, such as unions of many unlike cycles.
TIMEOUT_SECONDS = 20.0
_ALWAYS_QUICK = 40
_QUICK_IF_CONNECTED = 128

_KNOWN_FORMS = {
    "DhC": "DDW",
    "Gl_XIS": "Gs@ipo",
    "IheA@GUAo": "IsP@OkWHG",
    "KhCKM?_EGK?L": "Kt?GWC@PGbL?",
}


class Canonical(NamedTuple):
    """A canonical form. Its vertex i is vertex `order[i]` of the graph that it was made from."""

    graph6: str
    order: list[int]
    # False if nauty gave up, and this is the graph as it was given.
    exact: bool = True


def canonical(graph: Graph) -> Canonical:
    """nauty's form, unless the graph has over 40 vertices and nauty runs out of patience.

    >>> canonical(from_graph6("Bg"))
    Canonical(graph6='BW', order=[0, 2, 1], exact=True)
    """
    n = len(graph)
    if n <= _ALWAYS_QUICK or (n <= _QUICK_IF_CONNECTED and len(graph.components()) == 1):
        return canonical_now(graph)
    order = _ghz_order(graph) or _order_in_child(graph, TIMEOUT_SECONDS)
    if order is None:
        return Canonical(to_graph6(graph), list(range(n)), exact=False)
    return Canonical(to_graph6(graph, order), list(order))


def canonical_now(graph: Graph) -> Canonical:
    """nauty's form, computed in this process however long it takes."""
    order = _ghz_order(graph) if len(graph) > _QUICK_IF_CONNECTED else None
    order = order or (nauty.order(_adjacency(graph), [len(graph)]) if graph.rows else [])
    return Canonical(to_graph6(graph, order), order)


@functools.lru_cache(maxsize=4)
def _order_in_child(graph: Graph, patience: float) -> list[int] | None:
    """One command asks several times for the same graph."""
    return nauty.order_in_child(_adjacency(graph), [len(graph)], patience)


def _ghz_order(graph: Graph) -> list[int] | None:
    """nauty's order for a star or a complete graph, on which its time is cubic."""
    n, degrees = len(graph), [row.bit_count() for row in graph.rows]
    if max(degrees) == n - 1 and sum(degrees) in (2 * (n - 1), n * (n - 1)):
        return sorted(range(n), key=degrees.__getitem__)
    return None


def _adjacency(graph: Graph) -> nauty.Adjacency:
    return dict(enumerate(map(members, graph.rows)))


@functools.cache
def check_scheme() -> None:
    """Make sure that this build of nauty gives the canonical forms that databases hold."""
    for graph6, expected in _KNOWN_FORMS.items():
        if (found := canonical_now(from_graph6(graph6)).graph6) != expected:
            raise InconsistencyError(
                f"this build of nauty gives {graph6} the canonical form {found}, and {SCHEME} "
                f"gives {expected}. Reinstall pynauty at the version that this package pins"
            )
