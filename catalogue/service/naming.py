"""Finds the graph that a label or an orbit key names."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from sqlalchemy import Connection

from catalogue.core.errors import InconsistencyError, InputError, NotStoredError
from catalogue.core.graphs.graph import MAX_VERTICES, Graph, disjoint_union
from catalogue.core.graphs.graph6 import from_graph6, to_graph6
from catalogue.formats.named import NamedGraph
from catalogue.service.backfill import Filler
from catalogue.service.coverage import QUICK_CENSUS
from catalogue.service.names import labels, orbit_keys
from catalogue.storage import label_support
from catalogue.storage.database import Database
from catalogue.storage.filters import Filter, Order
from catalogue.storage.records import Label, Orbit
from catalogue.storage.tables import census_table, label_table, orbit_table, search_table


class _Part(NamedTuple):
    graph6: str
    qubits: int
    edges: int


def graph_named(database: Database, name: str, filler: Filler | None) -> NamedGraph:
    """The graph that was hashed: an MER for a label, and its components' keys for an orbit key.

    A small one that is not stored is found among all orbits of its size, which `filler` stores.
    """
    try:
        return database.read(lambda connection: _stored(connection, name))
    except NotStoredError:
        if (qubits := int(name.partition(".")[0])) > QUICK_CENSUS:
            raise
        unproved = Filter.of(qubits=(0, qubits), certified=False)
        if filler is not None:
            filler.census(qubits)
            filler.certify(unproved)
        if qubits > max(database.read(census_table.complete_sizes), default=1):
            raise
        if database.read(lambda connection: search_table.count(connection, unproved)):
            raise
        if filler is None and orbit_keys.ORBIT_KEY.fullmatch(name):  # It may lack a single qubit.
            raise
    if orbit_keys.ORBIT_KEY.fullmatch(name):
        if filler is not None:
            filler.single_qubit()
        with suppress(NotStoredError):
            return database.read(lambda connection: _stored(connection, name))
    elif graph6 := database.read(lambda connection: _among_all(connection, name)):
        return NamedGraph.from_text(graph6)
    kind = "orbit key" if orbit_keys.ORBIT_KEY.fullmatch(name) else "label"
    raise NotStoredError(
        f"this catalogue has no {kind} {name}, and every orbit of that size was tried. It may "
        "have been mistyped"
    )


def _stored(connection: Connection, name: str) -> NamedGraph:
    if orbit_keys.ORBIT_KEY.fullmatch(name):
        return NamedGraph.from_text(to_graph6(_key_graph(connection, name)))
    stored = label_table.graphs(connection, [name])
    if name not in stored:
        raise NotStoredError(f"this catalogue has no label {name}. Look up its graph to add it")
    if objection := label_support.objection(connection, Label(name, stored[name])):
        raise NotStoredError(objection)
    return NamedGraph.from_text(stored[name])


def _among_all(connection: Connection, name: str) -> str | None:
    """Try each way to make up the label's qubits and edges from connected orbits."""
    with suppress(NotStoredError):
        return _stored(connection, name).graph6
    qubits, edges = map(int, name.split(".")[:2])
    rows = search_table.page(connection, Filter.of(qubits=(0, qubits)), Order(), None, 1 << 20)
    parts = [_Part("@", 1, 0)]
    parts += [
        _Part(row.orbit.mer, size, row.orbit.mer_edges)
        for row in rows
        if (size := len(row.orbit.roles)) > 1 and (size < qubits or row.orbit.label is None)
    ]
    found = (labels.union_label(union) for union in _unions(parts, qubits, edges))
    return next((label.graph6 for label in found if label.name == name), None)


def _unions(parts: list[_Part], qubits: int, edges: int) -> Iterator[list[str]]:
    """The parts come by rising size, and may be used more than once."""
    if qubits == edges == 0:
        yield []
    for index, part in enumerate(parts):
        if part.qubits > qubits:
            break
        if part.edges <= edges:
            rests = _unions(parts[: index + 1], qubits - part.qubits, edges - part.edges)
            yield from ([part.graph6, *rest] for rest in rests)


def _key_graph(connection: Connection, name: str) -> Graph:
    qubits, counts = orbit_keys.parsed(name)
    if qubits > MAX_VERTICES:
        raise InputError(
            f"the orbit key {name} has {qubits:,} qubits; the most is {MAX_VERTICES:,}"
        )
    if sum(counts.values()) > qubits:
        raise InputError(f"the orbit key {name:.80} lists more components than it has qubits")
    parts = [
        (from_graph6(_only_orbit(connection, name, start).anchor), count)
        for start, count in counts.items()
    ]
    if (found := sum(len(graph) * count for graph, count in parts)) != qubits:
        raise NotStoredError(
            f"this catalogue has no orbit key {name}: what it lists has {found:,} qubits and not "
            f"{qubits:,}. It may have been mistyped or cut short"
        )
    return disjoint_union([graph for graph, count in parts for _ in range(count)])


def _only_orbit(connection: Connection, name: str, start: bytes) -> Orbit:
    found = orbit_table.keyed_by_digest_start(connection, start)
    if not found:
        raise NotStoredError(f"this catalogue has no orbit key {name}. Look up its graph to add it")
    if len(found) > 1:
        raise InputError(
            f"the orbit key {name} fits more than one stored orbit. Give a label or a graph instead"
        )
    [orbit] = found
    if not orbit.digest.startswith(start):
        raise InconsistencyError(f"the graph stored for the orbit key {name} is not its own")
    return orbit
