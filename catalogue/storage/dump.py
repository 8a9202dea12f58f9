"""Streams all that is stored about orbits and labels, as the caller's transaction sees it."""

from collections.abc import Iterable, Iterator
from typing import Any

from sqlalchemy import Connection, Table, exists, select

from catalogue.storage.filters import Filter
from catalogue.storage.records import (
    CompleteSize,
    Label,
    LooseLabel,
    Member,
    Orbit,
    OrbitRecord,
    Record,
    SolutionRecord,
    stored_transform,
)
from catalogue.storage.schema import census, graph, label, orbit, result, solution
from catalogue.storage.tables import (
    batch_table,
    label_table,
    orbit_table,
    result_table,
    search_table,
    solution_table,
)


def records(connection: Connection, wanted: Filter) -> Iterator[Record]:
    """The wanted orbits. If those are all, the other labels and the complete sizes follow."""
    ours = search_table.conditions(wanted)

    def following(table: Table, columns: Iterable[Any], order: str) -> _Follower:
        query = select(table.c.orbit_id, *columns).join(orbit).where(*ours)
        return _Follower(connection, query.order_by(table.c.orbit_id, table.c[order]))

    in_bulk = _Follower(connection, batch_table.RESULTS.where(*ours).order_by(orbit.c.id))
    results = following(result, result_table.COLUMNS, "id")
    graphs = following(graph, graph.c["canonical", "relabelling", "cliffords"], "digest")
    solutions = following(solution, solution_table.COLUMNS, "digest")
    query = select(*orbit_table.COLUMNS, label.c.graph6).outerjoin(label).where(*ours)
    for *columns, labelled in _streamed(connection, query.order_by(orbit.c.id)):
        home = Orbit(*columns)
        yield OrbitRecord(
            home,
            label_table.graph_behind(home, labelled),
            [
                result_table.result_from(row)
                for rows in (in_bulk, results)
                for row in rows.take(home.id)
            ],
            [Member(name, stored_transform(*way)) for name, *way in graphs.take(home.id)],
            [SolutionRecord(*row) for row in solutions.take(home.id)],
        )
    if wanted != Filter():
        return
    loose = select(label.c.label, label.c.graph6, label.c.parts)
    loose = loose.where(~exists().where(orbit.c.label == label.c.label)).order_by(label.c.label)
    for name, graph6, parts in _streamed(connection, loose):
        if parts is None and label_table.of_census(connection, [name]):
            continue
        behind = label_table.graphs(connection, parts) if parts else {}
        named = None if parts is None else [Label(part, behind.get(part, "")) for part in parts]
        yield LooseLabel(Label(name, graph6), named)
    sizes = select(census.c.qubits, census.c.orbits, census.c.campaign).order_by(census.c.qubits)
    yield from (CompleteSize(*row) for row in connection.execute(sizes))


def _streamed(connection: Connection, query: Any) -> Iterator[Any]:
    return iter(connection.execute(query.execution_options(yield_per=200)))


class _Follower:
    """Rows that start with an orbit's id, in rising order of that."""

    def __init__(self, connection: Connection, query: Any) -> None:
        self._rows = _streamed(connection, query)
        self._next = next(self._rows, None)

    def take(self, orbit_id: int) -> Iterator[Any]:
        while self._next is not None and self._next[0] == orbit_id:
            yield self._next[1:]
            self._next = next(self._rows, None)
