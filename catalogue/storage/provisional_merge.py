"""Orbits with a wide key take over the provisional rows under which they were stored without one.

This happens before such an orbit is first stored or labelled, so that it gains no second label.
Where two of those rows have labels, the later one stays provisional and keeps its own.
"""

import functools
from dataclasses import replace

from sqlalchemy import Connection

from catalogue.core.graphs.graph6 import from_graph6, to_graph6
from catalogue.core.states.clifford import Transform
from catalogue.orbits.key_version import WIDE_KEY_VERSION
from catalogue.storage import provisional
from catalogue.storage.database import Database
from catalogue.storage.records import PROVISIONAL, NewResult, Orbit
from catalogue.storage.tables import graph_table, orbit_table


def adopt(connection: Connection, anchor: str) -> Orbit | None:
    """The stored orbit with this wide key, after it has taken over the rows that it can."""
    rows = orbit_table.provisional_of_size(connection, len(from_graph6(anchor)))
    return _take_over(connection, anchor, _in_orbit(rows, anchor))


def adopt_in(database: Database, anchor: str) -> Orbit | None:
    """As `adopt`, with no transaction left open for the seconds that keys take."""
    qubits = len(from_graph6(anchor))
    rows = database.read(lambda connection: orbit_table.provisional_of_size(connection, qubits))
    found = _in_orbit(rows, anchor)
    return database.write(lambda connection: _take_over(connection, anchor, found))


def after_adoption(connection: Connection, new_result: NewResult) -> NewResult:
    """Adopt what is due before a result is stored. It loses its label if the orbit has one."""
    if new_result.key_version == WIDE_KEY_VERSION:
        home = _stored(connection, new_result.anchor)
        if home is None or (new_result.label and home.label is None):
            home = adopt(connection, new_result.anchor)
    elif new_result.key_version == PROVISIONAL and new_result.label:
        home = _adopted_row(connection, new_result.anchor)
    else:
        return new_result
    return replace(new_result, label=None) if home and home.label else new_result


def _in_orbit(rows: list[Orbit], anchor: str) -> list[tuple[Orbit, Transform]]:
    ways = ((row, _way_to_key(row.anchor, anchor)) for row in rows)
    return [(row, way) for row, way in ways if way is not None]


@functools.lru_cache(maxsize=256)
def _way_to_key(member: str, anchor: str) -> Transform | None:
    """None if the member lies in another orbit."""
    from catalogue.orbits import keys  # Loads Numba.

    graph, wanted = from_graph6(member), from_graph6(anchor)
    key = keys.orbit_key(graph) if keys.sketch(graph) == keys.sketch(wanted) else None
    return key.transform if key is not None and key.graph == wanted else None


def _take_over(
    connection: Connection, anchor: str, rows: list[tuple[Orbit, Transform]]
) -> Orbit | None:
    for row, way in rows:
        provisional.give_key(connection, row, (WIDE_KEY_VERSION, anchor), way)
    return _stored(connection, anchor)


def _stored(connection: Connection, anchor: str) -> Orbit | None:
    key = WIDE_KEY_VERSION, anchor
    return orbit_table.by_key(connection, [key]).get(key)


def _adopted_row(connection: Connection, anchor: str) -> Orbit | None:
    """For a provisional row that is about to get a label: the orbit with its wide key, if any."""
    stored = graph_table.find(connection, [anchor]).get(anchor)
    if stored is None or stored.orbit.label:
        return None
    from catalogue.orbits import keys  # Loads Numba.

    graph = from_graph6(anchor)
    key = keys.orbit_key(graph) if keys.may_have_wide_key(len(graph)) else None
    if key is None or key.version != WIDE_KEY_VERSION:
        return None
    return adopt(connection, to_graph6(key.graph))
