"""Orbits without a key. Two of them merge when one graph turns up in both.

Such an orbit is reached only through its graphs, which always include its anchor and its best
graph. Writers take turns, since a merge moves those graphs from one orbit to another.
"""

from dataclasses import replace
from typing import Any

from sqlalchemy import Connection, func, select

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.states.clifford import Transform, role_values
from catalogue.storage import schema
from catalogue.storage.records import PROVISIONAL, Member, NewResult, Orbit, StoredMember
from catalogue.storage.tables import graph_table, orbit_table, result_table, solution_table

_TURN = 0x4D45520002


def take_turn(connection: Connection) -> None:
    """Keep other writers of provisional orbits waiting until this transaction ends."""
    connection.execute(select(func.pg_advisory_xact_lock(_TURN)))


def tighten(connection: Connection, new_result: NewResult) -> Orbit:
    """Record a result whose anchor is in canonical form, and return its orbit after any merge."""
    take_turn(connection)
    unlabelled = replace(new_result, label=None)  # After a merge, the other orbit's label holds.
    to_anchor = Transform.relabelling(range(len(new_result.roles)))
    if known := _find(connection, new_result.anchor):
        to_anchor = known.to_anchor
        [orbit] = orbit_table.tighten(connection, [_moved(unlabelled, known.orbit, to_anchor)])
    else:
        [orbit] = orbit_table.tighten(connection, [unlabelled])
        graph_table.add(connection, [(orbit, Member(new_result.anchor, to_anchor))])
    if new_result.best is not None:
        _add_best(connection, orbit, new_result.best, to_anchor)
    orbit = graph_table.find(connection, [new_result.anchor])[new_result.anchor].orbit
    label = new_result.label
    return orbit_table.attach_label(connection, orbit, label.name) if label else orbit


def add_member(connection: Connection, anchor: str, member: Member) -> None:
    """Store a graph with its way to `anchor`, a stored graph. That too may merge two orbits."""
    take_turn(connection)
    home, to_anchor = graph_table.find(connection, [anchor])[anchor]
    _add_best(connection, home, member, to_anchor)


def give_key(connection: Connection, row: Orbit, key: tuple[int, str], to_key: Transform) -> None:
    """Hand a row's history, graphs and label to the orbit with a key, unless both have labels."""
    take_turn(connection)
    home = _find(connection, row.anchor)
    if home is None or home.orbit.id != row.id:  # Another writer has merged it.
        return
    old, kept = home.orbit, orbit_table.by_key(connection, [key]).get(key)
    if old.label and kept and kept.label:
        return
    version, anchor = key
    if to_key.apply(from_graph6(old.anchor)) != from_graph6(anchor):
        raise InconsistencyError(f"the way from orbit {old.id} to its key does not replay")
    history, from_key = [], to_key.inverse()
    for result in result_table.of_orbits(connection, [old.id])[old.id]:
        roles = from_key.pull_back(role_values(result.roles))
        fields: dict[str, Any] = result._asdict() | {"roles": roles}
        history.append(NewResult(key_version=version, anchor=anchor, effort=old.effort, **fields))
    kept = orbit_table.tighten(connection, history)[-1]
    if old.label and orbit_table.attach_label(connection, kept, old.label).label != old.label:
        return  # Another writer has labelled it meanwhile.
    _give_up(connection, old, kept, to_key)


def _add_best(connection: Connection, orbit: Orbit, best: Member, to_anchor: Transform) -> None:
    ours = StoredMember(orbit, best.to_anchor.then(to_anchor))
    if ours.to_anchor.apply(from_graph6(best.canonical)) != from_graph6(orbit.anchor):
        raise InconsistencyError(f"the way from {best.canonical} to its anchor does not replay")
    theirs = _find(connection, best.canonical)
    if theirs is None:
        graph_table.add(connection, [(orbit, Member(best.canonical, ours.to_anchor))])
    elif theirs.orbit.id != orbit.id:
        row, other = sorted((ours, theirs), key=lambda place: place.orbit.key_version)
        if row.orbit.key_version != PROVISIONAL:
            raise InconsistencyError(f"{best.canonical} lies in two orbits with different keys")
        if other.orbit.key_version != PROVISIONAL:
            key = other.orbit.key_version, other.orbit.anchor
            give_key(connection, row.orbit, key, row.to_anchor.inverse().then(other.to_anchor))
        # A graph's label never changes, so an orbit with one is never given up.
        elif orbit.label is None:
            _merge(connection, ours, into=theirs)
        elif theirs.orbit.label is None:
            _merge(connection, theirs, into=ours)


def _find(connection: Connection, canonical: str) -> StoredMember | None:
    return graph_table.find(connection, [canonical]).get(canonical)


def _moved(new_result: NewResult, orbit: Orbit, between: Transform) -> NewResult:
    """The same result, said of another orbit's anchor."""
    roles = between.inverse().pull_back(new_result.roles)
    return replace(new_result, key_version=orbit.key_version, anchor=orbit.anchor, roles=roles)


def _merge(connection: Connection, given_up: StoredMember, *, into: StoredMember) -> None:
    """Join two orbits, from the places that one graph has in each."""
    old, kept = given_up.orbit, into.orbit
    between = given_up.to_anchor.inverse().then(into.to_anchor)
    if between.apply(from_graph6(old.anchor)) != from_graph6(kept.anchor):
        raise InconsistencyError(f"the way from orbit {old.id} to orbit {kept.id} does not replay")
    bounds = NewResult(
        key_version=PROVISIONAL,
        anchor=old.anchor,
        roles=old.role_values,
        mer_edges=old.mer_edges,
        lower_bound=old.lower_bound,
        method=old.method,
        evidence=old.evidence,
        effort=old.effort,
        parameters={"merged_from": old.id},
    )
    orbit_table.tighten(connection, [_moved(bounds, kept, between)])
    _give_up(connection, old, kept, between)


def _give_up(connection: Connection, old: Orbit, kept: Orbit, between: Transform) -> None:
    graph_table.move(connection, old.id, kept.id, between)
    solutions = solution_table.find_all(connection, [old.id]).values()
    solution_table.improve(connection, [(kept, stored.moved(between)) for stored in solutions])
    table = schema.orbit
    connection.execute(table.update().where(table.c.id == old.id).values(merged_into=kept.id))
