"""Statements about the properties of orbits. What is known of one only grows."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, or_, select

from catalogue.core.errors import InconsistencyError
from catalogue.orbits.invariants.record import Invariants
from catalogue.orbits.properties import INVARIANTS
from catalogue.storage.records import Orbit
from catalogue.storage.schema import description, orbit
from catalogue.storage.tables import bulk, orbit_table

_FIELDS = ("effort", "gap", "document")
_FIND = select(description).where(description.c.orbit_id == bulk.ANY_ID)
_INSERT = bulk.insert_given(description, "orbit_id", *_FIELDS)
_SAVE = _INSERT.on_conflict_do_update(
    index_elements=[description.c.orbit_id], set_={name: _INSERT.excluded[name] for name in _FIELDS}
)
_GIVEN = bulk.given_rows(orbit, "id", *INVARIANTS)
_SET_COLUMNS = (
    orbit.update()
    .where(orbit.c.id == bulk.ANY_ID, orbit.c.id == _GIVEN.c.id)
    .values({name: _GIVEN.c[name] for name in INVARIANTS})
)


class Described(NamedTuple):
    """The properties of an orbit's anchor, with the time limit and the gap that they had."""

    invariants: Invariants
    effort: float
    gap: int


def find(connection: Connection, ids: Iterable[int]) -> dict[int, Described]:
    rows = connection.execute(_FIND, {"ids": list(ids)})
    return {row.orbit_id: Described(read(row.document), row.effort, row.gap) for row in rows}


def save(connection: Connection, found: Sequence[tuple[Orbit, Described]]) -> None:
    ids = orbit_table.lock(connection, [home for home, _ in found])
    known = find(connection, ids.values())
    for home, new in found:
        if (id_ := ids.get(home.digest)) is None:  # The catalogue was replaced meanwhile.
            continue
        if old := known.get(id_):
            joined = old.invariants.joined_with(new.invariants)
            new = Described(joined, max(old.effort, new.effort), min(old.gap, new.gap))
        known[id_] = new
    documents = [
        {"orbit_id": id_, "effort": effort, "gap": gap, "document": _text(invariants)}
        for id_, (invariants, effort, gap) in known.items()
    ]
    columns = [{"id": id_} | each.invariants.columns() for id_, each in known.items()]
    connection.execute(_SAVE, bulk.parameters(documents))
    connection.execute(_SET_COLUMNS, bulk.parameters(columns) | {"ids": list(known)})


def every(connection: Connection) -> Iterator[tuple[Orbit, dict[str, Any], str | None]]:
    """Each orbit that has any property stored, with its columns and its document."""
    columns = [orbit.c[name] for name in INVARIANTS]
    query = select(*orbit_table.COLUMNS, *columns, description.c.document).outerjoin(description)
    query = query.where(or_(*(each.is_not(None) for each in (*columns, description.c.document))))
    own = len(Orbit._fields)
    for row in connection.execute(query.order_by(orbit.c.id).execution_options(yield_per=200)):
        yield Orbit(*row[:own]), dict(zip(INVARIANTS, row[own:-1], strict=True)), row[-1]


def read(document: str) -> Invariants:
    try:
        return Invariants.from_document(json.loads(document))
    except (ValueError, TypeError, KeyError) as error:
        raise InconsistencyError(f"an orbit's stored properties are damaged: {error!r}") from None


def _text(invariants: Invariants) -> str:
    return json.dumps(invariants.to_document(), separators=(",", ":"))
