"""Audits the stored properties, by computing them again and replaying their witnesses."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection

from catalogue.core.errors import FalseClaimError, InconsistencyError
from catalogue.core.graphs.chromatic_index import chromatic_index
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.graphs.layers import layers_of
from catalogue.core.states.clifford import reach, role_values
from catalogue.orbits.invariants.bipartite import colour_class
from catalogue.orbits.invariants.computing import invariants_of
from catalogue.orbits.invariants.record import MEMBERS_REACH, Bounds, Invariants, Width
from catalogue.orbits.widths.witnesses import shown_width
from catalogue.proof.claims import Verdict
from catalogue.storage.records import Orbit
from catalogue.storage.tables import description_table, search_table


def audit_properties(connection: Connection, seconds: float) -> Iterator[tuple[str, Verdict]]:
    for orbit, columns, document in description_table.every(connection):
        try:
            unchecked = _check(orbit, columns, document, seconds)
        except (FalseClaimError, InconsistencyError, ValueError, TypeError, IndexError) as fault:
            verdict = Verdict(input=orbit.anchor, status="false", reason=str(fault))
        else:
            verdict = Verdict(input=orbit.anchor, status="verified", reason="they hold")
            if unchecked:
                reason = f"not derived again in the time: {', '.join(unchecked)}"
                verdict = Verdict(input=orbit.anchor, status="unchecked", reason=reason)
        yield f"the properties of orbit {orbit.label or orbit.id}", verdict
    if set(search_table.counts(connection)) != set(search_table.counts_afresh(connection)):
        reason = "it differs from the orbits. A backup and a restore rebuild it"
        yield "the running count", Verdict(input="", status="false", reason=reason)


def _check(
    orbit: Orbit, columns: dict[str, Any], document: str | None, seconds: float
) -> list[str]:
    """The properties that could not be confirmed."""
    if document is None:
        raise FalseClaimError("they are stored without their witnesses")
    stored = description_table.read(document)
    for name, value in stored.columns().items():
        if columns[name] != value:
            raise FalseClaimError(f"{name} is stored as both {columns[name]} and {value}")
    _check_witnesses(orbit, stored)
    # Bounds that rest on the best graph are derived from the one that was best at the time.
    roles = stored.shallow[-1].roles
    fresh = invariants_of(from_graph6(orbit.anchor), roles, orbit.lower_bound, seconds)
    # The stored witnesses have been replayed, and may be better than those found now.
    widths = {
        name: fresh.widths[name].within(Width(Bounds(0, bounds.upper), witness))
        for name, (bounds, witness) in stored.widths.items()
    }
    fresh = replace(fresh, widths=widths)
    ours, theirs = _values(fresh), _values(stored)
    for name, value in theirs.items():
        if value is not None and ours[name] not in (None, value):
            raise FalseClaimError(f"{name} is stored as {value!s:.80}, and is {ours[name]!s:.80}")
    unchecked = [name for name, value in theirs.items() if value is not None and ours[name] is None]
    for name, claimed in _bounds(stored).items():
        proved = _bounds(fresh)[name]
        if max(claimed.lower, proved.lower) > min(claimed.upper, proved.upper):
            raise FalseClaimError(
                f"{name} is stored within {[*claimed]}, and lies within {[*proved]}"
            )
        if claimed.lower > proved.lower or claimed.upper < proved.upper:
            unchecked.append(f"the bounds on {name}")
    return unchecked


def _bounds(invariants: Invariants) -> dict[str, Bounds]:
    found = {name: getattr(invariants, name) for name in ("distance", "min_depth", "schmidt")}
    return found | {name: width.bounds for name, width in invariants.widths.items()}


def _values(invariants: Invariants) -> dict[str, Any]:
    mers, frontier = invariants.mers, invariants.shallow if invariants.is_frontier else None
    return invariants.columns() | {
        "weight_enumerator": invariants.weight_enumerator,
        "cut_ranks": invariants.cut_ranks,
        "the list of MERs": mers and sorted(mers),
        "the edges at each depth": None if frontier is None else [w[1:] for w in frontier],
    }


def _check_witnesses(orbit: Orbit, stored: Invariants) -> None:
    anchor = from_graph6(orbit.anchor)
    for witness in stored.shallow:
        graph = reach(anchor, role_values(witness.roles))[0]
        if len(graph) <= MEMBERS_REACH:
            depth = chromatic_index(graph)
        elif (depth := max(map(int.bit_count, graph.rows)) + 1) != witness.depth:
            depth = len(layers_of(graph))  # One more than the degree always suffices (Vizing).
        if (graph.edge_count, depth) != (witness.edges, witness.depth):
            raise FalseClaimError("a member does not have the edges and the depth stored for it")
    for name, (bounds, tree) in stored.widths.items():
        if shown_width(anchor, name, tree) != bounds.upper:
            raise FalseClaimError(f"the witness of {name} does not show {bounds.upper}")
    roles = stored.bipartite
    if roles is not None and colour_class(reach(anchor, role_values(roles))[0]) is None:
        raise FalseClaimError("the member that is stored as bipartite is not")
