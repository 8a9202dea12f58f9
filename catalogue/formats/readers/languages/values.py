"""What a parsed value means: a matrix, edges, neighbours, or a dictionary of nodes and links."""

from collections.abc import Iterable, Sequence
from sys import intern
from typing import Any

from catalogue.core.graphs.graph import MAX_VERTICES
from catalogue.formats.parsing.builder import GraphBuilder
from catalogue.formats.parsing.cells import Row
from catalogue.formats.parsing.entries import Line, LineError, Note, Parsed
from catalogue.formats.parsing.limits import TOO_LONG, check_vertices
from catalogue.formats.readers.codes import bit_matrices, records
from catalogue.formats.readers.languages import node_link
from catalogue.formats.readers.plain import ambiguity, matrix


def graph_of(value: Any, line: Line, note: Note) -> Parsed:
    if isinstance(value, dict):
        kind = next((kind for kind in (node_link, records) if kind.recognises(value)), None)
        return (kind.from_value if kind else _from_neighbours)(value, line, note)
    items = list(value) if isinstance(value, list | tuple | set) else [value]
    if len(items) > MAX_VERTICES**2:
        raise LineError(line, f"the list {TOO_LONG}")
    if not items:
        raise LineError(line, "the list is empty, so the number of vertices is unknown")
    if all(isinstance(item, dict) and "source" in item for item in items):  # pandas' records.
        return node_link.from_value({"edges": items}, line, note)
    if is_matrix(items):
        return from_matrix(items, None, line, note)
    if ambiguity.are_also_neighbours(items):
        raise LineError(line, f"{ambiguity.BOTH_READINGS}. Write each edge as (0, 1)")
    first = ambiguity.first_of_neighbours(items)
    if first is not None and any(len(item) != 2 for item in items):
        return _from_neighbours(dict(enumerate(items, first)), line, note)
    _check_not_a_table(items, line)
    return from_edges(items, line, note, is_oriented=True)


def from_edges(
    items: Iterable[Any], line: Line, note: Note, vertices: Any = None, **properties: bool
) -> Parsed:
    """With `vertices`, the edges have to lie among those. `properties` are the builder's."""
    first_index = vertices.start if isinstance(vertices, range) else 0
    builder = GraphBuilder(note, first_index=first_index, **properties)
    for vertex in vertices or ():
        builder.declare(str(vertex), line)
    add = builder.add_edge if vertices is None else builder.join
    for item in items:
        if isinstance(item, set):
            item = list(item)
        has_data = isinstance(item, tuple) and len(item) == 3
        is_edge = has_data or (isinstance(item, list | tuple) and len(item) == 2)
        if not is_edge or not all(map(_is_name, item[:2])):
            raise LineError(line, f"{item!r:.60} is not an edge, which is a pair of vertices")
        add(str(item[0]), str(item[1]), line, item[2] if has_data else None)
    return Parsed(line.number, builder.build(declared_order=vertices is not None))


def from_matrix(rows: Sequence[Any], names: Sequence[Any] | None, line: Line, note: Note) -> Parsed:
    check_vertices(max([len(rows), *map(len, rows)]) // 2, line)
    cells = [Row(line, [intern(str(x)) for x in row]) for row in rows]
    try:
        return matrix.from_square(cells, names, line, note)
    except LineError as error:
        raise bit_matrices.as_checks(error, cells, note) from None


def is_matrix(items: Sequence[Any]) -> bool:
    if not all(isinstance(row, list | tuple) for row in items):
        return False
    if max(map(len, items)) > 2 * MAX_VERTICES:  # Too wide for anything else.
        return True
    if not all(isinstance(x, int | float) for row in items for x in row):
        return False
    if len({len(row) for row in items}) > 1 and ambiguity.first_of_neighbours(items) is not None:
        return False
    if len(items[0]) == 2:
        return [*map(list, items)] in ([[0, 0], [0, 0]], [[0, 1], [1, 0]], [[0, 1], [0, 0]])
    all_bits = all(x in (0, 1) for row in items for x in row)
    return all_bits or (len(items[0]) == len(items) and isinstance(items[0], list))


def _check_not_a_table(items: Sequence[Any], line: Line) -> None:
    """Pairs may also give a coefficient for each Pauli string, or a degree for each vertex."""
    if not all(isinstance(item, list | tuple) and len(item) > 1 for item in items):
        return
    left, right = ([item[side] for item in items] for side in (0, 1))
    for words, others in ((left, right), (right, left)):
        are_paulis = all(isinstance(w, str) and ambiguity.PAULI_STRING.fullmatch(w) for w in words)
        if are_paulis and not any(isinstance(x, str) and x.isalnum() for x in others):
            raise LineError(line, ambiguity.BESIDE_PAULIS)
    are_names = all(isinstance(name, str) for name in left) and len(set(left)) == len(left) > 2
    are_degrees = all(type(degree) is int and 0 <= degree < len(right) for degree in right)
    if are_names and are_degrees and sum(right) % 2 == 0 and len(set(right)) < len(right):
        cause = "these pairs may give the degree of each vertex"
        raise LineError(line, f"{cause}. If they are edges, put the numbers in quotes")


def _is_name(value: Any) -> bool:
    if isinstance(value, float):
        return value.is_integer()
    return value is not None and not isinstance(value, bool | dict)


def _from_neighbours(neighbours: dict[Any, Any], line: Line, note: Note) -> Parsed:
    builder = GraphBuilder(note, is_oriented=True)
    for vertex in neighbours:
        builder.add_vertex(str(vertex), line)
    for vertex, others in neighbours.items():
        if not isinstance(others, list | tuple | set | dict) or not all(
            str(other) in builder or (type(other) is int and str(vertex).isdigit())
            for other in others
        ):
            raise LineError(line, f"{vertex!r:.60} does not map to a list of the other keys")
        for other in others:
            data = others[other] if isinstance(others, dict) else None
            builder.add_edge(str(vertex), str(other), line, data)
    return Parsed(line.number, builder.build(declared_order=True))
