"""Finds the properties of a connected orbit. Up to 16 qubits it finds all, whatever the time."""

from typing import Any

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.layers import layers_of
from catalogue.core.kernels import clock
from catalogue.core.states.clifford import reach, role_letters, role_values
from catalogue.orbits.invariants import entanglement, members
from catalogue.orbits.invariants.bipartite import bipartite_roles, colour_class
from catalogue.orbits.invariants.record import (
    CUTS_REACH,
    ENUMERATOR_REACH,
    MEMBERS_REACH,
    Bounds,
    Invariants,
    Width,
    Witness,
)
from catalogue.orbits.invariants.symmetries import Symmetries
from catalogue.orbits.widths.linear import narrowest
from catalogue.orbits.widths.tree import narrowest_tree


def invariants_of(graph: Graph, best_roles: str, lower_bound: int, seconds: float) -> Invariants:
    """`best_roles` lead to the best graph known, and `lower_bound` is proved for the edges."""
    n, deadline = len(graph), clock.now() + seconds

    def has_time(reach: int) -> bool:
        return n <= MEMBERS_REACH or (n <= reach and clock.now() < deadline)

    best = reach(graph, role_values(best_roles))[0]
    roles = bipartite_roles(graph) if colour_class(best) is None else [*role_values(best_roles)]
    widths, enumerator = widths_of(best), None
    if n <= CUTS_REACH:
        enumerator = entanglement.weight_enumerator(graph, deadline)
    distance = _least_weight(enumerator) or entanglement.distance_bounds(best, deadline)
    ranks = entanglement.cut_ranks(graph) if has_time(CUTS_REACH) else None
    if ranks is not None:
        schmidt = entanglement.tight_schmidt(best, ranks)
    else:
        schmidt = entanglement.loose_schmidt(
            best, None if roles is None else reach(graph, roles)[0]
        )
    symmetries = Symmetries.of(graph, deadline) if has_time(n) else None
    if enumerator is None and has_time(ENUMERATOR_REACH):
        enumerator = entanglement.weight_enumerator(graph, deadline)
        distance = _least_weight(enumerator) or distance
    if n > MEMBERS_REACH:
        of_members = _from_best_graph(best, best_roles, lower_bound, distance.lower)
    else:
        of_members = _from_all_members(graph, symmetries, lower_bound)
    return Invariants(
        distance=distance,
        weight_enumerator=enumerator,
        cut_ranks=ranks,
        automorphisms=None if symmetries is None else symmetries.order,
        schmidt=schmidt,
        is_schmidt_tight=ranks is not None or schmidt.value is not None,
        bipartite=None if roles is None else role_letters(roles),
        widths=widths,
        **of_members,
    )


def widths_of(best: Graph) -> dict[str, Width]:
    """They read no clock. An order is also a tree, so the rank-width is the lesser."""
    linear = narrowest(best)
    tree, lower, upper = narrowest_tree(best, linear.order)
    return {
        "rank_width": Width(Bounds(lower, upper), tree),
        "linear_rank_width": Width(Bounds(max(lower, linear.lower), linear.upper), linear.order),
    }


def _least_weight(enumerator: list[int] | None) -> Bounds | None:
    found = (Bounds(w, w) for w, count in enumerate(enumerator or ()) if w and count)
    return next(found, None)


def _from_all_members(
    graph: Graph, symmetries: Symmetries | None, lower_bound: int
) -> dict[str, Any]:
    if len(graph) == 1:
        size, mers, frontier = 1, [Witness("Z", 0, 0)], [Witness("Z", 0, 0)]
    else:
        assert symmetries is not None
        size, mers, frontier = members.survey(graph, symmetries)
    if mers[0].edges < lower_bound:
        raise InconsistencyError(
            f"an orbit with the bound {lower_bound} has a member with {mers[0].edges} edges"
        )
    return {
        "orbit_size": size,
        "mers": mers,
        "mer_depth": mers[0].depth,
        "min_depth": Bounds(frontier[0].depth, frontier[0].depth),
        "shallow": frontier,
        "is_frontier": True,
    }


def _from_best_graph(best: Graph, roles: str, lower_bound: int, distance: int) -> dict[str, Any]:
    """A layer holds at most n // 2 edges, and each vertex has at least `distance` - 1."""
    least = max(-(-lower_bound // (len(best) // 2)), distance - 1)
    depth = Bounds(least, len(layers_of(best)))
    is_frontier = depth.value is not None and best.edge_count == lower_bound
    return {
        "orbit_size": None,
        "mers": None,
        "mer_depth": depth.upper if is_frontier else None,
        "min_depth": depth,
        "shallow": [Witness(roles, depth.upper, best.edge_count)],
        "is_frontier": is_frontier,
    }
