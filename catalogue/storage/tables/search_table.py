"""Statements that list and count the orbits of a filter."""

import operator
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import reduce
from typing import Any, NamedTuple

from sqlalchemy import (
    ColumnElement,
    Connection,
    FromClause,
    Select,
    and_,
    case,
    func,
    literal_column,
    select,
    tuple_,
)

from catalogue.orbits.properties import COSTS, PROPERTIES
from catalogue.storage.filters import CLASS, SWITCHES, Cursor, Filter, Order
from catalogue.storage.records import Orbit
from catalogue.storage.schema import label, orbit, tally
from catalogue.storage.tables import bulk, label_table, orbit_table, solution_table
from catalogue.storage.tables.solution_table import IS_PROVED

Conditions = list[ColumnElement[bool]]

_LABEL_GRAPH = select(label.c.graph6).where(label.c.label == orbit.c.label).scalar_subquery()
_ASKED = {name: orbit.c[name] for name in PROPERTIES} | {
    certified: select(IS_PROVED).where(solution_table.of_orbit(objective)).scalar_subquery()
    for objective, certified in COSTS.values()
}
_ROWS = select(*orbit_table.COLUMNS, _LABEL_GRAPH, *_ASKED.values()).where(
    orbit.c.id == bulk.ANY_ID
)
_BY_SIZE = "qubits", "mer_edges", "id"
_LOOK_AHEAD = 2000
_SWITCHED_OFF = ("enable_seqscan", "enable_sort", "enable_incremental_sort", "jit")


class _Stretch(NamedTuple):
    """A run of the order that follows one index, and the values of its key to start after."""

    conditions: Conditions
    key: Sequence[str]
    start: Sequence[int] | None


class Row(NamedTuple):
    orbit: Orbit
    label_graph: str | None
    properties: dict[str, Any]

    def cursor(self, order: Order) -> Cursor:
        value = self.properties.get(order.field)
        place = len(self.orbit.roles), self.orbit.mer_edges, self.orbit.id
        return Cursor(None if value is None else int(value), *place)


class Count(NamedTuple):
    """How many orbits there are of one kind."""

    qubits: int
    mer_edges: int
    certified: bool
    evidence: str
    # The properties that they lack.
    missing: frozenset[str]
    orbits: int


def conditions(wanted: Filter) -> Conditions:
    found = [orbit.c.merged_into.is_(None), *_restrictions(orbit, wanted)]
    return found + [_is_in_wide_index(name) for name in wanted.properties[:1]]


def page(
    connection: Connection, wanted: Filter, order: Order, after: Cursor | None, size: int
) -> list[Row]:
    """With a property in the filter or the order, this needs a transaction."""
    if wanted.properties or order.field in PROPERTIES:
        # The planner takes the properties for independent, and then reads all where a few suffice.
        connection.execute(select(*(func.set_config(name, "off", True) for name in _SWITCHED_OFF)))
    ids: list[int] = []
    for stretch in _stretches(connection, wanted, order, after):
        ids += _first(connection, wanted, order, stretch, size - len(ids))
        if len(ids) == size:
            break
    rows = {row.orbit.id: row for row in map(_row, connection.execute(_ROWS, {"ids": ids}))}
    return [rows[id_] for id_ in ids]


def row_of(connection: Connection, orbit_id: int) -> Row | None:
    """For an orbit that was merged into another, it is that one's."""
    while merged := connection.scalar(select(orbit.c.merged_into).where(orbit.c.id == orbit_id)):
        orbit_id = merged
    return next(map(_row, connection.execute(_ROWS, {"ids": [orbit_id]})), None)


def count(connection: Connection, wanted: Filter) -> int:
    if not wanted.properties:
        return sum(kind.orbits for kind in counts(connection, wanted))
    return connection.execute(select(func.count()).where(*conditions(wanted))).scalar_one()


def count_undecided(connection: Connection, wanted: Filter) -> int:
    """Count the orbits that fit but for a Schmidt measure whose bounds leave it undecided."""
    if "schmidt" not in wanted.ranges:
        return 0
    columns = wanted.only(*{*wanted.ranges, *wanted.switches} - {CLASS})
    is_undecided = ~and_(*_restrictions(orbit, wanted.only("schmidt")))
    query = select(func.count()).where(*conditions(columns.relax_schmidt()), is_undecided)
    return connection.execute(query).scalar_one()


def unproved(connection: Connection, wanted: Filter, objective: str) -> int:
    """The solutions without a proof, among the orbits of the filter's sizes."""
    query = select(func.count()).where(solution_table.of_orbit(objective), ~IS_PROVED)
    return connection.execute(query.where(*conditions(wanted.without_properties()))).scalar_one()


def counts(connection: Connection, wanted: Filter | None = None) -> list[Count]:
    """From the running count, which knows the sizes and which properties are missing."""
    kind = [tally.c[name] for name in Count._fields[:-1]]
    ours = _restrictions(tally, (wanted or Filter()).without_properties())
    total = func.sum(tally.c.orbits)
    query = select(*kind, total).where(*ours).group_by(*kind).having(total != 0).order_by(*kind)
    return [_count(row) for row in connection.execute(query)]


