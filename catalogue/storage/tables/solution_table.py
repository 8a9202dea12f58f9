"""Statements about solutions, which are replayed first and only ever improved."""

from collections.abc import Iterable, Iterator, Sequence

from sqlalchemy import ColumnElement, Connection, bindparam, case, func, select

from catalogue.orbits.properties import COSTS
from catalogue.storage.records import Orbit, SolutionRecord
from catalogue.storage.schema import orbit, solution
from catalogue.storage.tables import bulk, orbit_table
from catalogue.synthesis.objective import Key, compute_key_digest

COLUMNS = [solution.c[name] for name in SolutionRecord._fields]
IS_PROVED = solution.c.lower_bound == solution.c.cost

_ALL = select(solution.c.orbit_id, *COLUMNS).where(solution.c.orbit_id == bulk.ANY_ID)
_FIND = _ALL.where(solution.c.digest == bindparam("digest"))
_INSERT = bulk.insert_given(solution, "orbit_id", "digest", *SolutionRecord._fields)
_NEW, _MONOTONE = _INSERT.excluded, ("lower_bound", "effort")
_IMPROVE = _INSERT.on_conflict_do_update(
    constraint=solution.primary_key,
    set_={
        name: func.greatest(solution.c[name], _NEW[name])
        if name in _MONOTONE
        else case((_NEW.cost < solution.c.cost, _NEW[name]), else_=solution.c[name])
        for name in SolutionRecord._fields
    },
)


def of_orbit(objective: str, parameters: str = "") -> ColumnElement[bool]:
    """What joins an orbit to its solution."""
    return (solution.c.orbit_id == orbit.c.id) & (
        solution.c.digest == compute_key_digest((objective, parameters))
    )


def find(connection: Connection, ids: Iterable[int], key: Key) -> dict[int, SolutionRecord]:
    rows = connection.execute(_FIND, {"ids": list(ids), "digest": compute_key_digest(key)})
    return {id_: SolutionRecord(*row) for id_, *row in rows}


def find_parameters(connection: Connection, ids: Iterable[int], key_digest: bytes) -> str | None:
    """Return the parameters of any solution of these orbits whose key has this digest."""
    row = connection.execute(_FIND, {"ids": list(ids), "digest": key_digest}).first()
    return None if row is None else str(row.parameters)


def find_all(connection: Connection, ids: Iterable[int]) -> dict[tuple[int, Key], SolutionRecord]:
    rows = [
        (id_, SolutionRecord(*row)) for id_, *row in connection.execute(_ALL, {"ids": list(ids)})
    ]
    return {(id_, stored.key): stored for id_, stored in rows}


def improve(connection: Connection, found: Sequence[tuple[Orbit, SolutionRecord]]) -> None:
    """Keep each witness that costs less than its orbit's, and any higher bound or effort."""
    for home, new in found:
        new.replay(home.anchor)
    ids = orbit_table.lock(connection, [home for home, _ in found])
    left = [
        {"orbit_id": ids[home.digest], "digest": compute_key_digest(new.key)} | new._asdict()
        for home, new in found
        if home.digest in ids
    ]
    while left:  # A statement may change a row only once.
        rows = {(row["orbit_id"], row["digest"]): row for row in left}
        connection.execute(_IMPROVE, bulk.parameters(list(rows.values())))
        left = [row for row in left if rows[row["orbit_id"], row["digest"]] != row]
    for name, (objective, _) in COSTS.items():
        is_stale = of_orbit(objective) & orbit.c[name].is_distinct_from(solution.c.cost)
        copy = orbit.update().where(orbit.c.id == bulk.ANY_ID, is_stale)
        connection.execute(copy.values({name: solution.c.cost}), {"ids": list(ids.values())})


def misquoted(connection: Connection) -> Iterator[tuple[Orbit, str]]:
    """The orbits with a column that is not the cost of their solution, each with its name."""
    for name, (objective, _) in COSTS.items():
        query = select(*orbit_table.COLUMNS).outerjoin(solution, of_orbit(objective))
        query = query.where(orbit.c[name].is_distinct_from(solution.c.cost))
        yield from ((Orbit(*row), name) for row in connection.execute(query))
