"""A lower bound on the gates from the rank-width, which also holds with spare qubits.

A connected state of rank-width r takes r - 1 gates more than a tree has edges. The proof is in
docs/reference/circuits.md. Every number here depends on the orbit alone, and not on the member.
"""

from collections.abc import Callable

from catalogue.core.graphs.graph import Graph
from catalogue.orbits.twins import contract


def twin_bound(graph: Graph) -> int:
    """It only tells the rank-width 1 from the others, and loads no library.

    >>> twin_bound(Graph.from_edges(12, [(v, (v + 1) % 12) for v in range(12)]))
    12
    """
    return _bound(graph, lambda _core: 2)


def width_bound(graph: Graph) -> int:
    return _bound(graph, _least_width)


def _least_width(core: Graph) -> int:
    from catalogue.orbits.widths.tree import least_width  # Loads Numba.

    return least_width(core)


def _bound(graph: Graph, width_of: Callable[[Graph], int]) -> int:
    """Components could share their extra gates, but each one that joins in costs a gate too."""
    parts = [part for _, part in graph.split()]
    cores = [contract(part)[0] for part in parts if part.edge_count >= len(part)]
    extras = [width_of(core) - 1 for core in cores if len(core) > 2]
    return len(graph) - len(parts) + (max(extras) + len(extras) - 1 if extras else 0)


def bound_depth(graph: Graph) -> int:
    """Return a depth at which a search for a connected state may stop.

    Every basis of a GHZ state has a stabilizer on all qubits, and a layer at most doubles a
    stabilizer's weight. Any other state on more than two qubits takes at least two layers.

    >>> bound_depth(Graph.from_edges(100, [(0, v) for v in range(1, 100)]))
    7
    """
    n = len(graph)
    hub_count = sum(row.bit_count() == n - 1 for row in graph.rows)
    is_ghz = hub_count == n or (hub_count == 1 and graph.edge_count == n - 1)
    return max((n - 1).bit_length() if is_ghz else 0, 2)
