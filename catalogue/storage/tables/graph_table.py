"""Statements about the graphs that are known to lie in an orbit."""

from collections.abc import Iterable, Sequence

from sqlalchemy import Connection, LargeBinary, func, select, true
from sqlalchemy.dialects.postgresql import insert

from catalogue.core.states.clifford import Transform
from catalogue.storage.records import (
    PROVISIONAL,
    Member,
    Orbit,
    StoredMember,
    digest,
    stored_transform,
    transform_columns,
)
from catalogue.storage.schema import graph, orbit
from catalogue.storage.tables import bulk, orbit_table

_MEMBER = select(*graph.c["canonical", "relabelling", "cliffords"], *orbit_table.COLUMNS)
_FIND = bulk.probe_each(_MEMBER.join(orbit, orbit.c.id == graph.c.orbit_id), graph.c.digest)
_NAMES = ("digest", "canonical", "relabelling", "cliffords")
_GIVEN = bulk.given_rows(graph, *_NAMES, home=LargeBinary())
_HOME = select(orbit.c.id).where(orbit.c.digest == _GIVEN.c.home).offset(0).lateral()
_PLACED = select(*_GIVEN.c[*_NAMES], _HOME.c.id).select_from(_GIVEN.join(_HOME, true()))
_ADD = insert(graph).from_select([*_NAMES, "orbit_id"], _PLACED).on_conflict_do_nothing()


def find(connection: Connection, canonicals: Iterable[str]) -> dict[str, StoredMember]:
    """Those of the graphs that are stored, by canonical form."""
    rows = connection.execute(_FIND, {"digests": [digest(text) for text in canonicals]}).all()
    return {row[0]: StoredMember(Orbit(*row[3:]), stored_transform(row[1], row[2])) for row in rows}


def homes(
    connection: Connection, keys: Iterable[tuple[int, str]], *, lock: bool = False
) -> dict[tuple[int, str], Orbit]:
    """As `orbit_table.by_key`. A provisional anchor gives its orbit after any merge, unlocked."""
    wanted = set(keys)
    anchors = {anchor for version, anchor in wanted if version == PROVISIONAL}
    found = orbit_table.by_key(connection, (k for k in wanted if k[0] != PROVISIONAL), lock=lock)
    members = find(connection, anchors) if anchors else {}
    return found | {(PROVISIONAL, anchor): member.orbit for anchor, member in members.items()}


def add(connection: Connection, members: Sequence[tuple[Orbit, Member]]) -> None:
    """Store graphs under their orbits. One that is there already stays as it is."""
    rows = {
        digest(canonical): {"canonical": canonical, "home": home.digest} | transform_columns(way)
        for home, (canonical, way) in members
    }
    # In one order everywhere, so that two writers cannot wait for each other.
    if rows:
        connection.execute(
            _ADD, bulk.parameters([{"digest": key} | rows[key] for key in sorted(rows)])
        )


def move(connection: Connection, source: int, target: int, between: Transform) -> None:
    """Hand one orbit's graphs to another, given the way from the one anchor to the other."""
    query = select(graph.c.digest, graph.c.relabelling, graph.c.cliffords)
    for key, order, cliffords in connection.execute(query.where(graph.c.orbit_id == source)).all():
        columns = transform_columns(stored_transform(order, cliffords).then(between))
        connection.execute(
            graph.update().where(graph.c.digest == key).values(orbit_id=target, **columns)
        )


def count(connection: Connection) -> int:
    return connection.execute(select(func.count()).select_from(graph)).scalar_one()
