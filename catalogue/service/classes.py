"""Searches that filter or sort by class number, which is no column.

A class number goes by the label, and only 146 orbits have one. So all that may have one are
fetched, and are chosen and sorted here.
"""

from dataclasses import replace

from sqlalchemy import Connection

from catalogue.core.ranges import Ends
from catalogue.core.states.classes import GRAPH6_OF_CLASS
from catalogue.storage.filters import CLASS, Cursor, Filter, Order
from catalogue.storage.tables import search_table
from catalogue.storage.tables.search_table import Row

_LARGEST = 8
# There are no more connected orbits up to that size.
_MOST = len(GRAPH6_OF_CLASS) + 1


def of_classes(wanted: Filter, numbers: Ends) -> Filter:
    """Those of the filter that have such a number. It then also asks only about their sizes."""
    if numbers == (None, None):
        return wanted
    sizes = [ord(g[0]) - 63 for number, g in GRAPH6_OF_CLASS.items() if _within(number, numbers)]
    narrowed = _on(wanted, min(sizes, default=_LARGEST + 1), max(sizes, default=1))
    return replace(narrowed, ranges={**narrowed.ranges, CLASS: numbers})


def page(
    connection: Connection, wanted: Filter, order: Order, after: Cursor | None, size: int
) -> list[Row]:
    """As `search_table.page`, for any filter and order."""
    if order.field != CLASS:
        if CLASS not in wanted.ranges:
            return search_table.page(connection, wanted, order, after, size)
        return _small(connection, wanted, order, after)[:size]
    by_size, rows = Order("qubits", order.descending), list[Row]()
    if after is None or after.value is not None:
        sign = -1 if order.descending else 1
        small = _small(connection, wanted, by_size, None)
        places = {sign * k: row for row in small if (k := row.properties[CLASS]) is not None}
        last = None if after is None or after.value is None else sign * after.value
        rows, after = [places[k] for k in sorted(places) if last is None or k > last], None
    if len(rows) < size and CLASS not in wanted.ranges:
        rest = map(_numbered, search_table.page(connection, wanted, by_size, after, size + _MOST))
        rows += [row for row in rest if row.properties[CLASS] is None]
    return rows[:size]


def count(connection: Connection, wanted: Filter) -> int:
    if CLASS not in wanted.ranges:
        return search_table.count(connection, wanted)
    return len(_small(connection, wanted, Order(), None))


def _small(connection: Connection, wanted: Filter, order: Order, after: Cursor | None) -> list[Row]:
    others = _on(wanted.only(*{*wanted.ranges, *wanted.switches} - {CLASS}), 1, _LARGEST)
    rows = map(_numbered, search_table.page(connection, others, order, after, _MOST))
    if CLASS not in wanted.ranges:
        return list(rows)
    return [row for row in rows if _within(row.properties[CLASS], wanted.ends(CLASS))]


def _numbered(row: Row) -> Row:
    """The single qubit has no class, and is sorted as if it had the number 0."""
    from catalogue.service.names.orbit_names import classes_by_label  # A lookup needs no names.

    number = 0 if len(row.orbit.roles) == 1 else classes_by_label().get(row.orbit.label or "")
    return row._replace(properties=row.properties | {CLASS: number})


def _within(number: int | None, ends: Ends) -> bool:
    low, high = ends
    return number is not None and (low or 0) <= number and (high is None or number <= high)


def _on(wanted: Filter, least: int, most: int) -> Filter:
    low, high = wanted.ends("qubits")
    low, high = max(low or 0, least), most if high is None else min(high, most)
    sizes = (low, high) if low <= high else (0, 0)  # A range may not be empty.
    return replace(wanted, ranges={**wanted.ranges, "qubits": sizes})