def counts_afresh(connection: Connection) -> list[Count]:
    """What `counts` has to give, from the orbits themselves."""
    bits = (
        case((orbit.c[n].is_(None), _constant(1 << i)), else_=_constant(0))
        for i, n in enumerate(PROPERTIES)
    )
    missing = reduce(operator.add, bits)
    kind = [*(orbit.c[name] for name in Count._fields[:-2]), missing.label("missing")]
    query = select(*kind, func.count()).where(*conditions(Filter())).group_by(*kind).order_by(*kind)
    return [_count(row) for row in connection.execute(query)]


def _stretches(
    connection: Connection, wanted: Filter, order: Order, after: Cursor | None
) -> Iterator[_Stretch]:
    place = None if after is None else after[1:]
    if order.field == "qubits":
        yield _Stretch([], _BY_SIZE, place)
    elif order.field == "mer_edges":
        sizes = {(kind.mer_edges, kind.qubits) for kind in counts(connection, wanted)}
        last = after and (after.mer_edges, after.qubits)
        for size in sorted(sizes, reverse=order.descending):
            if not last or size == last or (size < last) == order.descending:
                ours = _restrictions(orbit, Filter.of(mer_edges=size[0], qubits=size[1]))
                yield _Stretch(ours, ["id"], [after.id] if after and size == last else None)
    else:
        column, key = orbit.c[order.field], [order.field, *_BY_SIZE]
        if after is None:
            yield _Stretch([column.is_not(None)], key, None)
        elif after.value is not None:
            value = bool(after.value) if order.field in SWITCHES else after.value
            yield _Stretch([column.is_not(None)], key, [value, *after[1:]])
            place = None
        lacking = (order.field in kind.missing for kind in counts(connection, wanted))
        if order.field not in wanted.properties and any(lacking):
            yield _Stretch([column.is_(None)], _BY_SIZE, place)


def _first(
    connection: Connection, wanted: Filter, order: Order, stretch: _Stretch, size: int
) -> Sequence[int]:
    """The first ids. By a property, the start of its index is tried, and then all that fit."""

    def sorted_rows(table: FromClause, *where: ColumnElement[bool], limit: int) -> Select[Any]:
        key = (table.c[name].desc() if order.descending else table.c[name] for name in stretch.key)
        return select(table.c.id).where(*where).order_by(*key).limit(_constant(limit))

    ours = list(stretch.conditions)
    if stretch.start is not None:
        key, last = tuple_(*orbit.c[*stretch.key]), tuple_(*map(_constant, stretch.start))
        ours.append(key < last if order.descending else key > last)
    if stretch.key[0] in PROPERTIES:
        own = _restrictions(orbit, wanted.only(order.field))
        ahead = sorted_rows(orbit, *ours, *own, orbit.c.id > _constant(0), limit=size + _LOOK_AHEAD)
        near = ahead.with_only_columns(
            *orbit.c["merged_into", "certified", *_BY_SIZE, *PROPERTIES]
        ).subquery()
        fit = near.c.merged_into.is_(None), *_restrictions(near, wanted)
        if len(ids := connection.scalars(sorted_rows(near, *fit, limit=size)).all()) == size:
            return ids
        ours.append(_is_in_wide_index(order.field))
    elif not wanted.properties:
        return connection.scalars(sorted_rows(orbit, *conditions(wanted), *ours, limit=size)).all()
    # Only the index that has every property gives this order without a sort.
    wide = [c.desc() if order.descending else c for c in orbit.c[*_BY_SIZE, "certified"]]
    fitting = select(*orbit.c[*stretch.key]).where(*conditions(wanted), *ours).order_by(*wide)
    if stretch.key[0] not in PROPERTIES:
        return connection.scalars(
            fitting.with_only_columns(orbit.c.id).limit(_constant(size))
        ).all()
    return connection.scalars(sorted_rows(fitting.offset(0).subquery(), limit=size)).all()


def _is_in_wide_index(known: str) -> ColumnElement[bool]:
    """It follows from that property being known, which the planner cannot tell."""
    return orbit.c[known if known in COSTS else "two_colourable"].is_not(None)


def _restrictions(table: FromClause, wanted: Filter) -> Conditions:
    found = [table.c[name] == _constant(value) for name, value in wanted.switches.items()]
    for name, (low, high) in wanted.ranges.items():
        below, above = ("schmidt_lower", "schmidt_upper") if name == "schmidt" else (name, name)
        if low is not None and low == high and below == above:
            found.append(table.c[name] == _constant(low))
            continue
        if low is not None:
            found.append(table.c[below] >= _constant(low))
        if high is not None:
            found.append(table.c[above] <= _constant(high))
    return found


def _constant(value: int) -> ColumnElement[Any]:
    """Written into the statement, since the best index depends on the value."""
    return literal_column(str(value if isinstance(value, bool) else int(value)))


def _row(columns: Sequence[Any]) -> Row:
    own = len(Orbit._fields)
    values = (int(value) if isinstance(value, Decimal) else value for value in columns[own + 1 :])
    properties = dict(zip(_ASKED, values, strict=True))
    home = Orbit(*columns[:own])
    return Row(home, label_table.graph_behind(home, columns[own]), properties)


def _count(columns: Sequence[Any]) -> Count:
    qubits, edges, certified, evidence, bits, orbits = columns
    missing = frozenset(name for bit, name in enumerate(PROPERTIES) if bits >> bit & 1)
    return Count(qubits, edges, certified, evidence, missing, int(orbits))
